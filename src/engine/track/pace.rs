//! The choice of step, order and precision for one path. Sizes are binary logarithms.
//!
//! The prediction must land where Newton's method converges, and rounding errors, magnified by
//! the condition number, must stay well inside that basin (after Timme, "Mixed precision path
//! tracking for polynomial homotopy continuation"). How large the basin is, in terms of the
//! series' own estimate of its error, is learnt from how each correction went.

use super::forecast::{Demand, Step, Tolerance};
use super::newton::{Contraction, Expectation, Newton};
use super::settings::TrackerSettings;
use crate::engine::arith::rough;

/// The first Newton iteration should gain this many bits.
const SAFETY: f64 = 5.0;
/// A prediction's error must be this many bits below the distance to other roots, unless the first
/// iteration gains more than a prediction that was meant for another root would by luck.
const LEAST_SAFETY: f64 = 2.0;
const LUCKY_GAIN: f64 = 10.0;
/// Rounding errors stay this far below the tolerance of the prediction.
const HEADROOM: f64 = 16.0;
/// The headroom allows for a step over which an exponent grows by so many bits.
const FREE_REACH: f64 = 6.0;
/// A series says little about what is negligible now and grows, so steps grow no faster than this.
const GROWTH: f64 = 4.0;
/// Exponents make the basin this much smaller than the other estimates allow, at the most.
const DEGREE_BITS: f64 = 20.0;
/// Lanes pay for the highest order among them, so a lower one seldom saves anything.
pub const LEAST_ORDER: usize = 8;
pub const MOST_ORDER: usize = 96;

#[derive(Clone, Copy, Debug)]
pub struct Pace {
    pub rung: usize,
    /// Of the next series.
    pub order: usize,
    condition: f64,
    bend: f64,
    /// A prediction whose estimated error is 2^-curvature is at the edge of the basin.
    curvature: f64,
    /// No other root is nearer than 2^-crowding. It grows with the condition unless shown not to.
    crowding: f64,
    /// Of Newton's method in the last step.
    iterations: u32,
    /// By how many bits the basin shrinks in unit time.
    slope: f64,
    longest_step: f64,
}

impl Default for Pace {
    fn default() -> Self {
        Self {
            rung: 0,
            order: LEAST_ORDER,
            condition: 0.0,
            bend: 0.0,
            curvature: 0.0,
            crowding: 0.0,
            iterations: 3,
            slope: 0.0,
            longest_step: f64::INFINITY,
        }
    }
}

impl Pace {
    pub fn restarted(self) -> Self {
        Self {
            longest_step: f64::INFINITY,
            slope: 0.0,
            ..self
        }
    }

    fn tolerance(&self, settings: &TrackerSettings) -> Tolerance {
        Tolerance {
            loosest: settings.log2_tolerance(),
            basin: -self.curvature - SAFETY,
            slope: self.slope,
            most_shrinkage: self.stride_bits(),
        }
    }

    pub fn lost_bits(&self) -> f64 {
        self.condition + self.crowding
    }

    pub fn expectation(&self, settings: &TrackerSettings, step: f64) -> Expectation {
        let tolerance = self.tolerance(settings);
        Expectation {
            tolerance: tolerance.at(step),
            crowding: self.crowding + tolerance.shrinkage(step),
            familiar: self.familiar_bits(),
        }
    }

    /// By how much the conditioning may worsen in one step.
    fn stride_bits(&self) -> f64 {
        12.0 + (self.condition + self.bend) / 3.0
    }

    pub fn familiar_bits(&self) -> f64 {
        self.condition + self.bend + 1.5 * self.stride_bits()
    }

    /// For tracking on, when the drives' exponents have grown to `reach`.
    pub fn bits_to_track(&self, settings: &TrackerSettings, reach: f64) -> f64 {
        let expected = self.expectation(settings, self.longest_step.min(f64::MAX) / GROWTH);
        let margin = (-expected.tolerance).max(expected.crowding + SAFETY);
        self.condition.max(Self::series_bits(reach)) + margin + HEADROOM
    }

    /// Rates that cancel leave their square times the point's error in the series' second term.
    fn series_bits(reach: f64) -> f64 {
        let bits = rough::scalar_log2(reach.max(1.0));
        bits.max(2.0 * bits - FREE_REACH)
    }

