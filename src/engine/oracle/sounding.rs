//! How near to a goal a path of a face can come to rest. Sizes are natural logarithms.
//!
//! A term of the face with a lower power of a coordinate than was read keeps one path from that
//! coordinate's goal. It is within the horizon at the base point. At the goal it can be far smaller,
//! by a power of the ratios of the coordinates there.

use super::line::GeneralLine;
use super::lineality::Equation;
use super::reading::{Reader, Reading, SHARE_ERROR, Sighting};
use super::report::Fate;
use crate::engine::arith::C64;

/// Any of the polytope's equations give a valid bound, and the cost grows with their square.
const MOST_EQUATIONS: usize = 16;
/// An equation with less than this share of its own repeats the others.
const DEPENDENT: f64 = 1e-6;

/// What the paths that tend to one goal of a face have shown, and must show.
pub struct Sounding {
    pub goal: Fate,
    /// By how much more than the horizon.
    pub extra: f64,
    /// The evidence as a share of that required.
    pub progress: f64,
}

/// The face's polynomial less its monomial factor, which is a product over the resting paths.
struct Factor<'a> {
    line: &'a GeneralLine,
    resting: Vec<&'a Sighting>,
    /// The goals whose coordinates are not shown to be constant on it.
    varying: Vec<Fate>,
    /// Its logarithmic gradient in those.
    gradient: Vec<f64>,
    /// Orthonormal, in the same coordinates. Each has the same value on all its terms.
    normals: Vec<Vec<f64>>,
}

