//! The directions of a job, and reading them with their answers.

use futures_util::TryStreamExt;
use sqlx::sqlite::SqliteRow;
use sqlx::types::Json;
use sqlx::{Row, SqliteConnection};
use uuid::Uuid;

use super::jobs::{read_job, select_job};
use super::writer::insert_rows;
use super::{Result, Store, StoreError, read_direction};
use crate::engine::oracle::Direction;
use crate::service::model::{
    Correction, DirectionResult, Grounds, Handle, Job, JobKind, Progress, Query, Status,
    tracking_from_bytes,
};

/// A stretch of a list that is ordered by id, and so by age.
#[derive(Clone, Copy)]
pub struct Page {
    pub after: Uuid,
    pub limit: u32,
}

#[derive(Clone)]
pub struct Unanswered {
    pub key: i64,
    pub direction: Direction,
}

macro_rules! select_query {
    ($rest:literal) => {
        select_job!(
            ", q.id AS query_id, q.direction, a.result, a.corrections, a.follows_from, a.tracking,
                a.grounds",
            "FROM queries q JOIN jobs j ON j.key = q.job LEFT JOIN answers a ON a.query = q.key",
            $rest
        )
    };
}

impl Store {
    /// `None` also if the query with this id has another kind of result.
    pub async fn query<R: DirectionResult>(&self, id: Uuid) -> Result<Option<Query<R>>> {
        let select = sqlx::query(select_query!("WHERE q.id = ?")).bind(id);
        let row = select.fetch_optional(&self.readers).await?;
        Ok(row.as_ref().map(read_query).transpose()?.flatten())
    }

    /// A query of any kind, as a job.
    pub(super) async fn query_job(&self, id: Uuid) -> Result<Option<Job>> {
        let select = sqlx::query(select_query!("WHERE q.id = ?")).bind(id);
        let row = select.fetch_optional(&self.readers).await?;
        row.as_ref().map(read_query_job).transpose()
    }

    pub async fn queries<R: DirectionResult>(
        &self,
        subject: Handle,
        page: Page,
    ) -> Result<Vec<Query<R>>> {
        let select = select_query!("WHERE q.subject = ? AND q.id > ? ORDER BY q.id LIMIT ?");
        let select = sqlx::query(select)
            .bind(subject.key)
            .bind(page.after)
            .bind(page.limit);
        select
            .fetch_all(&self.readers)
            .await?
            .iter()
            .filter_map(|row| read_query(row).transpose())
            .collect()
    }

    /// Hands over each query of a batch in turn, as id, direction, and the JSON of its result
    /// and corrections, so that a large batch is never held twice.
    pub async fn visit_batch(
        &self,
        batch: Handle,
        mut visit: impl FnMut(Uuid, &str, Option<&str>, Option<&str>) -> Result<()>,
    ) -> Result<()> {
        let select = sqlx::query(
            "SELECT q.id, q.direction, a.result, a.corrections
             FROM queries q LEFT JOIN answers a ON a.query = q.key WHERE q.job = ? ORDER BY q.key",
        );
        let mut rows = select.bind(batch.key).fetch(&self.readers);
        while let Some(row) = rows.try_next().await? {
            visit(
                row.try_get(0)?,
                row.try_get(1)?,
                row.try_get(2)?,
                row.try_get(3)?,
            )?;
        }
        Ok(())
    }

    /// The next queries of a job that have no answer, in order, from the key after `after`.
    pub async fn unanswered(
        &self,
        job: Handle,
        after: i64,
        limit: usize,
    ) -> Result<Vec<Unanswered>> {
        let select = sqlx::query_as(
            "SELECT key, direction FROM queries q WHERE job = ? AND key > ?
                AND NOT EXISTS (SELECT 1 FROM answers WHERE query = q.key)
             ORDER BY key LIMIT ?",
        );
        let select = select.bind(job.key).bind(after).bind(limit as i64);
        let rows: Vec<(i64, String)> = select.fetch_all(&self.readers).await?;
        let read = |(key, text): (i64, String)| {
            read_direction(&text).map(|direction| Unanswered { key, direction })
        };
        rows.into_iter().map(read).collect()
    }
}

/// Each is an id, the key of its job and a direction. Returns the key of the last.
pub(super) async fn insert_queries(
    connection: &mut SqliteConnection,
    subject: Handle,
    queries: Vec<(Uuid, i64, String)>,
) -> Result<i64> {
    let insert = "INSERT INTO queries (id, job, subject, direction) ";
    insert_rows(
        connection,
        insert,
        queries,
        |mut row, (id, job, direction)| {
            row.push_bind(id)
                .push_bind(job)
                .push_bind(subject.key)
                .push_bind(direction);
        },
    )
    .await
}

fn read_query_job(row: &SqliteRow) -> Result<Job> {
    let mut job = read_job(row)?;
    if matches!(job.kind, JobKind::Batch | JobKind::Polytope) {
        let is_answered = row.try_get::<Option<&str>, _>("result")?.is_some();
        job.batch = Some(job.id);
        job.id = row.try_get("query_id")?;
        job.kind = if job.is_tropical {
            JobKind::Membership
        } else {
            JobKind::Query
        };
        job.progress = Progress {
            done: is_answered.into(),
            total: 1,
        };
        if is_answered {
            job.status = Status::Done;
            job.error = None;
        }
    }
    Ok(job)
}

fn read_query<R: DirectionResult>(row: &SqliteRow) -> Result<Option<Query<R>>> {
    let job = read_query_job(row)?;
    if job.kind != R::KIND {
        return Ok(None);
    }
    let result: Option<Json<R>> = row.try_get("result")?;
    let corrections: Option<Json<Vec<Correction<R>>>> = row.try_get("corrections")?;
    let tracking: Option<&[u8]> = row.try_get("tracking")?;
    let tracking =
        tracking.map(|bytes| tracking_from_bytes(bytes).ok_or(StoreError::Unreadable("summary")));
    let grounds: Option<Json<Grounds>> = row.try_get("grounds")?;
    Ok(Some(Query {
        job,
        direction: row.try_get("direction")?,
        result: result.map(|result| result.0),
        corrections: corrections.map(|all| all.0).unwrap_or_default(),
        follows_from: row.try_get("follows_from")?,
        grounds: grounds.map(|grounds| grounds.0),
        tracking: tracking.transpose()?,
    }))
}
