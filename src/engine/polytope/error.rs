//! Why polyhedral work is refused or given up.

use crate::engine::control::Cancelled;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum PolytopeError {
    #[error("{what} has {found} entries, but there are {expected} coordinates")]
    WrongLength {
        what: &'static str,
        found: usize,
        expected: usize,
    },
    #[error("a polytope needs at least one point")]
    NoPoints,
    #[error("no lattice point satisfies the polytope's equations")]
    UnsolvableEquations,
    #[error(
        "symmetry {index} does not list each of the {coordinates} coordinates once, counted from 0"
    )]
    NotAPermutation { index: usize, coordinates: usize },
    #[error("symmetry {index} does not preserve the polytope's equations")]
    FalseSymmetry { index: usize },
    #[error(
        "the symmetries generate more than {limit} permutations; give generators of a subgroup"
    )]
    GroupTooLarge { limit: usize },
    #[error("{what} is above the limit of {limit}")]
    TooLarge { what: &'static str, limit: u64 },
    /// No polytope fits all the answers, so at least one of them, or a symmetry, is wrong.
    #[error("the answers contradict each other: {0}")]
    Inconsistent(String),
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

pub(super) fn check_length(
    what: &'static str,
    found: usize,
    expected: usize,
) -> Result<(), PolytopeError> {
    if found == expected {
        return Ok(());
    }
    Err(PolytopeError::WrongLength {
        what,
        found,
        expected,
    })
}

pub(super) fn check_size(what: &'static str, value: u64, limit: u64) -> Result<(), PolytopeError> {
    if value <= limit {
        Ok(())
    } else {
        Err(PolytopeError::TooLarge { what, limit })
    }
}
