//! An affine space that holds the exposed face, seen long before the face itself.
//!
//! Near a wall of the normal fan a few terms fall behind slowly, and all others fast. Once the fast
//! ones are gone, the logarithmic gradient lies in the affine span of the slow ones at every point of
//! the line. Its distance from that span is evidence in the same way as its distance from a vertex.

use std::f64::consts::TAU;

use dashu_int::IBig;
use dashu_ratio::RBig;

use super::direction::primitive;
use super::growth;
use super::line::GeneralLine;
use super::lineality::{Equation, dot, echelon};
use super::reading::{Reader, SHARE_ERROR, Sighting};
use crate::engine::arith::C64;

/// The slow terms must stand out from the fast by this factor for their span to be recognised.
const SEPARATION: f64 = 100.0;
const LARGEST_DENOMINATOR: u32 = 2000;
/// A flat needs this much more evidence than a vertex, since no count of paths confirms it.
pub const MARGIN: f64 = 2.0;

#[derive(Clone, Debug)]
pub struct Flat {
    /// Of the directions in it.
    basis: Vec<Vec<i64>>,
    equations: Vec<Equation>,
    /// Minus the logarithm of the weight of all terms outside it.
    pub evidence: f64,
}

/// How the gradient changes from the base point to points round it, real and imaginary parts apart.
fn variations(line: &GeneralLine, sightings: &[Sighting]) -> Vec<Vec<f64>> {
    let n = line.targets.len();
    let reach = 0.6
        * line
            .targets
            .iter()
            .map(|target| (target - line.base).norm())
            .fold(f64::MAX, f64::min);
    let varying = || sightings.iter().filter(|sighting| !sighting.is_at_goal());
    (0..n)
        .flat_map(|k| {
            let step = C64::from_polar(reach, TAU * (k as f64 + 0.3) / n as f64);
            let mut change = vec![C64::ZERO; n];
            for sighting in varying() {
                let weight = step / (line.base + step - sighting.position);
                for ((sum, share), target) in
                    change.iter_mut().zip(&sighting.share).zip(&line.targets)
                {
                    *sum += share * weight * (target - sighting.position) / (line.base - target);
                }
            }
            [
                change.iter().map(|entry| entry.re).collect(),
                change.iter().map(|entry| entry.im).collect(),
            ]
        })
        .collect()
}

/// The least multiple of a row that is a vector of integers, as far as its error lets one tell.
fn integer_multiple(row: &[f64], error: f64) -> Option<Vec<i64>> {
    let fits = |q: &f64| {
        row.iter()
            .all(|entry| (entry * q - (entry * q).round()).abs() <= (q * error).min(0.1))
    };
    let multiple = (1..=LARGEST_DENOMINATOR).map(f64::from).find(fits)?;
    Some(
        row.iter()
            .map(|entry| (entry * multiple).round() as i64)
            .collect(),
    )
}

impl Flat {
    /// The smallest that has the evidence required, if any has.
    pub fn find(
        line: &GeneralLine,
        sightings: &[Sighting],
        gradient: &[C64],
        required: f64,
        max_dimension: usize,
    ) -> Option<Self> {
        let (mut rows, n) = (variations(line, sightings), gradient.len());
        let (mut pivots, mut last) = (Vec::new(), 0.0);
        // Gauss-Jordan with complete pivoting: the pivots fall as the terms' weights do.
        while pivots.len() < n.min(max_dimension + 1) {
            let rank = pivots.len();
            let places = (rank..rows.len()).flat_map(|i| (0..n).map(move |j| (i, j)));
            let (row, column) =
                places.max_by(|a, b| rows[a.0][a.1].abs().total_cmp(&rows[b.0][b.1].abs()))?;
            let size = rows[row][column].abs();
            if size * SEPARATION < last {
                let basis = rows[..rank]
                    .iter()
                    .map(|row| integer_multiple(row, 4.0 * size / last + 1e-9))
                    .collect::<Option<_>>();
                let flat = basis
                    .and_then(|basis| Self::through(gradient, basis, &pivots, sightings.len()));
                if let Some(flat) = flat.filter(|flat| flat.evidence >= required) {
                    return Some(flat);
                }
            }
            if !size.is_finite() || size < 1e3 * SHARE_ERROR {
                return None;
            }
            rows.swap(rank, row);
            let pivot: Vec<f64> = rows[rank]
                .iter()
                .map(|entry| entry / rows[rank][column])
                .collect();
            for other in &mut rows {
                let factor = other[column];
                other
                    .iter_mut()
                    .zip(&pivot)
                    .for_each(|(entry, above)| *entry -= factor * above);
            }
            rows[rank] = pivot;
            pivots.push(column);
            last = size;
        }
        None
    }

