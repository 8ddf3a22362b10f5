//! The normal cone of one vertex among the known vertices.
//!
//! The cone is cut only by vertices that beat one of its rays, so the cost follows the number of
//! neighbours. A ray that no vertex beats is a facet normal of the inner hull.

use dashu_int::IBig;

use super::ledger::Ledger;
use crate::engine::control::Control;
use crate::engine::polytope::cloud::{FloatRows, at_least};
use crate::engine::polytope::cone::Cone;
use crate::engine::polytope::error::PolytopeError;
use crate::engine::polytope::space::difference;
use crate::engine::polytope::vector::Vector;

/// The vertices tried before a pass over all of them.
const NEARBY: usize = 256;
/// Stands in for the depth of a vertex that ties with the apex.
const LEAST_DEPTH: f32 = 1e-3;

/// A direction in which the vertex is the highest known, but not known to be the highest.
pub(super) struct OpenRay {
    pub key: Vector,
    pub height: IBig,
    /// How many known vertices are as high.
    pub ties: usize,
}

#[derive(Default)]
pub(super) struct Survey {
    pub open: Vec<OpenRay>,
    /// The facts that proved to be facets.
    pub facets: Vec<usize>,
    /// The vertices that cut the cone.
    pub neighbours: Vec<usize>,
    /// Some rays were left out. Otherwise, with none open, the vertex is closed.
    pub truncated: bool,
    pub work: u64,
}

enum Verdict {
    Beaten(usize),
    Confirmed(usize),
    Open(OpenRay),
}

struct Corner<'a, T> {
    ledger: &'a Ledger<T>,
    apex: usize,
    /// How far each vertex lies below the apex, in a direction inside its normal cone.
    depths: Vec<f32>,
    nearby: Vec<usize>,
    /// The edge from the apex to each nearby vertex.
    nearby_edges: FloatRows,
    work: u64,
}

/// Stops cutting once the cone has more than `max_rays` rays. `hints` are likely neighbours.
pub(super) fn survey<T: Clone>(
    ledger: &Ledger<T>,
    orbit: usize,
    hints: &[usize],
    max_rays: usize,
    control: &Control,
) -> Result<Survey, PolytopeError> {
    let space = &ledger.setting.space;
    let mut corner = Corner::new(ledger, orbit, hints);
    let mut cone = Cone::whole(space.steps.clone());
    let mut survey = Survey::default();
    let apex = &ledger.cloud.points[corner.apex];
    let edge_from = |vertex: usize| difference(apex, &ledger.cloud.points[vertex]);

    while let Some(line) = cone.lines.first().cloned() {
        control.check()?;
        match corner.judge_line(&line) {
            Ok(vertex) => {
                cone.cut(&edge_from(vertex), control)?;
                survey.neighbours.push(vertex);
            }
            // The known vertices lie in a hyperplane, so there is no facet to speak of yet.
            Err(open) if open.is_empty() => {
                return Err(PolytopeError::Inconsistent(format!(
                    "direction {} is constant on the polytope, but not by its equations",
                    space.short_direction(&line)
                )));
            }
            Err(open) => {
                return Ok(Survey {
                    open,
                    work: corner.work + cone.work,
                    ..survey
                });
            }
        }
    }

    let mut next = cone.rays.len();
    while let Some(index) = cone.rays[..next].iter().rposition(|ray| !ray.examined) {
        control.check()?;
        next = index;
        cone.rays[index].examined = true;
        let may_cut = cone.rays.len() <= max_rays;
        match corner.judge(&cone.rays[index].vector) {
            Verdict::Confirmed(fact) => survey.facets.push(fact),
            Verdict::Open(open) => survey.open.push(open),
            Verdict::Beaten(vertex) if may_cut => {
                cone.cut(&edge_from(vertex), control)?;
                survey.neighbours.push(vertex);
                next = cone.rays.len();
            }
            Verdict::Beaten(_) => survey.truncated = true,
        }
    }
    // The cone has an interior exactly when no cut is zero on all of it.
    let is_strict = |&vertex: &usize| {
        let edge = edge_from(vertex);
        cone.rays.iter().any(|ray| !ray.vector.dot(&edge).is_zero())
    };
    if !survey.neighbours.iter().all(is_strict) {
        let reason = format!("{apex:?} was given as a vertex, but lies between others");
        return Err(PolytopeError::Inconsistent(reason));
    }
    survey.work = corner.work + cone.work;
    Ok(survey)
}

