//! Exact complex constants, which are rounded afresh for each precision.

use dashu_base::{BitTest, UnsignedAbs};
use dashu_ratio::RBig;

use super::C64;

/// A Gaussian rational.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Exact {
    pub re: RBig,
    pub im: RBig,
}

impl Exact {
    pub fn real(re: impl Into<RBig>) -> Self {
        Self {
            re: re.into(),
            im: RBig::ZERO,
        }
    }

    /// The float's own binary value; none for an infinity or a NaN.
    pub fn from_c64(value: C64) -> Option<Self> {
        Some(Self {
            re: RBig::try_from(value.re).ok()?,
            im: RBig::try_from(value.im).ok()?,
        })
    }

    pub fn is_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }

    pub fn is_one(&self) -> bool {
        self.re == RBig::ONE && self.im.is_zero()
    }

    pub fn add(&self, other: &Self) -> Self {
        Self {
            re: &self.re + &other.re,
            im: &self.im + &other.im,
        }
    }

    pub fn neg(&self) -> Self {
        Self {
            re: -&self.re,
            im: -&self.im,
        }
    }

    pub fn mul(&self, other: &Self) -> Self {
        Self {
            re: &self.re * &other.re - &self.im * &other.im,
            im: &self.re * &other.im + &self.im * &other.re,
        }
    }

    pub fn inverse(&self) -> Option<Self> {
        let norm = &self.re * &self.re + &self.im * &self.im;
        (!norm.is_zero()).then(|| Self {
            re: &self.re / &norm,
            im: -&self.im / &norm,
        })
    }

    /// The length of the longest numerator or denominator.
    pub fn bits(&self) -> usize {
        let part = |x: &RBig| {
            x.numerator()
                .unsigned_abs()
                .bit_len()
                .max(x.denominator().bit_len())
        };
        part(&self.re).max(part(&self.im))
    }
}
