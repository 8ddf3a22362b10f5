//! One complex number of any precision and range, for all that happens outside the tracker's step.

use std::f64::consts::LN_2;

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::C64;
use super::exact::Exact;

/// Numbers pass to and from the lanes in integer pieces of this length.
pub const LIMB_BITS: usize = 48;
/// The exponent that the lanes get for a zero, so that it never sets the scale of a sum.
const ZERO_EXPONENT: f64 = -1e13;

/// `(re + i im) * 2^exponent`. Operations round to the `bits` they are given.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Big {
    re: IBig,
    im: IBig,
    exponent: i64,
}

fn shift_left(value: &IBig, places: i64) -> IBig {
    if places >= 0 {
        value << places as usize
    } else {
        value >> places.unsigned_abs() as usize
    }
}

/// `value * 2^exponent`, saturating to zero and infinity.
pub fn scale(value: C64, exponent: f64) -> C64 {
    let exponent = exponent.clamp(-2000.0, 2000.0) as i64;
    let (half, rest) = (exponent >> 1, exponent - (exponent >> 1));
    let power = |k: i64| f64::from_bits(((k + 1023) as u64) << 52);
    value * power(half) * power(rest)
}

impl Big {
    pub fn one() -> Self {
        Self {
            re: IBig::ONE,
            ..Self::default()
        }
    }

    pub fn power_of_two(exponent: i64) -> Self {
        Self::one().shifted(exponent)
    }

    pub fn from_parts(re: IBig, im: IBig, exponent: i64) -> Self {
        Self { re, im, exponent }
    }

    pub fn parts(&self) -> (&IBig, &IBig, i64) {
        (&self.re, &self.im, self.exponent)
    }

    /// Exact, unless one part is below 2^-67 of the other. What is not finite becomes zero.
    pub fn from_c64(value: C64) -> Self {
        let size = value.re.abs().max(value.im.abs());
        if !value.is_finite() || size == 0.0 {
            return Self::default();
        }
        let exponent = (size.to_bits() >> 52) as i64 - 1023 - 120;
        let scaled = scale(value, -exponent as f64);
        let (re, im) = (scaled.re as i128, scaled.im as i128);
        let zeros = (re | im).trailing_zeros().min(127);
        Self {
            re: (re >> zeros).into(),
            im: (im >> zeros).into(),
            exponent: exponent + i64::from(zeros),
        }
    }

    pub fn from_exact(value: &Exact, bits: u32) -> Self {
        let size = |x: &RBig| {
            (!x.is_zero()).then(|| {
                x.numerator().unsigned_abs().bit_len() as i64 - x.denominator().bit_len() as i64
            })
        };
        let exponent = size(&value.re).max(size(&value.im)).unwrap_or(0) - i64::from(bits) - 2;
        let part = |x: &RBig| shift_left(x.numerator(), -exponent) / x.denominator();
        Self {
            re: part(&value.re),
            im: part(&value.im),
            exponent,
        }
    }

    /// Takes memory in proportion to the exponent.
    pub fn to_exact(&self) -> Exact {
        let part = |x: &IBig| {
            RBig::from_parts(
                x << self.exponent.max(0) as usize,
                UBig::ONE << (-self.exponent).max(0) as usize,
            )
        };
        Exact {
            re: part(&self.re),
            im: part(&self.im),
        }
    }

    /// Calls `put` with limbs such that the value is `2^returned * Σ limb[k] / 2^(48 (k + 1))`.
    pub fn to_limbs(&self, count: usize, mut put: impl FnMut(usize, f64, f64)) -> f64 {
        if self.is_zero() {
            return ZERO_EXPONENT;
        }
        let length = self.length();
        let places = (count * LIMB_BITS) as i64 - length;
        if let (2, Ok(re), Ok(im)) = (count, i128::try_from(&self.re), i128::try_from(&self.im)) {
            // The lowest rung, which paths enter and leave most often.
            let [re, im] = [re, im].map(|x| {
                if places < 0 {
                    x >> -places
                } else {
                    x << places
                }
            });
            let low = |x: i128| (x as i64 & ((1 << LIMB_BITS) - 1)) as f64;
            put(1, low(re), low(im));
            put(
                0,
                (re >> LIMB_BITS) as i64 as f64,
                (im >> LIMB_BITS) as i64 as f64,
            );
            return (self.exponent + length) as f64;
        }
        let (mut re, mut im) = (shift_left(&self.re, places), shift_left(&self.im, places));
        let low =
            |x: &IBig| i64::try_from(x & IBig::from((1u64 << LIMB_BITS) - 1)).unwrap_or(0) as f64;
        for index in (1..count).rev() {
            put(index, low(&re), low(&im));
            re >>= LIMB_BITS;
            im >>= LIMB_BITS;
        }
        put(0, re.to_f64().value(), im.to_f64().value());
        (self.exponent + length) as f64
    }

