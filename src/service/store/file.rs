//! The database as a file: its lock, its schema's version, and its backup.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use sqlx::migrate::{MigrateError, Migration, MigrationType, Migrator};
use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqliteSynchronous};
use sqlx::{ConnectOptions, Connection, SqlStr, SqliteConnection};

use super::{Result, StoreError};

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
    (
        "access and recovery",
        include_str!("../../../migrations/0003_access_and_recovery.sql"),
    ),
    (
        "projections",
        include_str!("../../../migrations/0004_projections.sql"),
    ),
];

/// How long the server and a command beside it wait for each other's transactions.
const BUSY_TIMEOUT: Duration = Duration::from_secs(60);

pub fn options(path: &Path) -> Result<SqliteConnectOptions> {
    // An absolute path is a file to SQLite, even if it is named like `:memory:` or a URI.
    Ok(SqliteConnectOptions::new()
        .filename(std::path::absolute(path)?)
        .pragma("temp_store", "memory")
        .busy_timeout(BUSY_TIMEOUT)
        .disable_statement_logging())
}

pub async fn connect_to_write(path: &Path) -> Result<SqliteConnection> {
    let options = options(path)?
        .create_if_missing(true)
        .journal_mode(SqliteJournalMode::Wal)
        .synchronous(SqliteSynchronous::Full)
        .foreign_keys(true)
        .pragma("cache_size", "-16384")
        .pragma("journal_size_limit", "67108864");
    Ok(options.connect().await?)
}

fn beside(path: &Path, suffix: &str) -> PathBuf {
    let mut path = path.as_os_str().to_owned();
    path.push(suffix);
    path.into()
}

/// Two servers would both resume the unfinished jobs, and each miss the other's vertices.
pub fn lock(database: &Path) -> Result<File> {
    // A symbolic link must lead to the same lock as its target.
    let database = fs::canonicalize(database).unwrap_or_else(|_| database.into());
    let file = File::create(beside(&database, "-lock"))?;
    match file.try_lock() {
        Ok(()) => Ok(file),
        Err(TryLockError::WouldBlock) => Err(StoreError::InUse),
        Err(TryLockError::Error(error)) => Err(error.into()),
    }
}

/// Only for the holder of the lock.
pub async fn migrate(connection: &mut SqliteConnection) -> Result<()> {
    let migrations = MIGRATIONS.iter().zip(1..).map(|(&(name, sql), version)| {
        let sql = SqlStr::from_static(sql);
        Migration::new(version, name.into(), MigrationType::Simple, sql, false)
    });
    let migrator = Migrator::with_migrations(migrations.collect());
    match migrator.run(connection).await {
        Ok(()) => Ok(()),
        Err(MigrateError::VersionMissing(_)) => Err(StoreError::TooNew),
        Err(error) => Err(StoreError::Migration(error)),
    }
}

/// For a command that may run beside a server, whose schema it must not change.
pub async fn visit(path: &Path) -> Result<SqliteConnection> {
    let lock = match lock(path) {
        Err(StoreError::InUse) => None,
        lock => Some(lock?),
    };
    let mut connection = connect_to_write(path).await?;
    if lock.is_some() {
        migrate(&mut connection).await?;
    }
    let select = sqlx::query_scalar("SELECT max(version) FROM _sqlx_migrations");
    let version: i64 = select.fetch_one(&mut connection).await?;
    if version != MIGRATIONS.len() as i64 {
        return Err(StoreError::OtherVersion);
    }
    Ok(connection)
}

/// Copies one consistent state of the database, which may be in use, to a new file.
pub async fn back_up(database: &Path, copy: &Path) -> Result<()> {
    if copy.try_exists()? {
        return Err(
            io::Error::new(io::ErrorKind::AlreadyExists, "that file exists already").into(),
        );
    }
    let mut connection = options(database)?.connect().await?;
    // Under another name until it is whole, so that an interrupted backup cannot pass for one.
    let partial = std::path::absolute(beside(copy, &format!(".{}.partial", std::process::id())))?;
    let name = partial
        .to_str()
        .ok_or_else(|| io::Error::other("its name is not UTF-8"))?;
    let copying = async {
        let vacuum = sqlx::query("VACUUM INTO ?").bind(name);
        vacuum.execute(&mut connection).await?;
        File::options().write(true).open(&partial)?.sync_all()?;
        Ok(fs::rename(&partial, copy)?)
    };
    let outcome: Result<()> = copying.await;
    if outcome.is_err() {
        // There may be nothing to remove.
        let _ = fs::remove_file(&partial);
    }
    connection.close().await?;
    outcome
}
