//! Gaussian elimination with complete pivoting, where each lane has its own pivots.
//!
//! It stops at a rank known beforehand. So it also picks the best equations of an overdetermined
//! system, and holds still the unknowns that best parametrise a fibre of positive dimension.
//! After [`Lu::prepare_shortest`] it gives the solution of least norm instead.

use pulp::Simd;

use super::pack::{MAX_LANES, Pack, Stencil, any, vectorized};
use super::scalar::{Double, Scalar};

/// Binary logarithms: a pivot below the first is used only while the residuals that may disturb it
/// are below it by the second.
const WEAK_PIVOT: f64 = -16.0;
const CLEARANCE: f64 = 8.0;

/// Pivots within this many bits are of one level. Near a cluster of roots a pivot falls by up to
/// 1.5 bits in an iteration.
pub const LEVEL_WIDTH: f64 = 4.0;

/// How far [`Lu::cancel_trusted`] went. Sizes are binary logarithms.
pub struct Trust<S: Simd> {
    /// The smallest pivot that was used.
    pub pivot: Pack<S>,
    /// The largest part of the solution that comes from the pivots of that level.
    pub share: Pack<S>,
    pub left_out: Pack<S>,
}

/// Exchanges two indices in some of the lanes.
#[derive(Clone, Copy)]
struct Swap<S: Simd> {
    first: usize,
    /// Above the first.
    second: usize,
    stencil: Stencil<S>,
}

impl<S: Simd> Swap<S> {
    #[inline(always)]
    fn apply<T: Scalar<S>>(&self, values: &mut [T]) {
        let (lower, upper) = values.split_at_mut(self.second);
        T::exchange(self.stencil, &mut lower[self.first], &mut upper[0]);
    }

    #[inline(always)]
    fn apply_to_rows<T: Scalar<S>>(&self, entries: &mut [T], columns: usize) {
        let (upper, lower) = entries.split_at_mut(self.second * columns);
        for (a, b) in upper[self.first * columns..]
            .iter_mut()
            .zip(&mut lower[..columns])
        {
            T::exchange(self.stencil, a, b);
        }
    }

