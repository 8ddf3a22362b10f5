//! Recording and reusing memberships, and the stored projections of a variety.
//!
//! A ray is in the tropical variety or it is not, so the methods check each other. If two results
//! on a ray disagree, nothing tells which is false: all its claims are withdrawn, later ones too.

use std::collections::HashMap;

use sqlx::types::Json;
use sqlx::{Row, SqliteConnection};
use uuid::Uuid;

use super::answers::{AnswerRow, CITED_PER_RAY, insert_answers};
use super::jobs::advance;
use super::queries::Unanswered;
use super::writer::Writer;
use super::{Result, Store};
use crate::engine::oracle::ledger::Ray;
use crate::service::model::{
    AnswerSource, Correction, Handle, MembershipResult, MembershipSpec, MonomialChange, Tracking,
    direction_to_text, tracking_to_bytes,
};

const WITHDRAWN: &str = "A later result on the same ray contradicted this one.";

/// What the memberships of one job share.
#[derive(Clone)]
pub struct Testing {
    pub job: Handle,
    pub subject: Handle,
    pub spec: MembershipSpec,
}

/// A cited result. One with no `member` marks a ray whose claims were withdrawn.
struct Precedent {
    /// `None` while it is being recorded.
    query: Option<Uuid>,
    direction: String,
    spec: MembershipSpec,
    result: MembershipResult,
}

impl Precedent {
    fn serves(&self, direction: &str, asked: &MembershipSpec) -> bool {
        // The answers on the projections have supports and vertices, which are not the ray's.
        let is_whole = self.result.projections.is_none()
            || (self.direction == direction
                && self.spec.options.break_ties == asked.options.break_ties);
        is_whole
            && self.result.member.is_some()
            && self.spec.procedure == asked.procedure
            && self.spec.options.cover(&asked.options)
    }

    fn opposes(&self, claim: bool) -> bool {
        self.result.member.is_none() || self.result.claim() == Some(!claim)
    }
}

impl Store {
    /// Answers the memberships that repeat a stored one, and returns the others.
    pub async fn reuse_memberships(
        &self,
        testing: Testing,
        queries: Vec<Unanswered>,
    ) -> Result<Vec<Unanswered>> {
        self.writes
            .write(move |writer| Box::pin(reuse(writer, testing, queries)))
            .await
    }

    /// Returns how many of them met a contradiction.
    pub async fn record_memberships(
        &self,
        testing: Testing,
        queries: Vec<Unanswered>,
        found: Vec<(MembershipResult, Vec<Tracking>)>,
    ) -> Result<u64> {
        self.writes
            .write(move |writer| Box::pin(record(writer, testing, queries, found)))
            .await
    }

    pub async fn projections(
        &self,
        subject: Handle,
        change: &MonomialChange,
    ) -> Result<Option<String>> {
        let select =
            sqlx::query_scalar("SELECT body FROM projections WHERE subject = ? AND matrix = ?");
        let select = select.bind(subject.key).bind(Json(&change.matrix));
        Ok(select.fetch_optional(&self.readers).await?)
    }

    pub async fn keep_projections(
        &self,
        subject: Handle,
        change: &MonomialChange,
        body: String,
    ) -> Result<()> {
        let insert = sqlx::query("INSERT INTO projections VALUES (?, ?, ?) ON CONFLICT DO NOTHING");
        let insert = insert
            .bind(subject.key)
            .bind(Json(&change.matrix))
            .bind(body);
        self.writes.execute(insert).await
    }
}

fn rays(queries: &[Unanswered]) -> Vec<String> {
    let ray = |query: &Unanswered| Ray::of(&query.direction).to_string();
    queries.iter().map(ray).collect()
}

async fn precedents(
    connection: &mut SqliteConnection,
    subject: Handle,
    rays: &[String],
) -> Result<HashMap<String, Vec<Precedent>>> {
    let select = sqlx::query(
        "SELECT a.ray, q.id, q.direction, j.spec, a.result
         FROM (SELECT DISTINCT value FROM json_each(?)) wanted
         CROSS JOIN answers a INDEXED BY cited_by_ray
            ON a.cited = 1 AND a.subject = ? AND a.ray = wanted.value
         JOIN queries q ON q.key = a.query JOIN jobs j ON j.key = q.job",
    );
    let mut found = HashMap::<_, Vec<_>>::new();
    for row in select
        .bind(Json(rays))
        .bind(subject.key)
        .fetch_all(connection)
        .await?
    {
        let (Json(spec), Json(result)) = (row.try_get("spec")?, row.try_get("result")?);
        found
            .entry(row.try_get("ray")?)
            .or_default()
            .push(Precedent {
                query: row.try_get("id")?,
                direction: row.try_get("direction")?,
                spec,
                result,
            });
    }
    Ok(found)
}

