//! Storing lone queries. Those that arrive during a commit share the next one's statements, and
//! one that can be deduced is created and answered at once.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use sqlx::SqliteConnection;
use tokio::sync::oneshot;

use super::answers::{Asking, insert_answers};
use super::jobs::{Created, NewJob, repeat_of};
use super::queries::insert_queries;
use super::writer::{Writer, insert_rows};
use super::{Result, Store, StoreError, read_direction};
use crate::service::model::{Job, Owner, Progress, Query, Status};

#[derive(Clone)]
struct LoneQuery {
    job: NewJob,
    owner: Owner,
    direction: String,
}

/// Of queries that can be stored together: their subject and their options.
type Likeness = (i64, String);
type Waiters = Vec<(LoneQuery, oneshot::Sender<Created>)>;

/// A likeness has an entry exactly while an operation that will take it is queued.
#[derive(Clone, Default)]
pub struct Gathering(Arc<Mutex<HashMap<Likeness, Waiters>>>);

impl Gathering {
    fn with<T>(&self, act: impl FnOnce(&mut HashMap<Likeness, Waiters>) -> T) -> T {
        act(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

/// Takes the waiters once: in the writer, or when an operation is dropped before its turn.
struct Ticket(Gathering, Option<Likeness>);

impl Ticket {
    fn redeem(&mut self) -> Waiters {
        let waiters = self
            .1
            .take()
            .and_then(|likeness| self.0.with(|all| all.remove(&likeness)));
        waiters.unwrap_or_default()
    }
}

impl Drop for Ticket {
    fn drop(&mut self) {
        self.redeem();
    }
}

impl Store {
    /// The future must run to its end, because other queries may rely on it.
    pub(super) async fn create_lone(
        &self,
        job: NewJob,
        owner: Owner,
        (asking, direction): (Asking, String),
    ) -> Result<Created> {
        let likeness = (asking.subject.key, job.spec.clone());
        let query = LoneQuery {
            job,
            owner,
            direction,
        };
        let (sender, receiver) = oneshot::channel();
        let is_first = self.gathering.with(|all| {
            let waiters = all.entry(likeness.clone()).or_default();
            waiters.push((query.clone(), sender));
            waiters.len() == 1
        });
        if is_first {
            let mut ticket = Ticket(self.gathering.clone(), Some(likeness));
            let storing = self.writes.write(move |writer| {
                Box::pin(async move {
                    let (queries, senders): (Vec<_>, Vec<_>) = ticket.redeem().into_iter().unzip();
                    Ok((writer.create_lone(asking, queries).await?, senders))
                })
            });
            if let Ok((created, senders)) = storing.await {
                for (created, sender) in created.into_iter().zip(senders) {
                    drop(sender.send(created));
                }
            }
        }
        match receiver.await {
            Ok(created) => Ok(created),
            // One query's fault undoes the whole group, so each finds out alone whether it is its own.
            Err(_) => {
                let storing = self
                    .writes
                    .write(move |writer| Box::pin(writer.create_lone(asking, vec![query])));
                storing.await?.pop().ok_or(StoreError::Dropped)
            }
        }
    }
}

impl Writer {
    async fn create_lone(
        &mut self,
        asking: Asking,
        queries: Vec<LoneQuery>,
    ) -> Result<Vec<Created>> {
        let (mut repeats, mut fresh) = (Vec::new(), Vec::new());
        for query in queries {
            let first = match &query.job.idempotency {
                Some(idempotency) => repeat_of(&mut self.connection, idempotency).await?,
                None => None,
            };
            repeats.push(first.map(Created::Settled));
            fresh.extend(first.is_none().then_some(query));
        }
        let mut created = self.insert_lone(asking, fresh).await?.into_iter();
        let outcomes = repeats.into_iter();
        Ok(outcomes
            .filter_map(|repeat| repeat.or_else(|| created.next()))
            .collect())
    }

    async fn insert_lone(
        &mut self,
        asking: Asking,
        queries: Vec<LoneQuery>,
    ) -> Result<Vec<Created>> {
        let mut deductions: Vec<_> = queries.iter().map(|_| None).collect();
        if asking.options.reuse {
            let directions = queries.iter().map(|query| read_direction(&query.direction));
            let directions: Vec<_> = directions.collect::<Result<_>>()?;
            deductions = self.deductions(asking, directions.iter().collect()).await?;
        }
        let connection = &mut self.connection;
        let now = sqlx::query_scalar("SELECT strftime('%Y-%m-%dT%H:%M:%fZ')");
        let now: String = now.fetch_one(&mut *connection).await?;
        let mut jobs: Vec<Job> = (queries.iter().zip(&deductions))
            .map(|(query, deduction)| query.to_job(asking, &now, deduction.is_some()))
            .collect();
        let keys = insert(connection, asking, &mut jobs, &queries).await?;
        let (mut created, mut rows) = (Vec::new(), Vec::new());
        for (((job, query), deduction), key) in
            jobs.into_iter().zip(queries).zip(deductions).zip(keys)
        {
            let Some(mut row) = deduction else {
                created.push(Created::Pending(Box::new(job)));
                continue;
            };
            row.query = key;
            created.push(Created::Deduced(Box::new(Query {
                job,
                direction: query.direction,
                result: Some(row.result.clone()),
                corrections: Vec::new(),
                follows_from: row.follows_from,
                grounds: row.grounds.clone(),
                tracking: None,
            })));
            rows.push(row);
        }
        insert_answers(connection, &mut self.tallies, asking.subject, rows).await?;
        Ok(created)
    }
}

impl LoneQuery {
    /// Its key is yet to come.
    fn to_job(&self, asking: Asking, now: &str, is_done: bool) -> Job {
        Job {
            key: 0,
            id: self.job.id,
            kind: self.job.kind,
            owner: self.owner.clone(),
            attempts: 0,
            subject: Some(asking.subject),
            is_tropical: false,
            batch: None,
            status: if is_done {
                Status::Done
            } else {
                Status::Queued
            },
            progress: Progress {
                done: is_done.into(),
                total: 1,
            },
            spec: self.job.spec.clone(),
            outcome: None,
            error: None,
            created_at: now.into(),
            finished_at: is_done.then(|| now.into()),
        }
    }
}

/// Gives the jobs their keys, and returns those of their queries. The rows that the one writer
/// inserts in a run have consecutive keys.
async fn insert(
    connection: &mut SqliteConnection,
    asking: Asking,
    jobs: &mut [Job],
    queries: &[LoneQuery],
) -> Result<std::ops::RangeFrom<i64>> {
    let count = jobs.len() as i64;
    let insert = "INSERT INTO jobs (id, kind, subject, status, done, total, spec, idempotency_key,
        fingerprint, owner, created_at, finished_at) ";
    let rows: Vec<_> = jobs.iter().zip(queries).collect();
    let last = insert_rows(connection, insert, rows, |mut row, (job, query)| {
        let idempotency = query.job.idempotency.as_ref();
        row.push_bind(job.id)
            .push_bind(job.kind.to_string())
            .push_bind(asking.subject.key)
            .push_bind(job.status.to_string())
            .push_bind(job.progress.done as i64)
            .push("1")
            .push_bind(&job.spec)
            .push_bind(idempotency.map(|it| &it.key))
            .push_bind(idempotency.map(|it| &it.fingerprint))
            .push_bind(&*job.owner)
            .push_bind(&job.created_at)
            .push_bind(&job.finished_at);
    })
    .await?;
    for (job, key) in jobs.iter_mut().zip(last - count + 1..) {
        job.key = key;
    }
    let rows = jobs.iter().zip(queries);
    let rows = rows.map(|(job, query)| (job.id, job.key, query.direction.clone()));
    let last = insert_queries(connection, asking.subject, rows.collect()).await?;
    Ok(last - count + 1..)
}
