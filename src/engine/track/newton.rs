//! When Newton's method has converged or failed. All sizes are binary logarithms, and relative.

/// A correction this far above the estimated rounding error is still taken for that error.
const NOISE_MARGIN: f64 = 7.0;
/// Corrections that stall within this distance of the estimated rounding error are that error too.
const STALL_MARGIN: f64 = 14.0;
/// A prediction that is worse than this is no evidence of being on the same path.
const WORST_PREDICTION: f64 = -5.0;
/// Near a cluster of roots a correction is at least half the last one, and a residual a quarter.
/// An iteration must gain clearly more than that in one of the two.
const CORRECTION_GAIN: f64 = 2.0;
const RESIDUAL_GAIN: f64 = 8.0;
/// Accepted points are this much more accurate than predictions, or their series would be noise.
const POINT_MARGIN: f64 = 36.0;
/// Enough for quadratic convergence from the worst prediction to the top of the ladder.
const MOST_ITERATIONS: u32 = 14;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Continue,
    Converged,
    Diverged,
    /// Rounding errors are too large to tell.
    Imprecise,
}

/// What one linearisation shows of one lane.
#[derive(Clone, Copy, Debug, Default)]
pub struct Iterate {
    pub residual: f64,
    pub correction: f64,
    /// Of the smallest pivot's inverse.
    pub condition: f64,
    /// A bound on the second derivatives.
    pub bend: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Newton {
    bits: f64,
    /// Of the prediction: about the radius of the basin.
    tolerance: f64,
    /// A correction below this is small enough, even if above the noise.
    goal: f64,
    /// Up to this many lost bits, the earlier steps vouch for the size of the basin.
    familiar: f64,
    iterations: u32,
    pub last: Iterate,
    /// The first correction: the error of the prediction.
    pub first: f64,
    second: f64,
}

impl Newton {
    pub fn new(bits: u32, tolerance: f64, accuracy: u32, familiar: f64) -> Self {
        let goal = (tolerance - POINT_MARGIN).min(-f64::from(accuracy));
        Self {
            bits: bits.into(),
            tolerance,
            goal,
            familiar,
            iterations: 0,
            last: Iterate::default(),
            first: 0.0,
            second: 0.0,
        }
    }

    /// The bits that the first iteration gained, had convergence been quadratic from the start,
    /// and whether that is exact or, because of rounding errors, only a lower bound.
    pub fn gain(&self) -> Option<(f64, bool)> {
        let floor = self.last.condition - self.bits + NOISE_MARGIN;
        let overall = (self.first - self.last.correction.max(floor))
            / f64::from((1 << self.iterations.checked_sub(1)?) - 1);
        // Later iterations that gained less than the first promised count against it.
        let first = (self.first - self.second.max(floor)).min(3.0 * overall);
        (self.iterations > 1).then_some((
            first.max(overall),
            self.iterations > 2 || self.second > floor,
        ))
    }

    pub fn judge(&mut self, iterate: Iterate) -> Verdict {
        let Iterate {
            residual,
            correction,
            ..
        } = iterate;
        let (condition, bend) = (
            iterate.condition.clamp(0.0, self.bits),
            iterate.bend.clamp(0.0, self.bits),
        );
        let previous = std::mem::replace(
            &mut self.last,
            Iterate {
                condition,
                bend,
                ..iterate
            },
        );
        let noise = condition - self.bits;
        self.iterations += 1;
        if self.iterations == 1 {
            self.first = correction;
        } else if self.iterations == 2 {
            self.second = correction;
        }
        // The basin may be as small as 2^-(condition + bend). It is seldom below the root of that.
        let basin = if condition + bend > self.familiar {
            -condition - bend
        } else {
            -bend.max((condition + bend) / 2.0)
        };
        if noise + STALL_MARGIN > basin.min(WORST_PREDICTION) {
            return Verdict::Imprecise;
        }
        // Neighbouring roots are no nearer than the condition and the second derivatives allow.
        let goal = self.goal.min(-condition - bend - STALL_MARGIN);
        // Off the solutions by more than the smallest pivot, the Jacobian and the series are wrong.
        // A correction that is mere noise leaves its square in the residual.
        let is_on_path = residual
            <= (goal - condition)
                .max(STALL_MARGIN - self.bits)
                .max(2.0 * (noise + NOISE_MARGIN) + bend);
        let has_stalled = self.iterations > 1
            && correction > previous.correction - CORRECTION_GAIN
            && residual > previous.residual - RESIDUAL_GAIN;
        let floor = (noise
            + if has_stalled {
                STALL_MARGIN
            } else {
                NOISE_MARGIN
            })
        .min(self.tolerance - CORRECTION_GAIN);
        if is_on_path && correction <= goal.max(floor) {
            Verdict::Converged
        } else if has_stalled || correction > WORST_PREDICTION || self.iterations >= MOST_ITERATIONS
        {
            Verdict::Diverged
        } else {
            Verdict::Continue
        }
    }
}
