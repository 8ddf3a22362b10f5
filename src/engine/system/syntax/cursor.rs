//! A position in a text, through which typeset characters look like their plain equivalents.

#[derive(Clone, Copy, Debug)]
pub struct Cursor<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, at: 0 }
    }

    pub fn at(self) -> usize {
        self.at
    }

    /// What is left, as it was written.
    pub fn rest(self) -> &'a str {
        &self.text[self.at..]
    }

    pub fn since(self, start: usize) -> &'a str {
        &self.text[start..self.at]
    }

    #[inline]
    pub fn peek(self) -> Option<char> {
        self.rest().chars().next().map(plain)
    }

    pub fn previous(self) -> Option<char> {
        self.since(0).chars().next_back().map(plain)
    }

    pub fn sees(self, wanted: impl Fn(char) -> bool) -> bool {
        self.peek().is_some_and(wanted)
    }

    #[inline]
    pub fn advance(&mut self) -> Option<char> {
        let c = self.rest().chars().next()?;
        self.at += c.len_utf8();
        Some(plain(c))
    }

    pub fn eat_if(&mut self, wanted: impl Fn(char) -> bool) -> Option<char> {
        self.peek().filter(|&c| wanted(c))?;
        self.advance()
    }

    pub fn eat(&mut self, wanted: char) -> bool {
        self.eat_if(|c| c == wanted).is_some()
    }

    /// Passes over `wanted` if it comes next, written exactly so.
    #[inline]
    pub fn eat_str(&mut self, wanted: &str) -> bool {
        let found = self.rest().starts_with(wanted);
        if found {
            self.at += wanted.len();
        }
        found
    }

    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> String {
        std::iter::from_fn(|| self.eat_if(&wanted)).collect()
    }

    pub fn skip_while(&mut self, wanted: impl Fn(char) -> bool) {
        while self.eat_if(&wanted).is_some() {}
    }

    pub fn digits(&mut self) -> String {
        self.take_while(|c| c.is_ascii_digit())
    }

    /// Moves past the next `end`, if there is one.
    pub fn skip_past(&mut self, end: &str) -> bool {
        let found = self.rest().find(end);
        self.at += found.map_or(0, |offset| offset + end.len());
        found.is_some()
    }
}

pub fn is_line_break(c: char) -> bool {
    matches!(c, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

#[inline]
fn plain(c: char) -> char {
    if c.is_ascii() { c } else { fold(c) }
}

/// Unicode's own compatibility mapping is no use here: it would turn x² into x2.
#[cold]
fn fold(c: char) -> char {
    const LATIN: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
    const GREEK: &str = "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡϴΣΤΥΦΧΨΩ∇αβγδεζηθικλμνξοπρςστυφχψω∂ϵϑϰϕϱϖ";
    // The mathematical alphabets repeat these letters in one typeface after another.
    let typeset = |alphabet: &str, first: char| {
        let index = (c as usize - first as usize) % alphabet.chars().count();
        alphabet.chars().nth(index).unwrap_or(c)
    };
    match c {
        '−' | '–' | '‐' | '‑' | '‒' => '-',
        '·' | '⋅' | '×' | '∗' | '∙' | '\u{2062}' => '*',
        '÷' | '∕' | '⁄' => '/',
        'ˆ' => '^',
        '′' | '’' => '\'',
        'ℎ' => 'h',
        '\u{b5}' => 'μ',
        '\u{feff}' | '\u{200b}' | '\u{2060}' => ' ',
        '\u{ff01}'..='\u{ff5e}' => char::from((c as u32 - 0xfee0) as u8),
        '\u{1d400}'..='\u{1d6a3}' => typeset(LATIN, '\u{1d400}'),
        '\u{1d6a8}'..='\u{1d7c9}' => typeset(GREEK, '\u{1d6a8}'),
        '\u{1d7ce}'..='\u{1d7ff}' => typeset("0123456789", '\u{1d7ce}'),
        _ => c,
    }
}
