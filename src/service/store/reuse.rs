//! Answering without tracking. Every deduction goes through `Writer::deductions`.
//!
//! The first rule is that a ray has one answer; a correction finds such a deduction by its ray.
//! What `inference` deduces across rays is stored with its grounds, and found by those.

use uuid::Uuid;

use super::answers::{AnswerRow, Asking, insert_answers};
use super::jobs::advance;
use super::ledger::{Precedent, precedents};
use super::queries::Unanswered;
use super::writer::Writer;
use super::{Result, Store};
use crate::engine::oracle::ledger::Ray;
use crate::engine::oracle::{Answer, Direction};
use crate::service::model::{AnswerSource, Grounds, Handle, Options, QueryResult};

impl Store {
    /// Answers the queries that follow from stored answers, and returns the others.
    pub async fn deduce(
        &self,
        job: Handle,
        asking: Asking,
        queries: Vec<Unanswered>,
    ) -> Result<Vec<Unanswered>> {
        self.writes
            .write(move |writer| Box::pin(writer.deduce(job.key, asking, queries)))
            .await
    }
}

impl Writer {
    async fn deduce(
        &mut self,
        job: i64,
        asking: Asking,
        queries: Vec<Unanswered>,
    ) -> Result<Vec<Unanswered>> {
        let directions = queries.iter().map(|query| &query.direction).collect();
        let deductions = self.deductions(asking, directions).await?;
        let (mut rows, mut remaining) = (Vec::new(), Vec::new());
        for (query, deduction) in queries.into_iter().zip(deductions) {
            match deduction {
                Some(row) => rows.push(AnswerRow {
                    query: query.key,
                    ..row
                }),
                None => remaining.push(query),
            }
        }
        if !rows.is_empty() {
            advance(&mut self.connection, job, rows.len()).await?;
            insert_answers(
                &mut self.connection,
                &mut self.tallies,
                asking.subject,
                rows,
            )
            .await?;
        }
        Ok(remaining)
    }

    /// For each direction the row of its answer, if one follows, but for the key of its query.
    /// It runs in the writer so that its sources cannot be corrected in the meantime.
    pub(super) async fn deductions(
        &mut self,
        asking: Asking,
        directions: Vec<&Direction>,
    ) -> Result<Vec<Option<AnswerRow>>> {
        let Asking {
            subject, options, ..
        } = asking;
        let connection = &mut self.connection;
        let rays: Vec<_> = directions
            .iter()
            .map(|direction| Ray::of(direction).to_string())
            .collect();
        let wanted = rays.iter().map(String::as_str).collect();
        let by_ray = precedents(connection, subject.key, wanted).await?;
        let on_same_ray = |(direction, ray): (&&Direction, &String)| {
            let source = by_ray
                .get(ray)?
                .iter()
                .find(|precedent| serves(precedent, &options))?;
            let answer = source.claim.answer(direction, options.break_ties);
            Some(deduced_row(&answer, ray, source.query, None))
        };
        let mut rows: Vec<_> = directions.iter().zip(&rays).map(on_same_ray).collect();
        let open = rows.iter().filter(|row| row.is_none()).count();
        // Tracking options ask for evidence that only an answer on the same ray can have.
        if open > 0 && Options::default().cover(&options) {
            let ledger = self
                .ledgers
                .open(connection, subject.key, asking.degree)
                .await?;
            let inference = ledger.inference(connection).await?;
            inference.catch_up(connection, open).await?;
            for ((row, direction), ray) in rows.iter_mut().zip(directions).zip(&rays) {
                if row.is_none()
                    && let Some((answer, grounds)) = inference.deduce(direction, options.break_ties)
                {
                    let first = grounds.ids().first().copied();
                    *row = Some(deduced_row(&answer, ray, first, Some(grounds)));
                }
            }
        }
        Ok(rows)
    }
}

fn deduced_row(
    answer: &Answer,
    ray: &str,
    follows_from: Option<Uuid>,
    grounds: Option<Grounds>,
) -> AnswerRow {
    let result = QueryResult::new(answer, AnswerSource::Deduced);
    AnswerRow {
        query: 0,
        ray: Some(ray.into()),
        vertex: None,
        cited: false,
        kind: result.kind.name(),
        result,
        follows_from,
        grounds,
        tracking: None,
        precision_bits: None,
    }
}

fn serves(precedent: &Precedent, asked: &Options) -> bool {
    precedent.options.cover(asked) && (!asked.break_ties || precedent.claim.vertex().is_some())
}
