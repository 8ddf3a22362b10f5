//! The arithmetic of a step for all lanes at once. Every decision is left to the caller.

use pulp::Simd;

use super::evaluate::Evaluator;
use super::fraction::MOST_POLES;
use super::newton::{Iterate, NOISE_MARGIN};
use super::pace::Step;
use super::path::Path;
use super::tape::Tape;
use crate::engine::arith::C64;
use crate::engine::arith::big::Big;
use crate::engine::arith::elementary::Exponential;
use crate::engine::arith::lu::Lu;
use crate::engine::arith::pack::{MAX_LANES, Pack, Stencil, vectorized};
use crate::engine::arith::scalar::{Limbs, Scalar, Scaled};

pub type PerLane<T> = [T; MAX_LANES];

/// The accepted points and their series, in doubles.
pub struct Readout {
    /// `[re, im, exponent]` for each unknown.
    pub points: Vec<[PerLane<f64>; 3]>,
    /// For each lane, the coefficients of all logarithms, order by order from one.
    pub series: Vec<Vec<C64>>,
    /// For each lane, log2 of the largest coefficient of each order from zero.
    pub sizes: Vec<Vec<f64>>,
}

impl Readout {
    pub fn new(unknowns: usize, order: usize, lanes: usize) -> Self {
        Self {
            points: vec![Default::default(); unknowns],
            series: vec![vec![C64::ZERO; unknowns * order]; lanes],
            sizes: vec![vec![0.0; order + 1]; lanes],
        }
    }
}

/// Each lane has an accepted point with the Taylor series of its logarithm, and a trial point.
pub trait Kernel {
    fn lanes(&self) -> usize;
    fn load(&mut self, paths: &PerLane<Option<&Path>>);
    /// Sets the trial point from the series.
    fn predict(&mut self, from: &PerLane<f64>, to: &PerLane<f64>, steps: &PerLane<Option<&Step>>);
    /// Finds Newton's correction at the trial point.
    fn linearize(&mut self) -> PerLane<Iterate>;
    /// [`Evaluator::overshoot`] at the point that was last linearised.
    fn overshoot(&self) -> PerLane<f64>;
    fn correct(&mut self, chosen: &PerLane<bool>);
    /// Accepts the trial point and expands the path there.
    fn accept(&mut self, chosen: &PerLane<bool>, order: usize, readout: &mut Readout);
    /// Calls `take` with the lane and each entry of its accepted point.
    fn unload(&mut self, chosen: &PerLane<bool>, take: &mut dyn FnMut(usize, Big));
    /// The same for the sensitivities of lanes that have just been accepted.
    fn sensitivities(&mut self, chosen: &PerLane<bool>, take: &mut dyn FnMut(usize, Big));
}

#[derive(Clone, Copy)]
struct LaneDrive<S: Simd, T> {
    factor: Scaled<S, T>,
    origin: T,
    rate: T,
}

pub struct LaneKernel<'t, S: Simd, T> {
    simd: S,
    tape: &'t Tape,
    order: usize,
    evaluator: Evaluator<'t, S, T>,
    lu: Lu<S, T>,
    exponential: Exponential<S, T>,
    /// 1/1, 1/2, ...
    reciprocals: Vec<T>,
    drives: Vec<LaneDrive<S, T>>,
    accepted: Vec<Scaled<S, T>>,
    /// Coefficients 1 to `order` of the logarithm of each accepted unknown.
    logarithms: Vec<T>,
    /// The same at the trial point, each times its order.
    derivatives: Vec<T>,
    /// What a prediction multiplies each of the `logarithms` by.
    powers: Vec<T>,
    solution: Vec<T>,
    gradient: Vec<T>,
    limbs: Limbs,
}