    /// `basis` is in reduced echelon form but for the scale of each row.
    fn through(
        gradient: &[C64],
        basis: Vec<Vec<i64>>,
        pivots: &[usize],
        degree: usize,
    ) -> Option<Self> {
        let (mut equations, mut deviation) = (Vec::new(), 0.0_f64);
        for free in (0..gradient.len()).filter(|column| !pivots.contains(column)) {
            let mut normal = vec![RBig::ZERO; gradient.len()];
            normal[free] = RBig::ONE;
            for (row, &pivot) in basis.iter().zip(pivots) {
                normal[pivot] = RBig::from(-row[free]) / RBig::from(row[pivot]);
            }
            let normal: Vec<i64> = primitive(&normal)
                .into_iter()
                .map(|entry| i32::try_from(entry).ok().map(i64::from))
                .collect::<Option<_>>()?;
            let (value, length) = (
                dot(&normal, gradient),
                normal.iter().map(|entry| entry.abs()).sum::<i64>(),
            );
            // A term outside misses some equation by at least one.
            deviation = deviation.max(
                (value - value.re.round()).norm() + SHARE_ERROR * (degree as i64 * length) as f64,
            );
            equations.push(Equation {
                normal,
                offset: value.re.round() as i64,
            });
        }
        Some(Self {
            basis,
            equations,
            evidence: -deviation.ln(),
        })
    }

    pub fn basis(&self) -> &[Vec<i64>] {
        &self.basis
    }

    pub fn dimension(&self) -> usize {
        self.basis.len()
    }

    pub fn contains(&self, point: &[C64]) -> bool {
        self.equations
            .iter()
            .all(|equation| equation.holds_at(point))
    }

    /// The steps to the terms outside it that rule somewhere on the line. None unless all of those
    /// fall behind.
    pub fn rivals(&self, reader: &Reader<'_>, sightings: &[Sighting]) -> Option<Vec<Vec<C64>>> {
        let mut steps = growth::ruling_steps(reader.line, sightings);
        steps.retain(|step| !self.equations.iter().all(|it| it.is_parallel_to(step)));
        let loses = |step: &Vec<C64>| growth::loses(step, &reader.course.rates);
        steps.iter().all(loses).then_some(steps)
    }

    /// The shortest direction that has the same differences on the flat as this one.
    pub fn along(&self, direction: &[IBig]) -> Vec<RBig> {
        let product = |row: &[i64], other: &mut dyn Iterator<Item = IBig>| {
            RBig::from(row.iter().zip(other).map(|(&a, b)| b * a).sum::<IBig>())
        };
        let normal_equation = |row: &Vec<i64>| {
            let gram = self
                .basis
                .iter()
                .map(|other| product(row, &mut other.iter().copied().map(IBig::from)));
            gram.chain([product(row, &mut direction.iter().cloned())])
                .collect()
        };
        let solved = echelon(self.basis.iter().map(normal_equation).collect());
        let entry = |i: usize| {
            solved
                .iter()
                .zip(&self.basis)
                .fold(RBig::ZERO, |sum, (weight, row)| {
                    sum + &weight[self.dimension()] * IBig::from(row[i])
                })
        };
        (0..direction.len()).map(entry).collect()
    }
}
