//! The affine space that a polytope spans, its lattice, and directions modulo its equations.
//!
//! Directions that differ by equations or a positive factor expose the same face. Their common
//! *ray* is the primitive vector orthogonal to the equations, which symmetries simply permute.

use dashu_base::UnsignedAbs;
use dashu_int::IBig;

use super::error::{PolytopeError, check_length, check_size};
use super::lll::DualBases;
use super::vector::{Span, Vector, add_multiple, big_dot, content, nearest_quotient};

/// The lattice bases are dense square matrices of this size.
const MAX_COORDINATES: u64 = 2048;

/// `normal · x = offset`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Equation {
    pub normal: Vec<i64>,
    pub offset: i64,
}

#[derive(Clone, Debug)]
pub(super) struct Space {
    /// A lattice point of the space, not necessarily of the polytope.
    pub origin: Vector,
    /// A short basis of all integer vectors that are constant on the space.
    pub normals: Vec<Vector>,
    /// A short basis of the differences of the space's lattice points.
    pub steps: Vec<Vector>,
    /// Integer functions dual to `steps`.
    pub gauges: Vec<Vec<IBig>>,
    normal_span: Span,
}

impl Space {
    pub fn from_equations(length: usize, equations: &[Equation]) -> Result<Self, PolytopeError> {
        for equation in equations {
            check_length("an equation", equation.normal.len(), length)?;
        }
        let normals: Vec<Vector> = equations
            .iter()
            .map(|e| Vector::from_small(&e.normal))
            .collect();
        let (bases, ranks) = triangulate(length, &normals)?;
        let mut origin = vec![IBig::ZERO; length];
        let mut rank = 0;
        for ((equation, normal), &next) in equations.iter().zip(&normals).zip(&ranks) {
            let normal = normal.entries();
            if next > rank {
                let step = &bases.rows[rank];
                let missing = equation.offset - big_dot(&normal, &origin);
                add_multiple(&mut origin, &(missing / big_dot(&normal, step)), step);
                rank = next;
            }
            if big_dot(&normal, &origin) != equation.offset.into() {
                return Err(PolytopeError::UnsolvableEquations);
            }
        }
        let mut across = bases;
        let along = across.split_off(rank);
        Ok(Self::new(
            Vector::from_big(&origin),
            across.transposed(),
            along,
        ))
    }

    /// The affine hull of points of equal length, with entries below 2^54.
    pub fn from_points(points: &[Vec<i64>]) -> Result<Self, PolytopeError> {
        let first = points.first().ok_or(PolytopeError::NoPoints)?;
        let mut span = Span::default();
        let mut edges: Vec<Vector> = points
            .iter()
            .map(|point| difference(point, first))
            .collect();
        edges.retain(|edge| span.rank() < first.len() && span.push(edge));
        let (mut along, _) = triangulate(first.len(), &edges)?;
        let across = along.split_off(edges.len());
        Ok(Self::new(
            Vector::from_small(first),
            across,
            along.transposed(),
        ))
    }

    fn new(origin: Vector, mut across: DualBases, mut along: DualBases) -> Self {
        across.reduce(big_dot);
        along.reduce(big_dot);
        let vectors = |rows: &[Vec<IBig>]| rows.iter().map(|row| Vector::from_big(row)).collect();
        let mut normals: Vec<Vector> = vectors(&across.rows);
        for normal in &mut normals {
            let leading = normal.entries().iter().find(|x| !x.is_zero()).cloned();
            if leading < Some(IBig::ZERO) {
                *normal = normal.negated();
            }
        }
        Self {
            origin,
            normal_span: Span::of(&normals),
            normals,
            steps: vectors(&along.rows),
            gauges: along.dual,
        }
    }

    pub fn coordinates(&self) -> usize {
        self.normals.len() + self.steps.len()
    }

    pub fn dimension(&self) -> usize {
        self.steps.len()
    }