impl<'t, S: Simd, T: Scalar<S>> LaneKernel<'t, S, T> {
    #[inline(never)]
    pub fn new(simd: S, tape: &'t Tape, rung: usize, order: usize) -> Self {
        let shape = tape.shape;
        let mut limbs = Limbs::new();
        let one = Scaled::<S, T>::splat(simd, &Big::one(), &mut limbs);
        let zero = T::real(simd, 0.0);
        let mut evaluator = Evaluator::new(simd, zero, tape, order);
        for (slot, constant) in (tape.drive_slots().end + shape.fixed..).zip(tape.constants(rung)) {
            evaluator.set(slot, &Scaled::splat(simd, constant, &mut limbs));
        }
        let mut reciprocals = Vec::with_capacity(order);
        vectorized(
            simd,
            #[inline(always)]
            || {
                for k in 1..=order {
                    reciprocals.push(T::real(simd, k as f64).recip());
                }
            },
        );
        Self {
            simd,
            tape,
            order,
            evaluator,
            lu: Lu::new(simd, zero, tape.outputs.len(), shape.unknowns, shape.rank),
            exponential: Exponential::new(simd, &mut limbs),
            reciprocals,
            drives: vec![
                LaneDrive {
                    factor: one,
                    origin: zero,
                    rate: zero
                };
                shape.drives
            ],
            accepted: vec![one; shape.unknowns],
            logarithms: vec![zero; shape.unknowns * order],
            derivatives: vec![zero; shape.unknowns * order],
            powers: vec![zero; order],
            solution: vec![zero; shape.unknowns.max(tape.outputs.len())],
            gradient: vec![zero; shape.drives],
            limbs,
        }
    }

    /// The inputs' coefficients of order `k`, as far as the lower orders determine them.
    #[inline(always)]
    fn extend_inputs(&mut self, k: usize) {
        let reciprocal = &self.reciprocals[k - 1];
        for (slot, derivatives) in self.derivatives.chunks_exact(self.order).enumerate() {
            let series = self.evaluator.series(slot, k - 1);
            let pairs = derivatives[..k - 1].iter().zip(series.iter().rev());
            *self.evaluator.coefficient(slot) =
                T::real(self.simd, 0.0).add_products(pairs).mul(reciprocal);
        }
        for (slot, drive) in self.tape.drive_slots().zip(&self.drives) {
            let value = self.evaluator.get(slot).mantissa;
            let last = self.evaluator.series(slot, k - 1).last().unwrap_or(&value);
            *self.evaluator.coefficient(slot) = last.mul(&drive.rate).mul(reciprocal);
        }
    }

    /// The powers of the step. In a fraction of order K, that of order k > 1 is weighted by the part
    /// of the denominator up to degree K - k, over the whole.
    #[inline(always)]
    fn set_powers(&mut self, step: &T, steps: &PerLane<Option<&Step>>, highest: usize) {
        let (simd, one) = (self.simd, T::real(self.simd, 1.0));
        let mut power = one;
        for entry in &mut self.powers[..highest] {
            power = power.mul(step);
            *entry = power;
        }
        let fractions = steps.map(|step| step?.fraction.as_ref());
        let Some(poles) = fractions
            .iter()
            .flatten()
            .map(|fraction| fraction.poles)
            .max()
        else {
            return;
        };
        let units = fractions.map(|fraction| fraction.map_or(1.0, |it| it.unit.recip()));
        let ratio = step.mul_real(Pack::from_array(simd, &units));
        let (mut parts, mut power) = ([one; MOST_POLES + 1], one);
        for j in 0..poles {
            power = power.mul(&ratio);
            let factor: T = gather(simd, &fractions, |fraction| fraction.denominator[j]);
            let has_pole = fractions.map(|fraction| fraction.is_some_and(|it| j < it.poles));
            let sum = parts[j].add_product(&factor, &power);
            parts[j + 1] = T::select(Stencil::of(simd, &has_pole), &sum, &parts[j]);
        }
        let inverse = parts[poles].recip();
        for (index, entry) in self.powers[..highest].iter_mut().enumerate().skip(1) {
            let degrees: PerLane<Option<usize>> = std::array::from_fn(|lane| {
                let (degree, poles) = (
                    steps[lane]?.order.checked_sub(index + 1)?,
                    fractions[lane]?.poles,
                );
                (degree < poles).then_some(degree)
            });
            if degrees.iter().any(Option::is_some) {
                let mut part = one;
                for &degree in degrees.iter().flatten() {
                    let lanes = Stencil::of(simd, &degrees.map(|own| own == Some(degree)));
                    part = T::select(lanes, &parts[degree], &part);
                }
                let lanes = Stencil::of(simd, &degrees.map(|degree| degree.is_some()));
                *entry = T::select(lanes, &entry.mul(&part).mul(&inverse), entry);
            }
        }
    }

