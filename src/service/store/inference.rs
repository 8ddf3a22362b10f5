//! Deduction across rays: from the cones of stored answers, or from a complete polytope.

use sqlx::types::Json;
use sqlx::{Row, SqliteConnection};
use uuid::Uuid;

use super::jobs::{Document, read_document};
use super::polytopes::{cited, complete_search};
use super::{Result, StoreError};
use crate::engine::inquiry::{from_deduction, to_exact};
use crate::engine::oracle::{Answer, Direction, Kind, Reason};
use crate::engine::polytope::{self, Deducer};
use crate::service::model::{
    AnswerSource, Correction, Geometry, Grounds, PolytopeResult, QueryResult,
};

/// A deducer begins with a dense lattice reduction, which must not hold up the writer.
const MAX_COORDINATES: usize = 128;
/// Stored answers taken in at one call, beyond one for each direction asked. Deducing from fewer
/// than all is safe, so a long history is caught up with over several calls.
const CATCH_UP: usize = 512;

const WITHDRAWN: &str = "An answer that this one was deduced from was corrected; ask again.";

/// It only mirrors the database, and is dropped when an answer is corrected.
pub struct Inference {
    subject: i64,
    deducer: Option<Deducer<Uuid>>,
    polytope: Option<Uuid>,
    read_through: i64,
}

impl Inference {
    pub async fn open(
        connection: &mut SqliteConnection,
        subject: i64,
        degree: u64,
    ) -> Result<Self> {
        let select = sqlx::query_as(
            "SELECT json_array_length(spec, '$.coordinates'), outcome FROM jobs WHERE key = ?",
        );
        let (coordinates, geometry): (Option<u32>, Option<Json<Geometry>>) = select
            .bind(subject)
            .fetch_optional(&mut *connection)
            .await?
            .ok_or(StoreError::Gone)?;
        let search = complete_search(&mut *connection, subject).await?;
        let coordinates = coordinates
            .map(|count| count as usize)
            .filter(|&count| count <= MAX_COORDINATES || search.is_some());
        let equations = geometry.and_then(|geometry| geometry.0.polytope_equations);
        let mut deducer = coordinates
            .zip(equations)
            .and_then(|(coordinates, equations)| {
                let equations: Vec<_> = equations.into_iter().map(Into::into).collect();
                Deducer::new(coordinates, degree, &equations).ok()
            });
        if let Some((deducer, search)) = deducer.as_mut().zip(search) {
            let result = read_document(connection, search, Document::Polytope).await?;
            let result = serde_json::from_str::<PolytopeResult>(&result).ok();
            result
                .and_then(|result| deducer.complete(&result.vertices, search.id).ok())
                .ok_or(StoreError::Unreadable("polytope"))?;
        }
        Ok(Self {
            subject,
            deducer,
            polytope: search.map(|search| search.id),
            read_through: 0,
        })
    }

    pub async fn catch_up(
        &mut self,
        connection: &mut SqliteConnection,
        asked: usize,
    ) -> Result<()> {
        let Some(deducer) = &mut self.deducer else {
            return Ok(());
        };
        for stored in cited(
            connection,
            self.subject,
            self.read_through,
            CATCH_UP + asked,
        )
        .await?
        {
            self.read_through = stored.key;
            let (ray, answer) = to_exact(&stored.direction, &stored.answer);
            if let Err(error) = deducer.record(&ray, &answer, stored.query) {
                tracing::warn!(%error, query = %stored.query, "nothing more is deduced across rays");
                self.deducer = None;
                break;
            }
        }
        Ok(())
    }

    pub fn deduce(&self, direction: &Direction, break_ties: bool) -> Option<(Answer, Grounds)> {
        let deduction = self.deducer.as_ref()?.deduce(&direction.primitive())?;
        let answer = from_deduction(direction, &deduction, break_ties)?;
        let grounds = match deduction.grounds {
            polytope::Grounds::Answers(queries) => Grounds::Queries(queries),
            // Short of a polytope, the oracle answers from the equations, and moves no path either.
            _ => Grounds::Polytope(self.polytope?),
        };
        Some((answer, grounds))
    }
}

/// Makes undecided what was deduced from one of the `corrected` queries or from a polytope,
/// except on the rays that were `rechecked`.
pub async fn withdraw_deductions(
    connection: &mut SqliteConnection,
    subject: i64,
    corrected: &[Uuid],
    rechecked: impl Fn(&str) -> bool,
) -> Result<()> {
    let select = sqlx::query(
        "SELECT a.key, a.ray, a.grounds, a.result, a.corrections, strftime('%Y-%m-%dT%H:%M:%fZ') AS now
         FROM queries q JOIN answers a ON a.query = q.key
         WHERE q.subject = ? AND a.grounds IS NOT NULL AND a.ray IS NOT NULL",
    );
    let undecided = Answer {
        kind: Kind::Undecided,
        beta: None,
        support: None,
        vertex: None,
        reason: Some(Reason::Inconsistent),
    };
    let mut undecided = QueryResult::new(&undecided, AnswerSource::Deduced);
    undecided.detail = Some(WITHDRAWN.into());
    for row in select.bind(subject).fetch_all(&mut *connection).await? {
        let stands = match row.try_get("grounds")? {
            Json(Grounds::Queries(queries)) => !queries.iter().any(|id| corrected.contains(id)),
            Json(Grounds::Polytope(_)) => false,
        };
        if stands || rechecked(row.try_get("ray")?) {
            continue;
        }
        let corrections: Option<Json<Vec<Correction<QueryResult>>>> = row.try_get("corrections")?;
        let mut corrections = corrections.map(|all| all.0).unwrap_or_default();
        let Json(earlier_result) = row.try_get("result")?;
        corrections.push(Correction {
            corrected_at: row.try_get("now")?,
            earlier_result,
            detail: WITHDRAWN.into(),
        });
        sqlx::query("UPDATE answers SET ray = NULL, vertex = NULL, result = ?, corrections = ? WHERE key = ?")
            .bind(Json(&undecided))
            .bind(Json(corrections))
            .bind(row.try_get::<i64, _>("key")?)
            .execute(&mut *connection)
            .await?;
    }
    Ok(())
}