fn new_row(
    query: &Unanswered,
    ray: String,
    result: MembershipResult,
) -> AnswerRow<MembershipResult> {
    AnswerRow {
        query: query.key,
        ray: result.member.map(|_| ray),
        vertex: None,
        cited: false,
        kind: result.verdict(),
        result,
        follows_from: None,
        grounds: None,
        tracking: None,
        precision_bits: None,
    }
}

async fn reuse(
    writer: &mut Writer,
    testing: Testing,
    queries: Vec<Unanswered>,
) -> Result<Vec<Unanswered>> {
    let (connection, rays) = (&mut writer.connection, rays(&queries));
    let by_ray = precedents(connection, testing.subject, &rays).await?;
    let (mut rows, mut remaining) = (Vec::new(), Vec::new());
    for (query, ray) in queries.into_iter().zip(rays) {
        let direction = direction_to_text(&query.direction);
        let mut on_ray = by_ray.get(&ray).into_iter().flatten();
        let Some(source) = on_ray.find(|earlier| earlier.serves(&direction, &testing.spec)) else {
            remaining.push(query);
            continue;
        };
        let mut result = source.result.clone();
        result.source = AnswerSource::Deduced;
        rows.push(AnswerRow {
            follows_from: source.query,
            ..new_row(&query, ray, result)
        });
    }
    if !rows.is_empty() {
        advance(connection, testing.job.key, rows.len()).await?;
        insert_answers(connection, &mut writer.tallies, testing.subject, rows).await?;
    }
    Ok(remaining)
}

async fn record(
    writer: &mut Writer,
    Testing { job, subject, spec }: Testing,
    queries: Vec<Unanswered>,
    found: Vec<(MembershipResult, Vec<Tracking>)>,
) -> Result<u64> {
    let (connection, rays) = (&mut writer.connection, rays(&queries));
    let mut by_ray = precedents(connection, subject, &rays).await?;
    let (mut rows, mut contradictions) = (Vec::new(), 0);
    for ((query, ray), (mut result, tracking)) in queries.iter().zip(rays).zip(found) {
        let on_ray = by_ray.entry(ray.clone()).or_default();
        if let Some(claim) = result.claim()
            && on_ray.iter().any(|earlier| earlier.opposes(claim))
        {
            // Those of this slice must be among the results that are withdrawn.
            insert_answers(
                connection,
                &mut writer.tallies,
                subject,
                std::mem::take(&mut rows),
            )
            .await?;
            withdraw(connection, subject, &ray).await?;
            for earlier in on_ray.iter_mut().filter(|it| it.result.claim().is_some()) {
                earlier.result.member = None;
            }
            result = result.withdrawn();
            contradictions += 1;
        }
        let direction = direction_to_text(&query.direction);
        let has_room = on_ray.len() < CITED_PER_RAY;
        // The ray's first claim is always cited, for all later ones are checked against it.
        let is_first_claim = result.claim().is_some()
            && on_ray
                .iter()
                .all(|earlier| earlier.result.claim().is_none());
        let is_new = result.member.is_some()
            && !on_ray
                .iter()
                .any(|earlier| earlier.serves(&direction, &spec));
        let cited = is_first_claim || (is_new && has_room);
        if cited {
            on_ray.push(Precedent {
                query: None,
                direction,
                spec: spec.clone(),
                result: result.clone(),
            });
        }
        let precision_bits = tracking.iter().map(|each| each.precision_bits).max();
        rows.push(AnswerRow {
            cited,
            tracking: Some(tracking_to_bytes(&tracking)),
            precision_bits: Some(precision_bits.unwrap_or(0)),
            ..new_row(query, ray, result)
        });
    }
    insert_answers(connection, &mut writer.tallies, subject, rows).await?;
    advance(connection, job.key, queries.len()).await?;
    Ok(contradictions)
}

async fn withdraw(connection: &mut SqliteConnection, subject: Handle, ray: &str) -> Result<()> {
    // No index finds the uncited results on a ray: this is rare, and recording is not.
    let select = sqlx::query_as(
        "SELECT a.key, a.result, strftime('%Y-%m-%dT%H:%M:%fZ')
         FROM queries q JOIN answers a ON a.query = q.key WHERE q.subject = ? AND a.ray = ?",
    );
    let stored: Vec<(i64, Json<MembershipResult>, String)> = select
        .bind(subject.key)
        .bind(ray)
        .fetch_all(&mut *connection)
        .await?;
    for (key, Json(earlier), corrected_at) in stored {
        if earlier.claim().is_none() {
            continue;
        }
        let result = earlier.clone().withdrawn();
        let correction = Correction {
            corrected_at,
            earlier_result: earlier,
            detail: WITHDRAWN.into(),
        };
        sqlx::query("UPDATE answers SET result = ?, corrections = ? WHERE key = ?")
            .bind(Json(result))
            .bind(Json([correction]))
            .bind(key)
            .execute(&mut *connection)
            .await?;
    }
    Ok(())
}
