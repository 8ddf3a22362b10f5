//! All that the answers have established, closed under the symmetries and checked for conflicts.

use std::collections::HashMap;

use dashu_int::IBig;

use crate::engine::polytope::answer::{Reading, Setting, Shape};
use crate::engine::polytope::cloud::{Cloud, FloatRows, Top};
use crate::engine::polytope::error::{PolytopeError, check_size};
use crate::engine::polytope::group::{Group, gather, inverse};
use crate::engine::polytope::vector::Vector;

/// Vertices times their length: some hundreds of megabytes.
const MAX_VERTEX_ENTRIES: u64 = 32_000_000;

/// The support in the least ray of an orbit of directions.
pub(super) struct Fact<T> {
    pub ray: Vector,
    pub support: IBig,
    pub shape: Shape,
    /// Some known vertex has this support.
    pub attained: bool,
    pub is_facet: bool,
    /// None for a bound that holds for any polynomial of the degree.
    tag: Option<T>,
}

pub(super) struct Orbit<T> {
    /// The vertex that the tagged answer showed. Its images follow it in the cloud.
    pub first: usize,
    pub tag: T,
    /// A few rays in which `first` is highest.
    pub rays: Vec<Vector>,
}

/// A vertex is `element` applied to the first of its orbit.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    pub orbit: usize,
    pub element: usize,
}

pub(super) struct Ledger<T> {
    pub setting: Setting,
    pub group: Group,
    pub cloud: Cloud,
    pub origins: Vec<Origin>,
    pub orbits: Vec<Orbit<T>>,
    pub facts: Vec<Fact<T>>,
    /// The tags of the answers in the last conflict.
    pub suspects: Vec<T>,
    fact_index: HashMap<Vector, usize>,
    /// For each fact, (ray, -support), scaled so that the ray's largest entry is ±1.
    fact_floats: FloatRows,
    /// Whether a vertex is known with each coordinate zero, and lastly one of full degree.
    touches_simplex: Vec<bool>,
}

impl<T: Clone> Ledger<T> {
    pub fn new(setting: Setting, group: Group) -> Self {
        let coordinates = setting.space.coordinates();
        Self {
            cloud: setting.cloud(),
            setting,
            group,
            origins: Vec::new(),
            orbits: Vec::new(),
            facts: Vec::new(),
            suspects: Vec::new(),
            fact_index: HashMap::new(),
            fact_floats: FloatRows::new(coordinates + 1),
            touches_simplex: vec![false; coordinates + 1],
        }
    }

    /// The name of a ray's orbit.
    pub fn key(&self, ray: &Vector) -> Vector {
        self.group.least_image(ray).0
    }

    pub fn fact_index(&self, key: &Vector) -> Option<usize> {
        self.fact_index.get(key).copied()
    }

    pub fn fact(&self, key: &Vector) -> Option<&Fact<T>> {
        self.fact_index(key).map(|index| &self.facts[index])
    }

    pub fn learn(&mut self, reading: Reading, tag: T) -> Result<(), PolytopeError> {
        if let Some(vertex) = reading.vertex {
            let index = match self.cloud.find(vertex) {
                Some(index) => index,
                None => self.add_orbit(vertex, &tag)?,
            };
            let Origin { orbit, element } = self.origins[index];
            let rays = &mut self.orbits[orbit].rays;
            if rays.len() < 4 * self.setting.space.dimension() {
                rays.push(
                    reading
                        .ray
                        .gathered(&inverse(&self.group.elements[element])),
                );
            }
        }
        self.add_fact(&reading.ray, reading.support, reading.shape, Some(tag))
    }

    /// Checks that the hull of the known vertices gives this recorded answer in full.
    pub fn audit(&mut self, fact: usize) -> Result<(), PolytopeError> {
        // Other facts were checked in full as they and the vertices came in.
        if matches!(self.facts[fact].shape, Shape::Face { .. }) || !self.facts[fact].attained {
            self.check(fact, true)?;
        }
        Ok(())
    }

    fn add_orbit(&mut self, vertex: &[i64], tag: &T) -> Result<usize, PolytopeError> {
        let (first, orbit) = (self.cloud.points.len(), self.orbits.len());
        let limit = MAX_VERTEX_ENTRIES / (vertex.len() as u64 + 8);
        check_size("the number of vertices", first as u64, limit)?;
        self.orbits.push(Orbit {
            first,
            tag: tag.clone(),
            rays: Vec::new(),
        });
        for (element, permutation) in self.group.elements.iter().enumerate() {
            if self.cloud.insert(&gather(vertex, permutation)) == self.origins.len() {
                self.origins.push(Origin { orbit, element });
            }
        }
        for index in first..self.cloud.points.len() {
            self.check_vertex(index)?;
        }
        self.add_simplex_facts(vertex)?;
        Ok(first)
    }

