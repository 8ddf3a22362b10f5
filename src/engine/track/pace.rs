//! The choice of step, order and precision for one path. Sizes are binary logarithms.
//!
//! The prediction must land where Newton's method converges, within 1/ω of the path, and rounding
//! errors, magnified by the condition number, must stay well inside that distance (after Timme,
//! "Mixed precision path tracking for polynomial homotopy continuation").

use super::newton::Newton;
use super::settings::TrackerSettings;
use super::tape::Cost;

/// The first Newton iteration should gain this many bits.
const SAFETY: f64 = 5.0;
/// Rounding errors stay this far below the tolerance of the prediction.
const HEADROOM: f64 = 16.0;
/// A series says little about what is negligible now and grows, so steps grow no faster than this.
const GROWTH: f64 = 4.0;
/// Exponents make second derivatives this much larger than their bound, at the most.
const DEGREE_BITS: f64 = 20.0;
const LEAST_ORDER: usize = 6;

#[derive(Clone, Copy, Debug)]
pub struct Pace {
    pub rung: usize,
    /// Of the next series.
    pub order: usize,
    condition: f64,
    bend: f64,
    curvature: f64,
    /// By how much the curvature rose in the last step; the next is expected to do the same.
    trend: f64,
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
            trend: 0.0,
            longest_step: f64::INFINITY,
        }
    }
}

impl Pace {
    pub fn restarted(self) -> Self {
        Self {
            longest_step: f64::INFINITY,
            trend: 0.0,
            ..self
        }
    }

    pub fn tolerance(&self, settings: &TrackerSettings) -> f64 {
        settings
            .log2_tolerance()
            .min(-self.curvature - self.trend - SAFETY)
    }

    pub fn lost_bits(&self) -> f64 {
        self.condition + self.curvature
    }

    /// For tracking on, when the drives have grown or shrunk by `exp(reach)`.
    pub fn bits_to_track(&self, settings: &TrackerSettings, reach: f64) -> f64 {
        // The square of the noise, too, must stay far below the smallest pivot.
        let margin = (-self.tolerance(settings)).max((self.condition + self.bend) / 2.0 + 6.0);
        self.condition.max(reach.max(1.0).log2()) + margin + HEADROOM
    }

    pub fn bits_for_accuracy(&self, accuracy: u32, reach: f64) -> f64 {
        self.condition.max(reach.max(1.0).log2()) + f64::from(accuracy) + 8.0
    }

    /// The longest step that some truncation of the series allows, and that truncation. Orders
    /// that are mere rounding noise allow only short steps, and so drop out.
    ///
    /// The next series goes somewhat beyond the order that gave the most step for its cost.
    pub fn choose_step(
        &mut self,
        settings: &TrackerSettings,
        cost: Cost,
        sizes: &[f64],
    ) -> (f64, usize) {
        let tolerance = self.tolerance(settings);
        let longest = self
            .longest_step
            .min(settings.max_step.unwrap_or(f64::INFINITY));
        let (mut best, mut thriftiest) = ((0.0, 1), (0.0, 1));
        for (order, size) in sizes.iter().enumerate().skip(2) {
            let step = ((tolerance - size) / order as f64)
                .clamp(-1000.0, 1000.0)
                .exp2();
            if step > best.0 {
                best = (step, order);
            }
            let yield_ = step.min(longest) / cost.of_step(order) as f64;
            if yield_ > thriftiest.0 {
                thriftiest = (yield_, order);
            }
        }
        let is_short = thriftiest.1 + 1 == sizes.len();
        self.order = if is_short {
            thriftiest.1 + thriftiest.1 / 3
        } else {
            (thriftiest.1 + 1).max(self.order * 3 / 4)
        }
        .max(LEAST_ORDER);
        (best.0.min(longest), best.1)
    }

    pub fn start(&mut self, newton: &Newton) {
        (self.condition, self.bend) = (newton.last.condition, newton.last.bend);
        self.curvature = self.curvature.max(self.bend);
    }

    /// `intended` is the step before it was cut to land on the end.
    pub fn accept(&mut self, newton: &Newton, intended: f64) {
        let earlier = self.curvature;
        self.curvature = newton
            .curvature(earlier)
            .min(newton.last.condition + newton.last.bend + DEGREE_BITS)
            .max(0.0);
        self.start(newton);
        self.trend = (self.curvature - earlier).clamp(0.0, 4.0 + earlier / 8.0);
        self.longest_step = GROWTH * intended;
    }

    pub fn reject(&mut self, newton: &Newton, step: f64) {
        if newton.has_iterated() {
            // A good prediction that does not converge: the basin is smaller than its error.
            self.curvature = self.curvature.max(-newton.first);
        }
        self.longest_step = step / 2.0;
    }
}
