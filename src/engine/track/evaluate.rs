//! Running a tape in lanes: values, derivatives and Taylor coefficients.
//!
//! Each slot has a binary exponent of its own, which follows its running error bound. Mantissas
//! therefore never overflow, and every equation comes out scaled so that its rounding error is
//! about one unit in the last place.

use pulp::Simd;

use super::tape::{Instruction, Kind, Tape};
use crate::engine::arith::pack::{Mask, Pack, vectorized};
use crate::engine::arith::scalar::{Scalar, Scaled};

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
    /// What a sum multiplies its operands by. A product uses the first on its result.
    shifts: [Pack<S>; 2],
}

pub struct Evaluator<'t, S: Simd, T> {
    simd: S,
    tape: &'t Tape,
    /// Taylor coefficients, `stride` for each slot.
    series: Vec<T>,
    stride: usize,
    scales: Vec<Scale<S>>,
    /// A variation or an adjoint for each slot. All zero between calls.
    scratch: Vec<T>,
    /// For each sum, the exponent of its first term over that of its second at the accepted point.
    balances: Vec<Pack<S>>,
}

impl<'t, S: Simd, T: Scalar<S>> Evaluator<'t, S, T> {
    pub fn new(simd: S, zero: T, tape: &'t Tape, order: usize) -> Self {
        let nothing = Pack::splat(simd, 0.0);
        Self {
            simd,
            tape,
            series: vec![zero; tape.slots() * (order + 1)],
            stride: order + 1,
            scales: vec![
                Scale {
                    exponent: nothing,
                    size: nothing,
                    bend: nothing,
                    shifts: [nothing; 2]
                };
                tape.slots()
            ],
            balances: vec![Pack::splat(simd, 0.0); tape.instructions.len()],
            scratch: vec![zero; tape.slots()],
        }
    }

    #[inline(always)]
    pub fn get(&self, slot: usize) -> Scaled<S, T> {
        Scaled {
            mantissa: self.series[slot * self.stride],
            exponent: self.scales[slot].exponent,
        }
    }

    /// The mantissa must be near one, or zero with a very low exponent.
    #[inline(always)]
    pub fn set(&mut self, slot: usize, value: &Scaled<S, T>) {
        self.series[slot * self.stride] = value.mantissa;
        self.scales[slot].exponent = value.exponent;
    }

    #[inline(always)]
    pub fn series(&mut self, slot: usize) -> &mut [T] {
        &mut self.series[slot * self.stride..][..self.stride]
    }

    /// Copies the equations' coefficients of one order.
    #[inline(always)]
    pub fn residuals(&self, order: usize, out: &mut [T]) {
        for (value, &slot) in out.iter_mut().zip(&self.tape.outputs) {
            *value = self.series[slot * self.stride + order];
        }
    }

    /// Returns log2 of a bound on the second derivatives of the scaled equations.
    #[inline(never)]
    pub fn values(&mut self) -> Pack<S> {
        vectorized(
            self.simd,
            #[inline(always)]
            || {
                let floor = Pack::splat(self.simd, -f64::from(T::BITS));
                for &Instruction {
                    kind,
                    left,
                    right,
                    slot,
                } in &self.tape.instructions
                {
                    let (x, y) = (
                        &self.series[left * self.stride],
                        &self.series[right * self.stride],
                    );
                    let (a, b) = (&self.scales[left], &self.scales[right]);
                    let (value, exponent, shifts, bend);
                    if matches!(kind, Kind::Add | Kind::Sub) {
                        exponent = a.exponent.max(b.exponent);
                        shifts = [
                            T::shift(a.exponent - exponent),
                            T::shift(b.exponent - exponent),
                        ];
                        value = combine(kind, x, y, &shifts);
                        bend = (a.bend + a.exponent).max(b.bend + b.exponent) - exponent;
                    } else {
                        // The error of x y is |x| times that of y, or the other way round.
                        let excess = a.size.max(b.size).max(a.size + b.size).round();
                        exponent = a.exponent + b.exponent + excess;
                        shifts = [T::shift(-excess); 2];
                        value = x.mul(y).shifted(shifts[0]);
                        let inherited = b.bend + a.size;
                        bend = if kind == Kind::Mul {
                            inherited.max(a.bend + b.size).max(floor.constant(0.0))
                        } else {
                            inherited
                        } - excess;
                    }
                    self.scales[slot] = Scale {
                        exponent,
                        size: value.log2().max(floor),
                        bend,
                        shifts,
                    };
                    self.series[slot * self.stride] = value;
                }
                let mut bend = floor.constant(0.0);
                for &slot in &self.tape.outputs {
                    bend = bend.max(self.scales[slot].bend);
                }
                bend
            },
        )
    }

