//! The polynomial of a parametrised hypersurface, from exact points on it modulo primes.

mod kernel;
mod parametrisation;
mod residues;

pub use parametrisation::Parametrisation;

use dashu_ratio::RBig;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::SeedableRng;

use super::polynomial::Method;
use super::task::{InterpolateError, Solution, Task};
use crate::engine::arith::exact::Exact;
use crate::engine::control::Cancelled;
use crate::engine::system::modular::PrimeField;
use kernel::{Elimination, dot};
use residues::Residues;

/// Apart from the streams that a registration draws from the same seed.
const FIRST_STREAM: u64 = 1 << 40;
/// A prime or its points are unlucky with a probability near 2^-40, so this many are no accident.
const MOST_UNLUCKY_PRIMES: u32 = 3;
/// Each with a prime of its own. A wrong polynomial passes one with a probability near 2^-50.
const FRESH_POINTS: usize = 4;
/// Below this, an elimination is over before a thread has started.
const MONOMIALS_WORTH_A_THREAD: usize = 100;
/// Rows that are reduced together, so that each column is read from memory once for all of them.
const BLOCK: usize = 16;

/// The real and the imaginary part of each coefficient in turn, modulo a prime.
type Image = (PrimeField, Vec<u64>);

#[derive(Clone, Copy)]
struct Sampler<'a> {
    parametrisation: &'a Parametrisation,
    task: Task<'a>,
}

pub fn solve(
    parametrisation: &Parametrisation,
    task: Task<'_>,
) -> Result<Solution, InterpolateError> {
    let sampler = Sampler {
        parametrisation,
        task,
    };
    let mut places: Vec<usize> = (0..task.support.len()).collect();
    let mut residues = Residues::new(2 * places.len());
    let (mut primes, mut unlucky) = (0, 0);
    let mut fresh = sampler.generator(0);
    while unlucky < MOST_UNLUCKY_PRIMES {
        for image in sampler.images(&places, primes + 1)? {
            primes += 1;
            let Some((field, parts)) = image else {
                unlucky += 1;
                continue;
            };
            residues.include(field, &parts);
            let Some(parts) = residues.fractions(task.control)? else {
                continue;
            };
            let exact = |[re, im]: &[RBig; 2]| Exact {
                re: re.clone(),
                im: im.clone(),
            };
            let coefficients: Vec<Exact> = parts.as_chunks().0.iter().map(exact).collect();
            if sampler.vanishes(&coefficients, &mut fresh) {
                return Ok(Solution::recognised(coefficients, Method::Modular, 0.0));
            }
        }
        // Later primes need only the monomials that occur.
        if !residues.is_empty() {
            places.retain(|&at| !(residues.is_zero(2 * at) && residues.is_zero(2 * at + 1)));
        }
    }
    Err(InterpolateError::WrongPolytope(
        "its monomials do not have exactly one relation on the hypersurface",
    ))
}

impl Sampler<'_> {
    fn generator(self, number: u32) -> ChaCha8Rng {
        let mut generator = ChaCha8Rng::seed_from_u64(self.task.witness.seed);
        generator.set_stream(FIRST_STREAM + u64::from(number));
        generator
    }

    /// The images for the next primes, one on each thread.
    fn images(self, places: &[usize], first: u32) -> Result<Vec<Option<Image>>, Cancelled> {
        let threads = match places.len() {
            ..MONOMIALS_WORTH_A_THREAD => 1,
            _ => self.task.control.threads() as u32,
        };
        let silent = Self {
            task: Task {
                report: &|_| {},
                ..self.task
            },
            ..self
        };
        std::thread::scope(|scope| {
            let spawn = |number| {
                let builder = std::thread::Builder::new();
                let work = move || silent.image(places, number);
                builder.spawn_scoped(scope, work).ok()
            };
            let others: Vec<_> = (first + 1..first + threads).map_while(spawn).collect();
            let own = self.image(places, first);
            let others = others.into_iter().map(|other| {
                let joined = other.join();
                joined.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            });
            std::iter::once(own).chain(others).collect()
        })
    }

    fn image(self, places: &[usize], number: u32) -> Result<Option<Image>, Cancelled> {
        let generator = &mut self.generator(number);
        let field = PrimeField::random(generator);
        let Some(direct) = self.relation(field, places, number, generator)? else {
            return Ok(None);
        };
        let conjugate = if self.parametrisation.is_real() {
            Some(direct.clone())
        } else {
            self.relation(field.conjugate(), places, number, generator)?
        };
        let half = field.prime().div_ceil(2);
        let half_over_i = field.mul(half, field.conjugate().imaginary_unit());
        Ok(conjugate.map(|conjugate| {
            let mut parts = vec![0; 2 * self.task.support.len()];
            for ((&place, z), conjugate) in places.iter().zip(direct).zip(conjugate) {
                parts[2 * place] = field.mul(field.add(z, conjugate), half);
                parts[2 * place + 1] = field.mul(field.sub(z, conjugate), half_over_i);
            }
            (field, parts)
        }))
    }

    /// The one linear relation between these monomials on the hypersurface, ending in 1.
    fn relation(
        self,
        field: PrimeField,
        places: &[usize],
        round: u32,
        generator: &mut ChaCha8Rng,
    ) -> Result<Option<Vec<u64>>, Cancelled> {
        let mut elimination = Elimination::new(field, places.len());
        let total = places.len() - 1;
        for done in (0..total).step_by(BLOCK) {
            self.task.advance(round, done, total)?;
            let rows = (done..total.min(done + BLOCK)).map(|_| self.row(field, places, generator));
            let rows: Option<Vec<_>> = rows.collect();
            if rows.and_then(|rows| elimination.add(rows)).is_none() {
                return Ok(None);
            }
        }
        self.task.advance(round, total, total)?;
        let relation = elimination.kernel();
        let extra = self.row(field, places, generator);
        let holds = extra.is_some_and(|row| dot(field, &row, &relation) == 0);
        Ok(holds.then_some(relation))
    }

    fn row(
        self,
        field: PrimeField,
        places: &[usize],
        generator: &mut ChaCha8Rng,
    ) -> Option<Vec<u64>> {
        let point = self.parametrisation.sample(field, generator)?;
        let (support, mul) = (self.task.support, |a: &u64, b: &u64| field.mul(*a, *b));
        Some(support.values(places.iter().copied(), &point, 1, mul))
    }

    fn vanishes(self, coefficients: &[Exact], generator: &mut ChaCha8Rng) -> bool {
        let places: Vec<usize> = (0..coefficients.len()).collect();
        (0..FRESH_POINTS).all(|_| {
            let field = PrimeField::random(generator);
            let reduced: Option<Vec<u64>> = coefficients.iter().map(|c| field.reduce(c)).collect();
            let sample = reduced.zip(self.row(field, &places, generator));
            sample.is_some_and(|(reduced, row)| dot(field, &reduced, &row) == 0)
        })
    }
}
