//! Fractions from their residues: the Chinese remainder theorem, then Wang's reconstruction.

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use crate::engine::control::{Cancelled, Control};
use crate::engine::system::modular::PrimeField;

/// A fraction must be this much shorter than the modulus, which a random residue's rarely is.
const SPARE_BITS: usize = 20;

pub struct Residues {
    values: Vec<UBig>,
    modulus: UBig,
}

impl Residues {
    pub fn new(count: usize) -> Self {
        Self {
            values: vec![UBig::ZERO; count],
            modulus: UBig::ONE,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.modulus.is_one()
    }

    pub fn is_zero(&self, place: usize) -> bool {
        self.values[place].is_zero()
    }

    /// A prime that is already in changes nothing.
    pub fn include(&mut self, field: PrimeField, residues: &[u64]) {
        let Some(inverse) = field.inverse(&self.modulus % field.prime()) else {
            return;
        };
        for (value, &residue) in self.values.iter_mut().zip(residues) {
            let digit = field.mul(field.sub(residue, &*value % field.prime()), inverse);
            *value += &self.modulus * digit;
        }
        self.modulus *= field.prime();
    }

    /// None while the modulus is too short. The fractions are expected to share most of their
    /// denominators, so that few of them need more than a step of Euclid's algorithm.
    pub fn fractions(&self, control: &Control) -> Result<Option<Vec<RBig>>, Cancelled> {
        let longest = self.modulus.bit_len().saturating_sub(SPARE_BITS) / 2;
        let (mut common, mut fractions) = (UBig::ONE, Vec::new());
        for value in &self.values {
            control.check()?;
            let scaled = value * &common % &self.modulus;
            let (numerator, denominator) = short_multiple(scaled, &self.modulus, longest);
            common *= denominator;
            if common.bit_len() > longest {
                return Ok(None);
            }
            fractions.push(RBig::from_parts(numerator, common.clone()));
        }
        Ok(Some(fractions))
    }
}

/// The first n of at most `longest` bits, and its d, with n = d * value in Euclid's algorithm.
fn short_multiple(value: UBig, modulus: &UBig, longest: usize) -> (IBig, UBig) {
    let (mut before, mut last) = ((modulus.clone(), IBig::ZERO), (value, IBig::ONE));
    while last.0.bit_len() > longest {
        let quotient = &before.0 / &last.0;
        let next = (
            before.0 - &quotient * &last.0,
            before.1 - quotient * &last.1,
        );
        before = std::mem::replace(&mut last, next);
    }
    let (remainder, factor) = last;
    (
        IBig::from_parts(factor.sign(), remainder),
        factor.unsigned_abs(),
    )
}
