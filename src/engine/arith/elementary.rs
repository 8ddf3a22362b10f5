//! The complex exponential in lanes, at the precision of any rung.

use std::f64::consts::{LN_2, TAU};
use std::sync::OnceLock;

use dashu_int::IBig;
use pulp::Simd;

use super::big::Big;
use super::pack::{Pack, vectorized};
use super::scalar::{Limbs, Scalar, Scaled};

/// Beyond the top of the ladder.
const CONSTANT_BITS: usize = 4400;

/// `atan(1/n)` or `atanh(1/n)` in fixed point.
fn inverse_tangent(n: u32, hyperbolic: bool) -> IBig {
    let mut power = (IBig::ONE << CONSTANT_BITS) / n;
    let mut sum = IBig::ZERO;
    for k in (1u32..).step_by(2) {
        if power.is_zero() {
            break;
        }
        sum += &power / k;
        power /= if hyperbolic {
            IBig::from(n * n)
        } else {
            -IBig::from(n * n)
        };
    }
    sum
}

/// log 2, and 2πi by Machin's formula.
fn periods() -> &'static [Big; 2] {
    static PERIODS: OnceLock<[Big; 2]> = OnceLock::new();
    PERIODS.get_or_init(|| {
        let exponent = -(CONSTANT_BITS as i64);
        let turn = inverse_tangent(5, false) * 32 - inverse_tangent(239, false) * 8;
        [
            Big::from_parts(inverse_tangent(3, true) * 2, IBig::ZERO, exponent),
            Big::from_parts(IBig::ZERO, turn, exponent),
        ]
    })
}

pub struct Exponential<S: Simd, T> {
    simd: S,
    periods: [T; 2],
    halvings: u32,
    /// 1/1!, 1/2!, ...
    coefficients: Vec<T>,
}

impl<S: Simd, T: Scalar<S>> Exponential<S, T> {
    pub fn new(simd: S, scratch: &mut Limbs) -> Self {
        let periods = periods()
            .each_ref()
            .map(|period| Scaled::<S, T>::splat(simd, period, scratch));
        // This many halvings balance the squarings against the terms of the series.
        let halvings = 2 + (T::BITS / 2).isqrt();
        vectorized(
            simd,
            #[inline(always)]
            || {
                let mut coefficients = vec![T::real(simd, 1.0)];
                let mut gained = 0.0;
                while gained < f64::from(T::BITS) {
                    let next = coefficients.len() as f64 + 1.0;
                    coefficients.push(
                        coefficients[coefficients.len() - 1].mul(&T::real(simd, next).recip()),
                    );
                    // A reduced argument is below 4 before it is halved.
                    gained += f64::from(halvings - 2) + next.log2().floor();
                }
                Self {
                    simd,
                    periods: [periods[0].unscaled(), periods[1].unscaled()],
                    halvings,
                    coefficients,
                }
            },
        )
    }

    /// `factor * exp(argument)`.
    #[inline(never)]
    pub fn grow(&self, factor: &Scaled<S, T>, argument: &T) -> Scaled<S, T> {
        vectorized(
            self.simd,
            #[inline(always)]
            || {
                let (re, im) = argument.parts();
                let (exponent, turns) = (re.round_product(1.0 / LN_2), im.round_product(1.0 / TAU));
                let reduced = argument
                    .add(&self.periods[0].mul_real(-exponent))
                    .add(&self.periods[1].mul_real(-turns));
                let small =
                    reduced.shifted(T::shift(Pack::splat(self.simd, -f64::from(self.halvings))));
                let mut series = self.coefficients[self.coefficients.len() - 1];
                for coefficient in self.coefficients.iter().rev().skip(1) {
                    series = coefficient.add_product(&series, &small);
                }
                // Squaring exp - 1 rather than exp keeps its relative accuracy.
                let mut excess = series.mul(&small);
                let double = T::shift(Pack::splat(self.simd, 1.0));
                for _ in 0..self.halvings {
                    excess = excess.shifted(double).add_product(&excess, &excess);
                }
                let mantissa = factor.mantissa.add_product(&factor.mantissa, &excess);
                Scaled {
                    mantissa,
                    exponent: factor.exponent + exponent,
                }
                .normalized()
            },
        )
    }
}
