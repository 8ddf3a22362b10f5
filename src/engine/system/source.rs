//! A system as the user wrote it, and what can be wrong with it.

use serde::{Deserialize, Serialize};

use crate::engine::limits::LimitExceeded;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Source {
    pub variables: Vec<String>,
    /// Names with their expressions; each may use those before it.
    pub definitions: Vec<(String, String)>,
    pub equations: Vec<String>,
    pub image: Image,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Image {
    #[default]
    Identity,
    Eliminate(Vec<String>),
    Map {
        expressions: Vec<String>,
        coordinates: Option<Vec<String>>,
    },
}

/// `pointer` is a JSON pointer to the field of the request, such as `/equations/1`.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum SourceError {
    /// `line` and `column` count from one, the column in characters.
    #[error("line {line}, column {column}: {message}")]
    Parse {
        pointer: String,
        line: usize,
        column: usize,
        message: String,
    },
    #[error("{message}")]
    Invalid { pointer: String, message: String },
    #[error("{limit}")]
    Limit {
        pointer: String,
        limit: LimitExceeded,
    },
}
