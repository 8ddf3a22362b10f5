//! The polynomials of a graph modulo a prime: exact evaluation whose numbers never grow.

use dashu_base::{Sign, UnsignedAbs};
use dashu_ratio::RBig;
use rand_chacha::rand_core::Rng;

use super::graph::{Graph, Node, Op};
use crate::engine::arith::exact::Exact;

/// The integers modulo a prime that is 1 modulo 4, so that -1 has a square root.
/// Elements are their least non-negative residues.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PrimeField {
    prime: u64,
    imaginary_unit: u64,
}

impl PrimeField {
    /// None unless `prime` is a prime below 2^63 that is 1 modulo 4.
    pub fn new(prime: u64) -> Option<Self> {
        if prime % 4 != 1 || prime >= 1 << 63 || !is_prime(prime) {
            return None;
        }
        let imaginary_unit = (2..prime)
            .map(|base| pow_mod(base, prime / 4, prime))
            .find(|&root| mul_mod(root, root, prime) == prime - 1)?;
        Some(Self {
            prime,
            imaginary_unit,
        })
    }

    /// The field of a random 61-bit prime.
    pub fn random(rng: &mut impl Rng) -> Self {
        loop {
            let candidate = (rng.next_u64() >> 5 << 2) | (1 << 60) | 1;
            if let Some(field) = Self::new(candidate) {
                return field;
            }
        }
    }

    pub fn prime(self) -> u64 {
        self.prime
    }

    pub fn imaginary_unit(self) -> u64 {
        self.imaginary_unit
    }

    /// The same field with the other root of -1, so that it reduces every constant's conjugate.
    pub fn conjugate(self) -> Self {
        Self {
            imaginary_unit: self.prime - self.imaginary_unit,
            ..self
        }
    }

    pub fn random_point(self, dimension: usize, rng: &mut impl Rng) -> Vec<u64> {
        (0..dimension)
            .map(|_| rng.next_u64() % self.prime)
            .collect()
    }

    pub fn add(self, a: u64, b: u64) -> u64 {
        (a + b) % self.prime
    }

    pub fn sub(self, a: u64, b: u64) -> u64 {
        self.add(a, self.prime - b)
    }

    pub fn mul(self, a: u64, b: u64) -> u64 {
        mul_mod(a, b, self.prime)
    }

    pub fn pow(self, base: u64, exponent: u64) -> u64 {
        pow_mod(base, exponent, self.prime)
    }

    pub fn inverse(self, a: u64) -> Option<u64> {
        match a {
            0 => None,
            1 => Some(1),
            _ => Some(self.pow(a, self.prime - 2)),
        }
    }

    /// None when the prime divides a denominator.
    pub fn reduce(self, value: &Exact) -> Option<u64> {
        let imaginary = self.mul(self.reduce_real(&value.im)?, self.imaginary_unit);
        Some(self.add(self.reduce_real(&value.re)?, imaginary))
    }

    /// The values of `roots`, in order, with `point[i]` for input `i`.
    /// None when the prime divides the denominator of a constant.
    pub fn evaluate(self, graph: &Graph, roots: &[Node], point: &[u64]) -> Option<Vec<u64>> {
        let mut values = vec![0; graph.size()];
        for node in graph.reachable(roots.iter().copied()) {
            values[node.index()] = match graph.op(node) {
                Op::Constant(value) => self.reduce(value)?,
                Op::Input(index) => point[*index] % self.prime,
                Op::Add(a, b) => self.add(values[a.index()], values[b.index()]),
                Op::Sub(a, b) => self.sub(values[a.index()], values[b.index()]),
                Op::Mul(a, b) => self.mul(values[a.index()], values[b.index()]),
            };
        }
        Some(roots.iter().map(|root| values[root.index()]).collect())
    }

    fn reduce_real(self, value: &RBig) -> Option<u64> {
        let size = value.numerator().unsigned_abs() % self.prime;
        let size = self.mul(size, self.inverse(value.denominator() % self.prime)?);
        Some(match value.sign() {
            Sign::Positive => size,
            Sign::Negative => self.sub(0, size),
        })
    }
}

/// Those of `candidates` that are the zero polynomial in the graph's `inputs` variables.
///
/// A non-zero polynomial of degree d vanishes at a random point with probability about d / 2^60
/// (Schwartz-Zippel), and it would have to do so in every trial. Each trial draws its own prime,
/// because a fixed one could divide all the coefficients.
pub fn identically_zero(
    graph: &Graph,
    inputs: usize,
    mut candidates: Vec<Node>,
    rng: &mut impl Rng,
) -> Vec<Node> {
    const TRIALS: usize = 3;
    let mut trials = 0;
    while trials < TRIALS && !candidates.is_empty() {
        let field = PrimeField::random(rng);
        let point = field.random_point(inputs, rng);
        if let Some(values) = field.evaluate(graph, &candidates, &point) {
            let mut values = values.into_iter();
            candidates.retain(|_| values.next() == Some(0));
            trials += 1;
        }
    }
    candidates
}

fn mul_mod(a: u64, b: u64, modulus: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(modulus)) as u64
}

fn pow_mod(base: u64, exponent: u64, modulus: u64) -> u64 {
    (0..u64::BITS - exponent.leading_zeros())
        .rev()
        .fold(1, |power, bit| {
            let square = mul_mod(power, power, modulus);
            match exponent >> bit & 1 {
                1 => mul_mod(square, base, modulus),
                _ => square,
            }
        })
}

/// Miller-Rabin. No composite of 64 bits passes for all of the first twelve primes.
fn is_prime(n: u64) -> bool {
    const BASES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];
    if n < 2 || BASES.iter().any(|&base| n.is_multiple_of(base)) {
        return BASES.contains(&n);
    }
    let twos = (n - 1).trailing_zeros();
    BASES.iter().all(|&base| {
        let first = pow_mod(base, (n - 1) >> twos, n);
        let squares = std::iter::successors(Some(first), |&x| Some(mul_mod(x, x, n)));
        first == 1 || squares.take(twos as usize).any(|x| x == n - 1)
    })
}

#[cfg(test)]
mod tests {
    use rand_chacha::ChaCha8Rng;
    use rand_chacha::rand_core::SeedableRng;

    use super::*;

    #[test]
    fn only_primes_with_a_root_of_minus_one_make_a_field() {
        for n in 0..3000u64 {
            let prime = n > 1 && (2..n).all(|d| n % d != 0);
            assert_eq!(PrimeField::new(n).is_some(), prime && n % 4 == 1, "{n}");
        }
        // 10670053 * 32010157 is a strong pseudoprime to every base up to 19.
        assert_eq!(PrimeField::new(341_550_071_728_321), None);
    }

    #[test]
    fn reduction_respects_gaussian_arithmetic() {
        let field = PrimeField::random(&mut ChaCha8Rng::seed_from_u64(1));
        assert_eq!(field.prime().ilog2(), 60);
        let z = Exact {
            re: RBig::from(-3) / RBig::from(7),
            im: RBig::from(u128::MAX),
        };
        let image = field.reduce(&z).unwrap();
        assert_eq!(field.reduce(&z.mul(&z)), Some(field.mul(image, image)));
        assert_eq!(field.reduce(&z.inverse().unwrap()), field.inverse(image));
    }

    #[test]
    fn a_denominator_that_the_prime_divides_has_no_image() {
        let fifth = Exact::real(5).inverse().unwrap();
        assert_eq!(PrimeField::new(5).unwrap().reduce(&fifth), None);
        assert_eq!(PrimeField::new(13).unwrap().reduce(&fifth), Some(8));
    }
}
