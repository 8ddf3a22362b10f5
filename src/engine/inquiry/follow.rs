//! Questions that an answer suggests, and that are sure or very likely to show new vertices.

use std::collections::VecDeque;

use dashu_base::UnsignedAbs;
use dashu_int::IBig;

use super::translate::signed;
use crate::engine::arith::C64;
use crate::engine::oracle::{Answer, Direction, Kind, Wall};
use crate::engine::polytope::Search;

/// A coordinate whose entry in the gradient is larger than this varies on the face.
const VARYING: f64 = 1e-3;
/// A coordinate is pushed down by this part of a direction's largest entry, about a usual lead.
const PUSH_DIVISOR: u8 = 6;

/// What a run showed beside its answer.
#[derive(Default)]
pub struct Hints {
    pub gradient: Vec<C64>,
    pub wall: Option<Wall>,
}

#[derive(Default)]
pub struct FollowUps {
    /// For each face its support and some directions. The latest, and so the smallest, come last.
    ///
    /// If a coordinate is zero somewhere on a face, lowering its weight exposes just that part. No
    /// other term gains by it, so unlike a tilt it costs no precision.
    subfaces: Vec<(IBig, Vec<Vec<IBig>>)>,
    /// Vertices, each with an edge that may lead to an unknown one.
    walls: VecDeque<(Vec<i64>, Wall)>,
}

impl FollowUps {
    pub fn is_empty(&self) -> bool {
        self.subfaces.is_empty() && self.walls.is_empty()
    }

    /// `ray` is the primitive direction, and `support` its own.
    pub fn note(&mut self, (ray, support): (&[IBig], &IBig), answer: &Answer, hints: Hints) {
        let Some((_, least)) = answer.beta.as_ref().and_then(|beta| beta.split_last()) else {
            return;
        };
        if answer.kind == Kind::Vertex {
            self.walls
                .extend(hints.wall.map(|wall| (signed(least), wall)));
            return;
        }
        let sizes = hints.gradient.iter().map(|entry| entry.norm()).enumerate();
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
        self.subfaces
            .push((support.clone(), varying.into_iter().map(lowered).collect()));
    }

    /// Up to `max` that still promise something. The parts of one face share their vertices, so
    /// they are asked one at a time.
    pub fn take<T: Clone>(&mut self, max: usize, search: &Search<T>) -> Vec<Direction> {
        let mut taken = Vec::new();
        for (support, directions) in self.subfaces.iter_mut().rev() {
            if taken.len() < max {
                let mut waiting = std::iter::from_fn(|| directions.pop());
                let open = waiting.find(|direction| search.falls_short(direction, support));
                taken.extend(open.map(|direction| Direction::from_big(&direction)));
            }
        }
        self.subfaces
            .retain(|(_, directions)| !directions.is_empty());
        while taken.len() < max
            && let Some((vertex, wall)) = self.walls.pop_front()
        {
            if leads_on(search, &vertex, &wall.step) {
                taken.push(Direction::from_integers(&wall.direction));
            }
        }
        taken
    }
}

/// Whether no known vertex lies that way, so that the other end of an edge there is new.
fn leads_on<T: Clone>(search: &Search<T>, vertex: &[i64], step: &[i64]) -> bool {
    let point = |length: i64| -> Vec<i64> {
        let entries = vertex.iter().zip(step);
        entries.map(|(x, step)| x + length * step).collect()
    };
    (1..=search.degree())
        .map(point)
        .take_while(|point| point.iter().all(|&x| x >= 0))
        .all(|point| !search.has_vertex(&point))
}
