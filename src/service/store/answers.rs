//! Recording tracked answers, each only after it has been checked against the stored ones.

use std::collections::BTreeSet;

use sqlx::SqliteConnection;
use sqlx::types::Json;
use uuid::Uuid;

use super::jobs::advance;
use super::ledger::{Precedent, precedents, vertex_to_text};
use super::queries::Unanswered;
use super::writer::{Writer, insert_rows};
use super::{Result, Store};
use crate::engine::oracle::Answer;
use crate::engine::oracle::ledger::Claim;
use crate::service::metrics::Tally;
use crate::service::model::{
    AnswerSource, DirectionResult, Grounds, Handle, Options, QueryResult, Tracking,
    tracking_to_bytes,
};

/// Bounds the look-up on a ray that is asked with ever new options.
pub(super) const CITED_PER_RAY: usize = 16;
/// The new answer is the likelier to be wrong, so few stored ones are doubted at first.
const FIRST_RIVALS: usize = 2;

/// What the queries of one job share.
#[derive(Clone, Copy)]
pub struct Asking {
    pub subject: Handle,
    /// Whether the subject is a variety.
    pub is_tropical: bool,
    pub degree: u64,
    pub options: Options,
}

/// A tracked answer, with all prepared that need not take the writer's time.
pub struct Tracked {
    query: Unanswered,
    claim: Option<Claim>,
    row: AnswerRow,
}

impl Tracked {
    pub fn new(query: Unanswered, answer: &Answer, tracking: &Tracking) -> Self {
        let claim = Claim::new(&query.direction, answer);
        let result = QueryResult::new(answer, AnswerSource::Tracked);
        let row = AnswerRow {
            query: query.key,
            ray: claim.as_ref().map(|claim| claim.ray().to_string()),
            vertex: claim.as_ref().and_then(Claim::vertex).map(vertex_to_text),
            cited: false,
            kind: result.kind.name(),
            result,
            follows_from: None,
            grounds: None,
            tracking: Some(tracking_to_bytes(tracking)),
            precision_bits: Some(tracking.precision_bits),
        };
        Self { query, claim, row }
    }
}

/// Queries whose answers were held back, and the rays of the stored answers against them.
#[derive(Default)]
pub struct Dispute {
    pub queries: Vec<Unanswered>,
    pub rivals: BTreeSet<String>,
}

pub(super) struct AnswerRow<R = QueryResult> {
    pub query: i64,
    pub ray: Option<String>,
    pub vertex: Option<String>,
    pub cited: bool,
    /// For the metrics.
    pub kind: &'static str,
    pub result: R,
    pub follows_from: Option<Uuid>,
    pub grounds: Option<Grounds>,
    pub tracking: Option<Vec<u8>>,
    pub precision_bits: Option<u32>,
}

impl Store {
    /// Stores the answers that contradict nothing, and returns the others.
    pub async fn record(
        &self,
        job: Handle,
        asking: Asking,
        answers: Vec<Tracked>,
    ) -> Result<Dispute> {
        self.writes
            .write(move |writer| Box::pin(writer.record(job.key, asking, answers)))
            .await
    }
}

impl Writer {
    pub(super) async fn record(
        &mut self,
        job: i64,
        asking: Asking,
        answers: Vec<Tracked>,
    ) -> Result<Dispute> {
        let Asking {
            subject,
            degree,
            options,
            ..
        } = asking;
        let connection = &mut self.connection;
        let ledger = self.ledgers.open(connection, subject.key, degree).await?;
        let rays = answers
            .iter()
            .filter_map(|answer| answer.row.ray.as_deref());
        let mut by_ray = precedents(connection, subject.key, rays.collect()).await?;

        let offered = answers.len();
        let mut dispute = Dispute::default();
        let mut rows = Vec::with_capacity(offered);
        for Tracked {
            query,
            claim,
            mut row,
        } in answers
        {
            let (Some(claim), Some(ray)) = (claim, row.ray.clone()) else {
                rows.push(row);
                continue;
            };
            let on_ray = by_ray.entry(ray).or_default();
            // The ray of a held query is tracked again in any case, so it needs no naming.
            let mut disputed = !claim.is_coherent(degree)
                || on_ray
                    .iter()
                    .any(|earlier| earlier.claim.contradicts(&claim, degree));
            if !disputed && !ledger.accepts_at_once(&claim) {
                // The search must see the earlier answers of this slice.
                insert_answers(
                    connection,
                    &mut self.tallies,
                    subject,
                    std::mem::take(&mut rows),
                )
                .await?;
                let rivals = ledger.rivals(connection, &claim, FIRST_RIVALS).await?;
                disputed = !rivals.is_empty();
                dispute.rivals.extend(rivals);
            }
            if disputed {
                dispute.queries.push(query);
                continue;
            }
            row.cited = adds_to(on_ray, &claim, &options);
            if row.cited {
                ledger.note(&claim);
                on_ray.push(Precedent {
                    query: None,
                    claim,
                    options,
                });
            }
            rows.push(row);
        }
        insert_answers(connection, &mut self.tallies, subject, rows).await?;
        advance(connection, job, offered - dispute.queries.len()).await?;
        Ok(dispute)
    }
}

/// Whether an answer that agrees with the cited ones on its ray says more than they do.
fn adds_to(cited: &[Precedent], claim: &Claim, options: &Options) -> bool {
    let mut as_informative = cited
        .iter()
        .filter(|earlier| claim.vertex().is_none() || claim.vertex() == earlier.claim.vertex());
    !as_informative.any(|earlier| earlier.options.cover(options) || cited.len() >= CITED_PER_RAY)
}

pub(super) async fn insert_answers<R: DirectionResult>(
    connection: &mut SqliteConnection,
    tallies: &mut Vec<Tally>,
    subject: Handle,
    rows: Vec<AnswerRow<R>>,
) -> Result<()> {
    tallies.extend(rows.iter().map(|row| Tally {
        kind: row.kind,
        precision_bits: row.precision_bits,
    }));
    let insert =
        "INSERT INTO answers (query, subject, ray, vertex, cited, result, follows_from, grounds,
            tracking) ";
    insert_rows(connection, insert, rows, |mut values, row| {
        values
            .push_bind(row.query)
            .push_bind(subject.key)
            .push_bind(row.ray)
            .push_bind(row.vertex)
            .push_bind(row.cited)
            .push_bind(Json(row.result))
            .push_bind(row.follows_from)
            .push_bind(row.grounds.map(Json))
            .push_bind(row.tracking);
    })
    .await?;
    Ok(())
}