impl<'a, T: Clone> Corner<'a, T> {
    fn new(ledger: &'a Ledger<T>, orbit: usize, hints: &[usize]) -> Self {
        let (cloud, orbit) = (&ledger.cloud, &ledger.orbits[orbit]);
        let mut inside = vec![0.0; ledger.setting.space.coordinates()];
        for ray in &orbit.rays {
            inside
                .iter_mut()
                .zip(ray.to_floats())
                .for_each(|(sum, x)| *sum += x);
        }
        let mut depths = cloud.estimates(&inside);
        let height = depths[orbit.first];
        depths
            .iter_mut()
            .for_each(|x| *x = (height - *x).max(LEAST_DEPTH));
        let mut nearby: Vec<usize> = (0..depths.len()).collect();
        if nearby.len() > NEARBY {
            nearby.select_nth_unstable_by(NEARBY, |&a, &b| depths[a].total_cmp(&depths[b]));
            nearby.truncate(NEARBY);
            nearby.extend(hints);
        }
        let mut corner = Self {
            ledger,
            apex: orbit.first,
            depths,
            nearby: Vec::new(),
            nearby_edges: FloatRows::new(inside.len()),
            work: 4 * cloud.scan_work(),
        };
        nearby
            .into_iter()
            .for_each(|vertex| corner.add_nearby(vertex));
        corner
    }

    fn add_nearby(&mut self, vertex: usize) {
        let points = &self.ledger.cloud.points;
        let edge = points[vertex].iter().zip(points[self.apex].iter());
        self.nearby_edges
            .push(edge.map(|(to, from)| (to - from) as f32));
        self.nearby.push(vertex);
    }

    /// A vertex off the hyperplane, or else those of the line's two senses that are open.
    fn judge_line(&mut self, line: &Vector) -> Result<usize, Vec<OpenRay>> {
        let mut open = Vec::new();
        for sense in [line.clone(), line.negated()] {
            match self.judge(&sense.primitive()) {
                Verdict::Beaten(vertex) => return Ok(vertex),
                Verdict::Open(ray) => open.push(OpenRay { ties: 1, ..ray }),
                Verdict::Confirmed(_) => {}
            }
        }
        Err(open)
    }

    fn judge(&mut self, ray: &Vector) -> Verdict {
        let (ledger, cloud) = (self.ledger, &self.ledger.cloud);
        let floats = ray.to_floats();
        let height = ray.at(&cloud.points[self.apex]);
        let beats = |&vertex: &usize| ray.at(&cloud.points[vertex]) > height;

        self.work += (self.nearby.len() * (floats.len() / 4 + 2)) as u64 + 300;
        let rises = self
            .nearby
            .iter()
            .copied()
            .zip(self.nearby_edges.times(&floats));
        if let Some(vertex) = self.steepest(rises).filter(beats) {
            return Verdict::Beaten(vertex);
        }

        self.work += 4 * ledger.group.elements.len() as u64;
        let key = ledger.key(ray);
        if let Some(fact) = ledger
            .fact_index(&key)
            .filter(|&i| ledger.facts[i].support == height)
        {
            return Verdict::Confirmed(fact);
        }

        self.work += cloud.scan_work();
        let estimates = cloud.estimates(&floats);
        let level = estimates[self.apex];
        let above = at_least(&estimates, level + cloud.tolerance).into_iter();
        let rises = above.map(|vertex| (vertex, estimates[vertex] - level));
        let vertex = match self.steepest(rises).filter(beats) {
            Some(vertex) => vertex,
            None => match cloud.top_given(ray, &estimates) {
                Some(top) if top.value > height => top.points[0],
                top => {
                    let ties = top.map_or(1, |top| top.points.len());
                    return Verdict::Open(OpenRay { key, height, ties });
                }
            },
        };
        self.add_nearby(vertex);
        Verdict::Beaten(vertex)
    }

    /// The first vertex to overtake the apex as the inside direction turns towards the ray. It is
    /// a neighbour, so its cut is one that the final cone needs (Clarkson's choice).
    fn steepest(&self, rises: impl Iterator<Item = (usize, f32)>) -> Option<usize> {
        let rising = rises.filter(|&(_, rise)| rise > self.ledger.cloud.tolerance);
        let slopes = rising.map(|(vertex, rise)| (vertex, rise / self.depths[vertex]));
        slopes
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(vertex, _)| vertex)
    }
}
