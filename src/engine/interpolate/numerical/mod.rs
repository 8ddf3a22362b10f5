//! The polynomial of any hypersurface, from its values on the unit torus.
//!
//! There all monomials have the same size, so every coefficient gets the same absolute error, and
//! the misfit on fresh points measures it. The accuracy doubles until the coefficients are settled.

mod evaluate;
mod fourier;
mod grids;
mod recognise;

use dashu_base::BitTest;

use super::polynomial::{Method, common_denominator};
use super::task::{Coefficients, InterpolateError, Solution, Task};
use crate::engine::arith::big::Big;
use crate::engine::arith::exact::Exact;
use crate::engine::arith::random::Random;
use evaluate::Evaluator;
use grids::Plan;
use recognise::Estimate;

/// Apart from the streams that a registration draws from the same seed.
const STREAM: u64 = 1 << 41;
/// What double-doubles give where a path is well conditioned.
const LEAST_ACCURACY: u32 = 80;
/// Carried beyond the accuracy of the points, so that rounding adds nothing to their errors.
const GUARD_BITS: u32 = 64;
/// A value may lose this much against its points: it is a product of up to 2^14 differences,
/// some of them small.
const SLACK_BITS: u32 = 32;
const FRESH_POINTS: usize = 4;
/// Paths in one call of the tracker: enough for all lanes and threads, and little memory.
const PATHS_AT_ONCE: usize = 2048;

struct Solver<'a> {
    task: Task<'a>,
    evaluator: Evaluator<'a>,
    plan: Plan,
    random: Random,
    /// The highest accuracy. A quarter of the precision is left for ill-conditioned paths.
    ceiling: u32,
    /// How many bits the input's constants can put into a coefficient. It is an estimate after
    /// the arithmetic Bézout theorem, and generous for all but contrived input.
    expected_height: u32,
}

pub fn solve(task: Task<'_>) -> Result<Solution, InterpolateError> {
    let (witness, scale) = (task.witness, task.witness.scale);
    let mut random = Random::new(witness.seed, STREAM);
    let evaluator = Evaluator::new(witness, task.control);
    let degree = evaluator.degree() as u32;
    let limit = witness.settings.precision_limit();
    let mut solver = Solver {
        plan: Plan::new(task.support, witness.direction.len(), &mut random),
        task,
        evaluator,
        random,
        ceiling: limit - limit / 4,
        expected_height: if scale.is_direct {
            scale.height + scale.terms + degree
        } else {
            (scale.total_height + scale.terms).saturating_mul(degree.max(scale.degree))
        }
        .min(limit),
    };
    let mut accuracy = (LEAST_ACCURACY + 2 * scale.height).min(solver.ceiling);
    let mut misfits = 0;
    for round in 1.. {
        let estimate = solver.estimate(round, accuracy)?;
        if estimate.log2_error > -f64::from(accuracy / 2) {
            misfits += 1;
        } else if let Some(solution) = solver.settle(estimate, accuracy)? {
            return Ok(solution);
        }
        if misfits == 2 {
            return Err(InterpolateError::WrongPolytope(
                "no polynomial with its monomials has the right values",
            ));
        }
        if accuracy == solver.ceiling {
            break;
        }
        accuracy = (2 * accuracy).min(solver.ceiling);
    }
    Err(InterpolateError::Precision(limit))
}