    /// The correct bits that a point needs, if its series is to allow steps as long as `reach`.
    pub fn accuracy_to_track(reach: f64) -> u32 {
        (Self::series_bits(reach) + HEADROOM) as u32
    }

    pub fn bits_for_accuracy(&self, accuracy: u32, reach: f64) -> f64 {
        self.condition.max(rough::scalar_log2(reach.max(1.0))) + f64::from(accuracy) + 8.0
    }

    pub fn demand(&self, settings: &TrackerSettings, expanded: usize, remaining: f64) -> Demand {
        let longest = settings.max_step.unwrap_or(f64::INFINITY);
        Demand {
            tolerance: self.tolerance(settings),
            longest: self.longest_step.min(longest),
            remaining,
            expanded,
            iterations: self.iterations,
        }
    }

    /// The next series goes somewhat beyond the order that gave the most step for its cost.
    pub fn choose_order(&mut self, step: &Step, expanded: usize) {
        let best = step.thrifty_order;
        self.order = if best == expanded {
            best + best / 3
        } else {
            (best + 1).max(self.order * 3 / 4)
        }
        .max(LEAST_ORDER);
    }

    /// Whether Newton's method found other roots so near that the prediction may have been meant
    /// for one of them, however well it then converged.
    pub fn is_ambiguous(newton: &Newton, step: &Step) -> bool {
        let error = step.error.max(newton.error);
        newton.contraction.is_some_and(|seen| {
            seen.is_exact
                && seen.gain < LUCKY_GAIN
                && seen
                    .crowding
                    .is_some_and(|crowding| error + crowding > -LEAST_SAFETY)
        })
    }

    pub fn start(&mut self, newton: &Newton) {
        let worst = newton.last.condition + newton.last.bend;
        let assumed = (self.crowding + (worst - self.condition - self.bend).max(0.0)).min(worst);
        self.crowding = match newton.contraction {
            Some(Contraction {
                crowding: Some(shown),
                is_exact: true,
                ..
            }) => shown.min(worst + DEGREE_BITS),
            Some(Contraction {
                crowding: Some(bound),
                ..
            }) => bound.min(assumed),
            _ => assumed,
        }
        .max(newton.last.bend);
        (self.condition, self.bend) = (newton.last.condition, newton.last.bend);
        self.curvature = self.curvature.min(worst + DEGREE_BITS).max(self.bend);
    }

    pub fn accept(&mut self, settings: &TrackerSettings, newton: &Newton, step: &Step) {
        let length = step.length;
        let shrinkage = self.tolerance(settings).shrinkage(length);
        let worsening = newton.last.condition + newton.last.bend - self.condition - self.bend;
        let (before, expected) = (self.crowding, self.curvature + shrinkage);
        self.curvature = match newton.contraction {
            None => expected,
            Some(Contraction { gain, is_exact, .. }) => {
                // An estimate that is far too low says nothing while the path is well conditioned.
                let error = newton
                    .error
                    .min(step.error.max(newton.error - self.condition));
                let measured = -error - gain.min(-newton.error);
                // A basin that was once too small is trusted again only bit by bit.
                if is_exact {
                    measured
                } else {
                    measured.min(expected)
                }
                .max(expected - 2.0 - expected / 4.0)
            }
        };
        self.start(newton);
        self.iterations = newton.iterations.max(3);
        self.slope = 0.0;
        self.longest_step = GROWTH * step.allowed;
        // The estimates wander by a bit or two as the pivots change.
        if worsening > 2.0 {
            let share = (self.crowding / (self.condition + self.bend))
                .max((self.crowding - before) / worsening);
            self.slope = worsening / length * share.min(1.0);
            self.longest_step = self
                .longest_step
                .min(length * self.stride_bits() / worsening);
        }
    }

    /// After a step that was too long by this factor for a hidden term. Rates change along the way,
    /// so it aims a little short.
    pub fn shorten(&mut self, length: f64, overshoot: f64) {
        self.longest_step = 0.9 * length / overshoot;
    }

    pub fn reject(&mut self, newton: &Newton, step: &Step) {
        let length = step.length;
        // Where nothing is ill conditioned, the series has merely missed a term that grows.
        let blamed = (-step.error).min(self.curvature + self.condition / 3.0);
        let stalled_at = newton.contraction.map_or(0.0, |_| -newton.error);
        self.curvature = self.curvature.max(blamed).max(stalled_at);
        self.longest_step = length / 2.0;
    }
}
