//! What both methods are given, and what they give back.

use super::polynomial::Method;
use super::support::Support;
use crate::engine::arith::big::Big;
use crate::engine::arith::exact::Exact;
use crate::engine::control::{Cancelled, Control};
use crate::engine::limits::{LimitExceeded, Limits};
use crate::engine::oracle::WitnessView;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum InterpolateError {
    #[error(transparent)]
    Limit(#[from] LimitExceeded),
    #[error("the polytope does not fit the hypersurface: {0}; register it again with another seed")]
    WrongPolytope(&'static str),
    #[error(
        "{0} bits of precision do not settle the coefficients; raise the tracker's \
         `max_precision_bits`, or scale the variables so that the constants are more alike"
    )]
    Precision(u32),
    #[error(
        "the coefficients are not integers, and their sizes span more than doubles can hold; \
         scale the variables so that the constants are more alike"
    )]
    Range,
    #[error("the polynomial could not be evaluated, because {0}; another seed may help")]
    Tracking(String),
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

impl InterpolateError {
    pub(super) const ABSENT_VERTEX: Self =
        Self::WrongPolytope("the coefficient of a vertex is zero");
}

/// For a caller that can count lattice points before it lists them.
pub fn check_monomial_count(count: u64, limits: &Limits) -> Result<(), LimitExceeded> {
    let what = "the number of monomials to interpolate";
    LimitExceeded::check(what, count, limits.max_monomials, "--max-monomials")
}

/// The length of the coefficients is not known beforehand, so the work comes in rounds: one for
/// each prime, or for each accuracy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    /// From 1.
    pub round: u32,
    /// The sample points of this round.
    pub done: u64,
    pub total: u64,
}

#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub witness: &'a WitnessView<'a>,
    pub support: &'a Support,
    pub control: &'a Control,
    pub report: &'a (dyn Fn(Progress) + Sync),
}

impl Task<'_> {
    pub fn advance(&self, round: u32, done: usize, total: usize) -> Result<(), Cancelled> {
        (self.report)(Progress {
            round,
            done: done as u64,
            total: total as u64,
        });
        self.control.check()
    }
}

/// One for each monomial of the support. One of them is 1.
pub(super) enum Coefficients {
    Recognised(Vec<Exact>),
    Approximate(Vec<Big>),
}

pub(super) struct Solution {
    pub coefficients: Coefficients,
    pub method: Method,
    pub residual: f64,
}

impl Solution {
    pub fn recognised(coefficients: Vec<Exact>, method: Method, residual: f64) -> Self {
        Self {
            coefficients: Coefficients::Recognised(coefficients),
            method,
            residual,
        }
    }
}
