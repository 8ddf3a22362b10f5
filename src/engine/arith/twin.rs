//! Deciding what is zero without a tolerance.
//!
//! Everything is computed twice: as well as the data allow, and again from deliberately worse data
//! at a lower precision. What is truly zero is mere noise in both, and the two disagree; anything
//! else agrees in its leading bits, however small it is (Vignes's stochastic arithmetic).

use super::big::Big;
use super::exact::Exact;
use super::random::Random;

/// The rough copy is this much worse, so that two noises cannot agree by chance.
const HANDICAP_BITS: u32 = 12;
const AGREEING_BITS: u32 = 6;

#[derive(Clone, Debug, Default)]
pub struct Twin {
    pub fine: Big,
    rough: Big,
}

/// The working precision of a computation with twins. What is found to be noise becomes zero.
#[derive(Clone, Copy, Debug)]
pub struct Twins {
    pub bits: u32,
}

impl Twin {
    pub fn exactly(value: Big) -> Self {
        Self {
            fine: value.clone(),
            rough: value,
        }
    }

    /// A value whose error is at most `2^log2_error`.
    pub fn with_error(value: &Big, log2_error: f64, random: &mut Random) -> Self {
        if !log2_error.is_finite() {
            return Self::exactly(value.clone());
        }
        let noise = random
            .big()
            .shifted(log2_error as i64 + i64::from(HANDICAP_BITS));
        let bits = (value.log2() - log2_error).max(0.0) as u32 + 64;
        Self::checked(value.clone(), value.add(&noise, bits))
    }

    /// A value with `accuracy` correct bits.
    pub fn measured(value: &Big, accuracy: u32, random: &mut Random) -> Self {
        Self::with_error(value, value.log2() - f64::from(accuracy), random)
    }

    fn checked(fine: Big, rough: Big) -> Self {
        if fine.agrees(&rough, AGREEING_BITS) {
            Self { fine, rough }
        } else {
            // The noise is kept, or a term far below it that is added later would seem to be the sum.
            Self {
                fine: Big::default(),
                rough,
            }
        }
    }

    pub fn is_zero(&self) -> bool {
        self.fine.is_zero()
    }

    pub fn neg(&self) -> Self {
        Self {
            fine: self.fine.neg(),
            rough: self.rough.neg(),
        }
    }

    /// About log2 of the error of the rough copy, which bounds that of the fine one.
    pub fn log2_error(&self, twins: Twins) -> f64 {
        self.fine
            .sub(&self.rough, twins.bits)
            .log2()
            .max(self.fine.log2() - f64::from(twins.rough_bits()))
    }
}

impl Twins {
    fn rough_bits(self) -> u32 {
        self.bits - 2 * HANDICAP_BITS
    }

    pub fn constant(self, value: &Exact) -> Twin {
        Twin {
            fine: Big::from_exact(value, self.bits),
            rough: Big::from_exact(value, self.rough_bits()),
        }
    }

    pub fn add(self, a: &Twin, b: &Twin) -> Twin {
        let is_nothing = |x: &Twin| x.is_zero() && x.rough.is_zero();
        if is_nothing(a) || is_nothing(b) {
            return if is_nothing(a) { b } else { a }.clone();
        }
        let (fine, rough) = (
            a.fine.add(&b.fine, self.bits),
            a.rough.add(&b.rough, self.rough_bits()),
        );
        let top = |x: &Big| x.parts().2 + x.length();
        // Only a cancellation, now or before, can turn a value into noise.
        if a.is_zero()
            || b.is_zero()
            || fine.is_zero()
            || top(&fine) < top(&a.fine).max(top(&b.fine)) - 1
        {
            Twin::checked(fine, rough)
        } else {
            Twin { fine, rough }
        }
    }

    pub fn sub(self, a: &Twin, b: &Twin) -> Twin {
        self.add(a, &b.neg())
    }

    pub fn mul(self, a: &Twin, b: &Twin) -> Twin {
        Twin {
            fine: a.fine.mul(&b.fine, self.bits),
            rough: a.rough.mul(&b.rough, self.rough_bits()),
        }
    }

    pub fn recip(self, a: &Twin) -> Twin {
        Twin {
            fine: a.fine.recip(self.bits),
            rough: a.rough.recip(self.rough_bits()),
        }
    }

    /// Brings a matrix to reduced row echelon form with complete pivoting among its first
    /// `columns` columns, and returns the pivots as (row, column). Rows keep their places.
    pub fn reduce(self, matrix: &mut [Vec<Twin>], columns: usize) -> Vec<(usize, usize)> {
        let mut pivots: Vec<(usize, usize)> = Vec::new();
        let mut free_rows: Vec<usize> = (0..matrix.len()).collect();
        let size = |entry: &Twin| entry.fine.parts().2 + entry.fine.length();
        let scales: Vec<i64> = matrix
            .iter()
            .map(|row| {
                row[..columns]
                    .iter()
                    .filter(|x| !x.is_zero())
                    .map(size)
                    .max()
                    .unwrap_or(0)
            })
            .collect();
        loop {
            let places = free_rows
                .iter()
                .flat_map(|&i| (0..columns).map(move |j| (i, j)));
            let Some((row, column)) = places
                .filter(|&(i, j)| !matrix[i][j].is_zero())
                .max_by_key(|&(i, j)| size(&matrix[i][j]) - scales[i])
            else {
                return pivots;
            };
            let inverse = self.recip(&matrix[row][column]);
            let mut pivot_row: Vec<Twin> = matrix[row]
                .iter()
                .map(|entry| self.mul(entry, &inverse))
                .collect();
            pivot_row[column] = Twin::exactly(Big::one());
            for other in matrix
                .iter_mut()
                .enumerate()
                .filter(|(i, other)| *i != row && !other[column].is_zero())
                .map(|(_, other)| other)
            {
                let multiplier = other[column].neg();
                for (entry, above) in other
                    .iter_mut()
                    .zip(&pivot_row)
                    .filter(|(_, above)| !above.is_zero())
                {
                    *entry = self.add(entry, &self.mul(&multiplier, above));
                }
                other[column] = Twin::default();
            }
            matrix[row] = pivot_row;
            free_rows.retain(|&i| i != row);
            pivots.push((row, column));
        }
    }
}
