//! The linear equations of the Newton polytope, and the directions that they make irrelevant.

use std::collections::BTreeSet;

use dashu_int::IBig;
use dashu_ratio::RBig;
use nalgebra::{DMatrix, DVector};
use serde::{Deserialize, Serialize};

use super::direction::primitive;
use crate::engine::arith::C64;
use crate::engine::arith::big::Big;
use crate::engine::arith::twin::{Twin, Twins};
use crate::engine::witness::{Component, Section, Slice, Survey, WitnessError};

/// `normal · x = offset` on the whole polytope.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Equation {
    pub normal: Vec<i64>,
    pub offset: i64,
}

impl Equation {
    /// At a point that is within a small error of a lattice point or of a face.
    pub(super) fn holds_at(&self, point: &[C64]) -> bool {
        (dot(&self.normal, point) - self.offset as f64).norm() < 0.25
    }

    /// For the difference of two such points.
    pub(super) fn is_parallel_to(&self, step: &[C64]) -> bool {
        dot(&self.normal, step).norm() < 0.25
    }
}

/// The normals of the equations, in reduced echelon form.
///
/// At a smooth point y of the hypersurface the vector `y_i ∂f/∂y_i` is parallel to the polytope,
/// and at general points these vectors span all its directions.
pub fn find_normals(
    survey: &mut Survey<'_>,
    components: &[Component],
    slice: &Slice,
    n: usize,
) -> Result<Vec<Vec<i64>>, WitnessError> {
    let accuracy = survey.accuracy.fine;
    let mut gradients: Vec<Vec<Twin>> = Vec::new();
    for component in components {
        let section = Section::new(component.incidence.clone(), slice.clone(), true);
        let mut paths: Vec<_> = component
            .points
            .iter()
            .cycle()
            .take(n + 2)
            .map(|point| {
                let rates =
                    (0..n).map(|_| C64::new(survey.random.signed(), 2.0 * survey.random.signed()));
                section
                    .path(
                        point.clone(),
                        section.torus_drives(&vec![C64::ZERO; n], rates),
                        1.0,
                    )
                    .with_accuracy(accuracy)
            })
            .collect();
        survey.track_all(&section.tape, &mut paths, "sampling the hypersurface")?;
        for path in paths {
            let gradient = &path.sensitivities[..n];
            let error = gradient.iter().map(Big::log2).fold(0.0, f64::max) - f64::from(accuracy);
            gradients.push(
                gradient
                    .iter()
                    .map(|entry| Twin::with_error(entry, error, &mut survey.random))
                    .collect(),
            );
        }
    }
    integer_kernel(gradients, n, accuracy)
}

/// The reduced echelon basis of the kernel of a matrix, which must be rational.
pub fn integer_kernel(
    mut rows: Vec<Vec<Twin>>,
    n: usize,
    accuracy: u32,
) -> Result<Vec<Vec<i64>>, WitnessError> {
    let twins = Twins {
        bits: accuracy + 48,
    };
    let pivots = twins.reduce(&mut rows, n);
    let kernel_vector = |free: usize| {
        let mut vector = vec![RBig::ZERO; n];
        vector[free] = RBig::ONE;
        for &(row, column) in &pivots {
            vector[column] = -recognize(&rows[row][free], twins)?;
        }
        Some(vector)
    };
    let kernel: Option<Vec<Vec<RBig>>> = (0..n)
        .filter(|&column| pivots.iter().all(|pivot| pivot.1 != column))
        .map(kernel_vector)
        .collect();
    let small = |row: &Vec<RBig>| {
        primitive(row)
            .into_iter()
            .map(|entry| i32::try_from(entry).ok().map(i64::from))
            .collect()
    };
    let normals = kernel.and_then(|kernel| echelon(kernel).iter().map(small).collect());
    normals.ok_or_else(|| {
        WitnessError::Numerical("the scalings that keep the image came out irrational".into())
    })
}

