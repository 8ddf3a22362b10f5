//! All SQL. One writer commits in groups; readers use their own connections.
//!
//! A write returns only once it is durable. Answers are checked against each other inside the
//! writer, so no two that contradict each other are ever stored together.

mod answers;
mod corrections;
mod file;
mod inference;
mod jobs;
mod ledger;
mod lone;
mod memberships;
mod polytopes;
mod queries;
mod recovery;
mod reuse;
mod shared_read;
mod tokens;
mod writer;

use std::fs::File;
use std::path::Path;
use std::sync::Arc;

use sqlx::SqlitePool;
use sqlx::migrate::MigrateError;
use sqlx::sqlite::SqlitePoolOptions;

pub use answers::{Asking, Dispute, Tracked};
pub use corrections::Verdict;
pub use file::back_up;
pub use jobs::{Created, Document, Idempotency, NewJob};
pub use memberships::Testing;
pub use polytopes::{Conclusion, Finding};
pub use queries::{Page, Unanswered};
pub use tokens::Tokens;

use crate::engine::oracle::Direction;
use crate::service::metrics::Metrics;
use crate::service::model::direction_from_text;
use crate::service::problem::{Code, Problem};
use writer::WriteQueue;

const READERS: u32 = 8;
/// SQLite's primary result codes. It reports a full quota as an I/O error.
const SQLITE_IOERR: i32 = 10;
const SQLITE_FULL: i32 = 13;

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error(transparent)]
    Sql(sqlx::Error),
    /// The group that held this write was not committed.
    #[error(transparent)]
    Commit(Arc<sqlx::Error>),
    #[error(transparent)]
    Io(#[from] std::io::Error),
    #[error(transparent)]
    Migration(MigrateError),
    #[error("a newer version of newton-oracle wrote it")]
    TooNew,
    #[error("another server is using it")]
    InUse,
    #[error("a server of another version of newton-oracle is using it")]
    OtherVersion,
    #[error("a token is named {0:?} already; revoke it, or choose another name")]
    NameTaken(String),
    #[error("no token is named {0:?}")]
    NoSuchToken(String),
    #[error("a stored {0} cannot be read")]
    Unreadable(&'static str),
    #[error("the writer dropped the operation")]
    Dropped,
    #[error("the operation panicked")]
    Panicked,
    #[error("the job has ended or was deleted")]
    Gone,
    #[error(
        "the Idempotency-Key was used for a different request; use a new key for a new request"
    )]
    KeyReused,
    /// Settling a dispute needs these rays to be tracked again as well.
    #[error("more stored answers are contradicted")]
    Contradicted(Vec<String>),
}

type Result<T, E = StoreError> = std::result::Result<T, E>;

impl From<sqlx::Error> for StoreError {
    fn from(error: sqlx::Error) -> Self {
        match error.as_database_error() {
            Some(cause) if cause.is_foreign_key_violation() => Self::Gone,
            _ => Self::Sql(error),
        }
    }
}

impl StoreError {
    /// Whether the disk is at fault and not the operation, so that it may succeed later.
    fn is_passing(&self) -> bool {
        match self {
            Self::Commit(_) | Self::Dropped => true,
            Self::Sql(cause) => {
                let code = cause.as_database_error().and_then(|cause| cause.code());
                let primary = code.and_then(|code| Some(code.parse::<i32>().ok()? & 0xff));
                matches!(primary, Some(SQLITE_IOERR | SQLITE_FULL))
            }
            _ => false,
        }
    }
}

impl From<StoreError> for Problem {
    fn from(error: StoreError) -> Self {
        match error {
            StoreError::Gone => Self::new(Code::NotFound, "the resource has just been deleted"),
            StoreError::KeyReused => {
                Self::new(Code::IdempotencyConflict, error).at_parameter("Idempotency-Key")
            }
            _ if error.is_passing() => {
                tracing::error!(%error, "cannot write the database");
                let detail = "the server cannot write its database, as when its disk is full; \
                    send the request again when there is room";
                Self::new(Code::Unavailable, detail)
            }
            _ => Self::internal(error),
        }
    }
}

pub struct Store {
    readers: SqlitePool,
    writes: WriteQueue,
    gathering: lone::Gathering,
    token_reads: tokens::TokenReads,
    _lock: File,
}

impl Store {
    pub async fn open(path: &Path, metrics: Arc<Metrics>) -> Result<Self> {
        let lock = file::lock(path)?;
        let mut connection = file::connect_to_write(path).await?;
        file::migrate(&mut connection).await?;
        let readers = SqlitePoolOptions::new()
            .max_connections(READERS)
            .test_before_acquire(false)
            .connect_lazy_with(file::options(path)?.read_only(true));
        Ok(Self {
            readers,
            writes: WriteQueue::start(connection, metrics),
            gathering: lone::Gathering::default(),
            token_reads: tokens::TokenReads::default(),
            _lock: lock,
        })
    }

    /// The writer closes last, and so folds the log back into the one file.
    pub async fn close(&self) {
        if let Err(error) = self.forget_attempts().await {
            tracing::warn!(%error, "this stop will count as a crash");
        }
        self.readers.close().await;
        self.writes.close().await;
    }
}

fn read_direction(text: &str) -> Result<Direction> {
    direction_from_text(text).ok_or(StoreError::Unreadable("direction"))
}
