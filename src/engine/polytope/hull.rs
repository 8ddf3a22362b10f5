//! A lattice polytope in both descriptions, and the convex hull of a list of points.

use std::cmp::Reverse;

use dashu_int::IBig;

use super::cone::Cone;
use super::error::{PolytopeError, check_length, check_size};
use super::space::Space;
use super::vector::Vector;
use crate::engine::control::Control;

const MAX_ENTRY: u64 = 1 << 40;
/// A minute or so of work.
const HULL_WORK: u64 = 100_000_000_000;
const MAX_FACETS: u64 = 1_000_000;

/// `normal · x <= offset`; in [`Polytope::equations`], `normal · x = offset`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Inequality {
    pub normal: Vec<IBig>,
    pub offset: IBig,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Polytope {
    pub dimension: usize,
    /// In lexicographic order.
    pub vertices: Vec<Vec<i64>>,
    /// Sorted. Normals are primitive, and short modulo the equations. A point has no facet.
    pub facets: Vec<Inequality>,
    /// A short basis of all integer equations.
    pub equations: Vec<Inequality>,
}

impl Polytope {
    /// The convex hull, by one double description of all points: for up to thousands of facets.
    pub fn hull(points: &[Vec<i64>], control: &Control) -> Result<Self, PolytopeError> {
        check_points(points)?;
        let mut points = points.to_vec();
        points.sort();
        points.dedup();
        let space = Space::from_points(&points)?;
        let mut work = HULL_WORK;
        let mut facets = Vec::new();
        let mut touching = vec![Vec::new(); points.len()];
        for ray in facet_rays(&points, &space.steps, &mut work, control)? {
            control.check()?;
            let normal = space.short_direction(&ray);
            let values: Vec<IBig> = points.iter().map(|point| normal.at(point)).collect();
            let offset = values.iter().max().cloned().unwrap_or_default();
            for (list, _) in touching
                .iter_mut()
                .zip(values)
                .filter(|(_, x)| *x == offset)
            {
                list.push(facets.len());
            }
            facets.push(Inequality::new(&normal, offset));
        }
        facets.sort();

        // A point is no vertex exactly when some vertex lies on all of its facets, and on more.
        let mut order: Vec<usize> = (0..points.len()).collect();
        order.sort_by_key(|&point| Reverse(touching[point].len()));
        let mut vertices: Vec<usize> = Vec::new();
        for point in order {
            control.check()?;
            let hides = |&vertex: &usize| {
                let shared = |facet| touching[vertex].binary_search(facet).is_ok();
                touching[point].iter().all(shared)
            };
            if !vertices.iter().any(hides) {
                vertices.push(point);
            }
        }
        vertices.sort_unstable();
        Ok(Self {
            dimension: space.dimension(),
            vertices: vertices.into_iter().map(|i| points[i].clone()).collect(),
            facets,
            equations: equations_of(&space),
        })
    }
}

impl Inequality {
    pub(super) fn new(normal: &Vector, offset: IBig) -> Self {
        Self {
            normal: normal.entries().into_owned(),
            offset,
        }
    }
}

pub(super) fn equations_of(space: &Space) -> Vec<Inequality> {
    let equation = |normal| Inequality::new(normal, space.origin.dot(normal));
    space.normals.iter().map(equation).collect()
}

pub(super) fn check_points(points: &[Vec<i64>]) -> Result<(), PolytopeError> {
    let first = points.first().ok_or(PolytopeError::NoPoints)?;
    for point in points {
        check_length("a point", point.len(), first.len())?;
        for entry in point {
            check_size("a point's coordinate", entry.unsigned_abs(), MAX_ENTRY)?;
        }
    }
    Ok(())
}

/// The outer facet normals within the span of `steps`, which the points' differences must span.
/// Sorted points keep the intermediate cones small. What is spent is taken from `work`.
pub(super) fn facet_rays(
    points: &[Vec<i64>],
    steps: &[Vector],
    work: &mut u64,
    control: &Control,
) -> Result<Vec<Vector>, PolytopeError> {
    if steps.is_empty() {
        return Ok(Vec::new());
    }
    // The cone of all (normal, offset) that hold at every point.
    let length = points[0].len();
    let padded = |step: &Vector| Vector::from_big(&[&step.entries()[..], &[IBig::ZERO]].concat());
    let basis = steps
        .iter()
        .map(padded)
        .chain([Vector::unit(length + 1, length)]);
    let mut cone = Cone::whole(basis.collect());
    for point in points {
        control.check()?;
        let slack: Vec<i64> = point.iter().map(|x| -x).chain([1]).collect();
        cone.cut(&Vector::from_small(&slack), control)?;
        check_size("the work on a convex hull", cone.work, *work)?;
        check_size("the number of facets", cone.rays.len() as u64, MAX_FACETS)?;
    }
    *work -= cone.work;
    let normal = |ray: &Vector| Vector::from_big(&ray.entries()[..length]).primitive();
    Ok(cone.rays.iter().map(|ray| normal(&ray.vector)).collect())
}