    /// The inverse of [`Self::to_limbs`].
    pub fn from_limbs(mut limbs: impl Iterator<Item = (f64, f64)>, exponent: f64) -> Self {
        let mut value = Self {
            exponent: exponent.clamp(-1e15, 1e15) as i64,
            ..Self::default()
        };
        let (mut first_re, mut first_im) = (0i128, 0i128);
        for (re, im) in limbs.by_ref().take(2) {
            first_re = (first_re << LIMB_BITS) + i128::from(re as i64);
            first_im = (first_im << LIMB_BITS) + i128::from(im as i64);
            value.exponent -= LIMB_BITS as i64;
        }
        (value.re, value.im) = (first_re.into(), first_im.into());
        for (re, im) in limbs {
            value.re = (value.re << LIMB_BITS) + re as i64;
            value.im = (value.im << LIMB_BITS) + im as i64;
            value.exponent -= LIMB_BITS as i64;
        }
        value
    }

    pub fn is_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }

    /// The bits in the longer part.
    pub fn length(&self) -> i64 {
        self.re.bit_len().max(self.im.bit_len()) as i64
    }

    /// A mantissa near one and its exponent.
    pub fn split(&self) -> (C64, f64) {
        let places = 60 - self.length();
        let part = |x: &IBig| {
            let leading = match i128::try_from(x) {
                Ok(x) if (-127..0).contains(&places) => (x >> -places) as i64,
                _ => i64::try_from(shift_left(x, places)).unwrap_or(0),
            };
            leading as f64 / (1u64 << 60) as f64
        };
        (
            C64::new(part(&self.re), part(&self.im)),
            (self.exponent + self.length()) as f64,
        )
    }

    pub fn to_c64(&self) -> C64 {
        let (mantissa, exponent) = self.split();
        scale(mantissa, exponent)
    }

    /// Of the modulus; minus infinity for zero.
    pub fn log2(&self) -> f64 {
        let (mantissa, exponent) = self.split();
        mantissa.norm_sqr().log2() / 2.0 + exponent
    }

    pub fn ln(&self) -> f64 {
        self.log2() * LN_2
    }

    pub fn shifted(&self, places: i64) -> Self {
        Self {
            exponent: self.exponent + places,
            ..self.clone()
        }
    }

    pub fn rounded(mut self, bits: u32) -> Self {
        let excess = self.length() - i64::from(bits);
        if excess > 0 {
            self.re >>= excess as usize;
            self.im >>= excess as usize;
            self.exponent += excess;
        }
        self
    }

    pub fn neg(&self) -> Self {
        Self {
            re: -&self.re,
            im: -&self.im,
            exponent: self.exponent,
        }
    }

    pub fn add(&self, other: &Self, bits: u32) -> Self {
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { other } else { self }
                .clone()
                .rounded(bits);
        }
        let top = (self.exponent + self.length()).max(other.exponent + other.length());
        let exponent = self.exponent.min(other.exponent).max(top - i64::from(bits));
        let (mine, theirs) = (self.exponent - exponent, other.exponent - exponent);
        Self {
            re: shift_left(&self.re, mine) + shift_left(&other.re, theirs),
            im: shift_left(&self.im, mine) + shift_left(&other.im, theirs),
            exponent,
        }
    }

    pub fn sub(&self, other: &Self, bits: u32) -> Self {
        self.add(&other.neg(), bits)
    }

    pub fn mul(&self, other: &Self, bits: u32) -> Self {
        if self.is_zero() || other.is_zero() {
            return Self::default();
        }
        let re = &self.re * &other.re - &self.im * &other.im;
        let im = &self.re * &other.im + &self.im * &other.re;
        Self {
            re,
            im,
            exponent: self.exponent + other.exponent,
        }
        .rounded(bits)
    }

    /// Zero for zero.
    pub fn recip(&self, bits: u32) -> Self {
        if self.is_zero() {
            return Self::default();
        }
        let norm = self.re.sqr() + self.im.sqr();
        let places = self.length() as usize + bits as usize + 2;
        Self {
            re: (&self.re << places) / &norm,
            im: (-&self.im << places) / &norm,
            exponent: -self.exponent - places as i64,
        }
    }

    pub fn div(&self, other: &Self, bits: u32) -> Self {
        self.mul(&other.recip(bits), bits)
    }

    /// Whether the two differ by at most `2^-bits` of the larger.
    pub fn agrees(&self, other: &Self, bits: u32) -> bool {
        let difference = self.sub(other, bits + 16);
        difference.is_zero() || difference.log2() <= self.log2().max(other.log2()) - f64::from(bits)
    }
}
