//! A rational continuation of a path's series, which reaches beyond its circle of convergence.
//!
//! All unknowns share their singularities, so they share one denominator Q (a vector Padé
//! approximant). Any Q gives an approximant of the full order, so doubles suffice to fit it at every
//! precision. It is fitted without the last coefficient, which then gives a fair estimate of the error.

use crate::engine::arith::{C64, rough};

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

/// Q is `1 + Σ denominator[j] (step / unit)^(j + 1)`.
#[derive(Clone, Copy, Debug)]
pub struct Fraction {
    pub denominator: [C64; MOST_POLES],
    /// A power of two near the radius of convergence.
    pub unit: f64,
    pub poles: usize,
    order: usize,
    /// log2 of the last coefficient of Q times the series.
    size: f64,
}

/// Room for the least-squares problem.
#[derive(Default)]
pub struct Fitter {
    scaled: Vec<C64>,
    columns: Vec<C64>,
}

fn inner_product(a: &[C64], b: &[C64]) -> C64 {
    a.iter().zip(b).map(|(a, b)| a.conj() * b).sum()
}

impl Fitter {
    /// `series` has the coefficients of all unknowns, order by order from one, and `sizes` the
    /// binary logarithm of the largest of each order from zero.
    pub fn fit(&mut self, series: &[C64], sizes: &[f64]) -> Option<Fraction> {
        let order = sizes.len() - 1;
        let (unknowns, known) = (series.len() / order, order - FIRST_ORDER);
        if known < 2 {
            return None;
        }
        // Few unknowns give few equations, so several orders are fitted at once.
        let poles = (known * unknowns / (unknowns + 1)).min(MOST_POLES);
        let rows = (poles + poles / 2)
            .div_ceil(unknowns)
            .clamp(1, known - poles)
            * unknowns;
        let lowest = order - poles - rows / unknowns;
        let log_unit = ((sizes[lowest] - sizes[order]) / (order - lowest) as f64).round();
        let level = (sizes[order] + log_unit * order as f64).round();
        let is_held = sizes[lowest..].iter().all(|size| size.abs() < WIDEST_SIZE);
        if !(is_held && log_unit.abs() < WIDEST_UNIT) {
            return None;
        }
        self.scaled.clear();
        for (k, coefficients) in series.chunks_exact(unknowns).enumerate().skip(lowest - 1) {
            let scale = rough::exp2(log_unit * (k + 1) as f64 - level);
            self.scaled.extend(coefficients.iter().map(|c| c * scale));
        }
        let denominator = self.solve(poles, unknowns, rows);
        let mut largest = 0.0_f64;
        for last in self.scaled.len() - unknowns..self.scaled.len() {
            let (mut sum, mut bound) = (self.scaled[last], self.scaled[last].l1_norm());
            for (j, factor) in denominator[..poles].iter().enumerate() {
                let term = factor * self.scaled[last - (j + 1) * unknowns];
                (sum, bound) = (sum + term, bound + term.l1_norm());
            }
            let size = sum.l1_norm() + 8.0 * f64::EPSILON * bound;
            if !size.is_finite() {
                return None;
            }
            largest = largest.max(size);
        }
        (largest > 0.0).then(|| Fraction {
            denominator,
            unit: rough::exp2(log_unit),
            poles,
            order,
            size: rough::log2(largest) + level - log_unit * order as f64,
        })
    }

    /// Cancels the `rows` coefficients before the last order with earlier ones, by Gram and Schmidt.
    fn solve(&mut self, poles: usize, unknowns: usize, rows: usize) -> [C64; MOST_POLES] {
        self.columns.clear();
        for shift in (1..=poles).chain([0]) {
            let end = self.scaled.len() - (shift + 1) * unknowns;
            self.columns.extend(&self.scaled[end - rows..end]);
        }
        let mut parts = [[C64::ZERO; MOST_POLES + 1]; MOST_POLES];
        let whole = inner_product(&self.columns[..rows], &self.columns[..rows]).re;
        for (j, parts) in parts[..poles].iter_mut().enumerate() {
            let (own, later) = self.columns[j * rows..].split_at_mut(rows);
            let norm = inner_product(own, own).re;
            if norm > DEPENDENT * whole {
                let inverse = norm.recip();
                for (part, column) in parts[j + 1..].iter_mut().zip(later.chunks_exact_mut(rows)) {
                    *part = inner_product(own, column) * inverse;
                    for (entry, own) in column.iter_mut().zip(&*own) {
                        *entry -= *part * own;
                    }
                }
            }
        }
        let mut factors = [C64::ZERO; MOST_POLES];
        for j in (0..poles).rev() {
            let later: C64 = (j + 1..poles).map(|i| parts[j][i] * factors[i]).sum();
            factors[j] = -parts[j][poles] - later;
        }
        factors
    }
}

impl Fraction {
    fn denominator_at(&self, step: f64) -> C64 {
        let (terms, ratio) = (
            self.denominator[..self.poles].iter().rev(),
            step / self.unit,
        );
        1.0 + terms.fold(C64::ZERO, |sum, factor| (sum + factor) * ratio)
    }

    /// log2 of the coefficient that the error of a step of this length has.
    pub fn size_at(&self, step: f64) -> f64 {
        self.size - rough::log2(self.denominator_at(step).norm_sqr()) / 2.0
    }

    /// How far beyond a safe step the error stays below `tolerance` all the way.
    pub fn reach(&self, safe: f64, longest: f64, tolerance: impl Fn(f64) -> f64) -> f64 {
        let (mut reached, mut last) = (safe, self.denominator_at(safe));
        let longest = longest.min(MOST_GAIN * safe);
        while reached < longest {
            let step = (reached * STRIDE).min(longest);
            let value = self.denominator_at(step);
            let turn = value * last.conj();
            let error = self.size + self.order as f64 * rough::log2(step)
                - rough::log2(value.norm_sqr()) / 2.0;
            let is_sound = error <= tolerance(step) && turn.im.abs() < MOST_TURN * turn.re;
            if !is_sound {
                break;
            }
            (reached, last) = (step, value);
        }
        reached
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// For the logarithms of `1 - step / zero`, one unknown for each zero.
    fn fit_logarithms(zeros: &[C64], order: i32) -> Fraction {
        let coefficient = |k: i32, zero: &C64| -zero.powi(-k) / f64::from(k);
        let series: Vec<C64> = (1..=order)
            .flat_map(|k| zeros.iter().map(move |zero| coefficient(k, zero)))
            .collect();
        let size = |row: &[C64]| {
            row.iter()
                .map(|c| c.l1_norm().log2())
                .fold(f64::MIN, f64::max)
        };
        let sizes: Vec<f64> = [0.0]
            .into_iter()
            .chain(series.chunks(zeros.len()).map(size))
            .collect();
        Fitter::default().fit(&series, &sizes).unwrap()
    }

    #[test]
    fn a_singularity_behind_does_not_limit_the_step() {
        for radius in [1e-6, 1.0, 1e6] {
            let fraction = fit_logarithms(&[C64::new(-radius, 0.3 * radius)], 10);
            assert!(fraction.reach(0.5 * radius, f64::MAX, |_| -11.0) > 1.5 * radius);
        }
    }

    #[test]
    fn no_step_passes_a_singularity_next_to_the_way() {
        let fraction = fit_logarithms(&[C64::new(1.0, 0.02), C64::new(-2.0, 1.0)], 10);
        assert!(fraction.reach(0.5, f64::MAX, |_| 20.0) < 1.2);
    }
}
