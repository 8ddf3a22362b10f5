//! Noticing that one path has jumped onto another.

use super::homotopy::Trail;
use super::reading::Sighting;
use super::report::Fate;
use crate::engine::arith::C64;
use crate::engine::arith::big::Big;

/// Relative distances. Two paths may be one if they are nearer than the first at the same time, or
/// nearer than the second when one is carried straight on to where the other stopped.
const SAME: f64 = 1e-9;
const SAME_COURSE: f64 = 1e-3;
/// Paths that were this near before have merged gradually, which a jump does not.
const NEAR: f64 = 1e-2;
/// Beyond this logarithm of an offset, it does not matter which target it is from.
const FAR_OUT: f64 = 40.0;
/// Tracked twice, a path ends in the same place to this many bits, unless it jumped.
const REPEAT_BITS: u32 = 20;

/// The phase and log modulus of a path's offset from its goal, whichever chart it is tracked in.
fn place(sighting: &Sighting, base: C64) -> (C64, f64) {
    if sighting.goal != Fate::Infinity || sighting.log_offset > FAR_OUT {
        return (sighting.direction, sighting.log_offset);
    }
    let offset = sighting.position - base;
    (offset / offset.norm(), offset.norm().ln())
}

fn distance(a: &Sighting, b: &Sighting, base: C64) -> f64 {
    let ((a_phase, a_size), (b_phase, b_size)) = (place(a, base), place(b, base));
    let drift = (a.rate.re + b.rate.re) / 2.0 * (b.time - a.time);
    (a_size + drift - b_size).abs() + (a_phase - b_phase).norm() + f64::from(a.goal != b.goal)
}

/// The paths to track again, among those that have moved since `before`. Paths that stopped at
/// different times are compared only if `is_thorough`.
pub fn suspects(now: &[Sighting], before: &[Sighting], base: C64, is_thorough: bool) -> Vec<usize> {
    let has_moved = |&index: &usize| {
        before
            .get(index)
            .is_none_or(|sighting| sighting.retired.is_none())
    };
    let mut order: Vec<(f64, usize)> = now
        .iter()
        .map(|sighting| place(sighting, base).0.re)
        .zip(0..)
        .collect();
    order.sort_by(|a, b| a.0.total_cmp(&b.0));
    let is_sudden = |a: usize, b: usize| {
        let same = if now[a].time == now[b].time {
            SAME
        } else if is_thorough {
            SAME_COURSE
        } else {
            0.0
        };
        distance(&now[a], &now[b], base) < same
            && (before.is_empty() || distance(&before[a], &before[b], base) > NEAR)
    };
    let mut suspects = Vec::new();
    for (rank, &(key, a)) in order.iter().enumerate() {
        let neighbours = order[rank + 1..]
            .iter()
            .take_while(|other| other.0 - key < SAME_COURSE);
        suspects.extend(
            neighbours
                .filter(|other| is_sudden(a, other.1))
                .flat_map(|other| [a, other.1])
                .filter(has_moved),
        );
    }
    suspects.sort_unstable();
    suspects.dedup();
    suspects
}

pub fn is_repeated(trail: &Trail, again: &Trail, targets: &[C64]) -> bool {
    let shift = Big::from_c64(targets[again.chart] - targets[trail.chart]);
    again.path.failure().is_none()
        && again
            .offset()
            .add(&shift, 128)
            .agrees(trail.offset(), REPEAT_BITS)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A path on its way to infinity along `s = exp(time + i phase)`, in the chart of `target`.
    fn outbound(phase: f64, time: f64, target: f64) -> Sighting {
        let position = C64::from_polar(time.exp(), phase);
        let offset = position - target;
        Sighting {
            position,
            time,
            chart: 0,
            log_offset: offset.norm().ln(),
            direction: offset / offset.norm(),
            rate: position / offset,
            goal: Fate::Infinity,
            depth: time,
            share: Vec::new(),
            lost_bits: 0.0,
            retired: None,
        }
    }

    #[test]
    fn one_path_is_recognised_in_two_charts_and_at_two_times() {
        let found = |paths: &[Sighting]| suspects(paths, &[], C64::ZERO, true);
        assert_eq!(
            found(&[
                outbound(1.0, 3.0, 1.0),
                outbound(-1.0, 3.0, 1.0),
                outbound(1.0, 3.0, -1.0)
            ]),
            [0, 2]
        );
        assert_eq!(
            found(&[
                outbound(1.0, 20.0, 1.0),
                outbound(1.0, 50.0, -1.0),
                outbound(1.1, 20.0, 1.0)
            ]),
            [0, 1]
        );
    }
}
