//! Reading the answer off the paths at one checkpoint. Sizes are natural logarithms.
//!
//! With σ_ji = ∂s_j/∂γ_i, the logarithmic gradient of f at the line's base point s is
//! `Σ_j σ_ji (s - γ_i) / (s - s_j)`. A path at target i adds the unit vector i, and one at
//! infinity nothing. So the paths that still move add up to the face's monomial factor, and their
//! distance from an integer vector bounds every term of f that has not been seen yet.

use super::homotopy::{Homotopy, Trail, clamped};
use super::horizon::Horizon;
use super::line::GeneralLine;
use super::report::Fate;
use super::shorten::Course;
use super::{flat, growth};
use crate::engine::arith::C64;

/// What one path's share of the gradient is trusted to, in doubles.
pub const SHARE_ERROR: f64 = 1e-13;
/// The evidence that a sum of shares can give at the most.
const DOUBLES_REACH: f64 = 30.0;
/// A path that goes to a target has a rate of at least 1/degree. This fraction of that is rest.
const REST: f64 = 0.05;
/// An edge is read from the resting paths' shares, so these must be good to beyond its margin.
const EDGE_STILLNESS: f64 = flat::MARGIN + 2.0;

/// The target or infinity that an offset is nearer to, with minus the logarithm of the distance.
pub fn approach(line: &GeneralLine, radius: f64, chart: usize, log_offset: f64) -> (Fate, f64) {
    let inward = (line.targets[chart] - line.base).norm_sqr().ln() / 2.0 - log_offset;
    let outward = log_offset - radius.ln();
    if inward >= outward {
        (Fate::Target(chart), inward)
    } else {
        (Fate::Infinity, outward)
    }
}

/// What one path shows.
#[derive(Clone, Debug)]
pub struct Sighting {
    pub position: C64,
    pub time: f64,
    /// The target that the offset is from.
    pub chart: usize,
    pub log_offset: f64,
    /// The phase of the offset.
    pub direction: C64,
    pub rate: C64,
    pub goal: Fate,
    /// Minus the logarithm of the distance from the goal.
    pub depth: f64,
    pub share: Vec<C64>,
    pub lost_bits: f64,
    /// Set once its fate is established: it is tracked no further.
    pub retired: Option<Fate>,
}

impl Sighting {
    pub fn new(homotopy: &Homotopy, radius: f64, trail: &Trail) -> Self {
        let line = &homotopy.line;
        let (own, offset) = (line.targets[trail.chart], clamped(trail.offset().split()));
        let mut rate = trail.path.rates.last().copied().unwrap_or_default();
        let (mut chart, mut log_offset, mut direction) = (trail.chart, trail.offset().ln(), offset);
        if let Some(nearer) = homotopy
            .nearer_chart(chart, trail.offset().split(), 1.0)
            .filter(|_| offset.norm() < 4.0 * radius)
        {
            let other = offset + (own - line.targets[nearer]);
            (chart, log_offset, direction, rate) =
                (nearer, other.norm().ln(), other, rate * offset / other);
        }
        let (goal, depth) = approach(line, radius, chart, log_offset);
        Self {
            position: own + offset,
            time: trail.path.time,
            chart,
            log_offset,
            direction: direction / direction.norm(),
            rate,
            goal,
            depth,
            share: trail.share_at(line, line.base),
            lost_bits: trail.path.lost_bits(),
            retired: None,
        }
    }

    /// From now on the path counts as being at its goal exactly.
    pub fn retire_at_goal(&mut self) {
        self.share = (0..self.share.len())
            .map(|i| C64::from(f64::from(self.goal == Fate::Target(i))))
            .collect();
        self.retired = Some(self.goal);
    }

    pub fn is_at_goal(&self) -> bool {
        self.retired.is_some_and(|fate| fate != Fate::Elsewhere)
    }

    pub fn is_approaching(&self) -> bool {
        is_approaching(self.goal, self.rate)
    }
}

pub fn is_approaching(goal: Fate, rate: C64) -> bool {
    if goal == Fate::Infinity {
        rate.re > 0.0
    } else {
        rate.re < 0.0
    }
}