/// The modulus of `s - zero` at a goal over that at the base. Infinity is scaled to the radius.
fn magnification(line: &GeneralLine, goal: Fate, zero: C64) -> f64 {
    let at_goal = match goal {
        Fate::Target(i) => (line.targets[i] - zero).norm(),
        _ => line.radius(),
    };
    (at_goal / (line.base - zero).norm()).ln()
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

impl<'a> Factor<'a> {
    fn new(
        reader: &Reader<'a>,
        resting: Vec<&'a Sighting>,
        equations: &[Equation],
        weight: f64,
    ) -> Self {
        let (n, degree) = (reader.line.targets.len(), resting.len() as f64);
        let sum = |i: usize| resting.iter().map(|path| path.share[i]).sum::<C64>();
        let (varying, gradient) = (0..n)
            .map(|i| (Fate::Target(i), sum(i)))
            .chain([(Fate::Infinity, degree - (0..n).map(sum).sum::<C64>())])
            .filter(|(_, entry)| entry.norm() + SHARE_ERROR * degree > (-weight).exp())
            .map(|(goal, entry)| (goal, entry.re))
            .unzip();
        let mut factor = Self {
            line: reader.line,
            resting,
            varying,
            gradient,
            normals: Vec::new(),
        };
        factor.add_normal(|_| 1.0, 1.0);
        for equation in equations.iter().take(MOST_EQUATIONS) {
            factor.add_normal(|i| equation.normal[i] as f64, 0.0);
        }
        factor.add_normal(|i| reader.course.rates[i], 0.0);
        factor
    }

    fn restricted(&self, entry: impl Fn(usize) -> f64, at_infinity: f64) -> Vec<f64> {
        let entry = |goal: &Fate| match *goal {
            Fate::Target(i) => entry(i),
            _ => at_infinity,
        };
        self.varying.iter().map(entry).collect()
    }

    fn less_normals(&self, mut vector: Vec<f64>) -> Vec<f64> {
        for normal in &self.normals {
            let part = dot(&vector, normal);
            vector
                .iter_mut()
                .zip(normal)
                .for_each(|(entry, normal)| *entry -= part * normal);
        }
        vector
    }

    fn add_normal(&mut self, entry: impl Fn(usize) -> f64, at_infinity: f64) {
        let normal = self.restricted(entry, at_infinity);
        let own = self.less_normals(normal.clone());
        let length = dot(&own, &own).sqrt();
        if length > DEPENDENT * dot(&normal, &normal).sqrt() {
            self.normals
                .push(own.iter().map(|entry| entry / length).collect());
        }
    }

    /// By how much a term with the power -1 of a varying coordinate can shrink at its goal, against
    /// the factor. Paths that rest beyond `depth` are what is sounded for, and cannot vouch.
    fn shrinkage(&self, own: usize, depth: f64) -> f64 {
        let (line, goal) = (self.line, self.varying[own]);
        let vouching = self
            .resting
            .iter()
            .filter(|path| path.goal != goal || path.depth < depth);
        let factor: f64 = vouching
            .map(|path| magnification(line, goal, path.position))
            .sum();
        let mut sizes = self.restricted(|i| magnification(line, goal, line.targets[i]), 0.0);
        sizes[own] = 0.0;
        // At worst the term has all its degree in the coordinate that shrinks most.
        let least = |sizes: &[f64]| {
            let others = (0..sizes.len()).filter(|&i| i != own).map(|i| sizes[i]);
            others.fold(f64::INFINITY, f64::min) * (self.resting.len() + 1) as f64 - sizes[own]
        };
        let free = self.less_normals(sizes.clone());
        let fixed = dot(&sizes, &self.gradient) - dot(&free, &self.gradient);
        factor - least(&sizes).max(fixed + least(&free))
    }
}

/// The share of the evidence that the paths on their way to a goal give, by their depth or as the
/// gradient does, if `(depth, weight)` is required.
fn progress(moving: &[&Sighting], degree: f64, (depth, weight): (f64, f64)) -> f64 {
    let by_depth = |path: &&Sighting| (path.depth - degree.ln()) / depth;
    let deviation = |i: usize| {
        let miss = |path: &&Sighting| path.share[i] - f64::from(path.goal == Fate::Target(i));
        moving.iter().map(miss).sum::<C64>().norm()
    };
    let deviation: f64 = (0..moving[0].share.len()).map(deviation).sum();
    let retired = moving.iter().filter(|path| path.is_at_goal()).map(by_depth);
    let by_gradient = retired.fold(-(deviation + SHARE_ERROR * degree).ln() / weight, f64::min);
    by_gradient.max(moving.iter().map(by_depth).fold(f64::MAX, f64::min))
}

/// One for each goal where the horizon does not suffice.
pub fn take(
    reader: &Reader<'_>,
    equations: &[Equation],
    sightings: &[Sighting],
    reading: &Reading,
) -> Vec<Sounding> {
    let weight = reader.horizon.weight(reading.lost_bits);
    let depth = reader.horizon.depth(reading.lost_bits);
    let paths = |is_resting: bool| {
        let fated = sightings.iter().zip(&reading.fates);
        fated.filter_map(move |(path, &fate)| {
            ((fate == Fate::Elsewhere) == is_resting).then_some(path)
        })
    };
    let factor = Factor::new(reader, paths(true).collect(), equations, weight);
    // Only on a face of two dimensions or more can several terms share their least power.
    let factors =
        (factor.varying.len() > factor.normals.len() + 1).then(|| factor.resting.len() + 1);
    let cancellation = reader
        .horizon
        .cancellation(factors.unwrap_or(0), reading.lost_bits);
    let sound = |(index, &goal): (usize, &Fate)| {
        let moving: Vec<&Sighting> = paths(false).filter(|path| path.goal == goal).collect();
        let extra = (!moving.is_empty()).then(|| factor.shrinkage(index, depth) + cancellation)?;
        (extra > 0.0).then(|| Sounding {
            goal,
            extra,
            progress: progress(
                &moving,
                sightings.len() as f64,
                (depth + extra, weight + extra),
            ),
        })
    };
    factor
        .varying
        .iter()
        .enumerate()
        .filter_map(sound)
        .collect()
}
