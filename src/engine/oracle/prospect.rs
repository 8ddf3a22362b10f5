//! Vertices and edges that a run passes on its way, though its own direction does not expose them.
//!
//! A path that tends to target c at the rate λ marks a wall of the normal fan at ω − λ e_c. Between
//! two such walls the logarithmic gradient is a sum over the paths, and is near the vertex there.
//! Paths retire before that is established, so a prospect only chooses a later question.

use serde::{Deserialize, Serialize};

use super::line::GeneralLine;
use super::query::Query;
use super::reading::Sighting;
use super::report::Fate;
use crate::engine::arith::C64;

/// A gradient this near to an integer vector is taken for it.
const NEAR: f64 = 0.2;
/// Longer directions leave too few digits for the level of an edge.
const LONGEST: i64 = 1 << 20;
const LARGEST_DENOMINATOR: i64 = 64;
/// A vertex is asked for no further than this many leads into its stretch: depth costs precision.
const DEEPEST: f64 = 1.5;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Prospect {
    pub direction: Vec<i64>,
    /// What the direction is expected to expose: one vertex, or the two ends of an edge.
    pub vertices: Vec<Vec<i64>>,
    /// The bits that its paths are expected to lose.
    pub lost_bits: u32,
}

/// The directions ω − λ e_c for one target c.
struct Ray<'a> {
    query: &'a Query<'a>,
    direction: &'a [i64],
    target: usize,
    /// The paths that tend to the target, slowest first, each with its share of the gradient there.
    sinking: Vec<(&'a Sighting, Vec<C64>)>,
    /// The gradient next to the target, outside all of those.
    gradient: Vec<C64>,
}

/// The part of a ray between two walls.
struct Stretch {
    vertex: Vec<i64>,
    /// How many of the sinking paths lie before it.
    passed: usize,
    /// The rate at which the terms off the ray fall behind the vertex.
    lead: f64,
}

/// A NaN counts as far.
fn distance(entries: &[C64], from: impl Iterator<Item = f64>) -> f64 {
    let differences = entries.iter().zip(from).map(|(a, b)| (a - b).l1_norm());
    differences.fold(f64::EPSILON, |most, difference| {
        most.max(difference.min(1.0))
    })
}

/// `hyperplanes` are the coordinates that divide the equation.
pub fn find(line: &GeneralLine, hyperplanes: &[usize], query: &Query<'_>) -> Vec<Prospect> {
    let n = line.targets.len();
    let short = |entry| i32::try_from(entry).ok().map(i64::from);
    let direction: Option<Vec<i64>> = query.course.direction.iter().map(short).collect();
    let has_failed = query
        .trails
        .iter()
        .any(|trail| trail.path.failure().is_some());
    let Some(direction) = direction.filter(|_| !has_failed) else {
        return Vec::new();
    };
    let along = |target: usize| {
        let mut ray = Ray {
            query,
            direction: &direction,
            target,
            sinking: Vec::new(),
            gradient: (0..n)
                .map(|i| f64::from(hyperplanes.contains(&i)).into())
                .collect(),
        };
        for (trail, path) in query.trails.iter().zip(&query.sightings) {
            let share = trail.share_at(line, line.targets[target]);
            if path.goal == Fate::Target(target)
                && trail.chart == target
                && path.rate.re * path.time < -1.0
            {
                ray.gradient[target] += 1.0;
                ray.sinking.push((path, share));
            } else {
                ray.gradient
                    .iter_mut()
                    .zip(share)
                    .for_each(|(sum, share)| *sum += share);
            }
        }
        ray.sinking
            .sort_by(|a, b| b.0.rate.re.total_cmp(&a.0.rate.re));
        let stretches = ray.stretches((query.trails.len() + hyperplanes.len()) as i64);
        let vertices = stretches.iter().filter_map(|stretch| ray.vertex(stretch));
        let edges = stretches
            .windows(2)
            .filter_map(|pair| ray.edge(&pair[0], &pair[1]));
        vertices.chain(edges).collect::<Vec<_>>()
    };
    (0..n).flat_map(along).collect()
}

