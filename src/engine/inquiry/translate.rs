//! Between the oracle's answers and the integer data of the exact polyhedral code.

use dashu_int::IBig;
use dashu_ratio::RBig;

use crate::engine::oracle::ledger::Claim;
use crate::engine::oracle::{self, Direction, Kind};
use crate::engine::polytope::{Answer, Deduction, Exposed};

pub(super) fn signed(entries: &[u32]) -> Vec<i64> {
    entries.iter().map(|&entry| entry.into()).collect()
}

/// The direction's primitive vector, and the answer for that. An answer whose parts do not make a
/// face of a lattice polytope counts as undecided.
pub fn to_exact(direction: &Direction, answer: &oracle::Answer) -> (Vec<IBig>, Answer) {
    let ray = direction.primitive();
    let on_ray =
        Claim::new(direction, answer).map(|claim| claim.answer(&Direction::from_big(&ray), true));
    let exact = on_ray.and_then(|answer| {
        let support = answer
            .support
            .filter(|support| support.denominator().is_one())?;
        let support = support.numerator().clone();
        let vertex = answer.vertex.as_deref().map(signed);
        Some(match answer.kind {
            Kind::Vertex => Answer::Vertex {
                support,
                vertex: vertex?,
            },
            Kind::Face => {
                let (&at_infinity, minima) = answer.beta.as_ref()?.split_last()?;
                Answer::Face {
                    support,
                    minima: signed(minima),
                    at_infinity: at_infinity.into(),
                    vertex,
                }
            }
            Kind::EntirePolytope => Answer::Support { support, vertex },
            Kind::Undecided => Answer::Undecided,
        })
    });
    (ray, exact.unwrap_or(Answer::Undecided))
}

/// A deduction for the primitive vector of `direction`, as the oracle would answer `direction`.
/// None if a vertex is wanted and none is known.
pub fn from_deduction<T>(
    direction: &Direction,
    deduction: &Deduction<T>,
    break_ties: bool,
) -> Option<oracle::Answer> {
    // The deducer admits only exponents between zero and the degree.
    let unsigned = |entries: &[i64]| entries.iter().map(|&x| x as u32).collect::<Vec<_>>();
    let beta = |least: &[i64], at_infinity: i64| Some(unsigned(&[least, &[at_infinity]].concat()));
    let (kind, beta) = match &deduction.exposed {
        Exposed::Vertex {
            vertex,
            at_infinity,
        } => (Kind::Vertex, beta(vertex, *at_infinity)),
        Exposed::Face {
            minima,
            at_infinity,
        } => (Kind::Face, beta(minima, *at_infinity)),
        Exposed::EntirePolytope => (Kind::EntirePolytope, None),
    };
    let on_ray = oracle::Answer {
        kind,
        beta,
        support: Some(RBig::from(deduction.support.clone())),
        vertex: deduction.vertex.as_deref().map(unsigned),
        reason: None,
    };
    let claim = Claim::new(&Direction::from_big(&direction.primitive()), &on_ray)?;
    (!break_ties || claim.vertex().is_some()).then(|| claim.answer(direction, break_ties))
}
