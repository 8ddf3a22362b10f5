//! Answering without tracking. Every deduction goes through `Writer::deduce`.
//!
//! The first rule is that a ray has one answer; a correction finds such a deduction by its ray.
//! What `inference` deduces across rays is stored with its grounds, and found by those.

use super::answers::{AnswerRow, Asking, insert_answers};
use super::jobs::advance;
use super::ledger::{Precedent, precedents};
use super::queries::Unanswered;
use super::writer::Writer;
use super::{Result, Store};
use crate::engine::oracle::ledger::Ray;
use crate::service::model::{AnswerSource, Handle, Options, QueryResult};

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
    /// It runs in the writer so that its sources cannot be corrected in the meantime.
    pub(super) async fn deduce(
        &mut self,
        job: i64,
        asking: Asking,
        queries: Vec<Unanswered>,
    ) -> Result<Vec<Unanswered>> {
        let Asking {
            subject, options, ..
        } = asking;
        let connection = &mut self.connection;
        let rays = queries
            .iter()
            .map(|query| Ray::of(&query.direction).to_string());
        let rays: Vec<_> = rays.collect();
        let wanted = rays.iter().map(String::as_str).collect();
        let by_ray = precedents(connection, subject.key, wanted).await?;

        let (mut rows, mut remaining) = (Vec::new(), Vec::new());
        for (query, ray) in queries.into_iter().zip(rays) {
            let mut on_ray = by_ray.get(&ray).into_iter().flatten();
            let Some(source) = on_ray.find(|precedent| serves(precedent, &options)) else {
                remaining.push(query);
                continue;
            };
            let answer = source.claim.answer(&query.direction, options.break_ties);
            let result = QueryResult::new(&answer, AnswerSource::Deduced);
            rows.push(AnswerRow {
                query: query.key,
                ray: Some(ray),
                vertex: None,
                cited: false,
                kind: result.kind.name(),
                result,
                follows_from: source.query,
                grounds: None,
                tracking: None,
                precision_bits: None,
            });
        }
        // Tracking options ask for evidence that only an answer on the same ray can have.
        if !remaining.is_empty() && Options::default().cover(&options) {
            let ledger = self
                .ledgers
                .open(connection, subject.key, asking.degree)
                .await?;
            let inference = ledger.inference(connection).await?;
            inference.catch_up(connection, remaining.len()).await?;
            remaining.retain(|query| {
                let Some((answer, grounds)) =
                    inference.deduce(&query.direction, options.break_ties)
                else {
                    return true;
                };
                let result = QueryResult::new(&answer, AnswerSource::Deduced);
                rows.push(AnswerRow {
                    query: query.key,
                    ray: Some(Ray::of(&query.direction).to_string()),
                    vertex: None,
                    cited: false,
                    kind: result.kind.name(),
                    result,
                    follows_from: grounds.ids().first().copied(),
                    grounds: Some(grounds),
                    tracking: None,
                    precision_bits: None,
                });
                false
            });
        }
        if !rows.is_empty() {
            advance(connection, job, rows.len()).await?;
            insert_answers(connection, &mut self.tallies, subject, rows).await?;
        }
        Ok(remaining)
    }
}

fn serves(precedent: &Precedent, asked: &Options) -> bool {
    precedent.options.cover(asked) && (!asked.break_ties || precedent.claim.vertex().is_some())
}
