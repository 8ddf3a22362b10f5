//! Whether the paths close in on their goals as fast as the exponents that were read off demand.
//!
//! By Jensen's formula, the paths outside a circle give the mean of log |f| on it. A circle round a
//! goal that leaves out some of that goal's paths lies where other terms rule than the face's. Those
//! must lose at least a factor t on it. A term far too small for the gradient shows up here, because
//! near a goal it is magnified by a power of the distance.

use super::line::GeneralLine;
use super::reading::Sighting;
use super::report::Fate;
use crate::engine::arith::C64;

/// Half of the least rate at which a term off the face falls behind.
const LEAST_LOSS: f64 = 0.5;
/// Paths whose distances differ by more than this power of e belong to different terms.
const RING_GAP: f64 = 1.0;
/// Keeps an offset and its square within doubles.
const WIDEST_LOG: f64 = 200.0;

/// The logarithm of a path's distance from a point, and how fast it grows.
fn seen_from(line: &GeneralLine, sighting: &Sighting, point: C64) -> (f64, f64) {
    let own = line.targets[sighting.chart];
    if own == point {
        return (sighting.log_offset, sighting.rate.re);
    }
    let offset = sighting.direction * sighting.log_offset.clamp(-WIDEST_LOG, WIDEST_LOG).exp();
    let difference = offset + (own - point);
    (
        difference.norm().ln(),
        (sighting.rate * offset / difference).re,
    )
}

/// `counts` are for each target, and then for infinity.
pub fn agrees(line: &GeneralLine, sightings: &[Sighting], counts: &[i64]) -> bool {
    let active = || {
        sightings
            .iter()
            .filter(|sighting| sighting.retired.is_none())
    };
    let at_base: f64 = active()
        .map(|sighting| seen_from(line, sighting, line.base).1)
        .sum();
    let goals = (0..line.targets.len())
        .map(Fate::Target)
        .chain([Fate::Infinity]);
    goals.zip(counts).all(|(goal, &count)| {
        let arrived = sightings
            .iter()
            .filter(|sighting| sighting.retired == Some(goal))
            .count();
        let Some(awaited) = (count as usize).checked_sub(arrived) else {
            return false;
        };
        let view = |sighting: &Sighting| match goal {
            Fate::Target(i) => seen_from(line, sighting, line.targets[i]),
            _ => {
                let (distance, growth) = seen_from(line, sighting, line.base);
                (-distance, -growth)
            }
        };
        let mut paths: Vec<(f64, f64)> = active().filter(|_| awaited > 0).map(view).collect();
        paths.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut gain = paths.iter().map(|path| path.1).sum::<f64>()
            - if goal == Fate::Infinity { 0.0 } else { at_base };
        let mut inner = f64::NEG_INFINITY;
        paths.iter().take(awaited).all(|&(distance, growth)| {
            let loses = distance - inner < RING_GAP || gain < -LEAST_LOSS;
            (inner, gain) = (distance, gain - growth);
            loses
        })
    })
}
