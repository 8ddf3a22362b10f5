//! Following faces down to their edges, through parts that have no known vertex.

use std::collections::{HashSet, VecDeque};

use dashu_base::UnsignedAbs;
use dashu_int::IBig;

use crate::engine::arith::C64;
use crate::engine::oracle::{Answer, Direction, Kind};
use crate::engine::polytope::Search;

/// A coordinate whose entry in the gradient is larger than this varies on the face.
const VARYING: f64 = 1e-3;
/// A coordinate is pushed down by this part of a direction's largest entry, about a usual lead.
const PUSH_DIVISOR: u8 = 6;

/// The way down from one face to its edges: a support and the directions still to try, for each
/// face on it. The parts of a face share their vertices, so only one is asked at a time.
///
/// If a coordinate is zero somewhere on a face, lowering its weight exposes just that part. Unlike
/// a tilt, it lets no other term gain.
#[derive(Default)]
pub struct Descent(Vec<(IBig, Vec<Vec<IBig>>)>);

#[derive(Default)]
pub struct Descents {
    waiting: VecDeque<Descent>,
    /// Many ways lead to the same part.
    asked: HashSet<Vec<IBig>>,
}

impl Descents {
    pub fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    /// Takes back the descent that a direction was part of. `exact` is its primitive vector with
    /// that one's support, if it was decided.
    pub fn note(
        &mut self,
        mut descent: Descent,
        exact: Option<(&[IBig], &IBig)>,
        answer: &Answer,
        gradient: &[C64],
    ) {
        match exact {
            Some(exact) => self.extend(&mut descent, exact, answer, gradient),
            // The other parts of the same face are likely to be as dear.
            None => drop(descent.0.pop()),
        }
        self.waiting
            .extend(Some(descent).filter(|descent| !descent.0.is_empty()));
    }

    fn extend(
        &mut self,
        descent: &mut Descent,
        (ray, support): (&[IBig], &IBig),
        answer: &Answer,
        gradient: &[C64],
    ) {
        let Some((_, least)) = answer.beta.as_ref().and_then(|beta| beta.split_last()) else {
            return;
        };
        if answer.kind == Kind::Vertex {
            return;
        }
        let sizes = gradient.iter().map(|entry| entry.norm()).enumerate();
        let mut varying: Vec<_> = sizes
            .filter(|&(i, size)| least[i] == 0 && size > VARYING)
            .collect();
        varying.sort_by(|a, b| a.1.total_cmp(&b.1));
        let largest = ray.iter().map(UnsignedAbs::unsigned_abs).max();
        let push = largest.unwrap_or_default() / PUSH_DIVISOR + 1u8;
        let lowered = |(coordinate, _): (usize, f64)| {
            let mut direction = ray.to_vec();
            direction[coordinate] -= &push;
            direction
        };
        descent
            .0
            .push((support.clone(), varying.into_iter().map(lowered).collect()));
    }

    /// The next that still promises something.
    pub fn next<T: Clone>(&mut self, search: &Search<T>) -> Option<(Direction, Descent)> {
        while let Some(mut descent) = self.waiting.pop_front() {
            while let Some((support, directions)) = descent.0.last_mut() {
                let Some(direction) = directions.pop() else {
                    descent.0.pop();
                    continue;
                };
                if search.falls_short(&direction, support) && self.asked.insert(direction.clone()) {
                    return Some((Direction::from_big(&direction), descent));
                }
            }
        }
        None
    }
}
