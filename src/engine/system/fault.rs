//! What can go wrong inside one text, before it is tied to a field of the request.

use super::SourceError;
use crate::engine::limits::LimitExceeded;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Fault {
    /// `at` is a byte offset into the text.
    Parse {
        at: usize,
        message: String,
    },
    Limit(LimitExceeded),
}

impl From<LimitExceeded> for Fault {
    fn from(limit: LimitExceeded) -> Self {
        Self::Limit(limit)
    }
}

impl Fault {
    pub fn parse(at: usize, message: impl Into<String>) -> Self {
        Self::Parse {
            at,
            message: message.into(),
        }
    }

    pub fn locate(self, pointer: String, text: &str) -> SourceError {
        match self {
            Self::Parse { at, message } => {
                let before = text[..at].replace("\r\n", "\n");
                let lines = || before.trim_start_matches('\u{feff}').rsplit(['\n', '\r']);
                SourceError::Parse {
                    pointer,
                    line: lines().count(),
                    column: 1 + lines().next().map_or(0, |last| last.chars().count()),
                    message,
                }
            }
            Self::Limit(limit) => SourceError::Limit { pointer, limit },
        }
    }
}

/// The user's text for a message, cut short so that a huge input is not echoed.
pub(super) fn quote(text: &str) -> String {
    const LONGEST: usize = 40;
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("`{}...`", &text[..end]),
        None => format!("`{text}`"),
    }
}
