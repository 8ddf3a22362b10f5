//! The result, and its normal form.

use std::cmp::Reverse;

use dashu_base::{Gcd, Sign};
use dashu_int::{IBig, UBig};

use super::support::Support;
use super::task::{Coefficients, InterpolateError, Solution};
use crate::engine::arith::C64;
use crate::engine::arith::big::Big;
use crate::engine::arith::exact::Exact;

/// A double keeps all its bits between 2 to the minus this power and 2 to this power.
const DOUBLE_RANGE: f64 = 1020.0;
/// So many that the rounding to a double is all that shows.
const QUOTIENT_BITS: u32 = 128;

#[derive(Clone, Debug, PartialEq)]
pub enum Coefficient {
    Integer(IBig),
    Complex(C64),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Term {
    pub coefficient: Coefficient,
    pub exponent: Vec<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// The hypersurface is a union of coordinate hyperplanes.
    Monomial,
    Modular,
    Numerical,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Polynomial {
    /// By falling degree, then falling exponents. None is zero. Either all are integers without a
    /// common factor, the first positive, or all are complex.
    pub terms: Vec<Term>,
    pub method: Method,
    /// The largest error on fresh points, relative to the sum of the sizes of the terms.
    pub residual: f64,
}

impl Polynomial {
    pub(super) fn new(solution: Solution, support: &Support) -> Result<Self, InterpolateError> {
        let is_zero = |place: usize| match &solution.coefficients {
            Coefficients::Recognised(values) => values[place].is_zero(),
            Coefficients::Approximate(values) => values[place].is_zero(),
        };
        if support.vertices.iter().any(|&place| is_zero(place)) {
            return Err(InterpolateError::ABSENT_VERTEX);
        }
        let present = (0..support.len()).filter(|&place| !is_zero(place));
        let mut order: Vec<_> = present.map(|at| (support.exponent(at), at)).collect();
        order.sort_by_key(|(exponent, at)| Reverse((exponent.iter().sum::<u32>(), *at)));
        let places = order.iter().map(|&(_, place)| place);
        let coefficients = match &solution.coefficients {
            Coefficients::Recognised(values) if values.iter().all(|value| value.im.is_zero()) => {
                primitive(places.map(|place| &values[place]).collect())
            }
            Coefficients::Recognised(values) => {
                let rounded = |place: usize| Big::from_exact(&values[place], QUOTIENT_BITS);
                doubles(places.map(rounded).collect())?
            }
            Coefficients::Approximate(values) => {
                doubles(places.map(|place| values[place].clone()).collect())?
            }
        };
        let term = |(coefficient, (exponent, _))| Term {
            coefficient,
            exponent,
        };
        Ok(Self {
            terms: coefficients.into_iter().zip(order).map(term).collect(),
            method: solution.method,
            residual: solution.residual,
        })
    }

    pub fn is_exact(&self) -> bool {
        are_integers(&self.terms)
    }
}

pub(super) fn are_integers(terms: &[Term]) -> bool {
    let is_integer = |term: &Term| matches!(term.coefficient, Coefficient::Integer(_));
    terms.iter().all(is_integer)
}

pub(super) fn common_denominator<'e>(values: impl IntoIterator<Item = &'e Exact>) -> UBig {
    let parts = values.into_iter().flat_map(|value| [&value.re, &value.im]);
    parts.fold(UBig::ONE, |multiple, part| {
        part.denominator() / (&multiple).gcd(part.denominator()) * multiple
    })
}

/// One value is 1, so clearing the denominators leaves no common factor.
fn primitive(values: Vec<&Exact>) -> Vec<Coefficient> {
    let denominator = common_denominator(values.iter().copied());
    let sign = values
        .first()
        .map_or(Sign::Positive, |first| first.re.sign());
    let integer = |value: &Exact| {
        Coefficient::Integer(value.re.numerator() * (&denominator / value.re.denominator()) * sign)
    };
    values.into_iter().map(integer).collect()
}

/// Scaled by a power of two only where the smallest or the largest would not fit otherwise.
fn doubles(values: Vec<Big>) -> Result<Vec<Coefficient>, InterpolateError> {
    let sizes = values.iter().map(Big::log2);
    let (least, most) = (sizes.clone().fold(0.0, f64::min), sizes.fold(0.0, f64::max));
    if most - least > 2.0 * DOUBLE_RANGE {
        return Err(InterpolateError::Range);
    }
    let shift = 0f64.clamp(-DOUBLE_RANGE - least, DOUBLE_RANGE - most) as i64;
    let double = |value: &Big| {
        let Exact { re, im } = value.shifted(shift).to_exact();
        Coefficient::Complex(C64::new(re.to_f64().value(), im.to_f64().value()))
    };
    Ok(values.iter().map(double).collect())
}
