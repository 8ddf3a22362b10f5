//! Creating, reading, ending and deleting jobs of any kind.

use serde::de::{DeserializeOwned, IntoDeserializer, value};
use sqlx::sqlite::SqliteRow;
use sqlx::types::Json;
use sqlx::{Row, SqliteConnection, SqliteExecutor};
use uuid::Uuid;

use super::answers::Asking;
use super::queries::{Page, insert_queries};
use super::writer::{Writer, insert_rows};
use super::{Result, Store, StoreError};
use crate::service::model::{Handle, Job, JobKind, Owner, Progress, Query, Status};
use crate::service::problem::Problem;

/// A SELECT that `read_job` reads, with more columns and the rest of the statement.
macro_rules! select_job {
    ($columns:literal, $($rest:literal),+) => {
        concat!(
            "SELECT j.key, j.id, j.kind, j.status, j.done, j.total, j.spec, j.outcome, j.error,
                j.created_at, j.finished_at, j.subject, j.owner, j.attempts,
                (SELECT id FROM jobs WHERE key = j.subject) AS subject_id,
                (SELECT kind FROM jobs WHERE key = j.subject) IS 'variety' AS is_tropical",
            $columns, " ", $($rest, " "),+
        )
    };
}
pub(super) use select_job;

/// The large JSON values of a job.
#[derive(Clone, Copy)]
pub enum Document {
    Input,
    WitnessSet,
    Polytope,
    Polynomial,
}

impl Document {
    fn name(self) -> &'static str {
        match self {
            Self::Input => "input",
            Self::WitnessSet => "witness_set",
            Self::Polytope => "polytope",
            Self::Polynomial => "polynomial",
        }
    }
}

#[derive(Clone)]
pub struct NewJob {
    pub id: Uuid,
    pub kind: JobKind,
    pub spec: String,
    pub input: Option<String>,
    /// The subject and the directions, as text, of a job that asks the oracle.
    pub questions: Option<(Asking, Vec<String>)>,
    pub idempotency: Option<Idempotency>,
}

impl NewJob {
    pub fn total(&self) -> u64 {
        let directions = self.questions.as_ref().map(|(_, directions)| directions);
        // These have no directions yet, only their result to come.
        let directions =
            directions.filter(|_| !matches!(self.kind, JobKind::Polytope | JobKind::Polynomial));
        directions.map_or(1, |directions| directions.len() as u64)
    }

    /// Its key comes from [`insert_jobs`].
    pub(super) fn queued(&self, asking: Option<Asking>, owner: Owner, created_at: String) -> Job {
        Job {
            key: 0,
            id: self.id,
            kind: self.kind,
            owner,
            attempts: 0,
            subject: asking.map(|asking| asking.subject),
            is_tropical: asking.is_some_and(|asking| asking.is_tropical),
            batch: None,
            status: Status::Queued,
            progress: Progress {
                done: 0,
                total: self.total(),
            },
            spec: self.spec.clone(),
            outcome: None,
            error: None,
            created_at,
            finished_at: None,
        }
    }
}

#[derive(Clone)]
pub struct Idempotency {
    pub key: String,
    /// A hash of the request, to tell a repeat from another request under the same key.
    pub fingerprint: Vec<u8>,
}

pub enum Created {
    Pending(Box<Job>),
    /// Nothing is to be started: the job is done already, or an earlier request made it.
    Settled(Uuid),
    Deduced(Box<Query>),
}

impl Store {
    /// The future must run to its end.
    pub async fn create(&self, mut job: NewJob, owner: Owner) -> Result<Created> {
        let lone = job.questions.take_if(|_| job.kind == JobKind::Query);
        if let Some((asking, mut directions)) = lone {
            let question = (asking, directions.swap_remove(0));
            return self.create_lone(job, owner, question).await;
        }
        self.writes
            .write(|writer| Box::pin(create(writer, job, owner)))
            .await
    }

    /// The job that an earlier request with this key made.
    pub async fn repeat_of(&self, idempotency: &Idempotency) -> Result<Option<Uuid>> {
        repeat_of(&self.readers, idempotency).await
    }

    /// Finds a query of a batch too.
    pub async fn job(&self, id: Uuid) -> Result<Option<Job>> {
        let select = sqlx::query(select_job!("", "FROM jobs j WHERE j.id = ?")).bind(id);
        match select.fetch_optional(&self.readers).await? {
            Some(row) => read_job(&row).map(Some),
            None => self.query_job(id).await,
        }
    }

