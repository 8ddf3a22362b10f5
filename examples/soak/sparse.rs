//! Random sparse polynomials.

use newton_oracle::engine::arith::random::Random;

/// Distinct primes as coefficients rule out repeated and common factors but for a miracle.
const PRIMES: [u32; 16] = [3, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61];

/// No variable divides it.
pub struct Sparse {
    pub exponents: Vec<Vec<u32>>,
    coefficients: Vec<String>,
}

pub fn between(random: &mut Random, least: i64, most: i64) -> i64 {
    least + random.below((most - least + 1) as u64) as i64
}

fn divide_by_variables(exponents: &mut [Vec<u32>]) {
    for variable in 0..exponents[0].len() {
        let least = exponents.iter().map(|exponent| exponent[variable]).min();
        for exponent in exponents.iter_mut() {
            exponent[variable] -= least.unwrap_or(0);
        }
    }
}

impl Sparse {
    /// Coefficients range from `10^-wildness` to `10^wildness`.
    pub fn random(random: &mut Random, variables: usize, degree: u32, wildness: i64) -> Self {
        let mut exponents: Vec<Vec<u32>> = Vec::new();
        while exponents.len() < 2 {
            for _ in 0..between(random, 2, 9) {
                let mut exponent = vec![0; variables];
                let favourite = random.below(variables as u64) as usize;
                for _ in 0..between(random, 0, degree.into()) {
                    exponent[if random.below(3) == 0 {
                        favourite
                    } else {
                        random.below(variables as u64) as usize
                    }] += 1;
                }
                exponents.push(exponent);
            }
            exponents.sort();
            exponents.dedup();
        }
        divide_by_variables(&mut exponents);
        let mut primes = PRIMES.to_vec();
        let coefficient = |_| {
            let prime = primes.swap_remove(random.below(primes.len() as u64) as usize);
            let unit = ["", "", "", "", "-", "-", "-", "I*"][random.below(8) as usize];
            format!("{unit}{prime}e{}", between(random, -wildness, wildness))
        };
        Self {
            coefficients: exponents.iter().map(coefficient).collect(),
            exponents,
        }
    }

    pub fn with_units(random: &mut Random, mut exponents: Vec<Vec<u32>>) -> Self {
        exponents.sort();
        exponents.dedup();
        divide_by_variables(&mut exponents);
        let unit = |_| ["1", "-1", "I", "-I"][random.below(4) as usize].into();
        Self {
            coefficients: exponents.iter().map(unit).collect(),
            exponents,
        }
    }

    pub fn monomial(exponent: Vec<u32>) -> Self {
        Self {
            exponents: vec![exponent],
            coefficients: vec!["1".into()],
        }
    }

    /// In the variables `x0`, `x1`, ..., and in brackets.
    pub fn text(&self) -> String {
        let term = |(exponent, coefficient): (&Vec<u32>, &String)| {
            let powers = exponent
                .iter()
                .enumerate()
                .filter(|(_, power)| **power > 0)
                .map(|(variable, power)| format!("*x{variable}^{power}"));
            format!("({coefficient}){}", powers.collect::<String>())
        };
        format!(
            "({})",
            self.exponents
                .iter()
                .zip(&self.coefficients)
                .map(term)
                .collect::<Vec<_>>()
                .join("+")
        )
    }

    /// Whether the two differ by more than a constant factor, as far as their exponents show.
    pub fn differs_from(&self, other: &Self) -> bool {
        self.exponents != other.exponents
    }
}
