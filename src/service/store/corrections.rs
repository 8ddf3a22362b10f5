//! Replacing stored answers, visibly, by what tracking their rays again has found.

use std::collections::{BTreeMap, BTreeSet};

use sqlx::sqlite::SqliteRow;
use sqlx::types::Json;
use sqlx::{Row, SqliteConnection};

use super::answers::{Asking, Tracked};
use super::inference::withdraw_deductions;
use super::ledger::vertex_to_text;
use super::polytopes::withdraw_polytopes;
use super::queries::Unanswered;
use super::writer::Writer;
use super::{Result, Store, StoreError, read_direction};
use crate::engine::oracle::ledger::{Claim, Ray};
use crate::engine::oracle::{Answer, Direction};
use crate::service::model::{
    AnswerSource, Correction, Handle, Options, QueryResult, Tracking, tracking_to_bytes,
};

const CORRECTED: &str =
    "Another answer contradicted this one, so both were tracked again with more evidence.";

/// What tracking a ray again has found.
#[derive(Clone)]
pub struct Verdict {
    pub ray: Direction,
    pub answer: Answer,
    pub tracking: Tracking,
}

impl Verdict {
    pub fn claim(&self) -> Option<Claim> {
        Claim::new(&self.ray, &self.answer)
    }

    fn answer_for(&self, direction: &Direction, options: &Options) -> Answer {
        match self.claim() {
            Some(claim) => claim.answer(direction, options.break_ties),
            None => self.answer.clone(),
        }
    }
}

impl Store {
    /// Makes every stored answer on the verdicts' rays agree with them, answers the `held`
    /// queries by them, and returns how many stored answers changed.
    ///
    /// The verdicts must agree with each other. If they contradict answers on further rays,
    /// nothing changes, and `StoreError::Contradicted` names some of those rays.
    pub async fn settle(
        &self,
        job: Handle,
        asking: Asking,
        held: Vec<Unanswered>,
        verdicts: BTreeMap<String, Verdict>,
    ) -> Result<usize> {
        self.writes
            .write(move |writer| Box::pin(settle(writer, job, asking, held, verdicts)))
            .await
    }
}

async fn settle(
    writer: &mut Writer,
    job: Handle,
    asking: Asking,
    held: Vec<Unanswered>,
    verdicts: BTreeMap<String, Verdict>,
) -> Result<usize> {
    let subject = asking.subject.key;
    let connection = &mut writer.connection;
    let rays: Vec<_> = verdicts.keys().collect();
    // No index finds the uncited answers on a ray: this is rare, and recording is not.
    let doubted = sqlx::query(
        "SELECT a.key, a.ray, a.cited, a.result, a.corrections, q.id, q.direction, j.spec,
            strftime('%Y-%m-%dT%H:%M:%fZ') AS now
         FROM queries q JOIN answers a ON a.query = q.key JOIN jobs j ON j.key = q.job
         WHERE q.subject = ? AND a.ray IN (SELECT value FROM json_each(?))",
    );
    let doubted = doubted
        .bind(subject)
        .bind(Json(&rays))
        .fetch_all(&mut *connection)
        .await?;
    let withdraw = sqlx::query(
        "UPDATE answers SET cited = 0
         WHERE cited = 1 AND subject = ? AND ray IN (SELECT value FROM json_each(?))",
    );
    withdraw
        .bind(subject)
        .bind(Json(&rays))
        .execute(&mut *connection)
        .await?;

    writer.ledgers.forget(subject);
    let ledger = writer
        .ledgers
        .open(connection, subject, asking.degree)
        .await?;
    let mut rivals = BTreeSet::new();
    for claim in verdicts.values().filter_map(Verdict::claim) {
        // Doubling the rays in doubt keeps the rounds few, however many share a false vertex.
        rivals.extend(ledger.rivals(connection, &claim, verdicts.len()).await?);
    }
    if !rivals.is_empty() {
        return Err(StoreError::Contradicted(rivals.into_iter().collect()));
    }

    let verdict_on = |ray: &str| verdicts.get(ray).ok_or(StoreError::Unreadable("ray"));
    let mut corrected = Vec::new();
    for row in &doubted {
        if amend(connection, row, verdict_on(row.try_get("ray")?)?).await? {
            corrected.push(row.try_get("id")?);
        }
    }
    if !corrected.is_empty() {
        withdraw_deductions(connection, subject, &corrected, |ray| {
            verdicts.contains_key(ray)
        })
        .await?;
        withdraw_polytopes(connection, subject).await?;
    }
    writer.ledgers.forget(subject);

    let mut answers = Vec::new();
    for query in held {
        let verdict = verdict_on(&Ray::of(&query.direction).to_string())?;
        let answer = verdict.answer_for(&query.direction, &asking.options);
        answers.push(Tracked::new(query, &answer, &verdict.tracking));
    }
    let dispute = writer.record(job.key, asking, answers).await?;
    if dispute.queries.is_empty() {
        Ok(corrected.len())
    } else {
        Err(StoreError::Contradicted(
            dispute.rivals.into_iter().collect(),
        ))
    }
}

/// Rewrites one stored answer, cited again if it was and still can be. True if its result changed.
async fn amend(
    connection: &mut SqliteConnection,
    row: &SqliteRow,
    verdict: &Verdict,
) -> Result<bool> {
    let direction = read_direction(row.try_get("direction")?)?;
    let Json::<Options>(options) = row.try_get("spec")?;
    let Json::<QueryResult>(earlier) = row.try_get("result")?;
    let corrections: Option<Json<Vec<Correction<QueryResult>>>> = row.try_get("corrections")?;
    let mut corrections = corrections.map(|all| all.0);

    let answer = verdict.answer_for(&direction, &options);
    let claim = Claim::new(&direction, &answer);
    let result = QueryResult::new(&answer, earlier.source);
    let changed = result != earlier;
    let tracked = earlier.source == AnswerSource::Tracked;
    if changed {
        corrections.get_or_insert_default().push(Correction {
            corrected_at: row.try_get("now")?,
            earlier_result: earlier,
            detail: CORRECTED.into(),
        });
    }
    sqlx::query(
        "UPDATE answers SET ray = ?, vertex = ?, cited = ?, result = ?, corrections = ?,
            tracking = coalesce(?, tracking)
         WHERE key = ?",
    )
    .bind(claim.as_ref().map(|claim| claim.ray().to_string()))
    .bind(claim.as_ref().and_then(Claim::vertex).map(vertex_to_text))
    .bind(claim.is_some() && row.try_get("cited")?)
    .bind(Json(result))
    .bind(corrections.map(Json))
    .bind((changed && tracked).then(|| tracking_to_bytes(&verdict.tracking)))
    .bind(row.try_get::<i64, _>("key")?)
    .execute(connection)
    .await?;
    Ok(changed)
}
