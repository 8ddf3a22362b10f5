//! The choice of step, order and precision for one path. Sizes are binary logarithms.
//!
//! The prediction must land where Newton's method converges, and rounding errors, magnified by
//! the condition number, must stay well inside that basin (after Timme, "Mixed precision path
//! tracking for polynomial homotopy continuation"). How large the basin is, in terms of the
//! series' own estimate of its error, is learnt from how each correction went.

use super::fraction::{Fitter, Fraction};
use super::newton::{Contraction, Expectation, Newton};
use super::settings::TrackerSettings;
use super::tape::Cost;
use crate::engine::arith::{C64, rough};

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
pub const MOST_ORDER: usize = 96;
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
    /// What the length would be if the path did not end so soon.
    allowed: f64,
    /// The terms of the series to use, and their denominator if they have one.
    pub order: usize,
    pub fraction: Option<Fraction>,
    /// The estimated error of the prediction.
    error: f64,
}

/// The expansion of a path at its accepted point.
pub struct Series<'a> {
    /// Of the largest coefficient of each order, from zero.
    pub sizes: &'a [f64],
    /// Of all unknowns, order by order from one.
    pub coefficients: &'a [C64],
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
        self.condition.max(rough::log2(reach.max(1.0))) + margin + HEADROOM
    }

    pub fn bits_for_accuracy(&self, accuracy: u32, reach: f64) -> f64 {
        self.condition.max(rough::log2(reach.max(1.0))) + f64::from(accuracy) + 8.0
    }

    /// The longest step that a series allows, if it ends with a term of this order and size.
    fn reach(&self, settings: &TrackerSettings, order: usize, size: f64, longest: f64) -> f64 {
        let allowed = |step: f64| {
            ((self.tolerance(settings, step) - size) / order as f64).clamp(-1000.0, 1000.0)
        };
        let mut length = allowed(0.0);
        if self.slope > 0.0 {
            // The basin shrinks during the step. The fixed point lies between the two guesses.
            for _ in 0..3 {
                length = (length + allowed(rough::exp2(length).min(longest))) / 2.0;
            }
        }
        rough::exp2(length)
    }

    /// The longest step that some truncation of the series allows, or its fraction. Orders that are
    /// mere rounding noise allow only short steps, and so drop out.
    pub fn choose_step(
        &mut self,
        settings: &TrackerSettings,
        cost: Cost,
        (series, fitter): (Series<'_>, &mut Fitter),
        remaining: f64,
    ) -> Step {
        let Series {
            sizes,
            coefficients,
        } = series;
        let longest = self
            .longest_step
            .min(settings.max_step.unwrap_or(f64::INFINITY));
        let (mut lengths, mut order) = ([0.0; MOST_ORDER + 1], 2);
        for k in (2..sizes.len()).take_while(|&k| k == 2 || sizes[k] < OVERFLOW) {
            lengths[k] = self.reach(settings, k, sizes[k], longest);
            if lengths[k] > lengths[order] {
                order = k;
            }
        }
        let (plain, unknowns) = (lengths[order], coefficients.len() / (sizes.len() - 1));
        let fraction = (plain < longest.min(remaining))
            .then(|| fitter.fit(&coefficients[..order * unknowns], &sizes[..=order]))
            .flatten();
        let allowed = fraction.map_or(plain.min(longest), |fraction| {
            fraction.reach(plain, longest, |step| self.tolerance(settings, step))
        });
        self.choose_order(
            cost,
            &lengths[..sizes.len()],
            (allowed / plain).max(1.0),
            longest,
        );
        let length = if remaining <= allowed {
            remaining
        } else {
            allowed.min(remaining / 2.0)
        };
        let fraction = fraction.filter(|_| length > plain);
        let size = fraction.map_or(sizes[order], |fraction| fraction.size_at(length));
        Step {
            length,
            allowed,
            order,
            fraction,
            error: size + order as f64 * rough::log2(length),
        }
    }

    /// The next series goes somewhat beyond the order that gives the most step for its cost.
    /// `gain` is that of the fraction over the series.
    fn choose_order(&mut self, cost: Cost, lengths: &[f64], gain: f64, longest: f64) {
        let (mut best, mut most) = (1, 0.0);
        for (order, length) in lengths.iter().enumerate().skip(2) {
            let thrift = (length * gain).min(longest) / cost.of_step(order, self.iterations) as f64;
            if thrift > most {
                (best, most) = (order, thrift);
            }
        }
        self.order = if best + 1 == lengths.len() {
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

    pub fn accept(&mut self, newton: &Newton, step: &Step) {
        let length = step.length;
        let worsening = newton.last.condition + newton.last.bend - self.condition - self.bend;
        let (before, expected) = (self.crowding, self.curvature + self.shrinkage(length));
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
