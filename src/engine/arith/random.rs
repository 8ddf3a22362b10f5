//! Seeded generic choices. They use no library function, so they are the same on every platform.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::C64;
use super::big::Big;
use super::exact::Exact;

/// Draws are multiples of 2^-32, so their sums and differences are exact in doubles.
const GRID: f64 = (1u64 << 32) as f64;

pub struct Random(ChaCha8Rng);

impl Random {
    /// Different streams of one seed are independent.
    pub fn new(seed: u64, stream: u64) -> Self {
        let mut generator = ChaCha8Rng::seed_from_u64(seed);
        generator.set_stream(stream);
        Self(generator)
    }

    pub fn below(&mut self, bound: u64) -> u64 {
        self.0.next_u64() % bound
    }

    /// Uniform between -1 and 1.
    pub fn signed(&mut self) -> f64 {
        2.0 * f64::from(self.0.next_u32()) / GRID - 1.0
    }

    /// Of any phase, with a modulus between 0.8 and 1.
    pub fn unit(&mut self) -> C64 {
        loop {
            let value = C64::new(self.signed(), self.signed());
            if (0.64..1.0).contains(&value.norm_sqr()) {
                return value;
            }
        }
    }

    pub fn big(&mut self) -> Big {
        Big::from_c64(self.unit())
    }

    pub fn exact(&mut self) -> Exact {
        self.big().to_exact()
    }
}
