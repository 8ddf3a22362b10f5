//! What a polytope search reads and writes. Its queries are stored only once they are answered.

use sqlx::types::Json;
use sqlx::{Row, SqliteConnection, SqliteExecutor};
use uuid::Uuid;

use super::answers::{Asking, Dispute, Tracked};
use super::jobs::{Document, advance, insert_document};
use super::queries::{Unanswered, insert_queries};
use super::writer::Writer;
use super::{Result, Store, StoreError, read_direction};
use crate::engine::oracle::{Answer, Direction};
use crate::service::model::{
    Handle, JobKind, QueryResult, SearchProgress, Tracking, direction_to_text,
};
use crate::service::problem::{Code, Problem};

/// A stored answer that says something no earlier one on its ray does.
pub struct Cited {
    pub key: i64,
    pub query: Uuid,
    pub direction: Direction,
    pub answer: Answer,
}

/// A query of a search, with its answer.
pub struct Finding {
    pub query: Uuid,
    pub direction: Direction,
    pub answer: Answer,
    pub tracking: Tracking,
}

/// The result of a search, as JSON, and the revision of the answers that it rests on.
pub struct Conclusion {
    pub result: String,
    pub complete: bool,
    pub progress: SearchProgress,
    pub revision: i64,
}

impl Store {
    /// In the order of arrival, from the key after `after`.
    pub async fn cited(&self, subject: Handle, after: i64, limit: usize) -> Result<Vec<Cited>> {
        cited(&self.readers, subject.key, after, limit).await
    }

    /// It changes whenever an answer about the subject is corrected.
    pub async fn revision(&self, subject: Handle) -> Result<i64> {
        revision(&self.readers, subject.key).await
    }

    /// The search whose result is the complete polytope, if one stands.
    pub async fn complete_search(&self, subject: Handle) -> Result<Option<Handle>> {
        complete_search(&self.readers, subject.key).await
    }

    pub async fn last_job(&self, kind: JobKind, subject: Handle) -> Result<Option<Uuid>> {
        let select = "SELECT id FROM jobs WHERE subject = ? AND kind = ? ORDER BY id DESC LIMIT 1";
        let select = sqlx::query_scalar(select)
            .bind(subject.key)
            .bind(kind.to_string());
        Ok(select.fetch_optional(&self.readers).await?)
    }

    /// Those of the last search that got as far as using any, or none.
    pub async fn last_symmetries(&self, subject: Handle) -> Result<Vec<Vec<usize>>> {
        let select = sqlx::query_scalar(
            "SELECT outcome FROM jobs WHERE subject = ? AND kind = ? AND outcome IS NOT NULL
             ORDER BY id DESC LIMIT 1",
        );
        let select = select.bind(subject.key).bind(JobKind::Polytope.to_string());
        let last: Option<Json<SearchProgress>> = select.fetch_optional(&self.readers).await?;
        Ok(last
            .map(|progress| progress.0.symmetries)
            .unwrap_or_default())
    }

    /// Stores the queries, and those of their answers that contradict nothing.
    pub async fn record_findings(
        &self,
        job: Handle,
        asking: Asking,
        findings: Vec<Finding>,
        progress: SearchProgress,
    ) -> Result<Dispute> {
        self.writes
            .write(move |writer| Box::pin(record(writer, job, asking, findings, progress)))
            .await
    }

    /// Ends a search. False, with nothing changed, if an answer was corrected in the meantime.
    pub async fn conclude(
        &self,
        job: Handle,
        subject: Handle,
        conclusion: Conclusion,
    ) -> Result<bool> {
        self.writes
            .write(move |writer| Box::pin(conclude(writer, job.key, subject.key, conclusion)))
            .await
    }
}

async fn record(
    writer: &mut Writer,
    job: Handle,
    asking: Asking,
    findings: Vec<Finding>,
    progress: SearchProgress,
) -> Result<Dispute> {
    let connection = &mut writer.connection;
    // The total stays one ahead: the last step is the result.
    sqlx::query("UPDATE jobs SET total = total + ?, outcome = ? WHERE key = ?")
        .bind(findings.len() as i64)
        .bind(Json(progress))
        .bind(job.key)
        .execute(&mut *connection)
        .await?;
    let rows = findings
        .iter()
        .map(|found| (found.query, job.key, direction_to_text(&found.direction)));
    let last = insert_queries(connection, asking.subject, rows.collect()).await?;
    // With one writer, the rows of one call get consecutive keys.
    let keys = last + 1 - findings.len() as i64..;
    let answers = findings.into_iter().zip(keys).map(|(found, key)| {
        let query = Unanswered {
            key,
            direction: found.direction,
        };
        Tracked::new(query, &found.answer, &found.tracking)
    });
    writer.record(job.key, asking, answers.collect()).await
}

