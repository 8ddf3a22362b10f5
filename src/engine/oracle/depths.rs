//! How deep a path must be to retire at its goal. Sizes are natural logarithms.
//!
//! The horizon compares terms at the base point, where every coordinate has modulus one. At a goal
//! the moduli differ, and a high power of their ratio can hide the face's own terms under others. A
//! path then goes far beyond the horizon before it comes to rest or turns back.
//!
//! The *swell* of f at a goal is its size next to the goal over that at the base. No term gains on
//! the face, so from any time on the face is hidden by at most f's swell less its own.

use super::horizon::Horizon;
use super::line::GeneralLine;
use super::reading::{Reading, Sighting};
use super::report::Fate;
use crate::engine::arith::C64;

/// Estimates drift by less than this, and every depth has as much to spare.
const SLACK: f64 = 1.0;
/// Allows for sums that are only down to half their terms.
const STEADINESS: f64 = 4.0;

/// The circles round the goals on which swells are taken.
#[derive(Clone, Copy)]
pub struct Circles<'a> {
    pub line: &'a GeneralLine,
    pub radius: f64,
    pub spacing: f64,
}

impl Circles<'_> {
    /// Adds to each goal's swell that of a factor with this zero. Infinity comes last.
    fn add_zero(self, swells: &mut [f64], zero: C64, multiplicity: f64) {
        let at_base = (zero - self.line.base).norm_sqr().max(f64::MIN_POSITIVE);
        let at_targets = self
            .line
            .targets
            .iter()
            .map(|target| (zero - target).norm_sqr().max(self.spacing.powi(2)));
        let at_infinity = self.radius.powi(2).max(at_base);
        for (swell, at_goal) in swells.iter_mut().zip(at_targets.chain([at_infinity])) {
            *swell += multiplicity * (at_goal / at_base).ln() / 2.0;
        }
    }

    fn swells(self, zeros: impl Iterator<Item = C64>) -> Vec<f64> {
        let mut swells = vec![0.0; self.line.targets.len() + 1];
        zeros.for_each(|zero| self.add_zero(&mut swells, zero, 1.0));
        swells
    }
}

/// For one direction. Each list has an entry for each goal.
#[derive(Clone)]
pub struct Depths<'a> {
    circles: Circles<'a>,
    horizon: Horizon,
    degree: f64,
    /// A retired path's share is off by about its distance from its goal; all must stay unseen.
    margin: f64,
    /// Depths are measured against the radius, and swells on circles of the spacing.
    rescaling: f64,
    /// The least swells of f that were seen up to some times.
    seen: Vec<(f64, Vec<f64>)>,
    /// Those of the face, as far as it has been read.
    face: Vec<f64>,
    /// By how much the face can hide its own terms.
    sounded: Vec<f64>,
}

impl<'a> Depths<'a> {
    pub fn new(circles: Circles<'a>, horizon: Horizon, start: &[C64]) -> Self {
        let (goals, degree) = (circles.line.targets.len() + 1, start.len() as f64);
        let narrowness = (circles.radius / circles.spacing).ln();
        Self {
            circles,
            horizon,
            degree,
            margin: (4.0 * degree).ln(),
            rescaling: narrowness + 4f64.ln(),
            seen: vec![(0.0, circles.swells(start.iter().copied()))],
            face: vec![-degree * narrowness; goals],
            sounded: vec![0.0; goals],
        }
    }

    fn index(&self, goal: Fate) -> usize {
        match goal {
            Fate::Target(i) => i,
            _ => self.circles.line.targets.len(),
        }
    }

    pub fn required(&self, goal: Fate, time: f64, lost_bits: f64) -> f64 {
        let goal = self.index(goal);
        let latest = self
            .seen
            .partition_point(|(since, _)| *since <= time)
            .max(1)
            - 1;
        let hidden = self.seen[latest].1[goal] - self.face[goal] + self.rescaling;
        // While terms cancel, the path may follow a lower one steadily.
        let cancelled = self.horizon.cancellation(usize::MAX, lost_bits);
        self.horizon.depth(lost_bits) + cancelled.max(self.sounded[goal]) + self.margin.max(hidden)
    }

    /// Whether a path's depth cannot be due to terms that cancel for the moment. A product of m
    /// sums that are about to vanish gives it an acceleration of about its rate squared over m.
    pub fn is_steady(&self, rate: C64, acceleration: f64) -> bool {
        STEADINESS * self.degree * acceleration <= rate.norm_sqr()
    }

    /// Takes in a checkpoint.
    pub fn note(
        &mut self,
        time: f64,
        sightings: &[Sighting],
        reading: &Reading,
        hyperplanes: &[usize],
    ) {
        let circles = self.circles;
        let mut swells = circles.swells(sightings.iter().map(|path| path.position));
        let least = &self.seen[self.seen.len() - 1].1;
        if swells.iter().zip(least).any(|(now, least)| now < least) {
            swells
                .iter_mut()
                .zip(least)
                .for_each(|(now, least)| *now = now.min(*least));
            self.seen.push((time, swells));
        }
        let fated = sightings.iter().zip(&reading.fates);
        let resting = fated.filter(|(_, fate)| **fate == Fate::Elsewhere);
        self.face = circles.swells(resting.map(|(path, _)| path.position));
        for (i, (&target, &count)) in circles.line.targets.iter().zip(&reading.beta).enumerate() {
            let tracked = (count - i64::from(hyperplanes.contains(&i))).min(sightings.len() as i64);
            if tracked > 0 {
                circles.add_zero(&mut self.face, target, tracked as f64);
            }
        }
    }

    pub fn deepen(&mut self, goal: Fate, extra: f64) {
        let goal = self.index(goal);
        self.sounded[goal] = self.sounded[goal].max(extra);
    }

    /// Takes up again the paths that retired too soon, and tells whether there were any.
    pub fn reopen(&self, sightings: &mut [Sighting]) -> bool {
        let mut has_reopened = false;
        for path in sightings.iter_mut().filter(|path| path.is_at_goal()) {
            if path.depth + SLACK < self.required(path.goal, path.time, path.lost_bits) {
                (path.retired, has_reopened) = (None, true);
            }
        }
        has_reopened
    }
}
