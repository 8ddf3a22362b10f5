//! A rational continuation of a path's series, which reaches beyond its circle of convergence.
//!
//! All unknowns share their singularities, so they share one denominator Q (a vector Padé
//! approximant). Any Q gives an approximant of the full order, so doubles suffice to fit it at every
//! precision. It is fitted without the last coefficient, which then gives a fair estimate of the error.

use pulp::Simd;

use crate::engine::arith::pack::{Mask, Pack, Stencil, any, both};
use crate::engine::arith::rough;
use crate::engine::arith::scalar::{Double, Scalar};

pub const MOST_POLES: usize = 8;
/// The linear term is a path's steady drift, and says nothing of its singularities.
const FIRST_ORDER: usize = 2;
/// A column with less than this share of its own, squared, adds only rounding errors to the fit.
const DEPENDENT: f64 = 1e-26;
/// Binary logarithms. Beyond them the coefficients, or what scales them, may not fit in doubles.
const WIDEST_UNIT: f64 = 60.0;
const WIDEST_SIZE: f64 = 900.0;
/// Steps are tried in this ratio, up to so many times what the series allows.
const STRIDE: f64 = 1.12;
const MOST_GAIN: f64 = 8.0;
/// The tangent of the most that Q may turn in a stride. A zero of Q next to the way may stand for
/// two branch points on either side of it, and there the fraction goes straight on to another path.
const MOST_TURN: f64 = 0.7;

/// In each lane, Q is `1 + Σ denominator[j] (step * scale)^(j + 1)`.
pub struct Fraction<S: Simd> {
    pub denominator: [Double<S>; MOST_POLES],
    /// A power of two near the inverse of the radius of convergence.
    pub scale: Pack<S>,
    /// Zero in a lane that has no fraction.
    pub poles: Pack<S>,
    pub most_poles: usize,
    /// log2 of the last coefficient of Q times the series.
    size: Pack<S>,
    /// Room for the least-squares problem.
    scaled: Vec<Double<S>>,
    columns: Vec<Double<S>>,
    parts: [[Double<S>; MOST_POLES + 1]; MOST_POLES],
}

#[inline(always)]
fn inner_product<S: Simd>(simd: S, a: &[Double<S>], b: &[Double<S>]) -> Double<S> {
    let mut sum = Double::real(simd, 0.0);
    for (a, b) in a.iter().zip(b) {
        sum = sum.add_product(&a.conj(), b);
    }
    sum
}

#[inline(always)]
fn norm_sqr<S: Simd>(value: &Double<S>) -> Pack<S> {
    let (re, im) = value.parts();
    (re * re).add_product(im, im)
}

impl<S: Simd> Fraction<S> {
    pub fn new(simd: S) -> Self {
        let (nothing, zero) = (Pack::splat(simd, 0.0), Double::real(simd, 0.0));
        Self {
            denominator: [zero; MOST_POLES],
            scale: nothing,
            poles: nothing,
            most_poles: 0,
            size: nothing,
            scaled: Vec::new(),
            columns: Vec::new(),
            parts: [[zero; MOST_POLES + 1]; MOST_POLES],
        }
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        let nothing = self.poles.constant(0.0);
        self.denominator[..self.most_poles].fill(Double::new(nothing, nothing));
        (self.poles, self.scale, self.most_poles) = (nothing, nothing, 0);
    }