async fn conclude(
    writer: &mut Writer,
    job: i64,
    subject: i64,
    conclusion: Conclusion,
) -> Result<bool> {
    let connection = &mut writer.connection;
    if revision(&mut *connection, subject).await? != conclusion.revision {
        return Ok(false);
    }
    // Left by a restart in the middle of a dispute.
    sqlx::query("DELETE FROM queries WHERE job = ? AND NOT EXISTS (SELECT 1 FROM answers WHERE query = queries.key)")
        .bind(job)
        .execute(&mut *connection)
        .await?;
    sqlx::query("UPDATE jobs SET total = done + 1, outcome = ? WHERE key = ?")
        .bind(Json(conclusion.progress))
        .bind(job)
        .execute(&mut *connection)
        .await?;
    advance(connection, job, 1).await?;
    insert_document(connection, job, Document::Polytope, conclusion.result).await?;
    if conclusion.complete {
        let upsert = "INSERT INTO polytopes (subject, complete) VALUES (?1, ?2)
             ON CONFLICT (subject) DO UPDATE SET complete = ?2";
        sqlx::query(upsert)
            .bind(subject)
            .bind(job)
            .execute(connection)
            .await?;
        writer.ledgers.forget(subject);
    }
    Ok(true)
}

/// After a correction: no result of an earlier search stands, and running searches start over.
pub(super) async fn withdraw_polytopes(
    connection: &mut SqliteConnection,
    subject: i64,
) -> Result<()> {
    let upsert = "INSERT INTO polytopes (subject, revision) VALUES (?, 1)
         ON CONFLICT (subject) DO UPDATE SET revision = revision + 1, complete = NULL";
    sqlx::query(upsert)
        .bind(subject)
        .execute(&mut *connection)
        .await?;
    let detail =
        "the result was withdrawn because a stored answer was corrected later; post it again";
    sqlx::query("UPDATE jobs SET status = 'failed', error = ? WHERE subject = ? AND kind = ? AND status = 'done'")
        .bind(Json(Problem::new(Code::NumericalFailure, detail)))
        .bind(subject)
        .bind(JobKind::Polytope.to_string())
        .execute(connection)
        .await?;
    Ok(())
}

async fn revision(executor: impl SqliteExecutor<'_>, subject: i64) -> Result<i64> {
    let select = sqlx::query_scalar("SELECT revision FROM polytopes WHERE subject = ?");
    Ok(select
        .bind(subject)
        .fetch_optional(executor)
        .await?
        .unwrap_or(0))
}

pub(super) async fn complete_search(
    executor: impl SqliteExecutor<'_>,
    subject: i64,
) -> Result<Option<Handle>> {
    let select = sqlx::query_as(
        "SELECT j.key, j.id FROM polytopes p JOIN jobs j ON j.key = p.complete WHERE p.subject = ?",
    );
    let found = select.bind(subject).fetch_optional(executor).await?;
    Ok(found.map(|(key, id)| Handle { key, id }))
}

pub(super) async fn cited(
    executor: impl SqliteExecutor<'_>,
    subject: i64,
    after: i64,
    limit: usize,
) -> Result<Vec<Cited>> {
    let select = sqlx::query(
        "SELECT a.key, q.id, q.direction, a.result
         FROM answers a INDEXED BY cited_in_order JOIN queries q ON q.key = a.query
         WHERE a.cited = 1 AND a.subject = ? AND a.key > ? ORDER BY a.key LIMIT ?",
    );
    let select = select.bind(subject).bind(after).bind(limit as i64);
    let rows = select.fetch_all(executor).await?;
    let read = rows.iter().map(|row| {
        let direction = read_direction(row.try_get("direction")?)?;
        let Json::<QueryResult>(result) = row.try_get("result")?;
        let claim = result
            .into_claim(&direction)
            .ok_or(StoreError::Unreadable("answer"))?;
        Ok(Cited {
            key: row.try_get("key")?,
            query: row.try_get("id")?,
            answer: claim.answer(&direction, true),
            direction,
        })
    });
    read.collect()
}
