//! How far an interpolation has come, and what it finds.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::engine::arith::C64;
use crate::engine::interpolate::{self, Coefficient, Method, Polynomial, Term};

/// There is a round for each prime or accuracy, and their number is not known beforehand.
#[derive(Clone, Copy, Serialize, ToSchema)]
pub struct InterpolationProgress {
    /// From 1.
    round: u32,
    /// Sample points of this round.
    done: u64,
    total: u64,
}

impl From<interpolate::Progress> for InterpolationProgress {
    fn from(interpolate::Progress { round, done, total }: interpolate::Progress) -> Self {
        Self { round, done, total }
    }
}

/// An integer of any length as a string, or `[re, im]`.
#[derive(Serialize, Deserialize, ToSchema)]
#[serde(untagged)]
pub enum TermCoefficient {
    Integer(String),
    Complex([f64; 2]),
}

/// A coefficient, and an exponent for each coordinate.
#[derive(Serialize, Deserialize)]
pub struct PolynomialTerm(TermCoefficient, Vec<u32>);

#[derive(Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum InterpolationMethod {
    /// The hypersurface is a union of coordinate hyperplanes.
    Monomial,
    /// From exact points of a parametrisation, modulo primes.
    Modular,
    /// From values that witness points give.
    Numerical,
}

#[derive(Serialize, Deserialize, ToSchema)]
pub struct PolynomialResult {
    /// True only for primitive integer coefficients that were verified on fresh points.
    exact: bool,
    /// Pairs of a coefficient and its exponents, by falling degree. No coefficient is zero.
    #[schema(value_type = Vec<(TermCoefficient, Vec<u32>)>, examples(json!([["1", [0, 2]], ["-3", [1, 0]]])))]
    terms: Vec<PolynomialTerm>,
    /// In the hypersurface's coordinates, and in the syntax of `equations`.
    text: String,
    /// The largest relative error on fresh points; 0 if the test was in exact arithmetic.
    residual: f64,
    method: InterpolationMethod,
}

impl PolynomialResult {
    pub fn new(polynomial: Polynomial, coordinates: &[String]) -> Self {
        let stored = |term: Term| {
            let coefficient = match term.coefficient {
                Coefficient::Integer(value) => TermCoefficient::Integer(value.to_string()),
                Coefficient::Complex(value) => TermCoefficient::Complex([value.re, value.im]),
            };
            PolynomialTerm(coefficient, term.exponent)
        };
        Self {
            exact: polynomial.is_exact(),
            text: interpolate::text(&polynomial.terms, coordinates),
            terms: polynomial.terms.into_iter().map(stored).collect(),
            residual: polynomial.residual,
            method: match polynomial.method {
                Method::Monomial => InterpolationMethod::Monomial,
                Method::Modular => InterpolationMethod::Modular,
                Method::Numerical => InterpolationMethod::Numerical,
            },
        }
    }

    /// None if the stored numbers cannot be read.
    pub fn into_terms(self) -> Option<Vec<Term>> {
        let read = |PolynomialTerm(coefficient, exponent)| {
            let coefficient = match coefficient {
                TermCoefficient::Integer(digits) => Coefficient::Integer(digits.parse().ok()?),
                TermCoefficient::Complex([re, im]) => Coefficient::Complex(C64::new(re, im)),
            };
            Some(Term {
                coefficient,
                exponent,
            })
        };
        self.terms.into_iter().map(read).collect()
    }
}
