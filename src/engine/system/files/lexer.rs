//! A file as tokens, without its comments. It never fails: much of a file may never be read.

use super::Format;
use crate::engine::system::syntax::{Cursor, is_line_break, scan_word};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Word,
    Number,
    /// A string, with its quotes.
    Text,
    Symbol,
    Open,
    Close,
    /// A comment or a string that never ends.
    Unclosed,
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub start: u32,
    pub end: u32,
    /// For an opening bracket that has been paired, how many tokens later it closes.
    pub reach: u32,
    pub kind: Kind,
    /// The ASCII form of a symbol of one character, such as `-` for a typeset minus; else zero.
    pub ascii: u8,
    pub spaced: bool,
    pub starts_line: bool,
}

const OPERATORS: &[&str] = &[
    "...", "..", ":=", "::", "==", "=>", "->", "+=", "-=", "*=", "/=", "^=", "|=", "**", "//",
    "&&", "!=", "<=", ">=", "\\\\",
];

/// The marks that open a comment, each with the one that closes it; none for the end of the line.
type Comments = &'static [(&'static str, Option<&'static str>)];

fn comments(format: Option<Format>) -> Comments {
    match format {
        Some(Format::Macaulay2) => &[("--", None), ("-*", Some("*-")), ("#!", None)],
        Some(Format::Bertini) => &[("%", None), ("#", None)],
        Some(Format::Singular) => &[("//", None), ("/*", Some("*/")), ("#", None)],
        Some(Format::Julia) => &[("#=", Some("=#")), ("#", None)],
        Some(Format::Sympy | Format::Sage) => &[("#", None)],
        Some(Format::Mathematica) => &[("(*", Some("*)")), ("#!", None)],
        Some(Format::Maple) => &[("(*", Some("*)")), ("#", None)],
        Some(Format::Phcpack | Format::Gfan | Format::Msolve | Format::List) | None => &[
            ("#=", Some("=#")),
            ("/*", Some("*/")),
            ("(*", Some("*)")),
            ("-*", Some("*-")),
            ("#", None),
            ("%", None),
            ("//", None),
            ("--", None),
        ],
    }
}

/// Without a format, the comments and strings of all the tools are taken out.
pub fn tokens(text: &str, format: Option<Format>) -> impl Iterator<Item = Token> {
    Lexer {
        cursor: Cursor::new(text),
        format,
        is_first: true,
    }
}

struct Lexer<'a> {
    cursor: Cursor<'a>,
    format: Option<Format>,
    is_first: bool,
}

impl Iterator for Lexer<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        let mut starts_line = std::mem::take(&mut self.is_first);
        let previous_end = self.cursor.at();
        let (start, kind) = loop {
            let start = self.cursor.at();
            let c = self.cursor.peek()?;
            if c.is_whitespace() || self.is(Format::List) && "$&".contains(c) {
                starts_line |= is_line_break(c);
                self.cursor.advance();
            } else if c.is_ascii_alphanumeric() {
                break (start, self.scan(c));
            } else if !self.skip_continuation() {
                match self.skip_comment(c, starts_line) {
                    Some(true) => {}
                    Some(false) => break (start, Kind::Unclosed),
                    None => break (start, self.scan(c)),
                }
            }
        };
        let mut written = Cursor::new(self.cursor.since(start));
        let first = written.advance().filter(char::is_ascii);
        let ascii = first.filter(|_| written.rest().is_empty());
        Some(Token {
            start: start as u32,
            end: self.cursor.at() as u32,
            reach: 0,
            kind,
            ascii: ascii.map_or(0, |c| c as u8),
            spaced: start > previous_end,
            starts_line,
        })
    }
}