impl Ray<'_> {
    fn stretches(&self, degree: i64) -> Vec<Stretch> {
        let (mut gradient, mut time) = (self.gradient.clone(), self.query.time);
        let mut stretches = Vec::new();
        for passed in 0..=self.sinking.len() {
            if let Some((path, share)) = self.sinking[..passed].last() {
                gradient
                    .iter_mut()
                    .zip(share)
                    .for_each(|(sum, share)| *sum += share);
                gradient[self.target] -= 1.0;
                time = time.min(path.time);
            }
            let vertex: Vec<i64> = gradient.iter().map(|it| it.re.round() as i64).collect();
            let deviation = distance(&gradient, vertex.iter().map(|&x| x as f64));
            if deviation < NEAR && vertex.iter().all(|x| (0..=degree).contains(x)) {
                let lead = -deviation.ln() / time;
                stretches.push(Stretch {
                    vertex,
                    passed,
                    lead,
                });
            }
        }
        stretches
    }

    /// The values of λ at its walls.
    fn ends(&self, stretch: &Stretch) -> (f64, f64) {
        let (before, after) = self.sinking.split_at(stretch.passed);
        (
            before.last().map_or(0.0, |(path, _)| -path.rate.re),
            after
                .first()
                .map_or(f64::INFINITY, |(path, _)| -path.rate.re),
        )
    }

    fn vertex(&self, stretch: &Stretch) -> Option<Prospect> {
        let (from, to) = self.ends(stretch);
        let clearance = ((to - from) / 2.0).min(DEEPEST * stretch.lead);
        let rounded = |denominator: i64| ((from + clearance) * denominator as f64).round();
        let denominator = (1..=LARGEST_DENOMINATOR)
            .find(|&q| (rounded(q) / q as f64 - from - clearance).abs() < clearance / 3.0)?;
        let depth = (rounded(denominator) as i64, denominator);
        self.prospect(
            depth,
            vec![stretch.vertex.clone()],
            stretch.lead.min(clearance),
        )
    }

    /// The wall between two stretches is an edge if all its paths have the same share.
    fn edge(&self, near: &Stretch, far: &Stretch) -> Option<Prospect> {
        let paths = &self.sinking[near.passed..far.passed];
        let step = || far.vertex.iter().zip(&near.vertex).map(|(a, b)| a - b);
        let mean =
            |(i, x): (usize, i64)| x as f64 / paths.len() as f64 + f64::from(i == self.target);
        let deviations = paths
            .iter()
            .map(|(_, share)| distance(share, step().enumerate().map(mean)));
        let deviation = Some(deviations.fold(0.0, f64::max)).filter(|&it| it < NEAR)?;
        let ((from, wall), (_, to)) = (self.ends(near), self.ends(far));
        // Before the run's own vertex the ray goes on backwards.
        let is_own = near.passed == 0 && self.query.reading.level.is_none();
        let room = (to - wall).min(if is_own { f64::INFINITY } else { wall - from });
        let lead = near
            .lead
            .min(far.lead)
            .min(-deviation.ln() / paths[0].0.time)
            .min(room);
        let fall = -step().zip(self.direction).map(|(a, b)| a * b).sum::<i64>();
        let ends = vec![near.vertex.clone(), far.vertex.clone()];
        self.prospect((fall, paths.len() as i64), ends, lead)
    }

    /// At λ = `numerator / denominator`. Paths lose bits about as fast as this run's did, in
    /// proportion to the direction's length, and for as long as the lead needs to reach the horizon.
    fn prospect(
        &self,
        (numerator, denominator): (i64, i64),
        vertices: Vec<Vec<i64>>,
        lead: f64,
    ) -> Option<Prospect> {
        let Query {
            course,
            reading,
            time,
            ..
        } = self.query;
        let mut direction: Vec<i64> = self.direction.iter().map(|it| it * denominator).collect();
        direction[self.target] = direction[self.target].checked_sub(numerator)?;
        let length = 1.0 + numerator as f64 / denominator as f64 / course.spread();
        let lost_bits = reading.lost_bits / time * length * reading.required / lead;
        let is_short = direction
            .iter()
            .all(|entry| (-LONGEST..LONGEST).contains(entry));
        (lead > 0.0 && is_short).then_some(Prospect {
            direction,
            vertices,
            lost_bits: lost_bits as u32,
        })
    }
}
