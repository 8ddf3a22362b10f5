//! The choice of step, order and precision for one path. Sizes are binary logarithms.
//!
//! The prediction must land where Newton's method converges, and rounding errors, magnified by
//! the condition number, must stay well inside that basin (after Timme, "Mixed precision path
//! tracking for polynomial homotopy continuation"). How large the basin is, in terms of the
//! series' own estimate of its error, is learnt from how each correction went.

use super::newton::{Contraction, Expectation, Newton};
use super::settings::TrackerSettings;
use super::tape::Cost;

/// The first Newton iteration should gain this many bits.
const SAFETY: f64 = 5.0;
/// A prediction's error must be this many bits below the distance to other roots, unless the first
/// iteration gains more than a prediction that was meant for another root would by luck.
const LEAST_SAFETY: f64 = 2.0;
const LUCKY_GAIN: f64 = 10.0;
/// Rounding errors stay this far below the tolerance of the prediction.
const HEADROOM: f64 = 16.0;
/// A series says little about what is negligible now and grows, so steps grow no faster than this.
const GROWTH: f64 = 4.0;
/// Exponents make the basin this much smaller than the other estimates allow, at the most.
const DEGREE_BITS: f64 = 20.0;
const LEAST_ORDER: usize = 6;
/// Next to a branch point the coefficients grow fast, and beyond this size doubles cannot hold them.
const OVERFLOW: f64 = 900.0;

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

#[derive(Clone, Copy, Debug, Default)]
pub struct Step {
    pub length: f64,
    /// The terms of the series to use, and the size of the last.
    pub order: usize,
    size: f64,
}

impl Step {
    /// The estimated error of the prediction, if the step is cut to this length.
    fn error(self, length: f64) -> f64 {
        self.size + self.order as f64 * length.log2()
    }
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

    /// For a prediction over this much time.
    fn tolerance(&self, settings: &TrackerSettings, step: f64) -> f64 {
        settings
            .log2_tolerance()
            .min(-self.curvature - self.shrinkage(step) - SAFETY)
    }

    pub fn lost_bits(&self) -> f64 {
        self.condition + self.crowding
    }

    pub fn expectation(&self, settings: &TrackerSettings, step: f64) -> Expectation {
        Expectation {
            tolerance: self.tolerance(settings, step),
            crowding: self.crowding + self.shrinkage(step),
            familiar: self.familiar_bits(),
        }
    }

    /// Of the basin over this much time.
    fn shrinkage(&self, step: f64) -> f64 {
        (self.slope * step).min(self.stride_bits())
    }

    /// By how much the conditioning may worsen in one step.
    fn stride_bits(&self) -> f64 {
        12.0 + (self.condition + self.bend) / 3.0
    }

    pub fn familiar_bits(&self) -> f64 {
        self.condition + self.bend + 1.5 * self.stride_bits()
    }

    /// For tracking on, when the drives have grown or shrunk by `exp(reach)`.
    pub fn bits_to_track(&self, settings: &TrackerSettings, reach: f64) -> f64 {
        let expected = self.expectation(settings, self.longest_step.min(f64::MAX) / GROWTH);
        let margin = (-expected.tolerance).max(expected.crowding + SAFETY);
        self.condition.max(reach.max(1.0).log2()) + margin + HEADROOM
    }

    pub fn bits_for_accuracy(&self, accuracy: u32, reach: f64) -> f64 {
        self.condition.max(reach.max(1.0).log2()) + f64::from(accuracy) + 8.0
    }

    /// The longest step that some truncation of the series allows. Orders that are mere rounding
    /// noise allow only short steps, and so drop out.
    ///
    /// The next series goes somewhat beyond the order that gave the most step for its cost.
    pub fn choose_step(&mut self, settings: &TrackerSettings, cost: Cost, sizes: &[f64]) -> Step {
        let longest = self
            .longest_step
            .min(settings.max_step.unwrap_or(f64::INFINITY));
        let (mut best, mut thriftiest) = (Step::default(), (0.0, 1));
        for (order, &size) in sizes
            .iter()
            .enumerate()
            .skip(2)
            .take_while(|(order, size)| *order == 2 || **size < OVERFLOW)
        {
            let allowed = |step: f64| {
                ((self.tolerance(settings, step) - size) / order as f64)
                    .clamp(-1000.0, 1000.0)
                    .exp2()
            };
            let mut length = allowed(0.0);
            if self.slope > 0.0 {
                // The basin shrinks during the step. The fixed point lies between the two guesses.
                for _ in 0..3 {
                    length = (length * allowed(length.min(longest))).sqrt();
                }
            }
            if length > best.length {
                best = Step {
                    length,
                    order,
                    size,
                };
            }
            let thrift = length.min(longest) / cost.of_step(order, self.iterations) as f64;
            if thrift > thriftiest.0 {
                thriftiest = (thrift, order);
            }
        }
        let is_short = thriftiest.1 + 1 == sizes.len();
        self.order = if is_short {
            thriftiest.1 + thriftiest.1 / 3
        } else {
            (thriftiest.1 + 1).max(self.order * 3 / 4)
        }
        .max(LEAST_ORDER);
        Step {
            length: best.length.min(longest),
            ..best
        }
    }

    /// Whether Newton's method found other roots so near that the prediction may have been meant
    /// for one of them, however well it then converged.
    pub fn is_ambiguous(newton: &Newton, step: Step, length: f64) -> bool {
        let error = step.error(length).max(newton.error);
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

    /// `length` is what the step was cut to, so as to land on the end.
    pub fn accept(&mut self, newton: &Newton, step: Step, length: f64) {
        let worsening = newton.last.condition + newton.last.bend - self.condition - self.bend;
        let (before, expected) = (self.crowding, self.curvature + self.shrinkage(length));
        self.curvature = match newton.contraction {
            None => expected,
            Some(Contraction { gain, is_exact, .. }) => {
                // An estimate that is far too low says nothing while the path is well conditioned.
                let error = newton
                    .error
                    .min(step.error(length).max(newton.error - self.condition));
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
        self.longest_step = GROWTH * step.length;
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

    pub fn reject(&mut self, newton: &Newton, step: Step, length: f64) {
        // Where nothing is ill conditioned, the series has merely missed a term that grows.
        let blamed = (-step.error(length)).min(self.curvature + self.condition / 3.0);
        let stalled_at = newton.contraction.map_or(0.0, |_| -newton.error);
        self.curvature = self.curvature.max(blamed).max(stalled_at);
        self.longest_step = length / 2.0;
    }
}
