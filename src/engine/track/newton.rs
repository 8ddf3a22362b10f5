//! When Newton's method has converged or failed. All sizes are binary logarithms, and relative.

/// A correction this far above the estimated rounding error is still taken for that error.
const NOISE_MARGIN: f64 = 7.0;
/// Corrections that stall within this distance of the estimated rounding error are that error too.
const STALL_MARGIN: f64 = 14.0;
/// A prediction that is worse than this is no evidence of being on the same path.
const WORST_PREDICTION: f64 = -5.0;
/// Each correction must be at most a quarter of the last, which no neighbouring root allows.
const CONTRACTION: f64 = -2.0;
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

#[derive(Clone, Copy, Debug)]
pub struct Newton {
    bits: f64,
    /// A correction below this is small enough, even if above the noise.
    goal: f64,
    iterations: u32,
    last: f64,
    /// The first correction: the error of the prediction.
    pub first: f64,
    /// The Lipschitz constant ω of the Jacobian, from |second| ≈ ω |first|², if noise let it show.
    pub curvature: Option<f64>,
    /// What ω is at most, if noise hid it.
    pub curvature_bound: f64,
    /// What ω is at least, judging by the second derivatives.
    pub bend: f64,
    pub condition: f64,
}

impl Newton {
    pub fn new(bits: u32, goal: f64) -> Self {
        Self {
            bits: bits.into(),
            goal,
            iterations: 0,
            last: 0.0,
            first: 0.0,
            curvature: None,
            curvature_bound: f64::MAX,
            bend: 0.0,
            condition: 0.0,
        }
    }

    pub fn judge(&mut self, correction: f64, pivot: f64, bend: f64) -> Verdict {
        self.iterations += 1;
        let previous = std::mem::replace(&mut self.last, correction);
        if self.iterations == 1 {
            self.first = correction;
        }
        self.condition = (-pivot).clamp(0.0, self.bits);
        let noise = self.condition - self.bits;
        self.bend = bend.clamp(0.0, self.bits);
        if noise + self.bend + STALL_MARGIN > WORST_PREDICTION {
            return Verdict::Imprecise;
        }
        if self.iterations == 2 {
            self.curvature_bound = correction.max(noise + NOISE_MARGIN) - 2.0 * previous;
            self.curvature = (correction > noise + NOISE_MARGIN).then_some(self.curvature_bound);
        }
        // Neighbouring roots are no nearer than the condition and the second derivatives allow.
        let goal = self.goal.min(-self.condition - self.bend - STALL_MARGIN);
        let stalled = self.iterations > 1 && correction > previous + CONTRACTION;
        if correction <= goal.max(noise + NOISE_MARGIN) {
            Verdict::Converged
        } else if stalled && self.first <= noise + STALL_MARGIN
            || stalled && self.iterations > 2 && correction <= noise + STALL_MARGIN
        {
            self.curvature = self.curvature.filter(|_| self.iterations > 2);
            Verdict::Converged
        } else if stalled || correction > WORST_PREDICTION || self.iterations >= MOST_ITERATIONS {
            Verdict::Diverged
        } else {
            Verdict::Continue
        }
    }
}