    /// Fits the `chosen` lanes, where it can. `series` has the coefficients of all unknowns, order
    /// by order from one, and `sizes` the binary logarithm of the largest of each order from zero.
    #[inline(always)]
    pub fn fit(&mut self, series: &[Double<S>], sizes: &[Pack<S>], mut chosen: Mask<S>) {
        let (order, simd) = (sizes.len() - 1, self.size.simd);
        let (unknowns, known) = (series.len() / order, order - FIRST_ORDER);
        if known < 2 {
            return;
        }
        // Few unknowns give few equations, so several orders are fitted at once.
        let poles = (known * unknowns / (unknowns + 1)).min(MOST_POLES);
        let fitted = (poles + poles / 2)
            .div_ceil(unknowns)
            .clamp(1, known - poles);
        let (lowest, last) = (order - poles - fitted, sizes[order]);
        let log_unit = (sizes[lowest] - last).round_product(1.0 / (order - lowest) as f64);
        let rise = log_unit * last.constant(order as f64);
        let level = (last + rise).round();
        chosen = both(simd, chosen, log_unit.is_within(WIDEST_UNIT));
        for size in &sizes[lowest..] {
            chosen = both(simd, chosen, size.is_within(WIDEST_SIZE));
        }
        self.scaled.clear();
        for (k, coefficients) in series.chunks_exact(unknowns).enumerate().skip(lowest - 1) {
            let scale = (log_unit * last.constant((k + 1) as f64) - level).exp2();
            for coefficient in coefficients {
                self.scaled.push(coefficient.mul_real(scale));
            }
        }
        let denominator = self.solve(poles, unknowns, fitted * unknowns);
        let rest = self.log2_rest(&denominator[..poles], unknowns);
        let chosen = Stencil::new(simd, both(simd, chosen, rest.is_within(WIDEST_SIZE)));
        for (entry, factor) in self.denominator.iter_mut().zip(&denominator[..poles]) {
            *entry = Double::select(chosen, factor, entry);
        }
        self.scale = chosen.select((-log_unit).exp2(), self.scale);
        self.poles = chosen.select(last.constant(poles as f64), self.poles);
        self.size = chosen.select(rest + level - rise, self.size);
        self.most_poles = self.most_poles.max(poles);
    }

    /// Of what a denominator leaves of the last scaled coefficients, with its rounding errors.
    #[inline(always)]
    fn log2_rest(&self, denominator: &[Double<S>], unknowns: usize) -> Pack<S> {
        let mut largest = self.size.constant(f64::MIN);
        for last in self.scaled.len() - unknowns..self.scaled.len() {
            let (mut sum, mut bound) = (self.scaled[last], self.scaled[last].magnitude());
            for (j, factor) in denominator.iter().enumerate() {
                let term = factor.mul(&self.scaled[last - (j + 1) * unknowns]);
                (sum, bound) = (sum.add(&term), bound + term.magnitude());
            }
            let noise = bound * bound.constant(8.0 * f64::EPSILON);
            largest = largest.max(rough::log2(sum.magnitude() + noise));
        }
        largest
    }

    /// Cancels the `rows` coefficients before the last order with earlier ones, by Gram and Schmidt.
    #[inline(always)]
    fn solve(&mut self, poles: usize, unknowns: usize, rows: usize) -> [Double<S>; MOST_POLES] {
        let (simd, nothing) = (self.size.simd, self.size.constant(0.0));
        self.columns.clear();
        for shift in (1..=poles).chain([0]) {
            let end = self.scaled.len() - (shift + 1) * unknowns;
            self.columns.extend(&self.scaled[end - rows..end]);
        }
        let mut least = nothing;
        for (j, parts) in self.parts[..poles].iter_mut().enumerate() {
            let (own, later) = self.columns[j * rows..].split_at_mut(rows);
            let mut norm = nothing;
            for entry in &*own {
                norm = norm + norm_sqr(entry);
            }
            if j == 0 {
                least = norm * norm.constant(DEPENDENT);
            }
            let inverse = Pack::select(norm.greater(least), norm.constant(-1.0) / norm, nothing);
            for (part, column) in parts[j + 1..].iter_mut().zip(later.chunks_exact_mut(rows)) {
                *part = inner_product(simd, own, column).mul_real(inverse);
                for (entry, own) in column.iter_mut().zip(&*own) {
                    *entry = entry.add_product(part, own);
                }
            }
        }
        let mut factors = [Double::real(simd, 0.0); MOST_POLES];
        for (j, parts) in self.parts[..poles].iter().enumerate().rev() {
            factors[j] =
                parts[poles].add_products(parts[j + 1..poles].iter().zip(&factors[j + 1..]));
        }
        factors
    }

