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
    /// A correction below this is small enough, even if above the noise.
    goal: f64,
    iterations: u32,
    pub last: Iterate,
    /// The first correction: the error of the prediction.
    pub first: f64,
    /// The bits that the first iteration gained, or should have judging by the later ones.
    gain: Option<f64>,
    /// Whether rounding errors cut that gain short.
    is_gain_hidden: bool,
}

impl Newton {
    pub fn new(bits: u32, goal: f64) -> Self {
        Self {
            bits: bits.into(),
            goal,
            iterations: 0,
            last: Iterate::default(),
            first: 0.0,
            gain: None,
            is_gain_hidden: false,
        }
    }

    /// The Lipschitz constant ω of the Jacobian, from |second| ≈ ω |first|². Where noise hid it,
    /// `earlier` stands unless that is now known to be too large.
    pub fn curvature(&self, earlier: f64) -> f64 {
        match self.gain.map(|gain| -self.first - gain) {
            Some(bound) if self.is_gain_hidden => bound.min(earlier),
            Some(measured) => measured,
            None => earlier,
        }
    }

    pub fn has_iterated(&self) -> bool {
        self.iterations > 1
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
        } else {
            let gain = (previous.correction - correction.max(noise + NOISE_MARGIN))
                / f64::from(1 << (self.iterations - 2));
            if self.gain.is_none_or(|best| gain > best) {
                (self.gain, self.is_gain_hidden) = (Some(gain), correction <= noise + STALL_MARGIN);
            }
        }
        if noise + bend + STALL_MARGIN > WORST_PREDICTION {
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
        let has_stalled = self.has_iterated()
            && correction > previous.correction - CORRECTION_GAIN
            && residual > previous.residual - RESIDUAL_GAIN;
        if is_on_path
            && correction
                <= goal.max(
                    noise
                        + if has_stalled {
                            STALL_MARGIN
                        } else {
                            NOISE_MARGIN
                        },
                )
        {
            Verdict::Converged
        } else if has_stalled || correction > WORST_PREDICTION || self.iterations >= MOST_ITERATIONS
        {
            Verdict::Diverged
        } else {
            Verdict::Continue
        }
    }
}
