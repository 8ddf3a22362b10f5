//! Tokens, one at a time. Words are resolved here, because the names decide where they end.

use std::collections::VecDeque;

use super::comments::skip_comment;
use super::cursor::{Cursor, is_line_break};
use super::names::{Meaning, Names};
use super::number::scan_number;
use super::word::scan_word;
use crate::engine::arith::exact::Exact;
use crate::engine::limits::Limits;
use crate::engine::system::fault::{Fault, quote};

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Number(Exact),
    Name(Meaning),
    Plus,
    Minus,
    Times,
    /// `/` or `//`.
    Divide,
    /// `^` or `**`.
    Caret,
    /// The exponent of `x²`, or of Singular's `x2`.
    Superscript {
        negative: bool,
        size: u64,
    },
    Open(char),
    Close(char),
    /// LaTeX's `\frac`.
    Frac,
    Equals,
    Comma,
    Semicolon,
    End,
}

#[derive(Clone, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub at: usize,
    /// As written. The factors of a word such as `xy` each have the whole word.
    pub text: &'a str,
    pub starts_line: bool,
}

pub struct Lexer<'a> {
    cursor: Cursor<'a>,
    names: &'a Names,
    limits: &'a Limits,
    /// The remaining factors of the last word.
    queued: VecDeque<Token<'a>>,
    after_operand: bool,
    in_exponent: bool,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, names: &'a Names, limits: &'a Limits) -> Self {
        Self {
            cursor: Cursor::new(text),
            names,
            limits,
            queued: VecDeque::new(),
            after_operand: false,
            in_exponent: false,
        }
    }

    pub fn next_token(&mut self) -> Result<Token<'a>, Fault> {
        let token = match self.queued.pop_front() {
            Some(token) => token,
            None => self.scan()?,
        };
        self.after_operand = matches!(
            token.kind,
            Kind::Number(_) | Kind::Name(_) | Kind::Superscript { .. } | Kind::Close(_)
        );
        self.in_exponent = token.kind == Kind::Caret
            || self.in_exponent && matches!(token.kind, Kind::Plus | Kind::Minus);
        Ok(token)
    }

    fn scan(&mut self) -> Result<Token<'a>, Fault> {
        let starts_line = self.skip_gaps()?;
        let at = self.cursor.at();
        let kind = if self.cursor.sees(|c| c.is_ascii_digit() || c == '.') {
            let value = scan_number(&mut self.cursor, self.in_exponent, self.names, self.limits);
            Kind::Number(value?)
        } else if self
            .cursor
            .sees(|c| "⁺⁻".contains(c) || superscript(c).is_some())
        {
            self.scan_superscript()?
        } else if let Some(word) = scan_word(&mut self.cursor) {
            self.queue_factors(&word, at)?
        } else {
            self.scan_symbol()?
        };
        Ok(Token {
            kind,
            at,
            text: self.cursor.since(at),
            starts_line,
        })
    }

    /// Passes over space, comments and LaTeX's layout, and says whether a line ended.
    fn skip_gaps(&mut self) -> Result<bool, Fault> {
        let mut line_ended = false;
        loop {
            if let Some(c) = self.cursor.eat_if(|c| c.is_whitespace() || c == '$') {
                line_ended |= is_line_break(c);
            } else if self.cursor.peek() == Some('\\') {
                let mut ahead = self.cursor;
                ahead.advance();
                let command = ahead.take_while(|c| c.is_ascii_alphabetic());
                let is_layout = match command.as_str() {
                    "" => {
                        ahead.eat_str("\r\n") || ahead.eat_if(|c| ",;:! \n".contains(c)).is_some()
                    }
                    other => matches!(other, "left" | "right" | "bigl" | "bigr"),
                };
                if !is_layout {
                    return Ok(line_ended);
                }
                self.cursor = ahead;
            } else if !(self.cursor.sees(|c| "-/(#%".contains(c))
                && skip_comment(&mut self.cursor, self.after_operand, self.names)?)
            {
                return Ok(line_ended);
            }
        }
    }

    /// Returns the word's first token and queues the others.
    fn queue_factors(&mut self, word: &str, at: usize) -> Result<Kind, Fault> {
        let factors = self.names.read(word).map_err(|why| Fault::parse(at, why))?;
        let text = self.cursor.since(at);
        if factors
            .last()
            .is_some_and(|last| self.looks_applied(last.0))
        {
            let message = format!(
                "{} is not a function or an array; for a product, write `*` before the bracket",
                quote(text)
            );
            return Err(Fault::parse(at, message));
        }
        let mut kinds = factors.into_iter().flat_map(|(meaning, exponent)| {
            let negative = false;
            let power = exponent.map(|size| Kind::Superscript { negative, size });
            std::iter::once(Kind::Name(meaning)).chain(power)
        });
        let first = kinds.next().expect("a word has at least one factor");
        self.queued.extend(kinds.map(|kind| Token {
            kind,
            at,
            text,
            starts_line: false,
        }));
        Ok(first)
    }

    /// `y(t)`, `x[n+1]` and, for a definition f, `f(x+1)` hardly mean products. `x(y+1)` does.
    fn looks_applied(&self, meaning: Meaning) -> bool {
        let mut ahead = self.cursor;
        match ahead.advance() {
            Some('[') => true,
            Some('(') if matches!(meaning, Meaning::Definition(_)) => true,
            Some('(') => {
                ahead.skip_while(char::is_whitespace);
                let has_argument = scan_word(&mut ahead).is_some();
                ahead.skip_while(char::is_whitespace);
                has_argument && ahead.eat(')')
            }
            _ => false,
        }
    }

    fn scan_superscript(&mut self) -> Result<Kind, Fault> {
        let at = self.cursor.at();
        let negative = self.cursor.eat_if(|c| "⁺⁻".contains(c)) == Some('⁻');
        let digits = self.cursor.take_while(|c| superscript(c).is_some());
        if digits.is_empty() {
            return Err(Fault::parse(at, "this raised sign has no digits after it"));
        }
        let digits = digits.chars().filter_map(superscript);
        let size = digits.fold(0u64, |n, digit| n.saturating_mul(10).saturating_add(digit));
        Ok(Kind::Superscript { negative, size })
    }

    fn scan_symbol(&mut self) -> Result<Kind, Fault> {
        let at = self.cursor.at();
        let Some(c) = self.cursor.advance() else {
            return Ok(Kind::End);
        };
        Ok(match c {
            '+' => Kind::Plus,
            '-' => {
                // A run is one sign, or its tail would be judged as a comment of its own.
                let more = self.cursor.take_while(|c| c == '-').len();
                if more % 2 == 1 {
                    Kind::Plus
                } else {
                    Kind::Minus
                }
            }
            '^' => Kind::Caret,
            '*' if self.cursor.eat('*') => Kind::Caret,
            '*' => Kind::Times,
            '/' => {
                self.cursor.eat('/');
                Kind::Divide
            }
            '=' => {
                self.cursor.eat('=');
                Kind::Equals
            }
            '(' | '[' | '{' => Kind::Open(c),
            ')' | ']' | '}' => Kind::Close(c),
            ',' => Kind::Comma,
            ';' => Kind::Semicolon,
            '\\' => match self.cursor.take_while(|c| c.is_ascii_alphabetic()).as_str() {
                "cdot" | "times" => Kind::Times,
                "frac" | "dfrac" | "tfrac" => Kind::Frac,
                _ => {
                    let command = quote(self.cursor.since(at));
                    return Err(Fault::parse(at, format!("{command} is not supported")));
                }
            },
            '<' | '>' | '≤' | '≥' | '≠' => {
                return Err(Fault::parse(at, "inequalities are not supported"));
            }
            _ => {
                let (shown, code) = (c.escape_debug(), c as u32);
                let message = format!("`{shown}` (U+{code:04X}) has no meaning in an expression");
                return Err(Fault::parse(at, message));
            }
        })
    }
}

fn superscript(c: char) -> Option<u64> {
    let digit = "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().position(|raised| raised == c)?;
    Some(digit as u64)
}
