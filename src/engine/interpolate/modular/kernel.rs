//! The kernel of a matrix with one row fewer than columns, modulo a prime below 2^61.
//!
//! This is Doolittle's elimination, in which every entry is one dot product and so is reduced only
//! once. It never pivots: rows are random points, and all columns but the last are independent.

use crate::engine::system::modular::PrimeField;

/// This many products of two residues fit in 128 bits.
const UNREDUCED_TERMS: usize = 64;

pub fn dot(field: PrimeField, left: &[u64], right: &[u64]) -> u64 {
    debug_assert!(field.prime() < 1 << 61 && left.len() == right.len());
    let (mut low, mut high) = (0u128, 0u128);
    for (left, right) in left
        .chunks(UNREDUCED_TERMS)
        .zip(right.chunks(UNREDUCED_TERMS))
    {
        let products = left.iter().zip(right);
        let sum = products.fold(0u128, |sum, (&a, &b)| {
            sum.wrapping_add(u128::from(a).wrapping_mul(b.into()))
        });
        low += u128::from(sum as u64);
        high += sum >> 64;
    }
    let prime = u128::from(field.prime());
    ((((high % prime) << 64) + low) % prime) as u64
}

pub struct Elimination {
    field: PrimeField,
    /// Of the upper triangular factor, from the top down to the diagonal. The lower is not kept.
    columns: Vec<Vec<u64>>,
    inverse_pivots: Vec<u64>,
}

impl Elimination {
    pub fn new(field: PrimeField, columns: usize) -> Self {
        Self {
            field,
            columns: (1..=columns).map(Vec::with_capacity).collect(),
            inverse_pivots: Vec::new(),
        }
    }

    /// None if a pivot is zero, after which the elimination is of no use.
    pub fn add(&mut self, mut rows: Vec<Vec<u64>>) -> Option<()> {
        let (field, first) = (self.field, self.inverse_pivots.len());
        for (j, column) in self.columns.iter_mut().enumerate() {
            for (i, row) in (first..).zip(&mut rows) {
                let known = i.min(j);
                let entry = field.sub(row[j], dot(field, &row[..known], &column[..known]));
                if j < i {
                    row[j] = field.mul(entry, self.inverse_pivots[j]);
                } else {
                    column.push(entry);
                }
                if j == i {
                    self.inverse_pivots.push(field.inverse(entry)?);
                }
            }
        }
        Some(())
    }

    /// Once all rows are in. Its last entry is 1.
    pub fn kernel(self) -> Vec<u64> {
        let field = self.field;
        // Entries above the one being settled hold minus the sum so far of their row.
        let mut solution = vec![0; self.columns.len()];
        for (j, column) in self.columns.iter().enumerate().rev() {
            let pivot = self.inverse_pivots.get(j);
            let value = pivot.map_or(1, |&inverse| field.mul(solution[j], inverse));
            solution[j] = value;
            for (sum, &entry) in solution[..j].iter_mut().zip(column) {
                *sum = field.sub(*sum, field.mul(entry, value));
            }
        }
        solution
    }
}

#[cfg(test)]
mod tests {
    use rand_chacha::ChaCha8Rng;
    use rand_chacha::rand_core::SeedableRng;

    use super::*;

    fn field() -> PrimeField {
        PrimeField::random(&mut ChaCha8Rng::seed_from_u64(1))
    }

    #[test]
    fn the_largest_residues_do_not_overflow_a_dot_product() {
        let field = (0..)
            .find_map(|k| PrimeField::new((1 << 61) - 1 - k))
            .unwrap();
        for length in [0, 1, 63, 64, 65, 1000] {
            let minus_ones = vec![field.prime() - 1; length];
            assert_eq!(dot(field, &minus_ones, &minus_ones), length as u64);
        }
    }

    #[test]
    fn the_kernel_of_a_vandermonde_matrix_is_the_polynomial_with_its_nodes_as_roots() {
        let field = field();
        let row = |node| (0..4).map(|power| field.pow(node, power)).collect();
        let mut elimination = Elimination::new(field, 4);
        elimination.add(vec![row(1), row(2)]).unwrap();
        elimination.add(vec![row(3)]).unwrap();
        let minus = |value| field.sub(0, value);
        assert_eq!(elimination.kernel(), [minus(6), 11, minus(6), 1]);
    }

    #[test]
    fn dependent_columns_are_noticed() {
        let rows = vec![vec![1, 2, 5], vec![3, 6, 7]];
        assert_eq!(Elimination::new(field(), 3).add(rows), None);
    }
}
