//! What an oracle says about one direction, and the checks that need no other answer.

use dashu_int::IBig;

use super::cloud::{Cloud, Top};
use super::error::{PolytopeError, check_length, check_size};
use super::space::{Equation, Space};
use super::vector::Vector;

/// Exponents must be exact in single precision.
const MAX_DEGREE: u64 = 1 << 24;

/// `support` is the direction's largest value on the polytope.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    Undecided,
    /// The direction exposes this point alone.
    Vertex {
        support: IBig,
        vertex: Vec<i64>,
    },
    /// The direction exposes a face of positive dimension.
    Face {
        support: IBig,
        /// The face's coordinate-wise minimum.
        minima: Vec<i64>,
        /// The degree less the largest coordinate sum on the face.
        at_infinity: i64,
        /// One vertex of the face.
        vertex: Option<Vec<i64>>,
    },
    /// Says nothing of the face's shape; also the form for a direction that exposes everything.
    Support {
        support: IBig,
        vertex: Option<Vec<i64>>,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    Vertex,
    Face { minima: Vec<i64>, at_infinity: i64 },
    Unknown,
}

/// A decided answer, restated for the direction's ray.
pub(super) struct Reading<'a> {
    pub ray: Vector,
    pub support: IBig,
    pub shape: Shape,
    pub vertex: Option<&'a [i64]>,
}

/// What is known of the polytope before any answer.
pub(super) struct Setting {
    pub space: Space,
    pub degree: i64,
}

impl Setting {
    pub fn new(
        coordinates: usize,
        degree: u64,
        equations: &[Equation],
    ) -> Result<Self, PolytopeError> {
        check_size("the degree", degree, MAX_DEGREE)?;
        Ok(Self {
            space: Space::from_equations(coordinates, equations)?,
            degree: degree as i64,
        })
    }

    pub fn cloud(&self) -> Cloud {
        Cloud::new(self.space.coordinates(), self.degree)
    }

    pub fn direction(&self, direction: &[IBig]) -> Result<Vector, PolytopeError> {
        check_length("a direction", direction.len(), self.space.coordinates())?;
        Ok(Vector::from_big(direction))
    }

    pub fn check_vertex(&self, vertex: &[i64]) -> Result<(), PolytopeError> {
        check_length("a vertex", vertex.len(), self.space.coordinates())?;
        if self.is_exponent(vertex, 0) && self.space.contains(vertex) {
            return Ok(());
        }
        Err(PolytopeError::Inconsistent(format!(
            "the vertex {vertex:?} does not fit the degree and the polytope's equations"
        )))
    }

    fn is_exponent(&self, point: &[i64], at_infinity: i64) -> bool {
        let entries = || point.iter().chain([&at_infinity]);
        entries().all(|x| (0..=self.degree).contains(x)) && entries().sum::<i64>() <= self.degree
    }

    /// None for an undecided answer.
    pub fn read<'a>(
        &self,
        direction: &Vector,
        answer: &'a Answer,
    ) -> Result<Option<Reading<'a>>, PolytopeError> {
        let fault = |what: &str| {
            PolytopeError::Inconsistent(format!("the answer for direction {direction} {what}"))
        };
        let (support, shape, vertex) = match answer {
            Answer::Undecided => return Ok(None),
            Answer::Vertex { support, vertex } => (support, Shape::Vertex, Some(vertex.as_slice())),
            Answer::Support { support, vertex } => (support, Shape::Unknown, vertex.as_deref()),
            Answer::Face {
                support,
                minima,
                at_infinity,
                vertex,
            } => {
                check_length("a face's minimum", minima.len(), self.space.coordinates())?;
                if !self.is_exponent(minima, *at_infinity) {
                    return Err(fault("has minima that do not fit the degree"));
                }
                let shape = Shape::Face {
                    minima: minima.clone(),
                    at_infinity: *at_infinity,
                };
                (support, shape, vertex.as_deref())
            }
        };
        if let Some(vertex) = vertex {
            self.check_vertex(vertex)?;
            if direction.at(vertex) != *support {
                return Err(fault("has a vertex that misses its support"));
            }
        }
        let ray = self.space.ray(direction);
        let support = if ray.is_zero() {
            let fits = *support == direction.dot(&self.space.origin)
                && (shape != Shape::Vertex || self.space.dimension() == 0);
            fits.then_some(IBig::ZERO)
        } else {
            self.space.convert(&ray, direction, support, &ray)
        };
        let support = support.ok_or_else(|| fault("does not fit the polytope's equations"))?;
        Ok(Some(Reading {
            ray,
            support,
            shape,
            vertex,
        }))
    }
}

impl Shape {
    /// Whether the known vertices, of which `top` are the highest, can belong to a polytope that
    /// has this support and this face. With `complete`, whether they are such a polytope.
    pub fn admits(
        &self,
        support: &IBig,
        top: &Top,
        cloud: &Cloud,
        degree: i64,
        complete: bool,
    ) -> bool {
        if top.value != *support {
            return top.value < *support && !complete && *self != Self::Vertex;
        }
        match self {
            Self::Unknown => true,
            Self::Vertex => top.points.len() == 1,
            Self::Face {
                minima,
                at_infinity,
            } => {
                let (seen, seen_at_infinity) = cloud.outline(&top.points, degree);
                if complete {
                    top.points.len() > 1 && seen == *minima && seen_at_infinity == *at_infinity
                } else {
                    seen.iter().zip(minima).all(|(a, b)| a >= b) && seen_at_infinity >= *at_infinity
                }
            }
        }
    }
}