#[derive(Clone, Debug, Default)]
pub struct Reading {
    pub fates: Vec<Fate>,
    pub gradient: Vec<C64>,
    /// The counts for each target and for infinity, from the moving paths' shares.
    pub beta: Vec<i64>,
    /// The value of the tracked direction on the face, if some paths are at rest.
    pub level: Option<i64>,
    pub evidence: f64,
    pub required: f64,
    pub lost_bits: f64,
    pub fates_agree: bool,
    pub is_conclusive: bool,
}

pub struct Reader<'a> {
    pub line: &'a GeneralLine,
    pub course: &'a Course,
    pub horizon: Horizon,
    pub epsilon: Option<f64>,
    /// The coordinate hyperplanes among the components, whose paths sit at their targets.
    pub hyperplanes: &'a [usize],
    pub time: f64,
    pub reads_edges: bool,
}

impl Reader<'_> {
    fn is_at_rest(&self, sighting: &Sighting, degree: usize) -> bool {
        match sighting.retired {
            Some(fate) => fate == Fate::Elsewhere,
            None => self.course.constant.is_some() && sighting.rate.norm() * degree as f64 <= REST,
        }
    }

    /// A path at rest among those that close in on a target will be swept along by them.
    fn is_clear(resting: &Sighting, moving: &[&Sighting]) -> bool {
        moving
            .iter()
            .all(|other| other.goal != resting.goal || other.depth > resting.depth)
    }

    fn is_within_epsilon(&self, sighting: &Sighting) -> bool {
        self.epsilon.is_none_or(|epsilon| if sighting.goal == Fate::Infinity { -sighting.log_offset } else { sighting.log_offset } <= epsilon.ln())
    }

    pub fn read(&self, sightings: &[Sighting]) -> Reading {
        let (n, degree) = (self.course.rates.len(), sightings.len());
        let (resting, moving): (Vec<&Sighting>, Vec<&Sighting>) = sightings
            .iter()
            .partition(|sighting| self.is_at_rest(sighting, degree));
        let sum = |group: &[&Sighting], i: usize| {
            group.iter().map(|sighting| sighting.share[i]).sum::<C64>()
        };
        let monomial: Vec<C64> = (0..n).map(|i| sum(&moving, i)).collect();
        let mut beta: Vec<i64> = monomial
            .iter()
            .map(|entry| entry.re.round().clamp(-1e9, 1e9) as i64)
            .collect();
        let deviation: f64 = monomial
            .iter()
            .zip(&beta)
            .map(|(entry, &count)| (entry - count as f64).norm())
            .sum();
        beta.push(moving.len() as i64 - beta.iter().sum::<i64>());

        let lost_bits = sightings
            .iter()
            .map(|sighting| sighting.lost_bits)
            .fold(0.0, f64::max);
        let weight = self.horizon.weight(lost_bits);
        let by_gradient = (-(deviation + SHARE_ERROR * degree as f64).ln(), weight);
        // Doubles cannot show a deviation below their noise, but a path's depth can.
        let shallowest = moving
            .iter()
            .map(|sighting| sighting.depth)
            .fold(f64::MAX, f64::min)
            - (degree as f64).ln();
        let by_depth = (
            if deviation < 1e-6 { shallowest } else { 0.0 },
            self.horizon.depth(lost_bits),
        );
        let share = |(evidence, required): (f64, f64)| evidence / required;
        let is_by_depth =
            share(by_depth) > share(by_gradient) || weight > DOUBLES_REACH && by_depth.0 > 0.0;
        let mut shown = if is_by_depth { by_depth } else { by_gradient };

        let mut gradient: Vec<C64> = (0..n).map(|i| monomial[i] + sum(&resting, i)).collect();
        let fates: Vec<Fate> = sightings
            .iter()
            .map(|sighting| match sighting.retired {
                Some(fate) => fate,
                None if self.is_at_rest(sighting, degree) => Fate::Elsewhere,
                None if sighting.is_approaching() && self.is_within_epsilon(sighting) => {
                    sighting.goal
                }
                None => Fate::Unsettled,
            })
            .collect();
        let goals = (0..n).map(Fate::Target).chain([Fate::Infinity]);
        let fates_agree = goals.zip(&beta).all(|(goal, &count)| {
            fates.iter().filter(|&&fate| fate == goal).count() as i64 == count
        });
        let is_plausible = beta.iter().all(|&count| count >= 0)
            && resting
                .iter()
                .all(|sighting| Self::is_clear(sighting, &moving))
            && growth::is_base_clear(self.line, &resting)
            && (shown.0 < shown.1 || growth::agrees(self.line, sightings, &beta));
        for &coordinate in self.hyperplanes {
            beta[coordinate] += 1;
            gradient[coordinate] += 1.0;
        }

        let mut level = None;
        if let Some(constant) = self.course.constant.filter(|_| !resting.is_empty()) {
            // A term above the face's level gains at least a factor t on it, so time is evidence.
            let value = gradient
                .iter()
                .zip(&self.course.rates)
                .map(|(entry, rate)| entry * rate)
                .sum::<C64>()
                + constant;
            let deviation = (value - value.re.round()).norm()
                + SHARE_ERROR * degree as f64 * self.course.spread();
            let by_level = (
                -deviation.ln() + if deviation < 1e-2 { self.time } else { 0.0 },
                weight,
            );
            if share(by_level) < share(shown) {
                shown = by_level;
            }
            level = Some(value.re.round() as i64);
        }
        // Counting needs about twice the time that the gradient does, which is waived when dear.
        let may_skip_counting = self.horizon.is_costly(lost_bits) && self.epsilon.is_none();
        let (evidence, required) = shown;
        let is_finite = gradient.iter().all(|entry| entry.is_finite());
        let is_conclusive =
            is_finite && evidence >= required && is_plausible && (fates_agree || may_skip_counting);
        Reading {
            fates,
            gradient,
            beta,
            level,
            evidence,
            required,
            lost_bits,
            fates_agree,
            is_conclusive,
        }
    }

    /// The paths that rest nearer to a goal than where another was taken to have reached it.
    pub fn resting_beyond_retired<'s>(&self, sightings: &'s [Sighting]) -> Vec<&'s Sighting> {
        let retired: Vec<&Sighting> = sightings
            .iter()
            .filter(|sighting| sighting.is_at_goal())
            .collect();
        let is_beyond = |sighting: &&Sighting| {
            self.is_at_rest(sighting, sightings.len()) && !Self::is_clear(sighting, &retired)
        };
        sightings.iter().filter(is_beyond).collect()
    }

    /// The horizon, if edges are wanted and sums of doubles can show one to that weight.
    pub fn edge_weight(&self, lost_bits: f64) -> Option<f64> {
        let weight = self.horizon.edge_weight(lost_bits);
        (self.reads_edges && weight + 2.0 * EDGE_STILLNESS < DOUBLES_REACH).then_some(weight)
    }

    /// Retires the paths at rest that nothing can move any more.
    pub fn retire_resting(&self, sightings: &mut [Sighting]) {
        let degree = sightings.len();
        let moving: Vec<&Sighting> = sightings
            .iter()
            .filter(|sighting| !self.is_at_rest(sighting, degree))
            .collect();
        if !moving.iter().all(|sighting| {
            sighting.retired.is_some() || sighting.is_approaching() && sighting.depth > 3.0
        }) {
            return;
        }
        let is_settled = |sighting: &Sighting| {
            // Its frozen share must not disturb the level by more than it is itself evidence for.
            let stillness =
                -(degree as f64 * (sighting.rate.norm() + SHARE_ERROR * self.course.spread())).ln();
            let for_edge = self.edge_weight(sighting.lost_bits);
            let is_still = stillness > for_edge.map_or(9.0, |weight| weight + EDGE_STILLNESS)
                && stillness + self.time > self.horizon.weight(sighting.lost_bits) + 3.0;
            sighting.retired.is_none()
                && self.is_at_rest(sighting, degree)
                && is_still
                && Self::is_clear(sighting, &moving)
        };
        let settled: Vec<bool> = sightings.iter().map(is_settled).collect();
        for (sighting, _) in sightings
            .iter_mut()
            .zip(settled)
            .filter(|(_, is_settled)| *is_settled)
        {
            sighting.retired = Some(Fate::Elsewhere);
        }
    }
}
