//! Running a tape in lanes: values, derivatives and Taylor coefficients.
//!
//! Each slot has a binary exponent of its own, which follows its running error bound. Mantissas
//! therefore never overflow, and every equation comes out scaled so that its rounding error is
//! about one unit in the last place.

use pulp::Simd;

use super::sweep::{Sweep, Target};
use super::tape::{Instruction, Kind, Tape, Term};
use crate::engine::arith::pack::{Pack, Stencil, vectorized};
use crate::engine::arith::scalar::{Double, Scalar, Scaled};

/// Sizes in bits. The lesser term of a sum may not show in a series. In one step it may grow by the
/// first, or until it is the second below the other term.
const SAFE_GROWTH: f64 = 6.0;
const HARMLESS: f64 = 14.0;

#[derive(Clone, Copy)]
struct Scale<S: Simd> {
    exponent: Pack<S>,
    /// log2 of the mantissa: negative after a cancellation.
    size: Pack<S>,
    /// log2 of a bound on the second derivatives: large for the square of a cancelled sum.
    bend: Pack<S>,
}

/// The derivatives of the terms by their operands, at the point that was last evaluated.
struct Weights<'t, S: Simd, T> {
    terms: &'t [Term],
    /// What takes each term to the scale of its sum.
    shifts: Vec<Pack<S>>,
    /// Numbered as a [`Sweep`] does it.
    weights: Vec<T>,
}

impl<S: Simd, T: Scalar<S>> Weights<'_, S, T> {
    /// In doubles a product with a power of two costs less than telling it from other products.
    const MULTIPLIES_ALL: bool = T::BITS == Double::<S>::BITS;

    /// With the scale and the sign of this term.
    #[inline(always)]
    fn placed(&self, term: usize, value: &T) -> T {
        let value = value.shifted(self.shifts[term]);
        if self.terms[term].is_negated {
            value.neg()
        } else {
            value
        }
    }

    /// `start`, which may be left out if it is zero, plus the target's weighted sources.
    #[inline(always)]
    fn gather(&self, sweep: &Sweep, target: &Target, start: (&T, bool), sources: &[T]) -> T {
        let (mut sum, mut is_zero) = (*start.0, start.1);
        let mut links = &sweep.links[target.links.start as usize..target.links.end as usize];
        if !Self::MULTIPLIES_ALL {
            let plain;
            (plain, links) = links.split_at((target.split - target.links.start) as usize);
            for &[weight, source] in plain {
                let value = self.placed(weight as usize / 2, &sources[source as usize]);
                (sum, is_zero) = (if is_zero { value } else { sum.add(&value) }, false);
            }
        }
        let weights = &self.weights[..];
        sum.add_products(links.iter().map(
            #[inline(always)]
            move |&[weight, source]| (&weights[weight as usize], &sources[source as usize]),
        ))
    }
}

pub struct Evaluator<'t, S: Simd, T> {
    simd: S,
    tape: &'t Tape,
    values: Vec<T>,
    scales: Vec<Scale<S>>,
    weights: Weights<'t, S, T>,
    /// Of each term.
    exponents: Vec<Pack<S>>,
    /// For each term, its exponent under that of the terms before it, at the accepted point.
    balances: Vec<Pack<S>>,
    /// Taylor coefficients from order one on, `stride` for each slot.
    series: Vec<T>,
    stride: usize,
    /// A Taylor coefficient or an adjoint for each slot.
    changes: Vec<T>,
    /// The part of `changes` that does not come from other slots' changes.
    seeds: Vec<T>,
}

impl<'t, S: Simd, T: Scalar<S>> Evaluator<'t, S, T> {
    pub fn new(simd: S, zero: T, tape: &'t Tape, order: usize) -> Self {
        let (nothing, slots, terms) = (Pack::splat(simd, 0.0), tape.slots(), tape.terms.len());
        let scale = Scale {
            exponent: nothing,
            size: nothing,
            bend: nothing,
        };
        Self {
            simd,
            tape,
            values: vec![zero; slots],
            scales: vec![scale; slots],
            weights: Weights {
                terms: &tape.terms,
                shifts: vec![nothing; terms],
                weights: vec![zero; 2 * terms],
            },
            exponents: vec![nothing; terms],
            balances: vec![nothing; terms],
            series: vec![zero; slots * order],
            stride: order,
            changes: vec![zero; slots],
            seeds: vec![zero; slots],
        }
    }

    #[inline(always)]
    pub fn get(&self, slot: usize) -> Scaled<S, T> {
        Scaled {
            mantissa: self.values[slot],
            exponent: self.scales[slot].exponent,
        }
    }

    /// The mantissa must be near one, or zero with a very low exponent.
    #[inline(always)]
    pub fn set(&mut self, slot: usize, value: &Scaled<S, T>) {
        self.values[slot] = value.mantissa;
        self.scales[slot].exponent = value.exponent;
    }

