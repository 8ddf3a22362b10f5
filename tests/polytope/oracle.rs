//! An oracle that looks at every point, and a loop that drives a search with any oracle.

use newton_oracle::engine::control::Control;
use newton_oracle::engine::polytope::{
    Answer, Equation, IBig, Need, PolytopeError, Question, Search, Status,
};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::catalogue::{Points, hull};

pub fn big(entries: &[i64]) -> Vec<IBig> {
    entries.iter().map(|&x| x.into()).collect()
}

pub fn value(direction: &[IBig], point: &[i64]) -> IBig {
    direction.iter().zip(point).map(|(w, &x)| w * x).sum()
}

pub fn random_direction(random: &mut ChaCha8Rng, length: usize, size: u32) -> Vec<IBig> {
    (0..length)
        .map(|_| IBig::from(random.next_u32() % (2 * size + 1)) - size)
        .collect()
}

pub struct Oracle {
    pub points: Points,
    pub coordinates: usize,
    pub degree: u64,
    pub equations: Vec<Equation>,
}

impl Oracle {
    pub fn new(points: &[Vec<i64>]) -> Self {
        // Tripled, since a search must not count on a basis of the saturated lattice.
        let triple = |x: &IBig| 3 * i64::try_from(x).unwrap();
        let equations = hull(points).equations.into_iter().map(|equation| Equation {
            normal: equation.normal.iter().map(triple).collect(),
            offset: triple(&equation.offset),
        });
        Self {
            points: points.to_vec(),
            coordinates: points[0].len(),
            degree: points
                .iter()
                .map(|point| point.iter().sum::<i64>())
                .max()
                .unwrap() as u64,
            equations: equations.collect(),
        }
    }

    pub fn search(&self, symmetries: &[Vec<usize>]) -> Search<usize> {
        Search::new(self.coordinates, self.degree, &self.equations, symmetries).unwrap()
    }

    pub fn answer(&self, direction: &[IBig], need: Need) -> Answer {
        let support = self
            .points
            .iter()
            .map(|point| value(direction, point))
            .max()
            .unwrap();
        let mut face = self.points.clone();
        face.retain(|point| value(direction, point) == support);
        let least = face.iter().min().unwrap().clone();
        if face.iter().all(|point| *point == least) {
            return Answer::Vertex {
                support,
                vertex: least,
            };
        }
        let vertex = (need == Need::Vertex).then_some(least);
        if face.len() == self.points.len() {
            return Answer::Support { support, vertex };
        }
        let largest_sum = face
            .iter()
            .map(|point| point.iter().sum::<i64>())
            .max()
            .unwrap();
        Answer::Face {
            support,
            minima: (0..self.coordinates)
                .map(|i| face.iter().map(|x| x[i]).min().unwrap())
                .collect(),
            at_infinity: self.degree as i64 - largest_sum,
            vertex,
        }
    }

    pub fn reply(&self, question: &Question) -> Answer {
        self.answer(&question.direction, question.need)
    }
}

pub type Log = Vec<(Question, Answer)>;

/// Keeps `width` questions outstanding and answers them in a random order, up to `budget` of them.
/// An answer's tag is its position in the log.
pub fn drive(
    search: &mut Search<usize>,
    width: usize,
    budget: usize,
    mut oracle: impl FnMut(&Question) -> Answer,
) -> Result<Log, PolytopeError> {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let (mut outstanding, mut log) = (Vec::new(), Vec::new());
    while matches!(search.status(), Status::Working | Status::Waiting) && log.len() < budget {
        outstanding.extend(search.next(width - outstanding.len(), &Control::default())?);
        if outstanding.len() < width && search.status() == Status::Working {
            continue;
        }
        if outstanding.is_empty() {
            assert_ne!(search.status(), Status::Waiting);
            continue;
        }
        let question = outstanding.swap_remove(random.next_u32() as usize % outstanding.len());
        let answer = oracle(&question);
        search.record(&question.direction, &answer, log.len())?;
        log.push((question, answer));
    }
    Ok(log)
}
