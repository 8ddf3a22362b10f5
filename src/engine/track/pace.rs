//! The choice of step, order and precision for one path. Sizes are binary logarithms.
//!
//! The prediction must land where Newton's method converges, within 1/ω of the path, and rounding
//! errors, magnified by the condition number, must stay well inside that distance (after Timme,
//! "Mixed precision path tracking for polynomial homotopy continuation").

use super::newton::Newton;
use super::settings::TrackerSettings;

/// The first Newton iteration should gain this many bits.
const SAFETY: f64 = 5.0;
/// Rounding errors stay this far below the tolerance of the prediction.
const HEADROOM: f64 = 16.0;
/// A series says little about what is negligible now and grows, so steps grow no faster than this.
const GROWTH: f64 = 4.0;
/// Exponents make second derivatives this much larger than their bound, at the most.
const DEGREE_BITS: f64 = 20.0;

#[derive(Clone, Copy, Debug)]
pub struct Pace {
    pub rung: usize,
    condition: f64,
    curvature: f64,
    /// By how much the curvature rose in the last step; the next is expected to do the same.
    trend: f64,
    longest_step: f64,
}

impl Default for Pace {
    fn default() -> Self {
        Self {
            rung: 0,
            condition: 0.0,
            curvature: 0.0,
            trend: 0.0,
            longest_step: f64::INFINITY,
        }
    }
}

/// The order at which a step is cheapest for its length, when cost grows between linearly and
/// quadratically with the order.
pub fn order_for(tolerance: f64) -> usize {
    (3.0 - 0.35 * tolerance) as usize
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
        self.condition.max(reach.max(1.0).log2()) - self.tolerance(settings) + HEADROOM
    }

    pub fn bits_for_accuracy(&self, accuracy: u32, reach: f64) -> f64 {
        self.condition + reach.max(1.0).log2() + f64::from(accuracy) + 8.0
    }

    /// The longest step that some truncation of the series allows, and that truncation. Orders
    /// that are mere rounding noise allow only short steps, and so drop out.
    pub fn choose_step(
        &self,
        settings: &TrackerSettings,
        sizes: impl Iterator<Item = f64>,
    ) -> (f64, usize) {
        let tolerance = self.tolerance(settings);
        let mut best = (f64::MIN, 1);
        for (order, size) in sizes.enumerate().skip(2) {
            let step = (tolerance - size) / order as f64;
            if step > best.0 {
                best = (step, order);
            }
        }
        (
            best.0
                .min(1000.0)
                .exp2()
                .min(self.longest_step)
                .min(settings.max_step.unwrap_or(f64::INFINITY)),
            best.1,
        )
    }

    pub fn start(&mut self, newton: &Newton) {
        self.condition = newton.condition;
        self.curvature = self
            .curvature
            .max(newton.curvature.unwrap_or(0.0))
            .max(newton.bend);
    }

    /// `intended` is the step before it was cut to land on the end.
    pub fn accept(&mut self, newton: &Newton, intended: f64) {
        let curvature = newton
            .curvature
            .unwrap_or(self.curvature.min(newton.curvature_bound))
            .min(newton.condition + newton.bend + DEGREE_BITS)
            .max(newton.bend);
        self.trend = (curvature - self.curvature).clamp(0.0, 4.0 + self.curvature / 8.0);
        self.curvature = curvature;
        self.condition = newton.condition;
        self.longest_step = GROWTH * intended;
    }

    pub fn reject(&mut self, newton: &Newton, step: f64) {
        if newton.curvature.is_some() {
            // A good prediction that does not converge: the basin is smaller than its error.
            self.curvature = self.curvature.max(-newton.first);
        }
        self.longest_step = step / 2.0;
    }
}
