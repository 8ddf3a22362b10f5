//! Gaussian elimination with complete pivoting, where each lane has its own pivots.
//!
//! It stops at a rank known beforehand. So it also picks the best equations of an overdetermined
//! system, and holds still the unknowns that best parametrise a fibre of positive dimension.

use pulp::Simd;

use super::pack::{MAX_LANES, Mask, Pack, vectorized};
use super::scalar::Scalar;

/// Exchanges two indices in some of the lanes.
#[derive(Clone, Copy)]
struct Swap<S: Simd> {
    first: usize,
    second: usize,
    lanes: Mask<S>,
}

impl<S: Simd> Swap<S> {
    #[inline(always)]
    fn apply<T: Scalar<S>>(&self, values: &mut [T], stride: usize, offset: usize) {
        let (first, second) = (self.first * stride + offset, self.second * stride + offset);
        let kept = T::select(self.lanes, &values[second], &values[first]);
        values[second] = T::select(self.lanes, &values[first], &values[second]);
        values[first] = kept;
    }

    /// Appends the swaps that bring each lane's `wanted` index to `first`.
    #[inline(always)]
    fn collect(swaps: &mut Vec<Self>, first: usize, wanted: Pack<S>) {
        let indices = wanted.to_array();
        for (lane, &index) in indices.iter().enumerate().take(S::F64_LANES) {
            if index as usize != first && !indices[..lane].contains(&index) {
                swaps.push(Self { first, second: index as usize, lanes: wanted.equal(wanted.constant(index)) });
            }
        }
    }
}

pub struct Lu<S: Simd, T> {
    simd: S,
    rows: usize,
    columns: usize,
    rank: usize,
    /// Row by row. After `factor`: the negated multipliers of L below the diagonal, the negated
    /// reciprocals of the pivots on it, and U above it.
    pub entries: Vec<T>,
    row_swaps: Vec<Swap<S>>,
    column_swaps: Vec<Swap<S>>,
}

impl<S: Simd, T: Scalar<S>> Lu<S, T> {
    pub fn new(simd: S, zero: T, rows: usize, columns: usize, rank: usize) -> Self {
        let swaps = || Vec::with_capacity(rank * MAX_LANES);
        Self { simd, rows, columns, rank, entries: vec![zero; rows * columns], row_swaps: swaps(), column_swaps: swaps() }
    }

    /// Returns log2 of the smallest pivot.
    #[inline(never)]
    pub fn factor(&mut self) -> Pack<S> {
        vectorized(self.simd, #[inline(always)] || {
            self.row_swaps.clear();
            self.column_swaps.clear();
            let mut smallest = Pack::splat(self.simd, f64::MAX);
            for k in 0..self.rank {
                smallest = smallest.min(self.bring_pivot(k));
                let (upper, lower) = self.entries.split_at_mut((k + 1) * self.columns);
                let pivot_row = &mut upper[k * self.columns + k..];
                pivot_row[0] = pivot_row[0].recip().neg();
                for row in lower.chunks_exact_mut(self.columns) {
                    let multiplier = row[k].mul(&pivot_row[0]);
                    row[k] = multiplier;
                    for (entry, above) in row[k + 1..].iter_mut().zip(&pivot_row[1..]) {
                        *entry = entry.add_product(&multiplier, above);
                    }
                }
            }
            smallest
        })
    }

    #[inline(always)]
    fn bring_pivot(&mut self, k: usize) -> Pack<S> {
        let mut largest = Pack::splat(self.simd, f64::MIN);
        let (mut best_row, mut best_column) = (largest.constant(k as f64), largest.constant(k as f64));
        for (i, row) in self.entries.chunks_exact(self.columns).enumerate().skip(k) {
            let (before, mut column) = (largest, largest.constant(k as f64));
            for entry in &row[k..] {
                let size = entry.log2();
                best_column = Pack::select(size.greater(largest), column, best_column);
                largest = largest.max(size);
                column = column + column.constant(1.0);
            }
            best_row = Pack::select(largest.greater(before), largest.constant(i as f64), best_row);
        }
        let (old_rows, old_columns) = (self.row_swaps.len(), self.column_swaps.len());
        Swap::collect(&mut self.row_swaps, k, best_row);
        Swap::collect(&mut self.column_swaps, k, best_column);
        for swap in &self.row_swaps[old_rows..] {
            for column in 0..self.columns {
                swap.apply(&mut self.entries, self.columns, column);
            }
        }
        for swap in &self.column_swaps[old_columns..] {
            for row in 0..self.rows {
                swap.apply(&mut self.entries, 1, row * self.columns);
            }
        }
        largest
    }

    /// Replaces the residual r in `values` by an x with A x + r = 0.
    /// `values` has room for the longer of the two.
    #[inline(never)]
    pub fn cancel(&self, values: &mut [T]) {
        vectorized(self.simd, #[inline(always)] || {
            for swap in &self.row_swaps {
                swap.apply(values, 1, 0);
            }
            for i in 1..self.rank {
                let mut sum = values[i];
                for (entry, value) in self.entries[i * self.columns..].iter().zip(&values[..i]) {
                    sum = sum.add_product(entry, value);
                }
                values[i] = sum;
            }
            for i in (0..self.rank).rev() {
                let row = &self.entries[i * self.columns..];
                let mut sum = values[i];
                for (entry, value) in row[i + 1..].iter().zip(&values[i + 1..self.rank]) {
                    sum = sum.add_product(entry, value);
                }
                values[i] = sum.mul(&row[i]);
            }
            values[self.rank..].fill(T::real(self.simd, 0.0));
            for swap in self.column_swaps.iter().rev() {
                swap.apply(values, 1, 0);
            }
        });
    }

    /// The transpose of [`Self::cancel`].
    #[inline(never)]
    pub fn cancel_transposed(&self, values: &mut [T]) {
        vectorized(self.simd, #[inline(always)] || {
            for swap in &self.column_swaps {
                swap.apply(values, 1, 0);
            }
            for i in 0..self.rank {
                let row = &self.entries[i * self.columns..];
                values[i] = values[i].mul(&row[i]);
                for j in i + 1..self.rank {
                    values[j] = values[j].add_product(&row[j], &values[i]);
                }
            }
            for i in (1..self.rank).rev() {
                for j in 0..i {
                    values[j] = values[j].add_product(&self.entries[i * self.columns + j], &values[i]);
                }
            }
            values[self.rank..].fill(T::real(self.simd, 0.0));
            for swap in self.row_swaps.iter().rev() {
                swap.apply(values, 1, 0);
            }
        });
    }
}