    /// Takes `solution` for the coefficients of order `k`.
    #[inline(always)]
    fn read_out(&self, chosen: &PerLane<bool>, k: usize, readout: &mut Readout) {
        let unknowns = self.accepted.len();
        let lanes = || (0..S::F64_LANES).filter(|&lane| chosen[lane]);
        let sizes = self.largest(unknowns).to_array();
        lanes().for_each(|lane| readout.sizes[lane][k] = sizes[lane]);
        for (slot, coefficient) in self.solution[..unknowns].iter().enumerate() {
            let (re, im) = coefficient.parts();
            let (re, im) = (re.to_array(), im.to_array());
            for lane in lanes() {
                readout.series[lane][(k - 1) * unknowns + slot] = C64::new(re[lane], im[lane]);
            }
        }
    }

    /// log2 of the largest of the first entries of `solution`.
    #[inline(always)]
    fn largest(&self, count: usize) -> Pack<S> {
        let mut size = Pack::splat(self.simd, f64::MIN);
        for value in &self.solution[..count] {
            size = size.max(value.log2());
        }
        size
    }
}

#[inline(always)]
fn gather<S: Simd, T: Scalar<S>, V>(
    simd: S,
    lanes: &PerLane<Option<&V>>,
    value: impl Fn(&V) -> C64,
) -> T {
    let values = lanes.map(|lane| lane.map_or(C64::ZERO, &value));
    T::new(
        Pack::from_array(simd, &values.map(|value| value.re)),
        Pack::from_array(simd, &values.map(|value| value.im)),
    )
}

