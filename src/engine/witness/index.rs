//! Recognising a point that has been seen before, without comparing it with all others.

use std::collections::BTreeMap;

use crate::engine::arith::big::Big;

/// Points that agree have fingerprints in the same or in neighbouring cells of this width.
const CELL: f64 = 1e-3;

pub struct PointIndex {
    /// Points are the same when every entry agrees to this many bits.
    bits: u32,
    points: Vec<Vec<Big>>,
    cells: BTreeMap<i64, Vec<usize>>,
}

fn cell(point: &[Big]) -> i64 {
    let term = |(index, value): (usize, &Big)| {
        if value.is_zero() {
            0.0
        } else {
            value.log2() / (index as f64 + 1.37)
        }
    };
    (point.iter().enumerate().map(term).sum::<f64>() / CELL) as i64
}

impl PointIndex {
    pub fn new(bits: u32) -> Self {
        Self {
            bits,
            points: Vec::new(),
            cells: BTreeMap::new(),
        }
    }

    pub fn find(&self, point: &[Big]) -> Option<usize> {
        let cell = cell(point);
        let mut nearby = self
            .cells
            .range(cell - 1..=cell + 1)
            .flat_map(|(_, members)| members.iter().copied());
        nearby.find(|&known| {
            self.points[known]
                .iter()
                .zip(point)
                .all(|(a, b)| a.agrees(b, self.bits))
        })
    }

    /// The point's number, counting distinct points from zero, and whether it is new.
    pub fn insert(&mut self, point: &[Big]) -> (usize, bool) {
        if let Some(known) = self.find(point) {
            return (known, false);
        }
        self.cells
            .entry(cell(point))
            .or_default()
            .push(self.points.len());
        self.points.push(point.to_vec());
        (self.points.len() - 1, true)
    }
}
