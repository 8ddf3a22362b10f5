//! Whether the paths close in on their goals as fast as the face or flat that was read off demands.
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

fn offset(sighting: &Sighting) -> C64 {
    sighting.direction * sighting.log_offset.clamp(-WIDEST_LOG, WIDEST_LOG).exp()
}

/// The logarithm of a path's distance from a point, and how fast it grows.
fn seen_from(line: &GeneralLine, sighting: &Sighting, point: C64) -> (f64, f64) {
    let own = line.targets[sighting.chart];
    if own == point {
        return (sighting.log_offset, sighting.rate.re);
    }
    let offset = offset(sighting);
    let difference = offset + (own - point);
    (
        difference.norm().ln(),
        (sighting.rate * offset / difference).re,
    )
}

/// Whether paths are at rest as seen from the base too. If they close in on it, a higher face nearly
/// vanishes there, and the gradient is that of the terms below it.
pub fn is_base_clear(line: &GeneralLine, resting: &[&Sighting]) -> bool {
    let speed = |path: &&Sighting| seen_from(line, path, line.base).1.abs();
    resting.iter().map(speed).sum::<f64>() < LEAST_LOSS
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

/// The mean logarithmic gradient less that at the base, on each circle round `centre` that lies
/// between two rings of paths. It leads to the terms that rule there.
fn steps_round(line: &GeneralLine, sightings: &[Sighting], centre: C64) -> Vec<Vec<C64>> {
    let from_centre = |path: &Sighting| offset(path) + (line.targets[path.chart] - centre);
    let varying = sightings.iter().filter(|path| !path.is_at_goal());
    let mut paths: Vec<(&Sighting, C64)> = varying.map(|path| (path, from_centre(path))).collect();
    paths.sort_by(|a, b| b.1.norm_sqr().total_cmp(&a.1.norm_sqr()));
    let add = |step: &mut [C64], path: &Sighting, weight: &dyn Fn(C64) -> C64| {
        for ((sum, share), &target) in step.iter_mut().zip(&path.share).zip(&line.targets) {
            *sum += share * weight(target);
        }
    };
    let inside = |path: &Sighting, target: C64| (line.base - path.position) / (line.base - target);
    let mut step = vec![C64::ZERO; line.targets.len()];
    for (path, _) in &paths {
        add(&mut step, path, &|target| inside(path, target) - 1.0);
    }
    let (mut steps, mut outer) = (Vec::new(), f64::INFINITY);
    for (path, place) in paths {
        let distance = place.norm().ln();
        if outer - distance >= RING_GAP {
            steps.push(step.clone());
        }
        outer = distance;
        add(&mut step, path, &|target| {
            inside(path, target) * ((target - centre) / place - 1.0)
        });
    }
    steps.push(step);
    steps
}

/// The steps to the terms that rule somewhere on the line. Circles round the base serve infinity.
pub fn ruling_steps(line: &GeneralLine, sightings: &[Sighting]) -> Vec<Vec<C64>> {
    let centres = line.targets.iter().chain([&line.base]);
    centres
        .flat_map(|&centre| steps_round(line, sightings, centre))
        .collect()
}

/// The rate at which the term at the end of a step gains on those at the base.
pub fn gain(step: &[C64], rates: &[f64]) -> f64 {
    let products = step.iter().zip(rates).map(|(entry, rate)| entry.re * rate);
    products.sum()
}

pub fn loses(step: &[C64], rates: &[f64]) -> bool {
    gain(step, rates) < -LEAST_LOSS
}