    #[inline(always)]
    pub fn mantissa(&mut self, slot: usize) -> &mut T {
        &mut self.values[slot]
    }

    /// The coefficients of orders one to `order`.
    #[inline(always)]
    pub fn series(&self, slot: usize, order: usize) -> &[T] {
        &self.series[slot * self.stride..][..order]
    }

    /// The coefficient of the order at hand, which the caller sets for the unknowns and drives.
    #[inline(always)]
    pub fn coefficient(&mut self, slot: usize) -> &mut T {
        &mut self.changes[slot]
    }

    #[inline(always)]
    pub fn residuals(&self, out: &mut [T]) {
        for (value, &slot) in out.iter_mut().zip(&self.tape.outputs) {
            *value = self.values[slot];
        }
    }

    /// Sets the term's exponent, and that of its operands in the place of its shift. Returns its bend.
    #[inline(always)]
    fn measure(&mut self, index: usize) -> Pack<S> {
        let Term {
            kind, left, right, ..
        } = self.tape.terms[index];
        let (a, b) = (&self.scales[left], &self.scales[right]);
        if kind == Kind::Plain {
            (self.exponents[index], self.weights.shifts[index]) = (b.exponent, b.exponent);
            return b.bend + b.exponent;
        }
        // The error of x y is |x| times that of y, or the other way round.
        let excess = a.size.max(b.size).max(a.size + b.size).round();
        let exponent = a.exponent + b.exponent;
        (self.exponents[index], self.weights.shifts[index]) = (exponent + excess, exponent);
        let inherited = b.bend + a.size;
        exponent
            + if kind == Kind::Mul {
                inherited.max(a.bend + b.size).max(excess.constant(0.0))
            } else {
                inherited
            }
    }

    /// Sets the term's shift and weights, for a sum with this exponent.
    #[inline(always)]
    fn weigh(&mut self, index: usize, exponent: Pack<S>) {
        let Term {
            kind, left, right, ..
        } = self.tape.terms[index];
        let weights = &mut self.weights;
        weights.shifts[index] = T::shift(weights.shifts[index] - exponent);
        if kind != Kind::Plain {
            weights.weights[2 * index] = weights.placed(index, &self.values[left]);
        } else if Weights::<S, T>::MULTIPLIES_ALL {
            weights.weights[2 * index] = weights.placed(index, &T::real(self.simd, 1.0));
        }
        if kind == Kind::Mul {
            weights.weights[2 * index + 1] = weights.placed(index, &self.values[right]);
        }
    }

    /// Returns log2 of a bound on the second derivatives of the scaled equations.
    #[inline(never)]
    pub fn values(&mut self) -> Pack<S> {
        vectorized(
            self.simd,
            #[inline(always)]
            || {
                let (tape, zero) = (self.tape, T::real(self.simd, 0.0));
                let floor = Pack::splat(self.simd, -f64::from(T::BITS));
                for (Instruction { slot, terms }, target) in
                    tape.instructions.iter().zip(&tape.values.targets)
                {
                    let (mut exponent, mut bend) =
                        (floor.constant(f64::MIN), floor.constant(f64::MIN));
                    for index in terms.clone() {
                        bend = bend.max(self.measure(index));
                        exponent = exponent.max(self.exponents[index]);
                    }
                    for index in terms.clone() {
                        self.weigh(index, exponent);
                    }
                    let value =
                        self.weights
                            .gather(&tape.values, target, (&zero, true), &self.values);
                    self.scales[*slot] = Scale {
                        exponent,
                        size: value.log2().max(floor),
                        bend: bend - exponent,
                    };
                    self.values[*slot] = value;
                }
                let mut bend = floor.constant(0.0);
                for &slot in &tape.outputs {
                    bend = bend.max(self.scales[slot].bend);
                }
                bend
            },
        )
    }

    /// Takes the last values for those of the accepted point, in the chosen lanes.
    #[inline(always)]
    pub fn keep_balances(&mut self, chosen: Stencil<S>) {
        for Instruction { terms, .. } in &self.tape.instructions {
            let mut before = self.exponents[terms.start];
            for index in terms.start + 1..terms.end {
                let balance = before - self.exponents[index];
                self.balances[index] = chosen.select(balance, self.balances[index]);
                before = before.max(self.exponents[index]);
            }
        }
    }

    /// How many times further than is safe a hidden term has grown since the accepted point. Beyond
    /// one the path may have turned, while another took its place on the way straight on.
    #[inline(always)]
    pub fn overshoot(&self) -> Pack<S> {
        let zero = Pack::splat(self.simd, 0.0);
        let mut overshoot = zero;
        for Instruction { terms, .. } in &self.tape.instructions {
            let mut before = self.exponents[terms.start];
            for index in terms.start + 1..terms.end {
                let kept = self.balances[index];
                let change = before - self.exponents[index] - kept;
                let growth = Pack::select(kept.greater(zero), -change, change);
                let allowed =
                    (kept.abs() - zero.constant(HARMLESS)).max(zero.constant(SAFE_GROWTH));
                overshoot = overshoot.max(growth / allowed);
                before = before.max(self.exponents[index]);
            }
        }
        overshoot
    }

