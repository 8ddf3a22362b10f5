//! The one writer. Operations that arrive together share a transaction, and so one flush.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use sqlx::query::Query;
use sqlx::query_builder::Separated;
use sqlx::sqlite::SqliteArguments;
use sqlx::{Connection, QueryBuilder, Sqlite, SqliteConnection};
use tokio::sync::{mpsc, oneshot};

use super::ledger::Ledgers;
use super::{Result, StoreError};
use crate::service::metrics::{Metrics, Tally};

/// Bounds how long the first operation of a group waits for its commit.
const MAX_GROUP: usize = 128;
/// Keeps a statement well below SQLite's limit on parameters.
const ROWS_PER_INSERT: usize = 256;

/// What an operation works on. It sees all earlier operations, committed or not.
pub struct Writer {
    pub connection: SqliteConnection,
    pub ledgers: Ledgers,
    /// The answers of the open transaction, which are counted once it is committed.
    pub tallies: Vec<Tally>,
}

type Operation = Box<dyn for<'a> FnOnce(&'a mut Writer) -> BoxFuture<'a, Performed> + Send>;
/// Tells the caller its outcome, given the failure of the commit if there was one.
type Reply = Box<dyn FnOnce(Option<Arc<sqlx::Error>>) + Send>;

struct Performed {
    succeeded: bool,
    reply: Reply,
}

pub struct WriteQueue {
    /// `None` asks the writer to close.
    sender: mpsc::UnboundedSender<Option<Operation>>,
    /// The disk has refused a write.
    fault: AtomicBool,
}

impl WriteQueue {
    pub fn start(connection: SqliteConnection, metrics: Arc<Metrics>) -> Self {
        let (sender, receiver) = mpsc::unbounded_channel();
        let writer = Writer {
            connection,
            ledgers: Ledgers::default(),
            tallies: Vec::new(),
        };
        tokio::spawn(writer.run(receiver, metrics));
        let fault = AtomicBool::new(false);
        Self { sender, fault }
    }

    pub fn has_fault(&self) -> bool {
        self.fault.load(Ordering::Relaxed)
    }

    pub fn clear_fault(&self) {
        self.fault.store(false, Ordering::Relaxed);
    }

    /// An operation of one statement.
    pub async fn execute(&self, statement: Query<'static, Sqlite, SqliteArguments>) -> Result<()> {
        self.write(move |writer| {
            Box::pin(async move {
                statement.execute(&mut writer.connection).await?;
                Ok(())
            })
        })
        .await
    }

    /// Performs all of `operation` or, if it fails, none of it. `Ok` means that it is durable.
    pub async fn write<T, F>(&self, operation: F) -> Result<T>
    where
        T: Send + 'static,
        F: for<'a> FnOnce(&'a mut Writer) -> BoxFuture<'a, Result<T>> + Send + 'static,
    {
        let (sender, receiver) = oneshot::channel();
        let operation: Operation = Box::new(move |writer| {
            Box::pin(async move {
                let outcome = AssertUnwindSafe(operation(writer)).catch_unwind().await;
                let outcome = outcome.unwrap_or(Err(StoreError::Panicked));
                Performed {
                    succeeded: outcome.is_ok(),
                    reply: Box::new(move |failure| {
                        let committed = failure.map(StoreError::Commit).map_or(Ok(()), Err);
                        // The caller may have stopped waiting.
                        let _ = sender.send(outcome.and_then(|value| committed.map(|()| value)));
                    }),
                }
            })
        });
        self.sender
            .send(Some(operation))
            .map_err(|_| StoreError::Dropped)?;
        let outcome = receiver.await.unwrap_or(Err(StoreError::Dropped));
        if outcome.as_ref().is_err_and(StoreError::is_passing) {
            self.fault.store(true, Ordering::Relaxed);
        }
        outcome
    }

    /// Waits for the operations already queued.
    pub async fn close(&self) {
        if self.sender.send(None).is_ok() {
            self.sender.closed().await;
        }
    }
}

