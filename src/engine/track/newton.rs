//! When Newton's method has converged or failed. All sizes are binary logarithms, and relative.
//!
//! Late on a path the equations nearly vanish on a whole manifold, and tiny pivots say where on it
//! the path is. They can be trusted only very near that manifold. So the iteration works in levels:
//! it corrects with the pivots that it can trust until the next ones can be, and after a move along
//! the manifold it returns there. Each level converges quadratically from a coarse prediction, and
//! is judged by itself. A level that does not has other roots nearby.

use crate::engine::arith::lu::LEVEL_WIDTH;

/// A correction this far above the estimated rounding error is still taken for that error.
pub const NOISE_MARGIN: f64 = 7.0;
/// Corrections that stall within this distance of the estimated rounding error are that error too.
const STALL_MARGIN: f64 = 14.0;
/// A prediction that is worse than this is no evidence of being on the same path.
const WORST_PREDICTION: f64 = -5.0;
/// Near a cluster of roots a correction is at least half the last one, and a residual a quarter.
/// An iteration must gain clearly more than that in one of the two.
const CORRECTION_GAIN: f64 = 2.0;
const CLEAR_GAIN: f64 = 8.0;
/// Accepted points are this much more accurate than predictions, or their series would be noise.
const POINT_MARGIN: f64 = 24.0;

const MOST_LEVELS: usize = 8;
/// For each level, enough for quadratic convergence from the worst prediction to the top rung.
const ITERATIONS_A_LEVEL: u32 = 14;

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
    /// The same among the pivots that the correction uses.
    pub level: f64,
    /// The part of the correction that the pivots of that level make.
    pub share: f64,
    pub is_whole: bool,
    /// A bound on the second derivatives.
    pub bend: f64,
}

/// What the path so far leads one to expect.
#[derive(Clone, Copy, Debug, Default)]
pub struct Expectation {
    /// Of the prediction.
    pub tolerance: f64,
    /// No other root is nearer than `2^-crowding`, unless more than `familiar` bits are lost.
    pub crowding: f64,
    pub familiar: f64,
}

/// How the first correction at some level was followed up.
#[derive(Clone, Copy, Debug)]
pub struct Contraction {
    /// The least gain in bits. Rounding errors may make it a mere lower bound.
    pub gain: f64,
    pub is_exact: bool,
    /// What it shows about other roots, if the deepest level was seen to contract.
    pub crowding: Option<f64>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Visit {
    iterate: Iterate,
    is_first: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Newton {
    bits: f64,
    expected: Expectation,
    /// A correction below this is small enough, even if above the noise.
    goal: f64,
    pub iterations: u32,
    pub last: Iterate,
    /// The largest correction: the error of the prediction.
    pub error: f64,
    pub contraction: Option<Contraction>,
    crowding: f64,
    /// The latest iterate at each level, the deepest first.
    visits: [Visit; MOST_LEVELS],
    depth: usize,
    levels: u32,
}

impl Newton {
    pub fn new(bits: u32, expected: Expectation, accuracy: u32) -> Self {
        Self {
            bits: bits.into(),
            expected,
            goal: (expected.tolerance - POINT_MARGIN).min(-f64::from(accuracy)),
            error: f64::MIN,
            ..Self::default()
        }
    }

    /// Records an iterate, and returns the last one at its level unless a deeper one came since.
    fn visit(&mut self, iterate: Iterate) -> Option<Visit> {
        let level = |visit: &Visit| visit.iterate.level;
        self.depth = self.visits[..self.depth]
            .partition_point(|visit| level(visit) >= iterate.level - LEVEL_WIDTH);
        let earlier = self.visits[..self.depth]
            .last()
            .copied()
            .filter(|visit| level(visit) <= iterate.level + LEVEL_WIDTH);
        let is_first = self.depth == 0;
        self.levels += u32::from(is_first);
        self.depth = (self.depth + usize::from(earlier.is_none())).min(MOST_LEVELS);
        self.visits[self.depth - 1] = Visit { iterate, is_first };
        earlier
    }

    fn measure(&mut self, earlier: Visit, now: Iterate) {
        let floor = now.level - self.bits + NOISE_MARGIN;
        let (before, is_exact) = (earlier.iterate.correction, now.correction > floor);
        let gain = before - now.correction.max(floor);
        // A later gain that is no larger than the first shows that the first was luck.
        let is_setback = is_exact && gain < CLEAR_GAIN;
        if before > floor && (earlier.is_first || is_setback) {
            // Only a move along the weak directions tells of other roots that way.
            let shown = now.correction.max(floor) - 2.0 * earlier.iterate.share;
            self.crowding = self
                .crowding
                .max(shown.min((now.level + now.bend).max(-before - gain)));
            let least = self
                .contraction
                .filter(|least| (!least.is_exact, least.gain) < (!is_exact, gain));
            let crowding = now.is_whole.then_some(self.crowding);
            self.contraction = Some(Contraction {
                crowding,
                ..least.unwrap_or(Contraction {
                    gain,
                    is_exact,
                    crowding,
                })
            });
        }
    }

    pub fn judge(&mut self, iterate: Iterate) -> Verdict {
        let [condition, level, bend] =
            [iterate.condition, iterate.level, iterate.bend].map(|size| size.clamp(0.0, self.bits));
        let Iterate {
            residual,
            correction,
            is_whole,
            ..
        } = iterate;
        self.last = Iterate {
            condition,
            level,
            bend,
            ..iterate
        };
        self.iterations += 1;
        self.error = self.error.max(correction);
        let earlier = self.visit(self.last);
        let noise = level - self.bits;
        // Neighbouring roots are no nearer than the condition and the second derivatives allow.
        let nearest = -level - bend;
        let basin = if -nearest > self.expected.familiar {
            nearest
        } else {
            nearest.max(-self.expected.crowding).min(-bend)
        };
        let is_at_noise = residual <= STALL_MARGIN - self.bits;
        if noise + STALL_MARGIN > basin.min(WORST_PREDICTION) || !is_whole && is_at_noise {
            return Verdict::Imprecise;
        }
        let gain = earlier.map(|earlier| earlier.iterate.correction - correction);
        let has_stalled = earlier.is_some_and(|earlier| {
            gain < Some(CORRECTION_GAIN) && earlier.iterate.residual - residual < CLEAR_GAIN
        });
        if let Some(earlier) = earlier {
            self.measure(earlier, self.last);
        }
        let has_contracted =
            earlier.is_some_and(|earlier| earlier.iterate.share - correction >= CLEAR_GAIN);
        let goal = if has_contracted {
            self.goal
        } else {
            self.goal.min(nearest - STALL_MARGIN)
        };
        let floor = noise
            + if has_stalled {
                STALL_MARGIN
            } else {
                NOISE_MARGIN
            };
        // Off the solutions by more than the smallest pivot, the Jacobian and the series are wrong.
        let is_on_path = is_whole && (is_at_noise || residual <= self.goal - condition);
        if is_on_path
            && correction <= goal.max(floor.min(self.expected.tolerance - CORRECTION_GAIN))
        {
            Verdict::Converged
        } else if has_stalled && correction <= floor {
            Verdict::Imprecise
        } else if has_stalled
            || correction > WORST_PREDICTION
            || self.iterations >= ITERATIONS_A_LEVEL * self.levels.min(4)
        {
            Verdict::Diverged
        } else {
            Verdict::Continue
        }
    }
}
