//! What coefficients with a known error are: zeros, fractions, or just numbers.

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use crate::engine::arith::big::Big;
use crate::engine::arith::exact::Exact;
use crate::engine::control::{Cancelled, Control};

/// The error was measured on a few random points, where it may have happened to be small.
const ERROR_MARGIN_BITS: f64 = 8.0;
/// A fraction must be this much shorter than the error allows, which a random number's rarely is.
const SPARE_BITS: i64 = 12;
/// A double's, and some to round it by.
const DOUBLE_BITS: f64 = 56.0;

pub struct Estimate {
    /// The largest is 1.
    coefficients: Vec<Big>,
    /// Relative to the sum of their sizes.
    pub log2_error: f64,
    /// log2 of a bound on the error of each.
    noise: f64,
}

pub fn largest(values: &[Big]) -> usize {
    let sizes = values.iter().map(Big::log2).enumerate();
    let largest = sizes.max_by(|a, b| a.1.total_cmp(&b.1));
    largest.map_or(0, |(place, _)| place)
}

pub fn log2_sum_of_sizes(values: &[Big]) -> f64 {
    let top = values[largest(values)].log2();
    let sum: f64 = values.iter().map(|value| (value.log2() - top).exp2()).sum();
    top + sum.log2()
}

impl Estimate {
    pub fn new(coefficients: &[Big], log2_error: f64, bits: u32) -> Self {
        let factor = coefficients[largest(coefficients)].recip(bits);
        let coefficients: Vec<Big> = coefficients.iter().map(|c| c.mul(&factor, bits)).collect();
        Self {
            noise: (log2_error + log2_sum_of_sizes(&coefficients) + ERROR_MARGIN_BITS).ceil(),
            coefficients,
            log2_error,
        }
    }

    pub fn is_noise(&self, place: usize) -> bool {
        self.coefficients[place].log2() <= self.noise
    }

    /// Gaussian rationals within the error, if there are any with a short common denominator.
    pub fn fractions(&self, control: &Control) -> Result<Option<Vec<Exact>>, Cancelled> {
        let longest = (-self.noise as i64 - SPARE_BITS) / 2;
        let error = Big::power_of_two(self.noise as i64).to_exact().re;
        let mut common = UBig::ONE;
        let mut fraction = |part: RBig| {
            let (scaled, error) = (part * &common, &error * &common);
            let nearest = RBig::from(scaled.round());
            let (low, high) = (&scaled - &error, scaled + error);
            let simplest = if low <= nearest && nearest <= high {
                nearest
            } else {
                RBig::simplest_in(low, high)
            };
            let (numerator, denominator) = simplest.into_parts();
            common *= denominator;
            (common.bit_len() as i64 <= longest)
                .then(|| RBig::from_parts(numerator, common.clone()))
        };
        let mut fractions = Vec::new();
        for coefficient in &self.coefficients {
            control.check()?;
            let Exact { re, im } = coefficient.to_exact();
            let Some((re, im)) = fraction(re).zip(fraction(im)) else {
                return Ok(None);
            };
            fractions.push(Exact { re, im });
        }
        Ok(Some(fractions))
    }

    /// The coefficients with all that is noise set to zero, if the others are as good as doubles.
    pub fn to_double_accuracy(&self) -> Option<Vec<Big>> {
        let cleaned = |value: &Big| {
            let (re, im, exponent) = value.parts();
            let [re, im] = [re, im].map(|part| {
                let is_noise = (part.bit_len() as i64 + exponent) as f64 <= self.noise;
                if is_noise { IBig::ZERO } else { part.clone() }
            });
            let value = Big::from_parts(re, im, exponent);
            (value.is_zero() || value.log2() >= self.noise + DOUBLE_BITS).then_some(value)
        };
        self.coefficients.iter().map(cleaned).collect()
    }
}