impl Lexer<'_> {
    fn is(&self, format: Format) -> bool {
        self.format == Some(format)
    }

    /// These formats have no comments or names of their own, so those of expressions apply.
    fn is_plain(&self) -> bool {
        use Format::{Gfan, List, Msolve, Phcpack};
        matches!(self.format, Some(Gfan | List | Msolve | Phcpack))
    }

    fn skip_continuation(&mut self) -> bool {
        let marks = ["\\\r\n", "\\\n", "\\\r"];
        self.cursor.rest().starts_with('\\') && marks.iter().any(|mark| self.cursor.eat_str(mark))
    }

    /// Whether the comment that starts here ends; none if none starts.
    fn skip_comment(&mut self, first: char, starts_line: bool) -> Option<bool> {
        if !matches!(first, '#' | '%' | '/' | '(' | '-') {
            return None;
        }
        let rest = self.cursor.rest();
        let mut marks = comments(self.format).iter();
        let &(open, close) = marks.find(|(open, _)| rest.starts_with(open))?;
        let after = &rest[open.len()..];
        let Some(close) = close else {
            if self.is_plain() && open != "#" && !self.is_remark(open, after, starts_line) {
                return None;
            }
            self.cursor.skip_while(|c| !is_line_break(c));
            return Some(true);
        };
        // Python's `f(*arguments)`.
        let is_call = self.cursor.previous().is_some_and(char::is_alphanumeric);
        if self.format.is_none() && open == "(*" && is_call {
            return None;
        }
        let nests = matches!(open, "(*" | "#=");
        self.cursor.eat_str(open);
        let mut depth = 1;
        while depth > 0 {
            if self.cursor.eat_str(close) {
                depth -= 1;
            } else if nests && self.cursor.eat_str(open) {
                depth += 1;
            } else if self.cursor.advance().is_none() {
                return Some(false);
            }
        }
        Some(true)
    }

    /// `%`, `//` and `--` are operators too, so they need a line of their own or a word after them.
    fn is_remark(&self, mark: &str, after: &str, starts_line: bool) -> bool {
        let is_apart = after
            .chars()
            .next()
            .is_none_or(|c| c.is_whitespace() || c == '-');
        let letters = after.trim_start_matches([' ', '\t']).chars().take(3);
        let is_prose = letters.filter(|c| c.is_alphabetic()).count() == 3;
        let follows_gap = self.cursor.previous().is_none_or(|c| " \t,;".contains(c));
        let before = self.cursor.since(0).trim_end_matches([' ', '\t']);
        (starts_line || before.ends_with([',', ';'])) && (mark != "--" || is_apart)
            || follows_gap && is_prose && (mark == "%" || is_apart)
    }

    fn scan(&mut self, first: char) -> Kind {
        let mut ahead = self.cursor;
        ahead.advance();
        if first.is_ascii_digit() || first == '.' && ahead.sees(|c| c.is_ascii_digit()) {
            self.scan_number();
            return Kind::Number;
        }
        if self.scan_name() {
            return Kind::Word;
        }
        if let Some(kind) = self.scan_string(first) {
            return kind;
        }
        let may_be_longer = ahead.sees(|c| ".=:>*/&\\".contains(c));
        if may_be_longer && OPERATORS.iter().any(|mark| self.cursor.eat_str(mark))
            || first == ':' && self.is(Format::Maple) && self.cursor.eat_str(":-")
        {
            return Kind::Symbol;
        }
        self.cursor = ahead;
        match first {
            '(' | '[' | '{' => return Kind::Open,
            ')' | ']' | '}' => return Kind::Close,
            '\\' if self.is(Format::List) => self.cursor.skip_while(|c| c.is_ascii_alphabetic()),
            _ => {}
        }
        Kind::Symbol
    }

    /// Maple and Mathematica break long numerals and names with a backslash.
    fn skip_run(&mut self, wanted: impl Fn(char) -> bool) {
        loop {
            self.cursor.skip_while(&wanted);
            let before = self.cursor;
            if !(self.skip_continuation() && self.cursor.sees(&wanted)) {
                self.cursor = before;
                return;
            }
        }
    }

    fn scan_number(&mut self) {
        let is_digit = |c: char| c.is_ascii_digit();
        self.skip_run(is_digit);
        let has_point = !self.cursor.rest().starts_with("..") && self.cursor.eat('.');
        self.skip_run(is_digit);
        let mut ahead = self.cursor;
        if self.is(Format::Mathematica) && ahead.eat('`') {
            self.skip_run(|c| is_digit(c) || c == '`' || c == '.');
        } else if self.is(Format::Macaulay2) && ahead.eat('p') && ahead.sees(is_digit) {
            ahead.skip_while(is_digit);
            self.cursor = ahead;
        }
        let mut ahead = self.cursor;
        let has_scale = match self.format {
            Some(Format::Mathematica) => ahead.eat_str("*^"),
            Some(Format::Gfan) => false,
            Some(Format::Singular) if !has_point => false,
            _ => ahead.eat_if(|c| c == 'e' || c == 'E').is_some(),
        };
        if has_scale {
            ahead.eat_if(|c| c == '+' || c == '-');
            if ahead.sees(is_digit) {
                ahead.skip_while(is_digit);
                self.cursor = ahead;
            }
        }
    }

    fn scan_name(&mut self) -> bool {
        if self.is_plain() {
            return scan_word(&mut self.cursor).is_some();
        }
        let has_primes = self.is(Format::Macaulay2) || self.is(Format::Julia);
        let start = self.cursor.at();
        loop {
            if self.is(Format::Mathematica) && self.cursor.eat_str("\\[") {
                self.cursor.skip_while(|c| c.is_ascii_alphabetic());
                self.cursor.eat(']');
            } else if self.cursor.at() == start
                && !self.cursor.sees(|c| c.is_alphabetic() || c == '_')
            {
                return false;
            }
            self.skip_run(|c| {
                c.is_alphabetic()
                    || matches!(c, '0'..='9' | '_' | '₀'..='₉' | '₋')
                    || has_primes && c == '\''
            });
            if !(self.is(Format::Mathematica) && self.cursor.rest().starts_with("\\[")) {
                break;
            }
        }
        if self.is(Format::Julia) && self.cursor.rest().starts_with("!(") {
            self.cursor.advance();
        }
        true
    }

    fn scan_string(&mut self, first: char) -> Option<Kind> {
        if !matches!(first, '"' | '\'' | '`' | '/' | '“' | '‘') {
            return None;
        }
        let quotes: &[&str] = match self.format {
            Some(Format::Sympy | Format::Sage) => &["\"\"\"", "'''", "\"", "'", "“", "‘"],
            Some(Format::Julia) => &["\"\"\"", "\""],
            Some(Format::Macaulay2) => &["///", "\""],
            Some(Format::Maple) => &["\"", "`"],
            Some(Format::Singular | Format::Mathematica) => &["\""],
            None => &["\"\"\"", "'''"],
            _ => &[],
        };
        let close = match *quotes.iter().find(|quote| self.cursor.eat_str(quote))? {
            "“" => "”",
            "‘" => "’",
            open => open,
        };
        while !self.cursor.eat_str(close) {
            self.cursor.eat('\\');
            if self.cursor.advance().is_none() {
                return Some(Kind::Unclosed);
            }
        }
        Some(Kind::Text)
    }
}
