//! Storing lone queries. Those that arrive during a commit share the next one's statements, and
//! one that can be deduced is created and answered at once.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use sqlx::SqliteConnection;
use tokio::sync::oneshot;

use super::answers::{Asking, insert_answers};
use super::jobs::{Created, NewJob, insert_jobs, now, repeat_of};
use super::queries::insert_queries;
use super::writer::Writer;
use super::{Result, Store, StoreError, read_direction};
use crate::service::model::{Job, Owner, Query, Status};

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
        let now = now(connection).await?;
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
    fn to_job(&self, asking: Asking, now: &str, is_done: bool) -> Job {
        let mut job = (self.job).queued(Some(asking), self.owner.clone(), now.into());
        if is_done {
            (job.status, job.progress.done) = (Status::Done, 1);
            job.finished_at = Some(now.into());
        }
        job
    }
}

/// Gives the jobs their keys, and returns those of their queries.
async fn insert(
    connection: &mut SqliteConnection,
    asking: Asking,
    jobs: &mut [Job],
    queries: &[LoneQuery],
) -> Result<std::ops::RangeFrom<i64>> {
    let idempotencies = queries.iter().map(|query| query.job.idempotency.as_ref());
    insert_jobs(connection, jobs.iter_mut().zip(idempotencies).collect()).await?;
    let rows = jobs.iter().zip(queries);
    let rows = rows.map(|(job, query)| (job.id, job.key, query.direction.clone()));
    let last = insert_queries(connection, asking.subject, rows.collect()).await?;
    Ok(last - jobs.len() as i64 + 1..)
}