    pub async fn jobs(
        &self,
        kind: JobKind,
        subject: Option<Handle>,
        page: Page,
    ) -> Result<Vec<Job>> {
        let select = sqlx::query(select_job!(
            "",
            "FROM jobs j WHERE j.subject IS ? AND j.kind = ? AND j.id > ? ORDER BY j.id LIMIT ?"
        ))
        .bind(subject.map(|subject| subject.key))
        .bind(kind.to_string())
        .bind(page.after)
        .bind(page.limit);
        select
            .fetch_all(&self.readers)
            .await?
            .iter()
            .map(read_job)
            .collect()
    }

    pub async fn unfinished_jobs(&self) -> Result<Vec<Job>> {
        let select = select_job!("", "FROM jobs j WHERE j.status = 'queued' ORDER BY j.key");
        let rows = sqlx::query(select).fetch_all(&self.readers).await?;
        rows.iter().map(read_job).collect()
    }

    pub async fn document(&self, job: Handle, document: Document) -> Result<String> {
        read_document(&self.readers, job, document).await
    }

    /// Ends a job of one step with what it found.
    pub async fn complete(
        &self,
        job: Handle,
        outcome: String,
        found: (Document, String),
    ) -> Result<()> {
        self.writes
            .write(move |writer| {
                Box::pin(async move {
                    let connection = &mut writer.connection;
                    advance(connection, job.key, 1).await?;
                    sqlx::query("UPDATE jobs SET outcome = ? WHERE key = ?")
                        .bind(outcome)
                        .bind(job.key)
                        .execute(&mut *connection)
                        .await?;
                    insert_document(connection, job.key, found.0, found.1).await
                })
            })
            .await
    }

    /// Ends a job as failed or, without a problem, as cancelled. One that has ended stays as it is.
    pub async fn abandon(&self, job: Handle, problem: Option<Problem>) -> Result<()> {
        let status = problem
            .as_ref()
            .map_or(Status::Cancelled, |_| Status::Failed);
        let update = sqlx::query(
            "UPDATE jobs SET status = ?, error = ?, finished_at = strftime('%Y-%m-%dT%H:%M:%fZ')
             WHERE key = ? AND status = 'queued'",
        )
        .bind(status.to_string())
        .bind(problem.map(Json))
        .bind(job.key);
        self.writes.execute(update).await
    }

    /// Deletes a job and all that hangs on it.
    pub async fn delete(&self, job: Handle) -> Result<()> {
        self.writes
            .write(move |writer| {
                Box::pin(async move {
                    writer.ledgers.forget(job.key);
                    let delete = sqlx::query("DELETE FROM jobs WHERE key = ?").bind(job.key);
                    delete.execute(&mut writer.connection).await?;
                    Ok(())
                })
            })
            .await
    }
}

async fn create(writer: &mut Writer, job: NewJob, owner: Owner) -> Result<Created> {
    let connection = &mut writer.connection;
    if let Some(idempotency) = &job.idempotency
        && let Some(first) = repeat_of(&mut *connection, idempotency).await?
    {
        return Ok(Created::Settled(first));
    }
    let asking = job.questions.as_ref().map(|&(asking, _)| asking);
    let mut created = job.queued(asking, owner, now(connection).await?);
    insert_jobs(connection, vec![(&mut created, job.idempotency.as_ref())]).await?;
    let key = created.key;
    if let Some(input) = job.input {
        insert_document(connection, key, Document::Input, input).await?;
    }
    if created.progress.total == 0 {
        advance(connection, key, 0).await?;
        return Ok(Created::Settled(job.id));
    }
    if let Some((asking, directions)) = job.questions {
        let is_lone = job.kind == JobKind::Membership;
        let id = || if is_lone { job.id } else { Uuid::now_v7() };
        let rows = directions
            .into_iter()
            .map(|direction| (id(), key, direction));
        insert_queries(connection, asking.subject, rows.collect()).await?;
    }
    Ok(Created::Pending(Box::new(created)))
}

pub(super) async fn now(connection: &mut SqliteConnection) -> Result<String> {
    let select = sqlx::query_scalar("SELECT strftime('%Y-%m-%dT%H:%M:%fZ')");
    Ok(select.fetch_one(connection).await?)
}