    #[inline(always)]
    fn denominator_at(&self, step: Pack<S>) -> Double<S> {
        let (mut sum, ratio) = (Double::real(step.simd, 0.0), step * self.scale);
        for factor in self.denominator[..self.most_poles].iter().rev() {
            sum = sum.add(factor).mul_real(ratio);
        }
        sum.add(&Double::real(step.simd, 1.0))
    }

    /// log2 of the coefficient of the error, where the denominator has this value.
    #[inline(always)]
    fn size_with(&self, value: &Double<S>) -> Pack<S> {
        let half = self.size.constant(0.5);
        self.size.sub_product(rough::log2(norm_sqr(value)), half)
    }

    /// log2 of the coefficient that the error of a step of this length has.
    #[inline(always)]
    pub fn size_at(&self, step: Pack<S>) -> Pack<S> {
        self.size_with(&self.denominator_at(step))
    }

    /// How far beyond a safe step the error of this order stays below `tolerance` all the way.
    #[inline(always)]
    pub fn reach(
        &self,
        order: Pack<S>,
        (safe, longest): (Pack<S>, Pack<S>),
        tolerance: impl Fn(Pack<S>) -> Pack<S>,
    ) -> Pack<S> {
        let (mut reached, mut last, simd) = (safe, self.denominator_at(safe), safe.simd);
        let longest = longest.min(safe * safe.constant(MOST_GAIN));
        let mut going = self.poles.greater(safe.constant(0.0));
        while any(simd, going) {
            let step = (reached * safe.constant(STRIDE)).min(longest);
            let value = self.denominator_at(step);
            let (ahead, aside) = value.mul(&last.conj()).parts();
            let error = self.size_with(&value).add_product(order, rough::log2(step));
            let is_straight = (ahead * safe.constant(MOST_TURN)).greater(aside.abs());
            let is_sound = both(simd, tolerance(step).greater(error), is_straight);
            going = both(simd, both(simd, going, is_sound), step.greater(reached));
            (reached, last) = (Pack::select(going, step, reached), value);
        }
        reached
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::arith::C64;

    const ORDER: i32 = 10;

    fn lane(value: f64) -> Pack<pulp::Scalar> {
        Pack::splat(pulp::Scalar, value)
    }

    /// For the logarithms of `1 - step / zero`, one unknown for each zero.
    fn reach(zeros: &[C64], safe: f64, tolerance: f64) -> f64 {
        let coefficient = |k: i32, zero: &C64| {
            let value = -zero.powi(-k) / f64::from(k);
            Double::new(lane(value.re), lane(value.im))
        };
        let series: Vec<_> = (1..=ORDER)
            .flat_map(|k| zeros.iter().map(move |zero| coefficient(k, zero)))
            .collect();
        let size = |row: &[Double<_>]| row.iter().map(Double::log2).reduce(Pack::max).unwrap();
        let sizes: Vec<_> = [lane(0.0)]
            .into_iter()
            .chain(series.chunks(zeros.len()).map(size))
            .collect();
        let mut fraction = Fraction::new(pulp::Scalar);
        fraction.fit(&series, &sizes, lane(1.0).greater(lane(0.0)));
        let range = (lane(safe), lane(f64::MAX));
        let reached = fraction.reach(lane(ORDER.into()), range, |_| lane(tolerance));
        reached.to_array()[0]
    }

    #[test]
    fn a_singularity_behind_does_not_limit_the_step() {
        for radius in [1e-6, 1.0, 1e6] {
            assert!(reach(&[C64::new(-radius, 0.3 * radius)], 0.5 * radius, -11.0) > 1.5 * radius);
        }
    }

    #[test]
    fn no_step_passes_a_singularity_next_to_the_way() {
        let reached = reach(&[C64::new(1.0, 0.02), C64::new(-2.0, 1.0)], 0.5, 20.0);
        assert!((0.7..1.2).contains(&reached), "{reached}");
    }
}