    pub fn contains(&self, point: &[i64]) -> bool {
        let holds = |normal: &Vector| normal.at(point) == normal.dot(&self.origin);
        self.normals.iter().all(holds)
    }

    /// Zero if the direction is constant on the space.
    pub fn ray(&self, direction: &Vector) -> Vector {
        self.normal_span.residual(direction)
    }

    /// The value of `to` where `from` has `value`, for two directions with one nonzero `ray`.
    /// None if no lattice point has that value.
    pub fn convert(&self, ray: &Vector, from: &Vector, value: &IBig, to: &Vector) -> Option<IBig> {
        let rise = (value - from.dot(&self.origin)) * to.dot(ray);
        let run = from.dot(ray);
        (&rise % &run)
            .is_zero()
            .then(|| rise / run + to.dot(&self.origin))
    }

    /// A short direction with this ray, whose values on the lattice are consecutive integers.
    pub fn short_direction(&self, ray: &Vector) -> Vector {
        let slopes = self.slopes(ray);
        let divisor = content(&slopes);
        let mut direction = vec![IBig::ZERO; self.coordinates()];
        for (slope, gauge) in slopes.iter().zip(&self.gauges) {
            add_multiple(&mut direction, &(slope / &divisor), gauge);
        }
        let mut shorten = |normal: &Vector, axis: &Vector| {
            let factor = nearest_quotient(&big_dot(&axis.entries(), &direction), &axis.dot(normal));
            add_multiple(&mut direction, &-&factor, &normal.entries());
            !factor.is_zero()
        };
        // Babai's nearest plane, then single steps for as long as they help.
        for (normal, (axis, _)) in self.normals.iter().zip(&self.normal_span.basis).rev() {
            shorten(normal, axis);
        }
        while self.normals.iter().any(|normal| shorten(normal, normal)) {}
        Vector::from_big(&direction)
    }

    /// The range of the ray's entries and zero, at the scale where a gap is at least 1.
    pub fn spread(&self, ray: &Vector) -> f64 {
        let entries = ray.entries();
        let zero = IBig::ZERO;
        let with_zero = || entries.iter().chain([&zero]);
        let range = with_zero().max().zip(with_zero().min());
        let range = range.map_or(IBig::ZERO, |(high, low)| high - low);
        ((range << 8) / content(&self.slopes(ray))).to_f64().value() / 256.0
    }

    fn slopes(&self, ray: &Vector) -> Vec<IBig> {
        self.steps.iter().map(|step| step.dot(ray)).collect()
    }
}

pub(super) fn difference(to: &[i64], from: &[i64]) -> Vector {
    Vector::from_small(&to.iter().zip(from).map(|(a, b)| a - b).collect::<Vec<_>>())
}

/// A basis of the integer lattice, and the rank after each vector. A vector is orthogonal to all
/// rows from its rank on.
fn triangulate(
    length: usize,
    vectors: &[Vector],
) -> Result<(DualBases, Vec<usize>), PolytopeError> {
    check_size("the number of coordinates", length as u64, MAX_COORDINATES)?;
    let mut bases = DualBases::standard(length);
    let (mut rank, mut ranks) = (0, Vec::new());
    for vector in vectors {
        let vector = vector.entries();
        let mut values: Vec<IBig> = bases.rows.iter().map(|row| big_dot(&vector, row)).collect();
        // Euclid's algorithm on the values of the rows not yet used.
        loop {
            let live: Vec<usize> = (rank..length).filter(|&i| !values[i].is_zero()).collect();
            let Some(&pivot) = live.iter().min_by_key(|&&i| (&values[i]).unsigned_abs()) else {
                break;
            };
            if live.len() == 1 {
                bases.swap(rank, pivot);
                rank += 1;
                break;
            }
            for row in live.into_iter().filter(|&row| row != pivot) {
                let factor = nearest_quotient(&values[row], &values[pivot]);
                bases.subtract(row, &factor, pivot);
                values[row] = &values[row] - factor * &values[pivot];
            }
        }
        ranks.push(rank);
    }
    Ok((bases, ranks))
}
