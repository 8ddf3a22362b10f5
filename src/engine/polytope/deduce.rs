//! Answers that follow exactly from earlier answers.
//!
//! If a vertex is highest in several directions, a positive combination of them exposes the
//! intersection of their faces. That is the vertex alone if one of them exposes it alone, or if they
//! span all directions. Forgetting an answer is always safe, which is what keeps memory bounded.

use std::collections::HashMap;

use dashu_base::UnsignedAbs;
use dashu_int::IBig;

use super::answer::{Answer, Setting, Shape};
use super::cloud::{Cloud, Top};
use super::error::PolytopeError;
use super::membership::{positive_combination, propose};
use super::space::Equation;
use super::vector::{Span, Vector};

/// Entries, summed over all remembered faces.
const FACE_ENTRIES: usize = 1 << 20;
/// How far inside a cone a direction is looked for, as a power of 1/2; well above the LP's tolerance.
const MARGIN_BITS: usize = 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Exposed {
    /// Also when the whole polytope is a point.
    Vertex {
        vertex: Vec<i64>,
        at_infinity: i64,
    },
    Face {
        minima: Vec<i64>,
        at_infinity: i64,
    },
    EntirePolytope,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Grounds<T> {
    /// The polytope's equations alone.
    Equations,
    /// These answers, with the equations.
    Answers(Vec<T>),
    /// The polytope that was given this tag in [`Deducer::complete`].
    Polytope(T),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Deduction<T> {
    pub exposed: Exposed,
    pub support: IBig,
    /// One vertex of the exposed face, if any is known.
    pub vertex: Option<Vec<i64>>,
    pub grounds: Grounds<T>,
}

struct Evidence<T> {
    ray: Vector,
    /// The ray exposes the vertex and nothing else.
    alone: bool,
    tag: T,
}

struct KnownFace<T> {
    support: IBig,
    shape: Shape,
    tag: T,
}

/// One for each hypersurface. A look-up is one pass over the known vertices and one small linear
/// program, however many answers were recorded.
pub struct Deducer<T> {
    setting: Setting,
    cloud: Cloud,
    /// For each vertex, directions in which it is highest.
    evidence: Vec<Vec<Evidence<T>>>,
    faces: HashMap<Vector, KnownFace<T>>,
    polytope: Option<T>,
    contradicted: bool,
}

impl<T: Clone> Deducer<T> {
    /// `equations` must span all linear equations of the polytope.
    pub fn new(
        coordinates: usize,
        degree: u64,
        equations: &[Equation],
    ) -> Result<Self, PolytopeError> {
        let setting = Setting::new(coordinates, degree, equations)?;
        Ok(Self {
            cloud: setting.cloud(),
            setting,
            evidence: Vec::new(),
            faces: HashMap::new(),
            polytope: None,
            contradicted: false,
        })
    }

    /// The number of answers kept.
    pub fn retained(&self) -> usize {
        self.faces.len() + self.evidence.iter().map(Vec::len).sum::<usize>()
    }

    /// Checks the answer against the vertices known by now. After an `Inconsistent` error nothing
    /// is deduced any more, since it is not known which answer is wrong.
    pub fn record(
        &mut self,
        direction: &[IBig],
        answer: &Answer,
        tag: T,
    ) -> Result<(), PolytopeError> {
        let outcome = self.learn(direction, answer, tag);
        self.contradicted |= matches!(outcome, Err(PolytopeError::Inconsistent(_)));
        outcome
    }

    /// Takes these as all the vertices, so that every direction has an answer.
    pub fn complete(&mut self, vertices: &[Vec<i64>], tag: T) -> Result<(), PolytopeError> {
        if vertices.is_empty() {
            return Err(PolytopeError::NoPoints);
        }
        let mut cloud = self.setting.cloud();
        for vertex in vertices {
            self.setting.check_vertex(vertex)?;
            cloud.insert(vertex);
        }
        if let Some(lost) = self
            .cloud
            .points
            .iter()
            .find(|point| cloud.find(point).is_none())
        {
            self.contradicted = true;
            let reason = format!("the complete polytope lacks the vertex {lost:?}");
            return Err(PolytopeError::Inconsistent(reason));
        }
        self.cloud = cloud;
        self.evidence = Vec::new();
        self.faces = HashMap::new();
        self.polytope = Some(tag);
        Ok(())
    }

    /// None if the answer is not seen to follow, or if the direction has the wrong length.
    pub fn deduce(&self, direction: &[IBig]) -> Option<Deduction<T>> {
        if self.contradicted {
            return None;
        }
        let (space, degree) = (&self.setting.space, self.setting.degree);
        let direction = self.setting.direction(direction).ok()?;
        let ray = space.ray(&direction);
        let point = |index: usize| self.cloud.points[index].to_vec();
        if space.dimension() == 0 {
            let only: Result<Vec<i64>, _> =
                space.origin.entries().iter().map(i64::try_from).collect();
            let only = only
                .ok()
                .filter(|only| self.setting.check_vertex(only).is_ok())?;
            return Some(self.vertex(&direction, only, Grounds::Equations));
        }
        if ray.is_zero() {
            return Some(Deduction {
                exposed: Exposed::EntirePolytope,
                support: direction.dot(&space.origin),
                vertex: self.cloud.points.first().map(|first| first.to_vec()),
                grounds: Grounds::Equations,
            });
        }
        let top = self.cloud.top(&ray);
        if let Some(face) = self.faces.get(&ray) {
            return self.repeat(&direction, &ray, face, top);
        }
        let top = top?;
        let highest = top.points[0];
        let grounds = match &self.polytope {
            Some(tag) => Grounds::Polytope(tag.clone()),
            None if top.points.len() == 1 => Grounds::Answers(self.prove_alone(highest, &ray)?),
            None => return None,
        };
        let mut deduction = self.vertex(&direction, point(highest), grounds);
        if top.points.len() > 1 {
            let (minima, at_infinity) = self.cloud.outline(&top.points, degree);
            deduction.exposed = Exposed::Face {
                minima,
                at_infinity,
            };
        }
        Some(deduction)
    }

    fn vertex(&self, direction: &Vector, vertex: Vec<i64>, grounds: Grounds<T>) -> Deduction<T> {
        Deduction {
            support: direction.at(&vertex),
            exposed: Exposed::Vertex {
                at_infinity: self.setting.degree - vertex.iter().sum::<i64>(),
                vertex: vertex.clone(),
            },
            vertex: Some(vertex),
            grounds,
        }
    }

    /// The face that another direction with the same ray exposed.
    fn repeat(
        &self,
        direction: &Vector,
        ray: &Vector,
        face: &KnownFace<T>,
        top: Option<Top>,
    ) -> Option<Deduction<T>> {
        let fits = |top: &Top| {
            face.shape
                .admits(&face.support, top, &self.cloud, self.setting.degree, false)
        };
        let Shape::Face {
            minima,
            at_infinity,
        } = face.shape.clone()
        else {
            return None;
        };
        top.iter().all(fits).then_some(Deduction {
            exposed: Exposed::Face {
                minima,
                at_infinity,
            },
            support: self
                .setting
                .space
                .convert(ray, ray, &face.support, direction)?,
            vertex: top
                .filter(|top| top.value == face.support)
                .map(|top| self.cloud.points[top.points[0]].to_vec()),
            grounds: Grounds::Answers(vec![face.tag.clone()]),
        })
    }

    fn prove_alone(&self, vertex: usize, ray: &Vector) -> Option<Vec<T>> {
        let evidence = self.evidence.get(vertex)?;
        let rays: Vec<&Vector> = evidence.iter().map(|item| &item.ray).collect();
        let dimension = self.setting.space.dimension();
        let tags = |used: &[usize]| used.iter().map(|&i| evidence[i].tag.clone()).collect();
        let used = positive_combination(&rays, ray)?;
        if used.len() == dimension || used.iter().any(|&i| evidence[i].alone) {
            return Some(tags(&used));
        }
        // The combination may be a degenerate one. If the ray stays in the cone when a little of
        // every generator is taken from it, then there is one that uses them all.
        let size = |vector: &Vector| -> IBig {
            let entries = vector.entries();
            entries
                .iter()
                .map(|x| x.unsigned_abs())
                .max()
                .unwrap_or_default()
                .into()
        };
        // Unequal shares, so that opposite generators do not cancel.
        let inner = rays
            .iter()
            .zip(1u32..)
            .fold(ray.clone(), |rest, (generator, share)| {
                Vector::cross(
                    &(size(generator) << MARGIN_BITS),
                    &rest,
                    &(size(&rest) * share),
                    generator,
                )
            });
        positive_combination(&rays, &inner)?;
        let alone = evidence.iter().any(|item| item.alone)
            || Span::of(rays.iter().copied()).rank() == dimension;
        alone.then(|| evidence.iter().map(|item| item.tag.clone()).collect())
    }

    fn learn(&mut self, direction: &[IBig], answer: &Answer, tag: T) -> Result<(), PolytopeError> {
        let direction = self.setting.direction(direction)?;
        let Some(reading) = self.setting.read(&direction, answer)? else {
            return Ok(());
        };
        let complete = self.polytope.is_some();
        if let Some(vertex) = reading.vertex.filter(|_| !complete) {
            self.cloud.insert(vertex);
            self.evidence.resize_with(self.cloud.points.len(), Vec::new);
        }
        let top = self.cloud.top(&reading.ray);
        let fits = |top: &Top| {
            reading.shape.admits(
                &reading.support,
                top,
                &self.cloud,
                self.setting.degree,
                complete,
            )
        };
        let agrees = |face: &KnownFace<T>| {
            face.support == reading.support
                && [&face.shape, &Shape::Unknown].contains(&&reading.shape)
        };
        if !top.iter().all(fits)
            || !self.faces.get(&reading.ray).is_none_or(agrees)
            || reading
                .vertex
                .is_some_and(|vertex| self.cloud.find(vertex).is_none())
        {
            let reason = format!("the answer for direction {direction} does not fit earlier ones");
            return Err(PolytopeError::Inconsistent(reason));
        }
        if complete || reading.ray.is_zero() {
            return Ok(());
        }
        let capacity = 4 * self.setting.space.dimension() + 8;
        for &vertex in top
            .iter()
            .filter(|top| top.value == reading.support)
            .flat_map(|top| &top.points)
        {
            let item = Evidence {
                ray: reading.ray.clone(),
                alone: reading.shape == Shape::Vertex,
                tag: tag.clone(),
            };
            keep(&mut self.evidence[vertex], item, capacity);
        }
        if matches!(reading.shape, Shape::Face { .. }) {
            if self.faces.len() * self.setting.space.coordinates() >= FACE_ENTRIES {
                self.faces.clear();
            }
            let face = KnownFace {
                support: reading.support,
                shape: reading.shape,
                tag,
            };
            self.faces.entry(reading.ray).or_insert(face);
        }
        Ok(())
    }
}

/// Adds the item unless the list is full and both it and the oldest entry matter.
fn keep<T>(list: &mut Vec<Evidence<T>>, item: Evidence<T>, capacity: usize) {
    let implied = |others: &[Evidence<T>], ray: &Vector| {
        propose(
            &others.iter().map(|other| &other.ray).collect::<Vec<_>>(),
            ray,
        )
        .is_some()
    };
    if let Some(same) = list.iter_mut().find(|other| other.ray == item.ray) {
        if item.alone && !same.alone {
            *same = item;
        }
    } else if list.len() < capacity {
        list.push(item);
    } else if !implied(list, &item.ray) {
        // The list rotates, so each entry in turn is tested for having become redundant.
        let oldest = list.remove(0);
        list.push(item);
        if !implied(list, &oldest.ray) {
            list[capacity - 1] = oldest;
        }
    }
}
