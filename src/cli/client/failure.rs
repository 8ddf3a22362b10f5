//! How a command ends, and the exit code for each way.

use std::fmt;
use std::io;

use serde::Deserialize;

pub const FAILED: u8 = 1;
pub const INCONCLUSIVE: u8 = 3;
/// As a shell reports SIGINT.
pub const INTERRUPTED: u8 = 130;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("{0}")]
    Problem(Box<Problem>),
    #[error("interrupted; the job is cancelled, and the answers so far are stored")]
    Interrupted,
    #[error("cannot write the output: {0}")]
    Output(#[from] io::Error),
    #[error("the reply is not that of a newton-oracle server: {0}")]
    Reply(#[from] serde_json::Error),
    #[error("{0}")]
    Other(String),
}

impl From<String> for Failure {
    fn from(message: String) -> Self {
        Self::Other(message)
    }
}

/// The service's refusal.
#[derive(Debug, Deserialize)]
pub struct Problem {
    pub code: String,
    detail: String,
    pointer: Option<String>,
    parameter: Option<String>,
    line: Option<u64>,
    column: Option<u64>,
    /// The whole document.
    #[serde(skip)]
    pub json: String,
}

impl Problem {
    pub fn failure(json: &str) -> Failure {
        match serde_json::from_str(json) {
            Ok(problem) => Failure::Problem(Box::new(Self {
                json: json.into(),
                ..problem
            })),
            Err(cause) => cause.into(),
        }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.code == "unauthorized" {
            return write!(
                f,
                "the server wants a valid token; give --token, or set NEWTON_ORACLE_TOKEN"
            );
        }
        let field = self.parameter.as_ref().or(self.pointer.as_ref());
        if let Some(field) = field.filter(|field| !field.is_empty()) {
            write!(f, "{}: ", field.trim_start_matches('/'))?;
        }
        // The detail of a problem with a file starts with the place already.
        let place = self.line.zip(self.column);
        if let Some((line, column)) = place.filter(|_| !self.detail.starts_with("line ")) {
            write!(f, "line {line}, column {column}: ")?;
        }
        write!(f, "{}", self.detail)
    }
}