impl<S: Simd, T: Scalar<S>> Kernel for LaneKernel<'_, S, T> {
    fn lanes(&self) -> usize {
        S::F64_LANES
    }

    fn load(&mut self, paths: &PerLane<Option<&Path>>) {
        let simd = self.simd;
        vectorized(
            simd,
            #[inline(always)]
            || {
                let stencil = Stencil::of(simd, &paths.map(|path| path.is_some()));
                for (index, accepted) in self.accepted.iter_mut().enumerate() {
                    let value = Scaled::load(
                        simd,
                        &paths.map(|path| Some(&path?.point[index])),
                        &mut self.limbs,
                    );
                    *accepted = Scaled::select(stencil, &value, accepted);
                }
                for (index, drive) in self.drives.iter_mut().enumerate() {
                    let factor = Scaled::load(
                        simd,
                        &paths.map(|path| Some(&path?.drives[index].factor)),
                        &mut self.limbs,
                    );
                    drive.factor = Scaled::select(stencil, &factor, &drive.factor);
                    drive.origin = T::select(
                        stencil,
                        &gather(simd, paths, |path| path.drives[index].origin),
                        &drive.origin,
                    );
                    drive.rate = T::select(
                        stencil,
                        &gather(simd, paths, |path| path.drives[index].rate),
                        &drive.rate,
                    );
                }
                for index in 0..self.tape.shape.fixed {
                    let slot = self.tape.drive_slots().end + index;
                    let value = Scaled::load(
                        simd,
                        &paths.map(|path| Some(&path?.fixed[index])),
                        &mut self.limbs,
                    );
                    self.evaluator.set(
                        slot,
                        &Scaled::select(stencil, &value, &self.evaluator.get(slot)),
                    );
                }
            },
        );
    }

    fn predict(&mut self, from: &PerLane<f64>, to: &PerLane<f64>, steps: &PerLane<Option<&Step>>) {
        let simd = self.simd;
        vectorized(
            simd,
            #[inline(always)]
            || {
                let (nothing, zero) = (Pack::splat(simd, 0.0), T::real(simd, 0.0));
                let time = T::new(Pack::from_array(simd, to), nothing);
                let step = time.sub(&T::new(Pack::from_array(simd, from), nothing));
                let orders = steps.map(|step| step.map_or(0, |step| step.order));
                let highest = orders.into_iter().max().unwrap_or(0);
                self.set_powers(&step, steps, highest);
                let orders = Pack::from_array(simd, &orders.map(|order| order as f64));
                for (slot, logarithm) in self.logarithms.chunks_exact(self.order).enumerate() {
                    let mut growth = zero;
                    for (k, (coefficient, power)) in
                        logarithm.iter().zip(&self.powers[..highest]).enumerate()
                    {
                        let is_used =
                            Stencil::new(simd, orders.greater(nothing.constant(k as f64)));
                        growth =
                            T::select(is_used, &growth.add_product(coefficient, power), &growth);
                    }
                    self.evaluator
                        .set(slot, &self.exponential.grow(&self.accepted[slot], &growth));
                }
                for (slot, drive) in self.tape.drive_slots().zip(&self.drives) {
                    self.evaluator.set(
                        slot,
                        &self
                            .exponential
                            .grow(&drive.factor, &drive.origin.add_product(&drive.rate, &time)),
                    );
                }
            },
        );
    }

    fn linearize(&mut self) -> PerLane<Iterate> {
        vectorized(
            self.simd,
            #[inline(always)]
            || {
                let bend = self.evaluator.values();
                self.evaluator.jacobian(&mut self.lu.entries);
                let pivot = self.lu.factor();
                self.evaluator.residuals(&mut self.solution);
                let residual = self.largest(self.tape.outputs.len()).to_array();
                let trust = self.lu.cancel_trusted(
                    &mut self.solution,
                    NOISE_MARGIN - f64::from(T::BITS),
                    bend,
                );
                let (level, share, left_out) = (
                    trust.pivot.to_array(),
                    trust.share.to_array(),
                    trust.left_out.to_array(),
                );
                let (correction, pivot, bend) = (
                    self.largest(self.accepted.len()).to_array(),
                    pivot.to_array(),
                    bend.to_array(),
                );
                std::array::from_fn(|lane| Iterate {
                    residual: residual[lane],
                    correction: correction[lane],
                    condition: -pivot[lane],
                    level: -level[lane],
                    share: share[lane],
                    is_whole: left_out[lane] == 0.0,
                    bend: bend[lane],
                })
            },
        )
    }

    fn overshoot(&self) -> PerLane<f64> {
        vectorized(
            self.simd,
            #[inline(always)]
            || self.evaluator.overshoot().to_array(),
        )
    }

    fn correct(&mut self, chosen: &PerLane<bool>) {
        vectorized(
            self.simd,
            #[inline(always)]
            || {
                let stencil = Stencil::of(self.simd, chosen);
                for (slot, change) in self.solution[..self.accepted.len()].iter().enumerate() {
                    let value = self.evaluator.mantissa(slot);
                    *value = T::select(stencil, &value.add_product(value, change), value);
                }
            },
        );
    }

    fn accept(&mut self, chosen: &PerLane<bool>, order: usize, readout: &mut Readout) {
        vectorized(
            self.simd,
            #[inline(always)]
            || {
                let stencil = Stencil::of(self.simd, chosen);
                for (slot, accepted) in self.accepted.iter_mut().enumerate() {
                    let mut value = self.evaluator.get(slot);
                    value.mantissa = value
                        .mantissa
                        .add_product(&value.mantissa, &self.solution[slot]);
                    *accepted = Scaled::select(stencil, &value, accepted);
                    let (re, im) = accepted.mantissa.parts();
                    readout.points[slot] =
                        [re.to_array(), im.to_array(), accepted.exponent.to_array()];
                }
                self.evaluator.keep_balances(stencil);
                // A path that moves across its fibres as little as it can stays well conditioned.
                self.lu.prepare_shortest();
                for k in 1..=order {
                    self.extend_inputs(k);
                    self.evaluator.coefficients(k, &mut self.solution);
                    self.lu.cancel(&mut self.solution);
                    self.read_out(chosen, k, readout);
                    for (slot, coefficient) in
                        self.solution[..self.accepted.len()].iter().enumerate()
                    {
                        let at = slot * self.order + k - 1;
                        self.logarithms[at] = T::select(stencil, coefficient, &self.logarithms[at]);
                        self.derivatives[at] =
                            coefficient.mul_real(Pack::splat(self.simd, k as f64));
                    }
                    if k < order {
                        self.evaluator.complete(k, &self.solution);
                    }
                }
            },
        );
    }

    fn unload(&mut self, chosen: &PerLane<bool>, take: &mut dyn FnMut(usize, Big)) {
        for value in &self.accepted {
            value.unload(chosen, &mut self.limbs, take);
        }
    }

    fn sensitivities(&mut self, chosen: &PerLane<bool>, take: &mut dyn FnMut(usize, Big)) {
        vectorized(
            self.simd,
            #[inline(always)]
            || {
                self.solution.fill(T::real(self.simd, 0.0));
                self.solution[self.accepted.len() - 1] = T::real(self.simd, 1.0);
                self.lu.cancel_transposed(&mut self.solution);
                self.evaluator
                    .drive_gradient(&self.solution, &mut self.gradient);
                for &mantissa in &self.gradient {
                    Scaled {
                        mantissa,
                        exponent: Pack::splat(self.simd, 0.0),
                    }
                    .unload(chosen, &mut self.limbs, take);
                }
            },
        );
    }
}
