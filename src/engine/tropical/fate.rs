//! When one path of a degeneration has left the torus for good, or stays in it for good.
//!
//! Each coordinate of the paths is a root of a polynomial whose coefficients are polynomials in t.
//! No constant in it is more than the horizon below another, and that bounds both how far out a
//! root can come to rest, and how long one can rest before it moves. Sizes are natural logarithms.

use std::f64::consts::LN_2;

use crate::engine::oracle::{Fate, Horizon, is_approaching};
use crate::engine::track::Snapshot;

/// A path that leaves has a rate of at least 1/degree. This fraction of that is rest.
const REST: f64 = 1e-4;
/// The fraction that rounding errors in a rate may reach, if it is to count as zero.
const BLURRED_REST: f64 = 0.05;
/// While it costs few bits, a resting path goes on until its point is this accurate.
const POLISH: f64 = 1e-10;

#[derive(Clone, Copy, Debug)]
pub struct Judge {
    pub horizon: Horizon,
    /// What the slice adds to the horizon.
    pub margin: f64,
    /// From the option `epsilon`.
    pub least_depth: f64,
    pub degree: f64,
    pub coordinates: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct Verdict {
    /// `Elsewhere` for a path that stays in the torus.
    pub fate: Fate,
    /// The coordinate that shows the fate.
    pub coordinate: usize,
    pub evidence: f64,
    pub required: f64,
    /// A bound on the relative distance of a resting path from its limit.
    pub error: f64,
}

impl Judge {
    /// Rest can be seen only if the direction is tracked exactly.
    pub fn verdict(&self, seen: &Snapshot<'_>, is_exact: bool) -> Option<Verdict> {
        let hidden = seen.point.len() - self.coordinates;
        let (point, rates) = (&seen.point[hidden..], &seen.rates[hidden..]);
        let required = self.horizon.depth(seen.lost_bits) + self.margin;
        let depth = |i: usize| point[i].1.abs() * LN_2;
        let goal = |i: usize| {
            if point[i].1 < 0.0 {
                Fate::Target(i)
            } else {
                Fate::Infinity
            }
        };
        let deepest = (0..point.len()).max_by(|&i, &j| depth(i).total_cmp(&depth(j)))?;
        let (speed, noise) = (
            rates.iter().map(|rate| rate.l1_norm()).fold(0.0, f64::max),
            seen.noise.exp2(),
        );
        let is_leaving =
            |i: usize| is_approaching(goal(i), rates[i]) && rates[i].re.abs() * self.degree > 0.5;
        if let Some(i) = (0..point.len())
            .find(|&i| depth(i) >= required.max(self.least_depth) + 1.0 && is_leaving(i))
        {
            return Some(Verdict {
                fate: goal(i),
                coordinate: i,
                evidence: depth(i),
                required,
                error: 0.0,
            });
        }
        let error = speed.max(noise) * self.degree;
        let wanted = if self.horizon.is_costly(2.0 * seen.lost_bits) {
            REST
        } else {
            POLISH
        };
        let is_still = error <= wanted || speed <= noise && error <= BLURRED_REST;
        // A term that gains t on the others moves the path, less so the further out that is.
        let required = self.horizon.weight(seen.lost_bits) + self.margin;
        let evidence = seen.time - error.ln() - self.degree * depth(deepest);
        (is_exact && is_still && evidence >= required).then_some(Verdict {
            fate: Fate::Elsewhere,
            coordinate: deepest,
            evidence,
            required,
            error,
        })
    }
}