/// Gives the jobs their keys. The rows that the one writer inserts in a run have consecutive ones.
pub(super) async fn insert_jobs(
    connection: &mut SqliteConnection,
    jobs: Vec<(&mut Job, Option<&Idempotency>)>,
) -> Result<()> {
    let insert = "INSERT INTO jobs (id, kind, subject, status, done, total, spec, idempotency_key,
        fingerprint, owner, created_at, finished_at) ";
    let rows: Vec<_> = jobs.iter().collect();
    let last = insert_rows(connection, insert, rows, |mut row, (job, idempotency)| {
        row.push_bind(job.id)
            .push_bind(job.kind.to_string())
            .push_bind(job.subject.map(|subject| subject.key))
            .push_bind(job.status.to_string())
            .push_bind(job.progress.done as i64)
            .push_bind(job.progress.total as i64)
            .push_bind(&job.spec)
            .push_bind(idempotency.map(|it| &it.key))
            .push_bind(idempotency.map(|it| &it.fingerprint))
            .push_bind(&*job.owner)
            .push_bind(&job.created_at)
            .push_bind(&job.finished_at);
    })
    .await?;
    let first = last - jobs.len() as i64 + 1;
    for ((job, _), key) in jobs.into_iter().zip(first..) {
        job.key = key;
    }
    Ok(())
}

/// Counts finished steps; the last one makes the job done. It fails for a job that has ended,
/// which undoes whatever the same operation wrote for it.
pub(super) async fn advance(
    connection: &mut SqliteConnection,
    job: i64,
    steps: usize,
) -> Result<()> {
    let update = sqlx::query(
        "UPDATE jobs SET done = done + ?1, attempts = iif(?1 > 0, 0, attempts),
            status = iif(done + ?1 = total, 'done', status),
            finished_at = iif(done + ?1 = total, strftime('%Y-%m-%dT%H:%M:%fZ'), NULL)
         WHERE key = ?2 AND status = 'queued'",
    );
    let updated = update
        .bind(steps as i64)
        .bind(job)
        .execute(connection)
        .await?;
    if updated.rows_affected() == 0 {
        return Err(StoreError::Gone);
    }
    Ok(())
}

pub(super) async fn repeat_of(
    executor: impl SqliteExecutor<'_>,
    idempotency: &Idempotency,
) -> Result<Option<Uuid>> {
    let select = sqlx::query_as("SELECT id, fingerprint = ? FROM jobs WHERE idempotency_key = ?")
        .bind(&idempotency.fingerprint)
        .bind(&idempotency.key);
    match select.fetch_optional(executor).await? {
        Some((id, true)) => Ok(Some(id)),
        Some((_, false)) => Err(StoreError::KeyReused),
        None => Ok(None),
    }
}

pub(super) async fn read_document(
    executor: impl SqliteExecutor<'_>,
    job: Handle,
    document: Document,
) -> Result<String> {
    let select = sqlx::query_scalar("SELECT body FROM documents WHERE job = ? AND name = ?")
        .bind(job.key)
        .bind(document.name());
    select
        .fetch_optional(executor)
        .await?
        .ok_or(StoreError::Gone)
}

pub(super) async fn insert_document(
    connection: &mut SqliteConnection,
    job: i64,
    document: Document,
    body: String,
) -> Result<()> {
    let insert = sqlx::query("INSERT INTO documents (job, name, body) VALUES (?, ?, ?)");
    insert
        .bind(job)
        .bind(document.name())
        .bind(body)
        .execute(connection)
        .await?;
    Ok(())
}

pub(super) fn read_job(row: &SqliteRow) -> Result<Job> {
    let subject: Option<i64> = row.try_get("subject")?;
    let subject = subject.zip(row.try_get("subject_id")?);
    let error: Option<Json<Problem>> = row.try_get("error")?;
    Ok(Job {
        key: row.try_get("key")?,
        id: row.try_get("id")?,
        kind: read_variant(row, "kind")?,
        owner: row.try_get::<&str, _>("owner")?.into(),
        attempts: row.try_get("attempts")?,
        subject: subject.map(|(key, id)| Handle { key, id }),
        is_tropical: row.try_get("is_tropical")?,
        batch: None,
        status: read_variant(row, "status")?,
        progress: Progress {
            done: row.try_get("done")?,
            total: row.try_get("total")?,
        },
        spec: row.try_get("spec")?,
        outcome: row.try_get("outcome")?,
        error: error.map(|error| error.0),
        created_at: row.try_get("created_at")?,
        finished_at: row.try_get("finished_at")?,
    })
}

fn read_variant<T: DeserializeOwned>(row: &SqliteRow, column: &'static str) -> Result<T> {
    let name: &str = row.try_get(column)?;
    T::deserialize(name.into_deserializer())
        .map_err(|_: value::Error| StoreError::Unreadable(column))
}
