//! A run of tokens, with the means to take it apart at its own level of brackets.

use std::borrow::Cow;

use super::error::{Read, refuse};
use super::lexer::{Kind, Token};
use crate::engine::system::fault::quote;

/// Sets the reach of every opening bracket.
pub fn pair_brackets(text: &str, tokens: &mut [Token]) -> Read<()> {
    let mut open: Vec<u32> = Vec::new();
    for index in 0..tokens.len() {
        let (at, close) = (tokens[index].start as usize, tokens[index].ascii as char);
        match tokens[index].kind {
            Kind::Open => open.push(index as u32),
            Kind::Close => {
                let Some(partner) = open.pop() else {
                    return refuse(at, format!("`{close}` closes no bracket"));
                };
                let token = &mut tokens[partner as usize];
                let pair = (token.ascii as char, close);
                if !matches!(pair, ('(', ')') | ('[', ']') | ('{', '}')) {
                    return refuse(at, format!("`{close}` cannot close `{}`", pair.0));
                }
                token.reach = index as u32 - partner;
            }
            Kind::Unclosed => {
                let is_string = text[at..].starts_with(['"', '\'', '`', '“', '‘']);
                let what = if is_string { "string" } else { "comment" };
                return refuse(at, format!("this {what} is never closed"));
            }
            _ => {}
        }
    }
    match open.pop().map(|index| tokens[index as usize]) {
        Some(Token { start, ascii, .. }) => refuse(
            start as usize,
            format!("this `{}` is never closed", ascii as char),
        ),
        None => Ok(()),
    }
}

/// Indices past the end are allowed everywhere, and name a token that matches nothing.
#[derive(Clone, Copy)]
pub struct Phrase<'a> {
    pub text: &'a str,
    pub tokens: &'a [Token],
    /// Where to point when something is missing at the end.
    end: usize,
}

impl<'a> Phrase<'a> {
    pub fn new(text: &'a str, tokens: &'a [Token]) -> Self {
        let end = tokens.last().map_or(0, |token| token.end as usize);
        Self { text, tokens, end }
    }

    pub fn len(self) -> usize {
        self.tokens.len()
    }

    pub fn is_empty(self) -> bool {
        self.tokens.is_empty()
    }

    pub fn at(self, index: usize) -> usize {
        self.tokens
            .get(index)
            .map_or(self.end, |token| token.start as usize)
    }

    pub fn kind(self, index: usize) -> Option<Kind> {
        self.tokens.get(index).map(|token| token.kind)
    }

    pub fn is_word(self, index: usize) -> bool {
        self.kind(index) == Some(Kind::Word)
    }

    pub fn is_number(self, index: usize) -> bool {
        self.kind(index) == Some(Kind::Number)
    }

    pub fn starts_line(self, index: usize) -> bool {
        self.tokens
            .get(index)
            .is_some_and(|token| token.starts_line)
    }

    /// Whether the token follows the one before it with no gap.
    pub fn is_attached(self, index: usize) -> bool {
        self.tokens.get(index).is_some_and(|token| !token.spaced)
    }

