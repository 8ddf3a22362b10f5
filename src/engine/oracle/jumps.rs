//! Noticing that one path has jumped onto another.

use super::homotopy::Trail;
use super::reading::Sighting;
use crate::engine::arith::C64;
use crate::engine::arith::big::Big;

/// Two paths that agree to this many digits now, and hardly did before, may be the same path.
const SUDDEN_AGREEMENT: (f64, f64) = (1e-9, 1e-2);
/// Tracked twice, a path ends in the same place to this many bits, unless it jumped.
const REPEAT_BITS: u32 = 20;

/// The paths to track again. Those that truly merge mostly do so gradually, while one that jumps
/// onto another is there at once.
pub fn suspects(now: &[Sighting], before: &[Sighting]) -> Vec<usize> {
    let distance = |a: &Sighting, b: &Sighting| {
        (a.log_offset - b.log_offset).abs()
            + (a.direction - b.direction).norm()
            + f64::from(a.goal != b.goal)
    };
    let mut order: Vec<usize> = (0..now.len())
        .filter(|&index| {
            before
                .get(index)
                .is_none_or(|sighting| sighting.retired.is_none())
        })
        .collect();
    order.sort_by(|&a, &b| now[a].direction.re.total_cmp(&now[b].direction.re));
    let is_sudden = |pair: &&[usize]| {
        let (a, b) = (pair[0], pair[1]);
        distance(&now[a], &now[b]) < SUDDEN_AGREEMENT.0
            && (before.is_empty() || distance(&before[a], &before[b]) > SUDDEN_AGREEMENT.1)
    };
    let mut suspects: Vec<usize> = order
        .windows(2)
        .filter(is_sudden)
        .flatten()
        .copied()
        .collect();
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