    fn check_vertex(&mut self, index: usize) -> Result<(), PolytopeError> {
        let point = self.cloud.points[index].clone();
        let floats: Vec<f64> = point.iter().map(|&x| x as f64).chain([1.0]).collect();
        for (fact, excess) in self.fact_floats.times(&floats).into_iter().enumerate() {
            if excess < -2.0 * self.cloud.tolerance {
                continue;
            }
            let Fact {
                ray,
                support,
                shape,
                ..
            } = &self.facts[fact];
            let top = Top {
                value: ray.at(&point),
                points: vec![index],
            };
            if top.value < *support {
                continue;
            }
            // A fact that exposes one vertex came after that vertex, so this is a second one.
            if *shape == Shape::Vertex
                || !shape.admits(support, &top, &self.cloud, self.setting.degree, false)
            {
                return Err(self.conflict(fact, &top));
            }
            self.facts[fact].attained = true;
        }
        Ok(())
    }

    /// Exponents are not negative and sum to at most the degree. A vertex on one of these bounds
    /// shows it to be the support, with no question asked.
    fn add_simplex_facts(&mut self, vertex: &[i64]) -> Result<(), PolytopeError> {
        let length = vertex.len();
        let at_infinity = self.setting.degree - vertex.iter().sum::<i64>();
        for (index, &entry) in vertex.iter().chain([&at_infinity]).enumerate() {
            if entry == 0 && !std::mem::replace(&mut self.touches_simplex[index], true) {
                let normal = if index < length {
                    Vector::unit(length, index).negated()
                } else {
                    Vector::from_small(&vec![1; length])
                };
                let ray = self.setting.space.ray(&normal);
                self.add_fact(&ray, ray.at(vertex), Shape::Unknown, None)?;
            }
        }
        Ok(())
    }

    fn add_fact(
        &mut self,
        ray: &Vector,
        support: IBig,
        mut shape: Shape,
        tag: Option<T>,
    ) -> Result<(), PolytopeError> {
        if ray.is_zero() {
            return Ok(());
        }
        let (ray, element) = self.group.least_image(ray);
        if let Shape::Face { minima, .. } = &mut shape {
            *minima = gather(minima, element);
        }
        let Some(index) = self.fact_index(&ray) else {
            self.fact_floats.push(float_row(&ray, &support));
            self.fact_index.insert(ray.clone(), self.facts.len());
            self.facts.push(Fact {
                ray,
                support,
                shape,
                attained: false,
                is_facet: false,
                tag,
            });
            return self.check(self.facts.len() - 1, false);
        };
        let known = &mut self.facts[index];
        let says_more = known.shape == Shape::Unknown && shape != Shape::Unknown;
        if known.support != support
            || !(says_more || shape == Shape::Unknown || shape == known.shape)
        {
            self.suspects = known.tag.iter().cloned().chain(tag).collect();
            let direction = self.setting.space.short_direction(&ray);
            let reason =
                format!("direction {direction}, up to symmetry, has two different answers");
            return Err(PolytopeError::Inconsistent(reason));
        }
        if says_more {
            (known.shape, known.tag) = (shape, tag);
            self.check(index, false)?;
        }
        Ok(())
    }

    fn check(&mut self, index: usize, complete: bool) -> Result<(), PolytopeError> {
        let fact = &mut self.facts[index];
        let Some(top) = self.cloud.top(&fact.ray) else {
            return Ok(());
        };
        fact.attained = top.value == fact.support;
        if fact.shape.admits(
            &fact.support,
            &top,
            &self.cloud,
            self.setting.degree,
            complete,
        ) {
            Ok(())
        } else {
            Err(self.conflict(index, &top))
        }
    }

    fn conflict(&mut self, fact: usize, top: &Top) -> PolytopeError {
        let (fact, vertex) = (&self.facts[fact], top.points[0]);
        let shown_by = self.orbits[self.origins[vertex].orbit].tag.clone();
        self.suspects = fact.tag.iter().cloned().chain([shown_by]).collect();
        PolytopeError::Inconsistent(format!(
            "the answer for direction {}, up to symmetry, does not fit the vertices, of which {:?} is highest",
            self.setting.space.short_direction(&fact.ray),
            self.cloud.points[vertex]
        ))
    }
}

fn float_row(ray: &Vector, support: &IBig) -> Vec<f32> {
    let floats = Vector::from_big(&[&ray.entries()[..], &[-support]].concat()).to_floats();
    let scale = floats[..floats.len() - 1]
        .iter()
        .fold(f64::MIN_POSITIVE, |top, x| top.max(x.abs()));
    floats.iter().map(|x| (x / scale) as f32).collect()
}
