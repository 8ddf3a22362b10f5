//! The arithmetic of a step for all lanes at once. Every decision is left to the caller.

use pulp::Simd;

use super::evaluate::Evaluator;
use super::forecast::{Demand, Forecast, Step};
use super::fraction::MOST_POLES;
use super::newton::{Iterate, NOISE_MARGIN};
use super::path::Path;
use super::tape::Tape;
use crate::engine::arith::C64;
use crate::engine::arith::big::Big;
use crate::engine::arith::elementary::Exponential;
use crate::engine::arith::lu::Lu;
use crate::engine::arith::pack::{Pack, PerLane, Stencil, any, both, vectorized};
use crate::engine::arith::scalar::{Limbs, Scalar, Scaled};

/// The accepted points, in doubles.
pub struct Readout {
    /// `[re, im, exponent]` for each unknown.
    pub points: Vec<[PerLane<f64>; 3]>,
    /// `[re, im]` of the derivative of its logarithm.
    pub rates: Vec<[PerLane<f64>; 2]>,
    /// The size of the second derivative of the last of those logarithms.
    pub accelerations: PerLane<f64>,
}

impl Readout {
    pub fn new(unknowns: usize) -> Self {
        Self {
            points: vec![Default::default(); unknowns],
            rates: vec![Default::default(); unknowns],
            accelerations: Default::default(),
        }
    }
}

/// Each lane has an accepted point with the Taylor series of its logarithm, and a trial point.
pub trait Kernel {
    fn lanes(&self) -> usize;
    fn load(&mut self, paths: &PerLane<Option<&Path>>);
    /// How far each lane's series may be followed.
    fn plan(&mut self, demands: &PerLane<Demand>) -> PerLane<Step>;
    /// Sets the trial point from the series, as planned.
    fn predict(&mut self, from: &PerLane<f64>, to: &PerLane<f64>);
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
    forecast: Box<Forecast<S>>,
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
            forecast: Box::new(Forecast::new(simd, shape.unknowns, order)),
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
    fn set_powers(&mut self, step: &T, highest: usize) {
        let (simd, one) = (self.simd, T::real(self.simd, 1.0));
        let mut power = one;
        for entry in &mut self.powers[..highest] {
            power = power.mul(step);
            *entry = power;
        }
        let (fraction, order) = (&self.forecast.fraction, self.forecast.order);
        if !any(simd, fraction.poles.greater(order.constant(0.0))) {
            return;
        }
        let ratio = step.mul_real(fraction.scale);
        let (mut parts, mut power) = ([one; MOST_POLES + 1], one);
        for j in 0..fraction.most_poles {
            power = power.mul(&ratio);
            let (re, im) = fraction.denominator[j].parts();
            let has_pole = Stencil::new(simd, fraction.poles.greater(order.constant(j as f64)));
            let sum = parts[j].add_product(&T::new(re, im), &power);
            parts[j + 1] = T::select(has_pole, &sum, &parts[j]);
        }
        let inverse = parts[fraction.most_poles].recip();
        for (index, entry) in self.powers[..highest].iter_mut().enumerate().skip(1) {
            let degree = order - order.constant((index + 1) as f64);
            let is_used = degree.greater(order.constant(-0.5));
            let is_weighted = both(simd, is_used, fraction.poles.greater(degree));
            if any(simd, is_weighted) {
                let mut part = one;
                for (j, own) in parts[..fraction.most_poles].iter().enumerate().skip(1) {
                    let lanes = degree.equal(order.constant(j as f64));
                    if any(simd, lanes) {
                        part = T::select(Stencil::new(simd, lanes), own, &part);
                    }
                }
                let weighted = entry.mul(&part).mul(&inverse);
                *entry = T::select(Stencil::new(simd, is_weighted), &weighted, entry);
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

    fn plan(&mut self, demands: &PerLane<Demand>) -> PerLane<Step> {
        self.forecast.choose(demands, self.tape.cost)
    }

    fn predict(&mut self, from: &PerLane<f64>, to: &PerLane<f64>) {
        let simd = self.simd;
        vectorized(
            simd,
            #[inline(always)]
            || {
                let (nothing, zero) = (Pack::splat(simd, 0.0), T::real(simd, 0.0));
                let time = T::new(Pack::from_array(simd, to), nothing);
                let step = time.sub(&T::new(Pack::from_array(simd, from), nothing));
                let orders = self.forecast.order;
                let highest = orders.to_array().into_iter().fold(0.0, f64::max) as usize;
                self.set_powers(&step, highest);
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
                    self.forecast.note(stencil, k, &self.solution);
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
                for (out, rate) in readout.rates.iter_mut().zip(self.forecast.coefficients(1)) {
                    let (re, im) = rate.parts();
                    *out = [re.to_array(), im.to_array()];
                }
                if order > 1 {
                    let half = self.forecast.coefficients(2)[self.accepted.len() - 1].magnitude();
                    readout.accelerations = (half + half).to_array();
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