/// The fraction that a number is, if it is so much simpler than the error that it is no accident.
fn recognize(value: &Twin, twins: Twins) -> Option<RBig> {
    if value.is_zero() {
        return Some(RBig::ZERO);
    }
    let log2_error = value.log2_error(twins).ceil();
    let (error, centre) = (
        Big::power_of_two(log2_error as i64).to_exact().re,
        value.fine.to_exact(),
    );
    let simplest = RBig::simplest_in(&centre.re - &error, &centre.re + &error);
    let is_real = -&error < centre.im && centre.im < error;
    (is_real && 2.0 * simplest.denominator().to_f64().value().log2() + 10.0 < -log2_error)
        .then_some(simplest)
}

pub fn echelon(mut rows: Vec<Vec<RBig>>) -> Vec<Vec<RBig>> {
    let mut done = 0;
    for column in 0..rows.first().map_or(0, Vec::len) {
        let Some(found) = (done..rows.len()).find(|&row| !rows[row][column].is_zero()) else {
            continue;
        };
        rows.swap(done, found);
        let pivot_row: Vec<RBig> = rows[done]
            .iter()
            .map(|entry| entry / &rows[done][column])
            .collect();
        for row in rows.iter_mut().filter(|row| !row[column].is_zero()) {
            let factor = row[column].clone();
            row.iter_mut()
                .zip(&pivot_row)
                .for_each(|(entry, above)| *entry -= &factor * above);
        }
        rows[done] = pivot_row;
        done += 1;
    }
    rows
}

#[derive(Clone, Debug)]
pub struct Lineality {
    pub equations: Vec<Equation>,
    /// Whether counting a path for any wrong goal, infinity included, would break an equation.
    pub tells_goals_apart: bool,
    /// Takes a direction to the weights of the normals in its orthogonal projection onto them.
    projector: DMatrix<f64>,
}

impl Lineality {
    /// The normals must be in reduced echelon form.
    pub fn new(equations: Vec<Equation>, n: usize) -> Self {
        let normals = DMatrix::from_fn(equations.len(), n, |row, column| {
            equations[row].normal[column] as f64
        });
        let projector = (&normals * normals.transpose()).cholesky().map_or_else(
            || DMatrix::zeros(equations.len(), n),
            |gram| gram.solve(&normals),
        );
        let column = |i: usize| {
            equations
                .iter()
                .map(|equation| equation.normal.get(i).copied().unwrap_or(0))
                .collect::<Vec<_>>()
        };
        Self {
            tells_goals_apart: (0..=n).map(column).collect::<BTreeSet<_>>().len() > n,
            equations,
            projector,
        }
    }

    /// Splits a direction into a part that is zero at the equations' pivots, and the constant
    /// value on the polytope of the rest.
    pub fn split(&self, direction: &[RBig]) -> (Vec<RBig>, RBig) {
        let (mut rest, mut constant) = (direction.to_vec(), RBig::ZERO);
        for Equation { normal, offset } in &self.equations {
            let Some(pivot) = normal.iter().position(|&entry| entry != 0) else {
                continue;
            };
            let weight = &rest[pivot] / RBig::from(normal[pivot]);
            rest.iter_mut()
                .zip(normal)
                .filter(|(_, entry)| **entry != 0)
                .for_each(|(rest, &entry)| *rest -= &weight * IBig::from(entry));
            constant += weight * IBig::from(*offset);
        }
        (rest, constant)
    }

    /// Subtracts nearly all that is irrelevant, and returns its value on the polytope. The weights
    /// are multiples of 1/256, so this is exact for integers of moderate size.
    pub fn centre(&self, direction: &mut [f64]) -> f64 {
        let weights = &self.projector * DVector::from_column_slice(direction);
        let mut constant = 0.0;
        for (equation, weight) in self.equations.iter().zip(
            weights
                .iter()
                .map(|weight| (weight * 256.0).round() / 256.0),
        ) {
            direction
                .iter_mut()
                .zip(&equation.normal)
                .for_each(|(entry, &normal)| *entry -= weight * normal as f64);
            constant += weight * equation.offset as f64;
        }
        constant
    }

    pub fn holds_at(&self, point: &[C64]) -> bool {
        self.equations
            .iter()
            .all(|equation| equation.holds_at(point))
    }
}

pub fn dot(normal: &[i64], point: &[C64]) -> C64 {
    normal
        .iter()
        .zip(point)
        .map(|(&weight, value)| value * weight as f64)
        .sum()
}
