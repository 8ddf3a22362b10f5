//! The unit of tracking. It touches neither the database nor the runner, so it can run anywhere.

use std::time::Instant;

use crate::engine::control::{Cancelled, Control};
use crate::engine::oracle::{Answer, Direction, Hypersurface, QueryOptions};
use crate::service::model::Tracking;

/// One answer for each direction. All but the time is a function of the arguments.
pub fn track(
    hypersurface: &Hypersurface,
    directions: &[Direction],
    options: &QueryOptions,
    control: &Control,
) -> Result<Vec<(Answer, Tracking)>, Cancelled> {
    let start = Instant::now();
    let reports = hypersurface.answer(directions, options, control)?;
    let seconds = start.elapsed().as_secs_f64();
    // Lanes mix the queries, so each is charged by its evaluations.
    let weight = |evaluations: u64| evaluations as f64 + 1.0;
    let total: f64 = reports
        .iter()
        .map(|report| weight(report.summary.evaluations))
        .sum();
    let answers = reports.into_iter().map(|report| {
        let share = seconds * weight(report.summary.evaluations) / total;
        (report.answer, Tracking::new(report.summary, share))
    });
    Ok(answers.collect())
}