impl Writer {
    async fn run(
        mut self,
        mut queue: mpsc::UnboundedReceiver<Option<Operation>>,
        metrics: Arc<Metrics>,
    ) {
        let mut arrived = Vec::new();
        let mut open = true;
        while open && queue.recv_many(&mut arrived, MAX_GROUP).await > 0 {
            open = arrived.iter().all(Option::is_some);
            let mut operations = arrived.drain(..).flatten().collect::<Vec<_>>().into_iter();
            while operations.len() > 0 {
                let mut replies = Vec::new();
                let outcome = self.commit_group(&mut operations, &mut replies).await;
                let failure = outcome.err().map(Arc::new);
                if let Some(error) = &failure {
                    tracing::error!(%error, "a transaction failed");
                    self.ledgers.clear();
                    self.tallies.clear();
                    // It fails harmlessly if SQLite has already rolled back.
                    let _ = self.execute("ROLLBACK").await;
                }
                self.tallies
                    .drain(..)
                    .for_each(|tally| metrics.count_answer(tally));
                replies.into_iter().for_each(|reply| reply(failure.clone()));
            }
        }
        if let Err(error) = self.connection.close().await {
            tracing::error!(%error, "the database did not close cleanly");
        }
    }

    /// Takes at least one operation, and leaves the rest if the transaction breaks.
    async fn commit_group(
        &mut self,
        operations: &mut std::vec::IntoIter<Operation>,
        replies: &mut Vec<Reply>,
    ) -> sqlx::Result<()> {
        for operation in operations {
            if replies.is_empty() {
                self.execute("BEGIN IMMEDIATE").await?;
            }
            self.execute("SAVEPOINT operation").await?;
            let tallied = self.tallies.len();
            let performed = operation(self).await;
            replies.push(performed.reply);
            if !performed.succeeded {
                self.ledgers.clear();
                self.tallies.truncate(tallied);
                self.execute("ROLLBACK TO operation").await?;
            }
            self.execute("RELEASE operation").await?;
        }
        self.execute("COMMIT").await
    }

    async fn execute(&mut self, sql: &'static str) -> sqlx::Result<()> {
        sqlx::query(sql).execute(&mut self.connection).await?;
        Ok(())
    }
}

/// Inserts many rows a statement, since each statement is a round trip to SQLite's thread.
/// Returns the key of the last.
pub async fn insert_rows<T: Send>(
    connection: &mut SqliteConnection,
    insert_into: &'static str,
    rows: Vec<T>,
    bind: impl Fn(Separated<'_, Sqlite, &'static str>, T) + Sync,
) -> Result<i64> {
    let mut last = 0;
    let mut rows = rows.into_iter();
    while rows.len() > 0 {
        // Few lengths occur, so each statement is compiled once.
        let count = 1 << rows.len().min(ROWS_PER_INSERT).ilog2();
        let mut statement = QueryBuilder::new(insert_into);
        statement.push_values(rows.by_ref().take(count), &bind);
        last = statement
            .build()
            .execute(&mut *connection)
            .await?
            .last_insert_rowid();
    }
    Ok(last)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_failure_or_panic_undoes_only_its_own_operation() {
        let connection = SqliteConnection::connect(":memory:").await.unwrap();
        let queue = WriteQueue::start(connection, Arc::default());
        let perform = |sql: &'static str, then: fn() -> Result<()>| {
            queue.write(move |writer| {
                Box::pin(async move {
                    writer.execute(sql).await?;
                    then()
                })
            })
        };
        let outcomes = tokio::join!(
            biased;
            perform("CREATE TABLE t AS SELECT 1 AS x", || Ok(())),
            perform("INSERT INTO t VALUES (2)", || Err(StoreError::Gone)),
            perform("INSERT INTO t VALUES (3)", || panic!("on purpose")),
            perform("INSERT INTO t VALUES (4)", || Ok(())),
        );
        assert!(matches!(outcomes, (Ok(()), Err(_), Err(_), Ok(()))));
        let stored = queue.write(|writer| {
            let select = sqlx::query_scalar::<_, i64>("SELECT x FROM t");
            Box::pin(async move { Ok(select.fetch_all(&mut writer.connection).await?) })
        });
        assert_eq!(stored.await.unwrap(), [1, 4]);
    }
}
