//! What went wrong, as a client is told it and as a failed job stores it.

use std::fmt::Display;

use serde::{Deserialize, Serialize};
use tokio::task::JoinError;
use utoipa::ToSchema;
use uuid::Uuid;

use crate::engine::control::Cancelled;
use crate::engine::limits::LimitExceeded;
use crate::engine::oracle::{OptionError, RegisterError};
use crate::engine::polytope::PolytopeError;
use crate::engine::system::SourceError;
use crate::engine::system::files::FileError;

/// The stable name of a problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Code {
    InvalidRequest,
    ParseError,
    Unauthorized,
    Forbidden,
    NotFound,
    MethodNotAllowed,
    Timeout,
    NotReady,
    IdempotencyConflict,
    UnsupportedMediaType,
    LimitExceeded,
    NotAHypersurface,
    NumericalFailure,
    Busy,
    Internal,
    Unavailable,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Problem {
    pub code: Code,
    pub detail: String,
    #[serde(flatten)]
    pub particulars: Box<Particulars>,
}

/// The members that only some problems have.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
pub struct Particulars {
    /// The field at fault, as a JSON pointer into the request body.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pointer: Option<String>,
    /// The query parameter or header at fault.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub parameter: Option<String>,
    /// From 1, within the expression at `pointer`, or within a file or malformed JSON.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub column: Option<usize>,
    /// For `not_a_hypersurface`; -1 if the image is empty.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub image_dimension: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ambient_dimension: Option<usize>,
}

impl Problem {
    pub fn new(code: Code, detail: impl Display) -> Self {
        Self {
            code,
            detail: detail.to_string(),
            particulars: Box::default(),
        }
    }

    pub fn invalid(pointer: impl Into<String>, detail: impl Display) -> Self {
        Self::new(Code::InvalidRequest, detail).at(pointer)
    }

    pub fn not_found(what: impl Display, id: Uuid) -> Self {
        Self::new(
            Code::NotFound,
            format!("there is no {what} with the id {id}"),
        )
    }

    /// Logs the cause, which is not for clients.
    pub fn internal(cause: impl Display) -> Self {
        tracing::error!(cause = ?cause.to_string(), "internal error");
        Self::new(Code::Internal, "the server failed; its log has the cause")
    }

    pub fn stopping() -> Self {
        let detail = "the server is stopping; send the request again when it is back";
        Self::new(Code::Unavailable, detail)
    }

    pub fn at(mut self, pointer: impl Into<String>) -> Self {
        self.particulars.pointer = Some(pointer.into());
        self
    }

    pub fn at_parameter(mut self, name: impl Into<String>) -> Self {
        self.particulars.parameter = Some(name.into());
        self
    }

    pub fn at_position(mut self, line: usize, column: usize) -> Self {
        self.particulars.line = Some(line);
        self.particulars.column = Some(column);
        self
    }
}

impl From<LimitExceeded> for Problem {
    fn from(limit: LimitExceeded) -> Self {
        Self::new(Code::LimitExceeded, limit)
    }
}

impl From<OptionError> for Problem {
    fn from(error: OptionError) -> Self {
        Self::invalid(format!("/{}", error.field), error.message)
    }
}

/// A cancelled job has already ended, so a client sees this only when the server stops.
impl From<Cancelled> for Problem {
    fn from(_: Cancelled) -> Self {
        Self::stopping()
    }
}

impl From<JoinError> for Problem {
    fn from(panic: JoinError) -> Self {
        Self::internal(panic)
    }
}

impl From<PolytopeError> for Problem {
    fn from(error: PolytopeError) -> Self {
        match error {
            PolytopeError::NotAPermutation { index, .. }
            | PolytopeError::FalseSymmetry { index } => {
                Self::invalid(format!("/symmetries/{index}"), error)
            }
            PolytopeError::GroupTooLarge { .. } => {
                Self::new(Code::LimitExceeded, error).at("/symmetries")
            }
            PolytopeError::TooLarge { .. } => Self::new(Code::LimitExceeded, error),
            PolytopeError::Inconsistent(_) | PolytopeError::UnsolvableEquations => {
                Self::new(Code::NumericalFailure, error)
            }
            PolytopeError::Cancelled(cancelled) => cancelled.into(),
            PolytopeError::WrongLength { .. } | PolytopeError::NoPoints => Self::internal(error),
        }
    }
}

impl From<SourceError> for Problem {
    fn from(error: SourceError) -> Self {
        let detail = error.to_string();
        match error {
            SourceError::Parse {
                pointer,
                line,
                column,
                ..
            } => Self::new(Code::ParseError, detail)
                .at(pointer)
                .at_position(line, column),
            SourceError::Invalid { pointer, .. } => Self::invalid(pointer, detail),
            SourceError::Limit { pointer, limit } => Self::from(limit).at(pointer),
        }
    }
}

impl From<FileError> for Problem {
    fn from(error: FileError) -> Self {
        let (code, line, column) = match error {
            FileError::Parse { line, column, .. } => (Code::ParseError, line, column),
            FileError::Limit { line, column, .. } => (Code::LimitExceeded, line, column),
        };
        Self::new(code, error).at_position(line, column)
    }
}

impl From<RegisterError> for Problem {
    fn from(error: RegisterError) -> Self {
        let detail = error.to_string();
        match error {
            RegisterError::Source(error) => error.into(),
            RegisterError::Invalid { pointer, .. } => Self::invalid(pointer, detail),
            RegisterError::NotAHypersurface {
                image_dimension,
                ambient_dimension,
            } => {
                let mut problem = Self::new(Code::NotAHypersurface, detail);
                problem.particulars.image_dimension = Some(image_dimension);
                problem.particulars.ambient_dimension = Some(ambient_dimension);
                problem
            }
            RegisterError::Limit(limit) => limit.into(),
            RegisterError::Numerical(_) => Self::new(Code::NumericalFailure, detail),
            RegisterError::Cancelled(cancelled) => cancelled.into(),
        }
    }
}
