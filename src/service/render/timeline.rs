//! The pace of an animation.
//!
//! Paths move early and then creep for a long stretch of log t. The tracker's steps crowd where
//! they move, so an animation that spends its time as the tracker spent its steps shows it all.

use crate::engine::arith::C64;
use crate::engine::oracle::{Paths, Sample};

/// The distinct values of log t at which any path was sampled, in order, from 0.
pub struct Timeline(Vec<f64>);

impl Timeline {
    pub fn of(paths: &Paths) -> Self {
        let samples = paths.paths.iter().flat_map(|path| &path.samples);
        let mut times: Vec<_> = samples.map(|sample| sample.log_t).chain([0.0]).collect();
        times.sort_by(f64::total_cmp);
        times.dedup();
        Self(times)
    }

    /// How far through the animation `log_t` is, from 0 to 1.
    pub fn fraction(&self, log_t: f64) -> f64 {
        let earlier = self.0.partition_point(|&time| time < log_t);
        (earlier as f64 / (self.0.len() - 1).max(1) as f64).min(1.0)
    }

    /// The values of log t for `count` evenly spaced frames, at least two.
    pub fn frames(&self, count: usize) -> impl Iterator<Item = f64> {
        let last = self.0.len() - 1;
        (0..count).map(move |frame| {
            let place = (last * frame) as f64 / (count - 1) as f64;
            let (before, after) = (self.0[place as usize], self.0[place.ceil() as usize]);
            before + (after - before) * place.fract()
        })
    }
}

/// Where a path is at `log_t`, by linear interpolation; it rests after its last sample.
pub fn position(samples: &[Sample], log_t: f64) -> Option<C64> {
    let (earlier, later) = samples.split_at(samples.partition_point(|s| s.log_t <= log_t));
    match (earlier.last(), later.first()) {
        (Some(from), Some(to)) => {
            Some(from.s + (to.s - from.s) * ((log_t - from.log_t) / (to.log_t - from.log_t)))
        }
        (from, to) => from.or(to).map(|sample| sample.s),
    }
}

/// The centre of the targets, and a radius that holds them, their circles and most starts.
pub fn window(paths: &Paths) -> (C64, f64) {
    let centre = paths.targets.iter().sum::<C64>() / paths.targets.len().max(1) as f64;
    let distances = paths.targets.iter().map(|target| (target - centre).norm());
    let spread = distances.fold(0.0, f64::max);
    let starts = paths.paths.iter().filter_map(|path| path.samples.first());
    let mut starts: Vec<_> = starts.map(|start| (start.s - centre).norm()).collect();
    starts.sort_by(f64::total_cmp);
    let typical = starts.get(starts.len() / 2).copied().unwrap_or(0.0);
    let radius = if spread > 0.0 {
        typical.clamp(1.3 * spread, 2.0 * spread)
    } else {
        1.3 * typical
    };
    (
        centre,
        radius.max(spread + paths.epsilon).max(f64::MIN_POSITIVE),
    )
}