impl Solver<'_> {
    fn estimate(&mut self, round: u32, accuracy: u32) -> Result<Estimate, InterpolateError> {
        let (bits, total) = (accuracy + GUARD_BITS, self.plan.samples());
        let twist = self.torus_point();
        let mut values = Vec::with_capacity(total);
        let mut points = self.plan.points(&twist, bits);
        let at_once = PATHS_AT_ONCE.div_ceil(self.evaluator.degree());
        while values.len() < total {
            self.task.advance(round, values.len(), total)?;
            let some: Vec<_> = points.by_ref().take(at_once).collect();
            values.extend(self.evaluator.values(&some, accuracy)?);
        }
        drop(points);
        self.task.advance(round, total, total)?;
        let twisted = self.plan.coefficients(values, bits, self.task.control)?;
        let twists = self.monomials_at(&twist, bits);
        let untwisted = twisted.iter().zip(&twists).map(|(c, t)| c.div(t, bits));
        let coefficients: Vec<Big> = untwisted.collect();
        // No error is taken to be below that of the points, however well a few samples fit.
        let misfit = self.misfit(&coefficients, accuracy)?;
        let log2_error = misfit.max(-f64::from(accuracy));
        Ok(Estimate::new(&coefficients, log2_error, bits))
    }

    /// None if more accuracy is called for.
    fn settle(
        &mut self,
        estimate: Estimate,
        accuracy: u32,
    ) -> Result<Option<Solution>, InterpolateError> {
        let vertices = &self.task.support.vertices;
        let is_ample = accuracy >= 2 * (self.expected_height + GUARD_BITS);
        if vertices.iter().any(|&place| estimate.is_noise(place)) {
            return if is_ample {
                Err(InterpolateError::ABSENT_VERTEX)
            } else {
                Ok(None)
            };
        }
        if let Some(fractions) = estimate.fractions(self.task.control)?
            && let Some(misfit) = self.verify(&fractions, accuracy)?
        {
            let solution = Solution::recognised(fractions, Method::Numerical, residual(misfit));
            return Ok(Some(solution));
        }
        // All components together always have Gaussian rational coefficients.
        let is_last = accuracy == self.ceiling || is_ample && self.task.witness.is_one_component;
        let may_hide_a_term = accuracy < self.expected_height + 2 * SLACK_BITS
            && (0..self.task.support.len()).any(|place| estimate.is_noise(place));
        let approximate = estimate.to_double_accuracy();
        let approximate = approximate.filter(|_| is_last && !may_hide_a_term);
        Ok(approximate.map(|values| Solution {
            coefficients: Coefficients::Approximate(values),
            method: Method::Numerical,
            residual: residual(estimate.log2_error),
        }))
    }

    /// The misfit, if it is no more than noise. Different fractions differ by at least one over the
    /// product of their denominators, so the test is fine enough to show a term that was too small
    /// to be seen at the accuracy `found_at`.
    fn verify(
        &mut self,
        fractions: &[Exact],
        found_at: u32,
    ) -> Result<Option<f64>, InterpolateError> {
        let height = common_denominator(fractions).bit_len() as u32;
        let margin = SLACK_BITS + GUARD_BITS;
        let wanted = (height + self.expected_height + margin).max(found_at + margin);
        let accuracy = wanted.min(self.ceiling);
        let least = (height + self.task.witness.scale.height).max(self.expected_height);
        if accuracy < least + 2 * SLACK_BITS {
            return Ok(None);
        }
        let rounded = |fraction| Big::from_exact(fraction, accuracy + GUARD_BITS);
        let coefficients: Vec<Big> = fractions.iter().map(rounded).collect();
        let misfit = self.misfit(&coefficients, accuracy)?;
        Ok((misfit <= -f64::from(accuracy - SLACK_BITS)).then_some(misfit))
    }

    /// log2 of how far these coefficients are from a multiple of the polynomial on fresh points,
    /// relative to the sum of their sizes.
    fn misfit(&mut self, coefficients: &[Big], accuracy: u32) -> Result<f64, InterpolateError> {
        let bits = accuracy + GUARD_BITS;
        let points: Vec<_> = (0..=FRESH_POINTS).map(|_| self.torus_point()).collect();
        let claim = |point: &Vec<Big>| {
            let terms = self.monomials_at(point, bits).into_iter().zip(coefficients);
            terms.fold(Big::default(), |sum, (monomial, coefficient)| {
                sum.add(&monomial.mul(coefficient, bits), bits)
            })
        };
        let claims: Vec<Big> = points.iter().map(claim).collect();
        let values = self.evaluator.values(&points, accuracy)?;
        // One point is spent on the unknown factor.
        let anchor = recognise::largest(&claims);
        let factor = claims[anchor].div(&values[anchor], bits);
        if factor.is_zero() {
            return Ok(0.0);
        }
        let errors = claims.iter().zip(&values);
        let errors = errors.map(|(claim, value)| claim.sub(&value.mul(&factor, bits), bits).log2());
        Ok(errors.fold(f64::MIN, f64::max) - recognise::log2_sum_of_sizes(coefficients))
    }

    fn monomials_at(&self, point: &[Big], bits: u32) -> Vec<Big> {
        let support = self.task.support;
        support.values(0..support.len(), point, Big::one(), |a, b| a.mul(b, bits))
    }

    fn torus_point(&mut self) -> Vec<Big> {
        let coordinate = |_| {
            let value = self.random.unit();
            Big::from_c64(value / value.norm_sqr().sqrt())
        };
        self.task.witness.direction.iter().map(coordinate).collect()
    }
}

/// Never zero, which would claim a test in exact arithmetic.
fn residual(log2: f64) -> f64 {
    log2.exp2().max(f64::MIN_POSITIVE)
}
