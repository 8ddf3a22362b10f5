//! Changes of lattice basis, and the Lenstra-Lenstra-Lovász reduction without fractions.

use dashu_int::IBig;

use super::vector::{add_multiple, nearest_quotient};

/// Reduction takes about rank^4 big-integer steps, and only speed and tidiness depend on it.
const MAX_RANK: usize = 48;

/// A basis with its dual: `rows[i] · dual[j]` is 1 if i = j, else 0.
#[derive(Clone, Debug)]
pub(super) struct DualBases {
    pub rows: Vec<Vec<IBig>>,
    pub dual: Vec<Vec<IBig>>,
}

impl DualBases {
    pub fn standard(length: usize) -> Self {
        let unit = |i| (0..length).map(|j| IBig::from(u8::from(i == j))).collect();
        let rows: Vec<Vec<IBig>> = (0..length).map(unit).collect();
        Self {
            dual: rows.clone(),
            rows,
        }
    }

    pub fn split_off(&mut self, at: usize) -> Self {
        Self {
            rows: self.rows.split_off(at),
            dual: self.dual.split_off(at),
        }
    }

    pub fn transposed(self) -> Self {
        Self {
            rows: self.dual,
            dual: self.rows,
        }
    }

    pub fn swap(&mut self, a: usize, b: usize) {
        self.rows.swap(a, b);
        self.dual.swap(a, b);
    }

    /// Takes `factor` times row `source` from row `target`.
    pub fn subtract(&mut self, target: usize, factor: &IBig, source: usize) {
        let row = self.rows[source].clone();
        add_multiple(&mut self.rows[target], &-factor, &row);
        let row = self.dual[target].clone();
        add_multiple(&mut self.dual[source], factor, &row);
    }

    /// Makes the rows short under a form that is positive definite on their span.
    pub fn reduce(&mut self, form: impl Fn(&[IBig], &[IBig]) -> IBig) {
        let rank = self.rows.len();
        if rank > MAX_RANK {
            return;
        }
        // minor[i] is the Gram determinant of the first i rows, and scaled[i][j] is the
        // Gram-Schmidt coefficient of row i on row j times minor[j + 1]. Both are integers.
        let mut minor = vec![IBig::ONE];
        let mut scaled: Vec<Vec<IBig>> = Vec::new();
        for i in 0..rank {
            let mut row: Vec<IBig> = Vec::new();
            for j in 0..=i {
                let other = scaled.get(j).unwrap_or(&row);
                let entry = (0..j).fold(form(&self.rows[i], &self.rows[j]), |entry, k| {
                    (&minor[k + 1] * entry - &row[k] * &other[k]) / &minor[k]
                });
                row.push(entry);
            }
            minor.push(row[i].clone());
            row.truncate(i);
            scaled.push(row);
        }

        let mut k = 1;
        while k < rank {
            let (before, after) = scaled.split_at_mut(k);
            let own = &mut after[0];
            for j in (0..k).rev() {
                let factor = nearest_quotient(&own[j], &minor[j + 1]);
                if !factor.is_zero() {
                    self.subtract(k, &factor, j);
                    own[j] -= &factor * &minor[j + 1];
                    add_multiple(own, &-factor, &before[j]);
                }
            }
            let link = own[k - 1].clone();
            let exchanged = (&minor[k - 1] * &minor[k + 1] + &link * &link) / &minor[k];
            if &exchanged * 100 >= &minor[k] * 99 {
                k += 1;
                continue;
            }
            self.swap(k - 1, k);
            before[k - 1].swap_with_slice(&mut own[..k - 1]);
            for row in &mut after[1..] {
                let old = row[k].clone();
                row[k] = (&minor[k + 1] * &row[k - 1] - &link * &old) / &minor[k];
                row[k - 1] = (&exchanged * old + &link * &row[k]) / &minor[k + 1];
            }
            minor[k] = exchanged;
            k = (k - 1).max(1);
        }
    }
}