    /// Takes the last values for those of the accepted point, in the chosen lanes.
    #[inline(always)]
    pub fn keep_balances(&mut self, chosen: Mask<S>) {
        for (step, kept) in self.tape.instructions.iter().zip(&mut self.balances) {
            if matches!(step.kind, Kind::Add | Kind::Sub) {
                let balance = self.scales[step.left].exponent - self.scales[step.right].exponent;
                *kept = Pack::select(chosen, balance, *kept);
            }
        }
    }

    /// How many times further than is safe a hidden term has grown since the accepted point. Beyond
    /// one the path may have turned, while another took its place on the way straight on.
    #[inline(always)]
    pub fn overshoot(&self) -> Pack<S> {
        let zero = Pack::splat(self.simd, 0.0);
        let mut overshoot = zero;
        for (step, &kept) in self.tape.instructions.iter().zip(&self.balances) {
            if matches!(step.kind, Kind::Add | Kind::Sub) {
                let change =
                    self.scales[step.left].exponent - self.scales[step.right].exponent - kept;
                let growth = Pack::select(kept.greater(zero), -change, change);
                let allowed =
                    (kept.abs() - zero.constant(HARMLESS)).max(zero.constant(SAFE_GROWTH));
                overshoot = overshoot.max(growth / allowed);
            }
        }
        overshoot
    }

    /// The derivatives of the equations by the logarithms of the unknowns, row by row.
    #[inline(never)]
    pub fn jacobian(&mut self, entries: &mut [T]) {
        vectorized(
            self.simd,
            #[inline(always)]
            || {
                let tape = self.tape;
                let (zero, one) = (T::real(self.simd, 0.0), T::real(self.simd, 1.0));
                for ((row, cone), &output) in entries
                    .chunks_exact_mut(tape.shape.unknowns)
                    .zip(&tape.cones)
                    .zip(&tape.outputs)
                {
                    if tape.live[output] {
                        self.scratch[output] = one;
                    }
                    for &index in cone {
                        let step = &tape.linear[index as usize];
                        self.pull_back(step, [tape.live[step.left], tape.live[step.right]], &zero);
                    }
                    for (slot, entry) in row.iter_mut().enumerate() {
                        *entry = self.scratch[slot].mul(&self.series[slot * self.stride]);
                        self.scratch[slot] = zero;
                    }
                }
            },
        );
    }

    /// The derivatives of a weighted sum of the equations by the logarithms of the drives.
    #[inline(never)]
    pub fn drive_gradient(&mut self, weights: &[T], gradient: &mut [T]) {
        vectorized(
            self.simd,
            #[inline(always)]
            || {
                let (tape, zero) = (self.tape, T::real(self.simd, 0.0));
                for (&slot, weight) in tape.outputs.iter().zip(weights) {
                    self.scratch[slot] = self.scratch[slot].add(weight);
                }
                for step in tape.instructions.iter().rev() {
                    self.pull_back(step, [step.kind != Kind::Scale, true], &zero);
                }
                for (slot, entry) in tape.drive_slots().zip(gradient) {
                    *entry = self.scratch[slot].mul(&self.series[slot * self.stride]);
                }
                self.scratch.fill(zero);
            },
        );
    }

