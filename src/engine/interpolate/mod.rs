//! The polynomial of a hypersurface, from the lattice points of its Newton polytope.
//!
//! Up to a factor, only one polynomial with those monomials vanishes on the hypersurface. For a
//! parametrisation it is found modulo primes, and otherwise from its values, which witness points
//! give. Either way it is tested on points that had no part in finding it. Finding the polytope is
//! left to the caller.

mod export;
mod modular;
mod names;
mod numerical;
mod polynomial;
mod support;
mod task;

pub use export::{Format, export, text};
pub use polynomial::{Coefficient, Method, Polynomial, Term};
pub use task::{InterpolateError, Progress, check_monomial_count};

use crate::engine::arith::exact::Exact;
use crate::engine::control::Control;
use crate::engine::limits::Limits;
use crate::engine::oracle::Hypersurface;
use modular::Parametrisation;
use support::Support;
use task::{Solution, Task};

/// Elimination takes cubic time and quadratic memory, 100 MB a thread at this size. The numerical
/// method is about linear in both.
const MOST_MONOMIALS_TO_ELIMINATE: usize = 5_000;

/// The polynomial of the reduced union of the components, coordinate hyperplanes included.
pub fn interpolate(
    hypersurface: &Hypersurface,
    lattice_points: &[Vec<i64>],
    vertices: &[Vec<i64>],
    limits: &Limits,
    control: &Control,
    report: &(dyn Fn(Progress) + Sync),
) -> Result<Polynomial, InterpolateError> {
    check_monomial_count(lattice_points.len() as u64, limits)?;
    let witness = hypersurface.witness_view();
    let support = Support::new(lattice_points, vertices, &witness)?;
    let task = Task {
        witness: &witness,
        support: &support,
        control,
        report,
    };
    let solution = if witness.components.is_empty() {
        Solution::recognised(vec![Exact::real(1)], Method::Monomial, 0.0)
    } else if support.len() <= MOST_MONOMIALS_TO_ELIMINATE
        && let Some(parametrisation) = Parametrisation::find(witness.source, limits)
    {
        modular::solve(&parametrisation, task)?
    } else {
        numerical::solve(task)?
    };
    Polynomial::new(solution, &support)
}
