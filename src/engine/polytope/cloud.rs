//! Exact maxima over many exponent vectors: single precision sifts, integers decide.

use std::collections::HashMap;
use std::sync::Arc;

use dashu_int::IBig;

use super::vector::Vector;

const BLOCK: usize = 32;

/// A growing matrix, stored in blocks of rows so that a product vectorises.
pub(super) struct FloatRows {
    blocks: Vec<[f32; BLOCK]>,
    width: usize,
    count: usize,
}

impl FloatRows {
    pub fn new(width: usize) -> Self {
        Self {
            blocks: Vec::new(),
            width,
            count: 0,
        }
    }

    pub fn push(&mut self, row: impl IntoIterator<Item = f32>) {
        let start = self.count / BLOCK * self.width;
        self.blocks.resize(start + self.width, [0.0; BLOCK]);
        for (column, entry) in self.blocks[start..].iter_mut().zip(row) {
            column[self.count % BLOCK] = entry;
        }
        self.count += 1;
    }

    pub fn times(&self, vector: &[f64]) -> Vec<f32> {
        let vector: Vec<f32> = vector.iter().map(|&x| x as f32).collect();
        let mut values = Vec::with_capacity(self.count + BLOCK);
        for block in self.blocks.chunks_exact(self.width.max(1)) {
            let mut sums = [0.0; BLOCK];
            for (column, factor) in block.iter().zip(&vector) {
                for (sum, entry) in sums.iter_mut().zip(column) {
                    *sum += factor * entry;
                }
            }
            values.extend_from_slice(&sums);
        }
        values.resize(self.count, 0.0);
        values
    }
}

/// The positions of the values from `floor` up, which are expected to be few.
pub(super) fn at_least(values: &[f32], floor: f32) -> Vec<usize> {
    let mut positions = Vec::new();
    for (block, chunk) in values.chunks(BLOCK).enumerate() {
        // Unlike `any`, a fold has no early exit, so it vectorises.
        if chunk.iter().fold(false, |seen, &x| seen | (x >= floor)) {
            let hits = (0..chunk.len()).filter(|&i| chunk[i] >= floor);
            positions.extend(hits.map(|i| block * BLOCK + i));
        }
    }
    positions
}

fn highest(values: &[f32]) -> f32 {
    let mut lanes = [f32::NEG_INFINITY; BLOCK];
    for chunk in values.chunks(BLOCK) {
        for (lane, &x) in lanes.iter_mut().zip(chunk) {
            *lane = if x > *lane { x } else { *lane };
        }
    }
    lanes.into_iter().fold(f32::NEG_INFINITY, f32::max)
}

/// The largest value of a direction, and all points that have it.
pub(super) struct Top {
    pub value: IBig,
    pub points: Vec<usize>,
}

/// Distinct points with no negative entry, whose entries sum to at most the degree.
pub(super) struct Cloud {
    pub points: Vec<Arc<[i64]>>,
    /// Above twice the rounding error of a value from [`Self::estimates`].
    pub tolerance: f32,
    index: HashMap<Arc<[i64]>, usize>,
    floats: FloatRows,
}

impl Cloud {
    pub fn new(coordinates: usize, degree: i64) -> Self {
        Self {
            points: Vec::new(),
            tolerance: 2.0 * (coordinates + 4) as f32 * (degree + 1) as f32 * f32::EPSILON,
            index: HashMap::new(),
            floats: FloatRows::new(coordinates),
        }
    }

    pub fn find(&self, point: &[i64]) -> Option<usize> {
        self.index.get(point).copied()
    }

    /// The point's index, old or new.
    pub fn insert(&mut self, point: &[i64]) -> usize {
        self.find(point).unwrap_or_else(|| {
            let point: Arc<[i64]> = point.into();
            self.floats.push(point.iter().map(|&x| x as f32));
            self.index.insert(point.clone(), self.points.len());
            self.points.push(point);
            self.points.len() - 1
        })
    }

    /// Each point's value under a direction with entries between -1 and 1.
    pub fn estimates(&self, direction: &[f64]) -> Vec<f32> {
        self.floats.times(direction)
    }

    /// Roughly the machine operations in one call of [`Self::top`].
    pub fn scan_work(&self) -> u64 {
        (self.points.len() * (self.floats.width / 4 + 2) + 200) as u64
    }

    pub fn top(&self, direction: &Vector) -> Option<Top> {
        self.top_given(direction, &self.estimates(&direction.to_floats()))
    }

    pub fn top_given(&self, direction: &Vector, estimates: &[f32]) -> Option<Top> {
        let contenders = at_least(estimates, highest(estimates) - self.tolerance);
        let values: Vec<IBig> = contenders
            .iter()
            .map(|&i| direction.at(&self.points[i]))
            .collect();
        let value = values.iter().max()?.clone();
        let winners = contenders
            .into_iter()
            .zip(values)
            .filter(|(_, x)| *x == value);
        let points = winners.map(|(point, _)| point).collect();
        Some(Top { value, points })
    }

    /// The coordinate-wise minimum of the points, and the degree less their largest sum.
    pub fn outline(&self, points: &[usize], degree: i64) -> (Vec<i64>, i64) {
        let mut minima = vec![degree; self.floats.width];
        let mut at_infinity = degree;
        for point in points.iter().map(|&index| &self.points[index]) {
            minima
                .iter_mut()
                .zip(point.iter())
                .for_each(|(low, &x)| *low = x.min(*low));
            at_infinity = at_infinity.min(degree - point.iter().sum::<i64>());
        }
        (minima, at_infinity)
    }
}
