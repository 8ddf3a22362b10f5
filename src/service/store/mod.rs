//! All SQL. One writer commits in groups; readers use their own connections.
//!
//! A write returns only once it is durable. Answers are checked against each other inside the
//! writer, so no two that contradict each other are ever stored together.

mod answers;
mod corrections;
mod inference;
mod jobs;
mod ledger;
mod polytopes;
mod queries;
mod reuse;
mod writer;

use std::fs::{File, TryLockError};
use std::path::Path;
use std::sync::Arc;

use sqlx::migrate::{MigrateError, Migration, MigrationType, Migrator};
use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqlitePoolOptions, SqliteSynchronous};
use sqlx::{ConnectOptions, SqlStr, SqlitePool};

pub use answers::{Asking, Dispute, Tracked};
pub use corrections::Verdict;
pub use jobs::{Created, Document, Idempotency, NewJob};
pub use polytopes::{Conclusion, Finding};
pub use queries::{Page, Unanswered};

use crate::engine::oracle::Direction;
use crate::service::model::direction_from_text;
use crate::service::problem::{Code, Problem};
use writer::WriteQueue;

/// The files of `migrations/`, in order. A released one never changes.
const MIGRATIONS: &[(&str, &str)] = &[
    (
        "jobs and answers",
        include_str!("../../../migrations/0001_jobs_and_answers.sql"),
    ),
    (
        "polytopes",
        include_str!("../../../migrations/0002_polytopes.sql"),
    ),
];

const READERS: u32 = 8;
/// SQLite's primary result code for a full disk.
const SQLITE_FULL: &str = "13";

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
    #[error("a stored {0} cannot be read")]
    Unreadable(&'static str),
    #[error("the writer dropped the operation")]
    Dropped,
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

impl From<StoreError> for Problem {
    fn from(error: StoreError) -> Self {
        let is_full = |cause: &sqlx::Error| {
            let code = cause.as_database_error().and_then(|cause| cause.code());
            code.as_deref() == Some(SQLITE_FULL)
        };
        let full = || {
            Self::new(
                Code::Unavailable,
                "the server's disk is full; make room on it",
            )
        };
        match &error {
            StoreError::Gone => Self::new(Code::NotFound, "the resource has just been deleted"),
            StoreError::KeyReused => {
                Self::new(Code::IdempotencyConflict, error).at_parameter("Idempotency-Key")
            }
            StoreError::Sql(cause) if is_full(cause) => full(),
            StoreError::Commit(cause) if is_full(cause) => full(),
            _ => Self::internal(error),
        }
    }
}

pub struct Store {
    readers: SqlitePool,
    writes: WriteQueue,
    _lock: File,
}

impl Store {
    pub async fn open(path: &Path) -> Result<Self> {
        let lock = lock_beside(path)?;
        // An absolute path is a file to SQLite, even if it is named like `:memory:` or a URI.
        let options = SqliteConnectOptions::new()
            .filename(std::path::absolute(path)?)
            .pragma("temp_store", "memory")
            .disable_statement_logging();
        let mut connection = options
            .clone()
            .create_if_missing(true)
            .journal_mode(SqliteJournalMode::Wal)
            .synchronous(SqliteSynchronous::Full)
            .foreign_keys(true)
            .pragma("cache_size", "-16384")
            .pragma("journal_size_limit", "67108864")
            .connect()
            .await?;
        match migrator().run(&mut connection).await {
            Ok(()) => {}
            Err(MigrateError::VersionMissing(_)) => return Err(StoreError::TooNew),
            Err(error) => return Err(StoreError::Migration(error)),
        }
        let readers = SqlitePoolOptions::new()
            .max_connections(READERS)
            .test_before_acquire(false)
            .connect_lazy_with(options.read_only(true));
        Ok(Self {
            readers,
            writes: WriteQueue::start(connection),
            _lock: lock,
        })
    }

    /// The writer closes last, and so folds the log back into the one file.
    pub async fn close(&self) {
        self.readers.close().await;
        self.writes.close().await;
    }
}

/// Two servers would both resume the unfinished jobs, and each miss the other's vertices.
fn lock_beside(database: &Path) -> Result<File> {
    let mut path = database.as_os_str().to_owned();
    path.push("-lock");
    let file = File::create(path)?;
    match file.try_lock() {
        Ok(()) => Ok(file),
        Err(TryLockError::WouldBlock) => Err(StoreError::InUse),
        Err(TryLockError::Error(error)) => Err(error.into()),
    }
}

fn migrator() -> Migrator {
    let migrations = MIGRATIONS.iter().zip(1..).map(|(&(name, sql), version)| {
        let sql = SqlStr::from_static(sql);
        Migration::new(version, name.into(), MigrationType::Simple, sql, false)
    });
    Migrator::with_migrations(migrations.collect())
}

fn read_direction(text: &str) -> Result<Direction> {
    direction_from_text(text).ok_or(StoreError::Unreadable("direction"))
}
