//! How small a coefficient of f can be against another, which is how far tracking must go.
//!
//! Sizes are natural logarithms. The bound is met in full while that costs few bits. Weaker
//! ones take its place where the paths have lost more bits than the constants can explain.

use std::f64::consts::{LN_2, LN_10};

use super::options::QueryOptions;
use crate::engine::witness::Scale;

/// Digits of evidence beyond the size of the input, unless the query asks for more.
const CERTAINTY: u32 = 4;
/// Up to this many lost bits, going on for twice as long costs a step or two in doubles.
const FREE_BITS: f64 = 20.0;
/// Beyond this many lost bits, and a multiple of the height, doubles no longer track a path.
const CHEAP_BITS: f64 = 40.0;
/// Beyond this many more, four doubles no longer do, and a step costs hundreds of times more.
const AFFORDABLE_BITS: f64 = 110.0;

#[derive(Clone, Copy, Debug)]
pub struct Horizon {
    /// Elimination can multiply the heights of the input by the degree, and what collecting terms
    /// adds to them too.
    widest: f64,
    /// Without the latter.
    full: f64,
    /// With the degree of the polynomials in the place of that of the image.
    middle: f64,
    /// With neither.
    least: f64,
    /// How nearly two terms can cancel by chance.
    chance: f64,
    /// Each factor of a product that is a sum adds a bit or more to the size of an equation.
    most_factors: usize,
    cheap_bits: f64,
    affordable_bits: f64,
}

impl Horizon {
    /// `tilt` is the largest log |y_i| at the base point.
    pub fn new(scale: Scale, degree: usize, tilt: f64, options: &QueryOptions) -> Self {
        let digits = options.certainty.unwrap_or(0).max(CERTAINTY) + 4 * options.scrutiny;
        let base = f64::from(digits) * LN_10 + f64::from(scale.terms) * LN_2 + tilt * degree as f64;
        let (height, total) = (f64::from(scale.height), f64::from(scale.total_height));
        let full = if scale.is_direct {
            height
        } else {
            total * degree as f64
        };
        let cheap_bits = (CHEAP_BITS + 4.0 * height) * f64::from(1 + options.scrutiny);
        let (powers, most_factors) = if scale.is_direct {
            (0, degree.min(scale.terms as usize + scale.height as usize))
        } else {
            (degree.saturating_sub(1), degree)
        };
        Self {
            widest: base + (full + f64::from(scale.terms) * powers as f64) * LN_2,
            chance: f64::from(digits) * LN_10,
            most_factors,
            full: base + full * LN_2,
            middle: base
                + full.min(total.max(2.0 * height) * f64::from(scale.degree.max(1))) * LN_2,
            least: base + full.min(total.max(2.0 * height)) * LN_2,
            cheap_bits,
            affordable_bits: cheap_bits + AFFORDABLE_BITS,
        }
    }

    /// For a further attempt, which may be needed because the first gave up on the full bound too soon.
    pub fn more_patient(self, retries: u32) -> Self {
        Self {
            affordable_bits: self.affordable_bits * f64::from(1 << retries),
            ..self
        }
    }

    fn is_free(self, lost_bits: f64) -> bool {
        lost_bits <= FREE_BITS
    }

    /// How small a sum can be against its terms, if it is a product of at most so many factors.
    pub fn cancellation(self, factors: usize, lost_bits: f64) -> f64 {
        if self.is_free(lost_bits) {
            self.chance * factors.min(self.most_factors) as f64
        } else {
            0.0
        }
    }

    pub fn is_costly(self, lost_bits: f64) -> bool {
        lost_bits > self.cheap_bits
    }

    /// How near its goal a path must be. A coefficient is small by the degree's factor because it
    /// is a product over many paths, each of which is only as deep as the input's constants.
    pub fn depth(self, lost_bits: f64) -> f64 {
        let weight = self.weight(lost_bits);
        if self.is_costly(lost_bits) {
            self.middle.min(weight)
        } else {
            weight
        }
    }

    /// How far below the others a term must be shown to lie.
    pub fn weight(self, lost_bits: f64) -> f64 {
        if self.is_free(lost_bits) {
            self.widest
        } else {
            self.edge_weight(lost_bits)
        }
    }

    /// The same for a term off the line of a known face. A smaller one leaves paths at rest next to
    /// a goal, and is seen by them.
    pub fn edge_weight(self, lost_bits: f64) -> f64 {
        if lost_bits > self.affordable_bits {
            self.least
        } else {
            self.full
        }
    }
}