    /// Appends the swaps that bring each lane's `wanted` index to `first`.
    #[inline(always)]
    fn collect(swaps: &mut Vec<Self>, first: usize, wanted: Pack<S>) {
        let indices = wanted.to_array();
        for (lane, &index) in indices.iter().enumerate().take(S::F64_LANES) {
            if index != first as f64 && indices[..lane].iter().all(|&other| other != index) {
                swaps.push(Self {
                    first,
                    second: index as usize,
                    stencil: Stencil::new(wanted.simd, wanted.equal(wanted.constant(index))),
                });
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
    /// log2 of each pivot.
    pivots: Vec<Pack<S>>,
    /// The largest magnitude in each row, among the columns still to be eliminated.
    row_sizes: Vec<Pack<S>>,
    /// Column k of W is the change of the pivot unknowns that goes with one of free unknown k.
    kernel: Vec<T>,
    /// Takes the pivot unknowns of a solution to the free ones of the shortest solution.
    shortener: Vec<T>,
    is_shortest: bool,
    /// The normal equations for `shortener`, in doubles: any value of it gives a solution.
    normal: Vec<Double<S>>,
    row_swaps: Vec<Swap<S>>,
    column_swaps: Vec<Swap<S>>,
}

impl<S: Simd, T: Scalar<S>> Lu<S, T> {
    pub fn new(simd: S, zero: T, rows: usize, columns: usize, rank: usize) -> Self {
        let swaps = || Vec::with_capacity(rank * MAX_LANES);
        let free = columns - rank;
        Self {
            simd,
            rows,
            columns,
            rank,
            entries: vec![zero; rows * columns],
            pivots: vec![Pack::splat(simd, 0.0); rank],
            row_sizes: vec![Pack::splat(simd, 0.0); rows],
            kernel: vec![zero; free * rank],
            shortener: vec![zero; free * rank],
            is_shortest: false,
            normal: vec![Double::real(simd, 0.0); free * columns],
            row_swaps: swaps(),
            column_swaps: swaps(),
        }
    }

    /// Returns log2 of the smallest pivot.
    #[inline(never)]
    pub fn factor(&mut self) -> Pack<S> {
        vectorized(
            self.simd,
            #[inline(always)]
            || {
                self.is_shortest = false;
                self.row_swaps.clear();
                self.column_swaps.clear();
                let mut smallest = Pack::splat(self.simd, f64::MAX);
                for (row, largest) in self
                    .entries
                    .chunks_exact(self.columns)
                    .zip(&mut self.row_sizes)
                {
                    *largest = largest_of(self.simd, row);
                }
                for k in 0..self.rank {
                    self.bring_pivot(k);
                    let (upper, lower) = self.entries.split_at_mut((k + 1) * self.columns);
                    let pivot_row = &mut upper[k * self.columns + k..];
                    self.pivots[k] = pivot_row[0].log2();
                    smallest = smallest.min(self.pivots[k]);
                    pivot_row[0] = pivot_row[0].recip().neg();
                    for (row, largest) in lower
                        .chunks_exact_mut(self.columns)
                        .zip(&mut self.row_sizes[k + 1..])
                    {
                        // Skipping a row must change no bit in any lane.
                        let is_coupled = row[k].magnitude().greater(T::no_magnitude(self.simd));
                        if !any(self.simd, is_coupled) {
                            continue;
                        }
                        let is_coupled = Stencil::new(self.simd, is_coupled);
                        let multiplier = row[k].mul(&pivot_row[0]);
                        row[k] = T::select(is_coupled, &multiplier, &row[k]);
                        let mut size = T::no_magnitude(self.simd);
                        for (entry, above) in row[k + 1..].iter_mut().zip(&pivot_row[1..]) {
                            let sum = entry.add_product(&multiplier, above);
                            size = size.max(sum.magnitude());
                            // Adding zero leaves a double as it is, but may rearrange longer numbers.
                            *entry = if T::BITS == Double::<S>::BITS {
                                sum
                            } else {
                                T::select(is_coupled, &sum, entry)
                            };
                        }
                        *largest = is_coupled.select(size, *largest);
                    }
                }
                smallest
            },
        )
    }

    #[inline(always)]
    fn bring_pivot(&mut self, k: usize) {
        let (old_rows, old_columns) = (self.row_swaps.len(), self.column_swaps.len());
        let best_row = choose::<S, T>(
            self.simd,
            k,
            self.rows,
            #[inline(always)]
            |i| self.row_sizes[i],
        );
        Swap::collect(&mut self.row_swaps, k, best_row);
        for swap in &self.row_swaps[old_rows..] {
            swap.apply_to_rows(&mut self.entries, self.columns);
            let (upper, lower) = self.row_sizes.split_at_mut(swap.second);
            swap.stencil.exchange(&mut upper[k], &mut lower[0]);
        }
        let row = &self.entries[k * self.columns..];
        let best_column = choose::<S, T>(
            self.simd,
            k,
            self.columns,
            #[inline(always)]
            |j| row[j].magnitude(),
        );
        Swap::collect(&mut self.column_swaps, k, best_column);
        for swap in &self.column_swaps[old_columns..] {
            for row in self.entries.chunks_exact_mut(self.columns) {
                swap.apply(row);
            }
        }
    }

    /// The solutions are x + (W c, c) for any c, and the shortest has (1 + W* W) c = -W* x.
    #[inline(never)]
    pub fn prepare_shortest(&mut self) {
        let (rank, columns) = (self.rank, self.columns);
        self.is_shortest = 0 < rank && rank < columns;
        if !self.is_shortest {
            return;
        }
        vectorized(
            self.simd,
            #[inline(always)]
            || {
                for (k, (column, row)) in self
                    .kernel
                    .chunks_exact_mut(rank)
                    .zip(self.normal.chunks_exact_mut(columns))
                    .enumerate()
                {
                    for (i, entry) in column.iter_mut().enumerate() {
                        *entry = self.entries[i * columns + rank + k];
                    }
                    back_substitute(&self.entries, columns, column);
                    for (entry, adjoint) in column.iter().zip(&mut row[columns - rank..]) {
                        let (re, im) = entry.parts();
                        *adjoint = Double::new(-re, im);
                    }
                }
                solve_normal_equations(self.simd, &mut self.normal, columns - rank, rank);
                for (out, row) in self
                    .shortener
                    .chunks_exact_mut(rank)
                    .zip(self.normal.chunks_exact(columns))
                {
                    for (out, entry) in out.iter_mut().zip(&row[columns - rank..]) {
                        let (re, im) = entry.parts();
                        *out = T::new(re, im);
                    }
                }
            },
        );
    }

    /// Replaces the residual r in `values` by an x with A x + r = 0.
    /// `values` has room for the longer of the two.
    #[inline(always)]
    pub fn cancel(&self, values: &mut [T]) {
        self.eliminate(values);
        self.substitute(values);
    }

    /// As [`Self::cancel`], but leaving out what weak pivots would make of a residual below `2^noise`,
    /// and all from the first pivot that larger residuals can disturb, given second derivatives up to
    /// `2^bend`.
    #[inline(always)]
    pub fn cancel_trusted(&self, values: &mut [T], noise: f64, bend: Pack<S>) -> Trust<S> {
        self.eliminate(values);
        let (zero, none) = (T::real(self.simd, 0.0), bend.constant(0.0));
        let (mut disturbance, mut trusted, mut left_out) =
            (bend.constant(f64::MIN), bend.constant(f64::MAX), none);
        let mut share = disturbance;
        for (value, &pivot) in values.iter_mut().zip(&self.pivots) {
            let (size, weakness) = (value.log2(), bend.constant(WEAK_PIVOT) - pivot);
            let excess = weakness.min(disturbance + bend + bend.constant(CLEARANCE) - pivot);
            let is_masked = excess.max(left_out).greater(none);
            left_out = Pack::select(is_masked, left_out + bend.constant(1.0), left_out);
            let is_new_level = (trusted - pivot).greater(bend.constant(LEVEL_WIDTH));
            let own = Pack::select(is_new_level, size - pivot, share.max(size - pivot));
            share = Pack::select(is_masked, share, own);
            trusted = Pack::select(is_masked, trusted, trusted.min(pivot));
            let is_dropped = weakness
                .min(bend.constant(noise) - size)
                .max(left_out)
                .greater(none);
            *value = T::select(Stencil::new(self.simd, is_dropped), &zero, value);
            disturbance = disturbance.max(size);
        }
        self.substitute(values);
        Trust {
            pivot: trusted,
            share,
            left_out,
        }
    }

    #[inline(never)]
    fn eliminate(&self, values: &mut [T]) {
        vectorized(
            self.simd,
            #[inline(always)]
            || {
                for swap in &self.row_swaps {
                    swap.apply(values);
                }
                for i in 1..self.rank {
                    let row = &self.entries[i * self.columns..][..i];
                    values[i] = values[i].add_products(row.iter().zip(&values[..i]));
                }
            },
        );
    }

    #[inline(never)]
    fn substitute(&self, values: &mut [T]) {
        vectorized(
            self.simd,
            #[inline(always)]
            || {
                let (pivots, free) = values.split_at_mut(self.rank);
                back_substitute(&self.entries, self.columns, pivots);
                free.fill(T::real(self.simd, 0.0));
                if self.is_shortest {
                    for (value, row) in free.iter_mut().zip(self.shortener.chunks_exact(self.rank))
                    {
                        *value = value.add_products(row.iter().zip(&*pivots));
                    }
                    for (value, column) in free.iter().zip(self.kernel.chunks_exact(self.rank)) {
                        for (entry, pivot) in column.iter().zip(&mut *pivots) {
                            *pivot = pivot.add_product(entry, value);
                        }
                    }
                }
                for swap in self.column_swaps.iter().rev() {
                    swap.apply(values);
                }
            },
        );
    }

    /// The transpose of [`Self::cancel`], where the free unknowns are held still.
    #[inline(never)]
    pub fn cancel_transposed(&self, values: &mut [T]) {
        vectorized(
            self.simd,
            #[inline(always)]
            || {
                for swap in &self.column_swaps {
                    swap.apply(values);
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
                        values[j] =
                            values[j].add_product(&self.entries[i * self.columns + j], &values[i]);
                    }
                }
                values[self.rank..].fill(T::real(self.simd, 0.0));
                for swap in self.row_swaps.iter().rev() {
                    swap.apply(values);
                }
            },
        );
    }
}

#[inline(always)]
fn largest_of<S: Simd, T: Scalar<S>>(simd: S, row: &[T]) -> Pack<S> {
    let mut largest = T::no_magnitude(simd);
    for entry in row {
        largest = largest.max(entry.magnitude());
    }
    largest
}

/// The last index whose magnitude is at least half the largest. That makes the lanes agree more
/// often than the very largest would, which saves swaps, and the last rows and columns are sparse.
#[inline(always)]
fn choose<S: Simd, T: Scalar<S>>(
    simd: S,
    first: usize,
    end: usize,
    magnitude: impl Fn(usize) -> Pack<S>,
) -> Pack<S> {
    let (mut largest, mut best) = (T::no_magnitude(simd), Pack::splat(simd, first as f64));
    for index in first..end {
        let size = magnitude(index);
        best = Pack::select(
            size.greater(T::halved(largest)),
            best.constant(index as f64),
            best,
        );
        largest = largest.max(size);
    }
    best
}

#[inline(always)]
fn back_substitute<S: Simd, T: Scalar<S>>(entries: &[T], columns: usize, values: &mut [T]) {
    for i in (0..values.len()).rev() {
        let row = &entries[i * columns..];
        // The value that was found last is used last.
        let known = row[i + 1..values.len()].iter().zip(&values[i + 1..]).rev();
        values[i] = values[i].add_products(known).mul(&row[i]);
    }
}

/// Each row has room for `size` entries and then holds a row of B. B becomes (1 + B B*)⁻¹ B.
/// That matrix is positive definite, so it needs no pivoting.
#[inline(never)]
fn solve_normal_equations<S: Simd>(simd: S, rows: &mut [Double<S>], size: usize, length: usize) {
    vectorized(
        simd,
        #[inline(always)]
        || {
            let width = size + length;
            for i in 0..size {
                for j in i..size {
                    let mut sum = Double::real(simd, f64::from(i == j));
                    for (a, b) in rows[i * width + size..][..length]
                        .iter()
                        .zip(&rows[j * width + size..])
                    {
                        sum = sum.add_product(a, &b.conj());
                    }
                    rows[i * width + j] = sum;
                }
            }
            for k in 0..size {
                let (upper, lower) = rows.split_at_mut((k + 1) * width);
                let pivot_row = &mut upper[k * width..];
                let inverse = pivot_row[k].recip();
                for (i, row) in (k + 1..).zip(lower.chunks_exact_mut(width)) {
                    let multiplier = pivot_row[i].conj().mul(&inverse).neg();
                    for (entry, above) in row[i..].iter_mut().zip(&pivot_row[i..]) {
                        *entry = entry.add_product(&multiplier, above);
                    }
                }
                for entry in &mut pivot_row[k + 1..] {
                    *entry = entry.mul(&inverse);
                }
            }
            for k in (1..size).rev() {
                let (upper, lower) = rows.split_at_mut(k * width);
                for row in upper.chunks_exact_mut(width) {
                    let multiplier = row[k].neg();
                    for (entry, below) in row[size..].iter_mut().zip(&lower[size..width]) {
                        *entry = entry.add_product(&multiplier, below);
                    }
                }
            }
        },
    );
}
