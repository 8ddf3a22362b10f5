//! A system whose every part remembers its place in the file.

use super::error::{Read, Refusal};
use crate::engine::limits::Limits;
use crate::engine::system::{Source, SourceError, compile};

/// A name or an expression on one line, put together from pieces of the file.
#[derive(Clone, Debug, Default)]
pub struct Passage {
    pub text: String,
    /// Offsets in `text` and in the file, from which the two advance together.
    marks: Vec<(u32, u32)>,
}

impl Passage {
    pub fn new(text: &str, at: usize) -> Self {
        let mut passage = Self::default();
        passage.push(text, at);
        passage
    }

    pub fn push(&mut self, piece: &str, at: usize) {
        // Two operators must not fuse into the start of a comment.
        let pair = (self.text.as_bytes().last(), piece.as_bytes().first());
        if let (Some(b'-'), Some(b'-')) | (Some(b'-' | b'/' | b'('), Some(b'*')) = pair {
            self.text.push(' ');
        }
        if self.marks.is_empty() || self.place(self.text.len()) != at {
            self.marks.push((self.text.len() as u32, at as u32));
        }
        self.text += piece;
    }

    pub fn space(&mut self) {
        if !self.text.is_empty() && !self.text.ends_with(' ') {
            self.text.push(' ');
        }
    }

    pub fn start(&self) -> usize {
        self.place(0)
    }

    fn place(&self, offset: usize) -> usize {
        let mut marks = self.marks.iter().rev();
        let mark = marks.find(|(here, _)| *here as usize <= offset);
        mark.map_or(0, |&(here, there)| there as usize + offset - here as usize)
    }
}

#[derive(Debug, Default)]
pub struct Draft {
    pub variables: Vec<Passage>,
    pub definitions: Vec<(Passage, Passage)>,
    pub equations: Vec<Passage>,
    pub warnings: Vec<String>,
}

impl Draft {
    /// Compiles the system, so that an error in an expression gets its place in the file.
    pub fn check(self, limits: &Limits) -> Read<(Source, Vec<String>)> {
        let text = |passage: &Passage| passage.text.clone();
        let definitions = self.definitions.iter();
        let source = Source {
            variables: self.variables.iter().map(text).collect(),
            definitions: definitions
                .map(|(name, value)| (text(name), text(value)))
                .collect(),
            equations: self.equations.iter().map(text).collect(),
            ..Source::default()
        };
        Err(match compile(&source, limits) {
            Ok(_) => return Ok((source, self.warnings)),
            Err(SourceError::Parse {
                pointer,
                column,
                message,
                ..
            }) => Refusal::new(self.place(&pointer, column), message),
            Err(SourceError::Invalid { pointer, message }) => {
                Refusal::new(self.place(&pointer, 1), message)
            }
            Err(SourceError::Limit { pointer, limit }) => {
                Refusal::limit(self.place(&pointer, 1), limit)
            }
        })
    }

    fn place(&self, pointer: &str, column: usize) -> usize {
        let mut steps = pointer.split('/').skip(1);
        let field = steps.next();
        let index = steps.next().and_then(|step| step.parse().ok()).unwrap_or(0);
        let passage = match (field, steps.next()) {
            (Some("variables"), _) => self.variables.get(index),
            (Some("definitions"), Some("0")) => self.definitions.get(index).map(|pair| &pair.0),
            (Some("definitions"), _) => self.definitions.get(index).map(|pair| &pair.1),
            _ => self.equations.get(index),
        };
        passage.map_or(0, |passage| {
            let before = passage.text.chars().take(column - 1);
            passage.place(before.map(char::len_utf8).sum())
        })
    }
}