    /// Hands an instruction's adjoint on to the wanted operands.
    #[inline(always)]
    fn pull_back(&mut self, step: &Instruction, wanted: [bool; 2], zero: &T) {
        let adjoint = std::mem::replace(&mut self.scratch[step.slot], *zero);
        let operands = [step.left, step.right];
        for side in 0..2 {
            if wanted[side] {
                let share = adjoint.shifted(self.scales[step.slot].shifts[side]);
                let sum = &mut self.scratch[operands[side]];
                *sum = match step.kind {
                    Kind::Mul | Kind::Scale => {
                        sum.add_product(&share, &self.series[operands[1 - side] * self.stride])
                    }
                    Kind::Sub if side == 1 => sum.sub(&share),
                    Kind::Add | Kind::Sub => sum.add(&share),
                };
            }
        }
    }

    /// The coefficient of this order in every slot, from those of the inputs.
    #[inline(never)]
    pub fn coefficients(&mut self, order: usize) {
        vectorized(
            self.simd,
            #[inline(always)]
            || {
                for &Instruction {
                    kind,
                    left,
                    right,
                    slot,
                } in &self.tape.instructions
                {
                    let (x, y) = (
                        &self.series[left * self.stride..][..=order],
                        &self.series[right * self.stride..][..=order],
                    );
                    let shifts = &self.scales[slot].shifts;
                    self.series[slot * self.stride + order] =
                        if matches!(kind, Kind::Add | Kind::Sub) {
                            combine(kind, &x[order], &y[order], shifts)
                        } else {
                            let mut sum = x[0].mul(&y[order]);
                            if kind == Kind::Mul {
                                for (a, b) in x[1..].iter().zip(y[..order].iter().rev()) {
                                    sum = sum.add_product(a, b);
                                }
                            }
                            sum.shifted(shifts[0])
                        };
                }
            },
        );
    }

    /// Adds to the coefficients of this order the effect of relative changes of the unknowns.
    #[inline(never)]
    pub fn vary(&mut self, order: usize, changes: &[T]) {
        vectorized(
            self.simd,
            #[inline(always)]
            || {
                let (tape, stride) = (self.tape, self.stride);
                for (slot, change) in changes[..tape.shape.unknowns].iter().enumerate() {
                    self.scratch[slot] = change.mul(&self.series[slot * stride]);
                    self.series[slot * stride + order] =
                        self.series[slot * stride + order].add(&self.scratch[slot]);
                }
                for &Instruction {
                    kind,
                    left,
                    right,
                    slot,
                } in &tape.linear
                {
                    let (dx, dy, shifts) = (
                        &self.scratch[left],
                        &self.scratch[right],
                        &self.scales[slot].shifts,
                    );
                    let change = if matches!(kind, Kind::Add | Kind::Sub) {
                        combine(kind, dx, dy, shifts)
                    } else {
                        let product = self.series[left * stride].mul(dy);
                        if tape.live[left] {
                            product.add_product(dx, &self.series[right * stride])
                        } else {
                            product
                        }
                        .shifted(shifts[0])
                    };
                    self.series[slot * stride + order] =
                        self.series[slot * stride + order].add(&change);
                    self.scratch[slot] = change;
                }
            },
        );
    }

    /// Must follow the last call of [`Self::vary`].
    #[inline(always)]
    pub fn clear_variations(&mut self) {
        self.scratch.fill(T::real(self.simd, 0.0));
    }
}

#[inline(always)]
fn combine<S: Simd, T: Scalar<S>>(kind: Kind, x: &T, y: &T, shifts: &[Pack<S>; 2]) -> T {
    let y = y.shifted(shifts[1]);
    x.shifted(shifts[0])
        .add(&if kind == Kind::Sub { y.neg() } else { y })
}
