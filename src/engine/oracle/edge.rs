//! Both ends of an exposed edge, from the run that found the edge.
//!
//! If the face lies on a line, its least exponents say where on that line it ends. The line is a
//! [`Flat`], and needs the same evidence as one that is used for a turn.

use std::collections::HashMap;

use dashu_int::IBig;
use serde::{Deserialize, Serialize};

use super::direction::Direction;
use super::flat::{self, Flat};
use super::reading::{Reader, Reading, Sighting};
use super::report::{Answer, Fate, Kind};
use crate::engine::arith::C64;

/// From this evidence on, a line is worth tracking further for.
const GLIMPSE: f64 = 3.0;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Edge {
    pub ends: [Vec<u32>; 2],
}

/// An edge that fits all the counts, but may not be established yet.
pub struct Glimpse {
    pub edge: Edge,
    pub evidence: f64,
    pub required: f64,
}

impl Glimpse {
    /// `reading` is conclusive, and `weight` is its horizon.
    pub fn find(
        reader: &Reader<'_>,
        sightings: &[Sighting],
        reading: &Reading,
        weight: f64,
    ) -> Option<Self> {
        let flat = Flat::find(reader.line, sightings, &reading.gradient, GLIMPSE, 1)
            .filter(|flat| flat.rivals(reader, sightings).is_some())?;
        let step = flat.basis().first()?;
        let (mut resting, mut depths) = (0, HashMap::<Fate, f64>::new());
        for (sighting, fate) in sightings.iter().zip(&reading.fates) {
            if *fate == Fate::Elsewhere {
                resting += 1;
                *depths.entry(sighting.goal).or_default() += sighting.depth.max(0.0);
            }
        }
        // The edge's polynomial has one root for each resting path.
        let side = |sign: i64| step.iter().map(|x| (sign * x).max(0)).sum::<i64>();
        let degree = side(1).max(side(-1));
        let length = (degree > 0 && resting % degree == 0).then(|| resting / degree)?;
        let end = |sign: i64| -> Option<Vec<u32>> {
            let entries = step.iter().zip(&reading.beta);
            let entry = |(x, least): (&i64, &i64)| least + length * (sign * x).max(0);
            let end = entries.map(entry).map(|x| u32::try_from(x).ok());
            let end: Vec<u32> = end.collect::<Option<_>>()?;
            let point: Vec<C64> = end.iter().map(|&x| f64::from(x).into()).collect();
            flat.contains(&point).then_some(end)
        };
        // Paths that rest near a goal betray a term that small, which must be seen on the line too.
        let smallest_term = depths.into_values().fold(weight, f64::max);
        Some(Self {
            edge: Edge {
                ends: [end(1)?, end(-1)?],
            },
            evidence: flat.evidence,
            required: smallest_term + flat::MARGIN,
        })
    }
}

impl Edge {
    /// For the `direction` that exposes this edge: one that exposes `ends[index]`, with its answer.
    pub fn end(&self, index: usize, direction: &Direction, degree: usize) -> (Direction, Answer) {
        let (own, other) = (&self.ends[index], &self.ends[1 - index]);
        // No coordinate ranges over more than the degree, so the nudge cannot leave the edge.
        let entries = direction.primitive().into_iter();
        let mut entries: Vec<IBig> = entries.map(|entry| entry * (degree + 1)).collect();
        if let Some(i) = (0..own.len()).find(|&i| own[i] != other[i]) {
            entries[i] += if own[i] > other[i] { 1 } else { -1 };
        }
        let support: IBig = entries.iter().zip(own).map(|(entry, &x)| entry * x).sum();
        let at_infinity = degree as u32 - own.iter().sum::<u32>();
        let answer = Answer {
            kind: Kind::Vertex,
            beta: Some([&own[..], &[at_infinity]].concat()),
            support: Some(support.into()),
            vertex: None,
            reason: None,
        };
        (Direction::from_big(&entries), answer)
    }
}