    /// The token's text, with a typeset symbol in its ASCII form.
    #[inline]
    pub fn get(self, index: usize) -> &'a str {
        const PRINTABLE: &str = " !\"#$%&'()*+,-./0123456789:;<=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ\
                                 [\\]^_`abcdefghijklmnopqrstuvwxyz{|}~";
        match self.tokens.get(index) {
            None => "",
            Some(token) if token.ascii.is_ascii_graphic() => {
                let offset = usize::from(token.ascii - b' ');
                &PRINTABLE[offset..=offset]
            }
            Some(token) => &self.text[token.start as usize..token.end as usize],
        }
    }

    /// A numeral or a name without the backslashes that break it over lines.
    pub fn joined(self, index: usize) -> Cow<'a, str> {
        let text = self.get(index);
        if !text.bytes().any(|byte| byte == b'\\') {
            return text.into();
        }
        text.replace("\\\r", "")
            .replace("\\\n", "")
            .replace('\n', "")
            .into()
    }

    /// The content of a string.
    pub fn string(self, index: usize) -> Option<&'a str> {
        let is_quote = |c| "\"'“”‘’".contains(c);
        (self.kind(index) == Some(Kind::Text)).then(|| self.get(index).trim_matches(is_quote))
    }

    pub fn is_any(self, index: usize, wanted: &[&str]) -> bool {
        let token = self.get(index);
        // Most comparisons end at the first byte, without a call.
        wanted
            .iter()
            .any(|other| other.as_bytes().first() == token.as_bytes().first() && *other == token)
    }

    pub fn has_at(self, index: usize, wanted: &[&str]) -> bool {
        (index..)
            .zip(wanted)
            .all(|(index, wanted)| self.get(index) == *wanted)
    }

    /// The first of these tokens, at any depth.
    pub fn mentions(self, wanted: &[&str]) -> Option<usize> {
        (0..self.len()).find(|&index| self.is_any(index, wanted))
    }

    /// The index after this token, or after the group that it opens.
    pub fn after(self, index: usize) -> usize {
        index
            + 1
            + self
                .tokens
                .get(index)
                .map_or(0, |token| token.reach as usize)
    }

    /// The indices outside all brackets, with those of the opening brackets.
    pub fn outer(self) -> impl Iterator<Item = usize> {
        let indices = std::iter::successors(Some(0), move |&index| Some(self.after(index)));
        indices.take_while(move |&index| index < self.len())
    }

    pub fn find(self, wanted: &[&str]) -> Option<usize> {
        self.outer().find(|&index| self.is_any(index, wanted))
    }

    pub fn slice(self, start: usize, end: usize) -> Self {
        let end = end.min(self.len());
        Self {
            text: self.text,
            tokens: &self.tokens[start.min(end)..end],
            end: self.at(end),
        }
    }

    pub fn from(self, start: usize) -> Self {
        self.slice(start, self.len())
    }

    pub fn before(self, end: usize) -> Self {
        self.slice(0, end)
    }

    /// The content of the group that opens at this index.
    pub fn inside(self, index: usize) -> Self {
        self.slice(index + 1, self.after(index) - 1)
    }

    /// The content, if the whole phrase is one group in one of these brackets.
    pub fn enclosed(self, brackets: &[&str]) -> Option<Self> {
        (self.is_any(0, brackets) && self.after(0) == self.len()).then(|| self.inside(0))
    }

    /// The parts between separators. An empty last part is dropped.
    pub fn split(self, separators: &'static [&'static str]) -> impl Iterator<Item = Self> {
        let mut rest = self;
        std::iter::from_fn(move || {
            let end = rest.find(separators).unwrap_or(rest.len());
            let part = (!rest.is_empty()).then(|| rest.before(end));
            rest = rest.from(end + 1);
            part
        })
    }

    pub fn items(self) -> impl Iterator<Item = Self> {
        self.split(&[","])
    }

    pub fn ends_operand(self, index: usize) -> bool {
        matches!(
            self.kind(index),
            Some(Kind::Word | Kind::Number | Kind::Close)
        ) || self.get(index).starts_with(is_raised)
    }

    pub fn starts_operand(self, index: usize) -> bool {
        matches!(
            self.kind(index),
            Some(Kind::Word | Kind::Number | Kind::Open)
        )
    }

    /// As in the file.
    pub fn written(self) -> &'a str {
        let end = self
            .tokens
            .last()
            .map_or(self.end, |token| token.end as usize);
        &self.text[self.at(0)..end]
    }

    /// For a message: the start of its first line.
    pub fn quoted(self) -> String {
        quote(self.written().split(['\n', '\r']).next().unwrap_or(""))
    }
}

pub fn is_raised(c: char) -> bool {
    !c.is_ascii() && "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻".contains(c)
}
