//! The monomial change of coordinates that makes the coordinate projections general.

use dashu_int::IBig;
use dashu_ratio::RBig;
use serde::{Deserialize, Serialize};

use crate::engine::arith::random::Random;
use crate::engine::limits::{LimitExceeded, Limits};
use crate::engine::oracle::{Direction, RegisterError, echelon, primitive};

/// A random change multiplies the degree of a projection by at most about this.
const DEGREE_GROWTH: i64 = 9;
/// Row operations tried in the search for a random change, if their cost allows.
const MOST_MOVES: usize = 4000;
const SEARCH_COST: usize = 20_000_000;
/// Bounds on a given matrix, which keep its exact inversion short.
const MOST_ROWS: usize = 50;
const LARGEST_ENTRY: u64 = 1000;

type Matrix = Vec<Vec<i64>>;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ChangeChoice {
    /// Drawn from the variety's seed, so it is the same every time.
    #[default]
    Random,
    None,
    /// Row i is the exponent vector of the image of x_i.
    Matrix(Matrix),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct MonomialChange {
    /// The paper's A: the old coordinates in the new.
    pub matrix: Matrix,
    /// The new coordinates in the old: the rows of the inverse, each scaled to coprime integers.
    pub monomials: Matrix,
}

fn identity(n: usize) -> Matrix {
    (0..n)
        .map(|i| (0..n).map(|j| i64::from(i == j)).collect())
        .collect()
}

/// None for a singular matrix.
fn primitive_inverse(matrix: &Matrix) -> Option<Vec<Vec<IBig>>> {
    let n = matrix.len();
    let augmented = matrix
        .iter()
        .zip(identity(n))
        .map(|(row, unit)| row.iter().copied().chain(unit).map(RBig::from).collect());
    let reduced = echelon(augmented.collect());
    reduced
        .iter()
        .enumerate()
        .map(|(i, row)| row[i].is_one().then(|| primitive(&row[n..])))
        .collect()
}

impl MonomialChange {
    pub(super) fn none(n: usize) -> Self {
        Self {
            matrix: identity(n),
            monomials: identity(n),
        }
    }

    pub(super) fn is_identity(&self) -> bool {
        self.monomials == identity(self.monomials.len())
    }

    pub(super) fn degree(&self) -> u32 {
        degree_growth(&self.monomials, 1) as u32
    }

    pub(super) fn given(matrix: &Matrix, n: usize, limits: &Limits) -> Result<Self, RegisterError> {
        let invalid = |message: String| RegisterError::Invalid {
            pointer: "/monomial_change".into(),
            message: format!("the monomial change {message}"),
        };
        if matrix.len() != n || matrix.iter().any(|row| row.len() != n) {
            return Err(invalid(format!(
                "must have {n} rows of {n} integers, one for each coordinate"
            )));
        }
        if n > MOST_ROWS
            || matrix
                .iter()
                .flatten()
                .any(|entry| entry.unsigned_abs() > LARGEST_ENTRY)
        {
            return Err(invalid(format!(
                "can be given for up to {MOST_ROWS} coordinates, with entries up to {LARGEST_ENTRY}"
            )));
        }
        let inverse = primitive_inverse(matrix)
            .ok_or_else(|| invalid("is singular; its determinant must not be zero".into()))?;
        let small = |entry: &IBig| {
            let entry = i64::try_from(entry).unwrap_or(i64::MAX);
            LimitExceeded::check(
                "an exponent in the inverse of the monomial change",
                entry.unsigned_abs(),
                limits.max_exponent.min(limits.max_degree),
                "--max-degree",
            )
            .map(|()| entry)
        };
        let monomials = inverse
            .iter()
            .map(|row| row.iter().map(small).collect())
            .collect::<Result<_, _>>()?;
        Ok(Self {
            matrix: matrix.clone(),
            monomials,
        })
    }

    /// A projection confuses two short directions only if its rows span a short normal of both. So
    /// of the unimodular matrices on a random walk, this takes the one whose rows span the least
    /// that is short. The walk keeps the degrees of a variety of this dimension within bounds.
    pub(super) fn random(n: usize, dimension: usize, random: &mut Random) -> Self {
        let mut walker = Self::none(n);
        let mut best = (f64::MIN, walker.clone());
        for _ in 0..(SEARCH_COST / n.pow(3)).clamp(4, MOST_MOVES) {
            let i = random.below(n as u64) as usize;
            let j = (i + 1 + random.below(n as u64 - 1) as usize) % n;
            let sign = 2 * random.below(2) as i64 - 1;
            walker.add_row(i, j, sign);
            if degree_growth(&walker.monomials, dimension) > DEGREE_GROWTH {
                walker.add_row(i, j, -sign);
                continue;
            }
            let generality = generality(&walker.monomials);
            if generality > best.0 {
                best = (generality, walker.clone());
            }
        }
        best.1
    }

    fn add_row(&mut self, to: usize, from: usize, sign: i64) {
        for k in 0..self.matrix.len() {
            self.monomials[to][k] += sign * self.monomials[from][k];
            self.matrix[k][from] -= sign * self.matrix[k][to];
        }
    }

    /// The direction in some of the new coordinates.
    pub(super) fn project(&self, direction: &Direction, coordinates: &[usize]) -> Direction {
        let entry = |&i: &usize| {
            self.monomials[i]
                .iter()
                .zip(direction.entries())
                .fold(RBig::ZERO, |sum, (&power, entry)| {
                    sum + entry * IBig::from(power)
                })
        };
        coordinates.iter().map(entry).collect()
    }
}

fn degree_growth(monomials: &Matrix, dimension: usize) -> i64 {
    let mut degrees: Vec<i64> = monomials
        .iter()
        .map(|row| row.iter().map(|entry| entry.abs()).sum())
        .collect();
    degrees.sort_unstable();
    degrees
        .iter()
        .rev()
        .take(dimension)
        .fold(1, |product, &degree| product.saturating_mul(degree))
}

/// Grows with the shortest vector that each pair of rows spans.
fn generality(rows: &Matrix) -> f64 {
    let dot = |a: &[i64], b: &[i64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<i64>();
    // Lagrange's reduction, on the Gram matrix.
    let shortest = |a: &[i64], b: &[i64]| {
        let (mut aa, mut ab, mut bb) = (dot(a, a), dot(a, b), dot(b, b));
        loop {
            let quotient = (2 * ab + aa).div_euclid(2 * aa);
            (ab, bb) = (
                ab - quotient * aa,
                bb - 2 * quotient * ab + quotient * quotient * aa,
            );
            if bb >= aa {
                return aa as f64;
            }
            (aa, bb) = (bb, aa);
        }
    };
    let pairs = rows
        .iter()
        .enumerate()
        .flat_map(|(j, b)| rows[..j].iter().map(move |a| (a, b)));
    // Where no pair can avoid a unit vector, fuller rows are still more general.
    pairs
        .map(|(a, b)| shortest(a, b).ln() + 1e-3 * ((dot(a, a) * dot(b, b)) as f64).ln())
        .sum()
}
