//! Why a file is refused, and where.

use super::Format;
use crate::engine::limits::LimitExceeded;
use crate::engine::system::syntax::is_line_break;

/// `line` and `column` are places in the file. They count from one, the column in characters.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum FileError {
    #[error("line {line}, column {column}: {message}")]
    Parse {
        line: usize,
        column: usize,
        message: String,
    },
    #[error("line {line}, column {column}: {limit}")]
    Limit {
        line: usize,
        column: usize,
        limit: LimitExceeded,
    },
}

pub(super) type Read<T> = Result<T, Refusal>;

/// An error at a byte offset of the decoded text.
#[derive(Clone, Debug)]
pub(super) struct Refusal {
    pub at: usize,
    cause: Cause,
}

#[derive(Clone, Debug)]
enum Cause {
    Message(String),
    Limit(LimitExceeded),
}

pub(super) fn refuse<T>(at: usize, message: impl Into<String>) -> Read<T> {
    Err(Refusal::new(at, message))
}

impl Refusal {
    pub fn new(at: usize, message: impl Into<String>) -> Self {
        let cause = Cause::Message(message.into());
        Self { at, cause }
    }

    pub fn limit(at: usize, limit: LimitExceeded) -> Self {
        let cause = Cause::Limit(limit);
        Self { at, cause }
    }

    pub fn is_limit(&self) -> bool {
        matches!(self.cause, Cause::Limit(_))
    }

    /// Names the format, since a wrong detection may be the real cause.
    pub fn read_as(self, format: Format) -> Self {
        self.adding(&format!("the file was read as {}", format.title()))
    }

    pub fn adding(mut self, remark: &str) -> Self {
        if let Cause::Message(message) = &mut self.cause {
            *message += &format!(" ({remark})");
        }
        self
    }

    pub fn locate(self, text: &str) -> FileError {
        let (line, column) = position(text, self.at);
        match self.cause {
            Cause::Message(message) => FileError::Parse {
                line,
                column,
                message,
            },
            Cause::Limit(limit) => FileError::Limit {
                line,
                column,
                limit,
            },
        }
    }
}

/// The line and column of an offset. It reads all before the offset, so call it sparingly.
pub(super) fn position(text: &str, at: usize) -> (usize, usize) {
    let (mut line, mut column, mut previous) = (1, 1, ' ');
    for (_, c) in text.char_indices().take_while(|&(offset, _)| offset < at) {
        if !is_line_break(c) {
            column += 1;
        } else if (previous, c) != ('\r', '\n') {
            (line, column) = (line + 1, 1);
        }
        previous = c;
    }
    (line, column)
}

/// The first few of `items`, for a message that must stay short.
pub(super) fn some_of(items: impl IntoIterator<Item = String>) -> String {
    const SHOWN: usize = 12;
    let mut items = items.into_iter();
    let mut shown: Vec<String> = items.by_ref().take(SHOWN).collect();
    shown.extend(items.next().map(|_| "...".into()));
    shown.join(", ")
}

/// Each line with its offset. CRLF counts as two line breaks, so some lines are spuriously empty.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut offset = 0;
    text.split_inclusive(is_line_break).map(move |line| {
        offset += line.len();
        (offset - line.len(), line.trim_end_matches(is_line_break))
    })
}
