//! The unit of tracking. It touches neither the database nor the runner, so it can run anywhere.

use std::time::Instant;

use serde::{Deserialize, Serialize};

use crate::engine::control::{Cancelled, Control};
use crate::engine::oracle::{Answer, Direction, Hypersurface, QueryOptions, Summary};
use crate::engine::tropical::{Projections, Variety};
use crate::service::model::{AnswerSource, MembershipResult, QueryResult, Tracking};
use crate::service::problem::Problem;

#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum OracleKind {
    Hypersurface,
    Variety,
    Projections,
}

/// What is found for one direction, on its way from a worker: the result as JSON, and the summaries.
#[derive(Serialize, Deserialize)]
pub struct Packed(String, Vec<Tracking>);

pub trait Portable: Send + Sized + 'static {
    fn pack(self) -> serde_json::Result<Packed>;

    fn unpack(packed: Packed) -> Option<Self>;
}

impl Portable for (Answer, Tracking) {
    fn pack(self) -> serde_json::Result<Packed> {
        let result = QueryResult::new(&self.0, AnswerSource::Tracked);
        let json = serde_json::to_string(&(result, &self.1.edge, &self.1.prospects))?;
        Ok(Packed(json, vec![self.1]))
    }

    fn unpack(Packed(result, mut tracking): Packed) -> Option<Self> {
        let (result, edge, prospects): (QueryResult, _, _) = serde_json::from_str(&result).ok()?;
        Some((
            result.into_answer()?,
            Tracking {
                edge,
                prospects,
                ..tracking.pop()?
            },
        ))
    }
}

impl Portable for (MembershipResult, Vec<Tracking>) {
    fn pack(self) -> serde_json::Result<Packed> {
        Ok(Packed(serde_json::to_string(&self.0)?, self.1))
    }

    fn unpack(Packed(result, tracking): Packed) -> Option<Self> {
        Some((serde_json::from_str(&result).ok()?, tracking))
    }
}

/// What directions are tracked on.
pub trait Oracle: Send + Sync + Sized + 'static {
    const KIND: OracleKind;
    type Found: Portable;

    /// Its witness sets, as they are stored.
    fn to_json(&self) -> Result<String, Problem>;

    fn from_json(json: &str) -> Result<Self, Problem>;

    /// One for each direction. All but the time is a function of the arguments.
    fn track(
        &self,
        directions: &[Direction],
        options: &QueryOptions,
        control: &Control,
    ) -> Result<Vec<Self::Found>, Cancelled>;
}

/// The engine's types share these functions' names, but no trait.
macro_rules! stored_by_export {
    () => {
        fn to_json(&self) -> Result<String, Problem> {
            serde_json::to_string(&self.export()).map_err(Problem::internal)
        }

        fn from_json(json: &str) -> Result<Self, Problem> {
            let document = serde_json::from_str(json).map_err(Problem::internal)?;
            Self::restore(&document).map_err(Problem::internal)
        }
    };
}

/// Lanes mix the queries, so each is charged a share of the time by its arithmetic.
fn charging<'a>(
    start: Instant,
    summaries: impl Iterator<Item = &'a Summary>,
) -> Box<dyn Fn(Summary) -> Tracking> {
    let seconds = start.elapsed().as_secs_f64();
    let weight = |summary: &Summary| summary.products as f64 + 1.0;
    let total: f64 = summaries.map(weight).sum();
    Box::new(move |summary| {
        let share = seconds * weight(&summary) / total;
        Tracking::new(summary, share)
    })
}

impl Oracle for Hypersurface {
    const KIND: OracleKind = OracleKind::Hypersurface;
    type Found = (Answer, Tracking);

    stored_by_export!();

    fn track(
        &self,
        directions: &[Direction],
        options: &QueryOptions,
        control: &Control,
    ) -> Result<Vec<Self::Found>, Cancelled> {
        let start = Instant::now();
        let reports = self.answer(directions, options, control)?;
        let charge = charging(start, reports.iter().map(|report| &report.summary));
        let found = reports
            .into_iter()
            .map(|report| (report.answer, charge(report.summary)));
        Ok(found.collect())
    }
}

impl Oracle for Variety {
    const KIND: OracleKind = OracleKind::Variety;
    type Found = (MembershipResult, Vec<Tracking>);

    stored_by_export!();

    fn track(
        &self,
        directions: &[Direction],
        options: &QueryOptions,
        control: &Control,
    ) -> Result<Vec<Self::Found>, Cancelled> {
        let start = Instant::now();
        let memberships = self.degenerate(directions, options, control)?;
        let charge = charging(start, memberships.iter().map(|found| &found.summary));
        let found = memberships.into_iter().map(|found| {
            (
                MembershipResult::by_degeneration(&found),
                vec![charge(found.summary)],
            )
        });
        Ok(found.collect())
    }
}

impl Oracle for Projections {
    const KIND: OracleKind = OracleKind::Projections;
    type Found = (MembershipResult, Vec<Tracking>);

    stored_by_export!();

    fn track(
        &self,
        directions: &[Direction],
        options: &QueryOptions,
        control: &Control,
    ) -> Result<Vec<Self::Found>, Cancelled> {
        let start = Instant::now();
        let memberships = self.test(directions, options, control)?;
        let reports = memberships.iter().flat_map(|found| &found.reports);
        let charge = charging(start, reports.map(|(_, report)| &report.summary));
        let found = memberships.into_iter().map(|found| {
            let result = MembershipResult::by_projections(&found, self);
            let reports = found.reports.into_iter();
            (
                result,
                reports.map(|(_, report)| charge(report.summary)).collect(),
            )
        });
        Ok(found.collect())
    }
}