    #[inline(never)]
    fn run<const IS_SEEDED: bool>(&mut self, sweep: &Sweep) {
        vectorized(
            self.simd,
            #[inline(always)]
            || {
                let (zero, changes) = (T::real(self.simd, 0.0), &mut self.changes[..]);
                for target in &sweep.targets {
                    let slot = target.slot as usize;
                    let start = if IS_SEEDED { &self.seeds[slot] } else { &zero };
                    changes[slot] =
                        self.weights
                            .gather(sweep, target, (start, !IS_SEEDED), changes);
                }
            },
        );
    }

    /// The derivatives of the equations by the logarithms of the unknowns, row by row.
    #[inline(always)]
    pub fn jacobian(&mut self, entries: &mut [T]) {
        let (tape, unknowns) = (self.tape, self.tape.shape.unknowns);
        entries.fill(T::real(self.simd, 0.0));
        let rows = entries.chunks_exact_mut(unknowns).zip(&tape.rows);
        for ((row, sweep), &output) in rows.zip(&tape.outputs) {
            if output < unknowns {
                row[output] = self.values[output];
            }
            self.changes[output] = T::real(self.simd, 1.0);
            self.run::<false>(sweep);
            let slots = sweep
                .targets
                .iter()
                .rev()
                .map(|target| target.slot as usize);
            for slot in slots.take_while(|&slot| slot < unknowns) {
                row[slot] = self.changes[slot].mul(&self.values[slot]);
            }
            // An equation that never moves is no target of any sweep.
            self.changes[output] = T::real(self.simd, 0.0);
        }
    }

    /// The derivatives of a weighted sum of the equations by the logarithms of the drives.
    #[inline(always)]
    pub fn drive_gradient(&mut self, weights: &[T], gradient: &mut [T]) {
        let (tape, zero) = (self.tape, T::real(self.simd, 0.0));
        self.seeds.fill(zero);
        self.changes[tape.drive_slots()].fill(zero);
        for (&slot, weight) in tape.outputs.iter().zip(weights) {
            self.seeds[slot] = self.seeds[slot].add(weight);
        }
        self.run::<true>(&tape.backward);
        for (slot, entry) in tape.drive_slots().zip(gradient) {
            *entry = self.changes[slot].mul(&self.values[slot]);
        }
    }

    /// What the lower orders add to this one, in the slots that have products.
    #[inline(never)]
    fn convolve(&mut self, order: usize) {
        vectorized(
            self.simd,
            #[inline(always)]
            || {
                let zero = T::real(self.simd, 0.0);
                let double = T::shift(Pack::splat(self.simd, 1.0));
                for product in &self.tape.products {
                    let [left, right] = product.factors;
                    let (x, y) = (self.series(left, order - 1), self.series(right, order - 1));
                    let mut sum;
                    if left == right {
                        let (half, middle) = (x.len() / 2, x.len().div_ceil(2));
                        sum = zero.add_products(x[..half].iter().zip(x[middle..].iter().rev()));
                        sum = sum.shifted(double);
                        if half < middle {
                            sum = sum.add_product(&x[half], &x[half]);
                        }
                    } else {
                        sum = zero.add_products(x.iter().zip(y.iter().rev()));
                    }
                    let sum = self.weights.placed(product.term, &sum);
                    let seed = &mut self.seeds[product.slot];
                    *seed = if product.is_first {
                        sum
                    } else {
                        seed.add(&sum)
                    };
                }
            },
        );
    }

    /// The equations' coefficients of this order, from those of the inputs.
    #[inline(always)]
    pub fn coefficients(&mut self, order: usize, out: &mut [T]) {
        if order == 1 {
            self.seeds.fill(T::real(self.simd, 0.0));
            self.run::<false>(&self.tape.forward);
        } else {
            self.convolve(order);
            self.run::<true>(&self.tape.forward);
        }
        for (value, &slot) in out.iter_mut().zip(&self.tape.outputs) {
            *value = self.changes[slot];
        }
    }

    /// Completes the series to this order, after relative changes of the unknowns' coefficients.
    #[inline(always)]
    pub fn complete(&mut self, order: usize, changes: &[T]) {
        let tape = self.tape;
        for (slot, change) in changes[..tape.shape.unknowns].iter().enumerate() {
            self.changes[slot] = self.changes[slot].add_product(change, &self.values[slot]);
        }
        self.run::<true>(&tape.forward);
        let moved = tape
            .forward
            .targets
            .iter()
            .map(|target| target.slot as usize);
        for slot in (0..tape.drive_slots().end).chain(moved) {
            self.series[slot * self.stride + order - 1] = self.changes[slot];
        }
    }
}
