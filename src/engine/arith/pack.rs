//! One double in each SIMD lane.
//!
//! Every operation rounds as IEEE 754 says, lane by lane, so results are the same on every
//! instruction set and never depend on the neighbouring lanes.

use std::marker::PhantomData;
use std::ops::{Add, Div, Mul, Neg, Sub};

use pulp::{Simd, WithSimd};

pub const MAX_LANES: usize = 8;

pub type PerLane<T> = [T; MAX_LANES];

/// Adding and then subtracting this rounds to an integer, for magnitudes below 2^51.
const ROUNDER: f64 = 1.5 * TWO_52;
const TWO_52: f64 = (1u64 << 52) as f64;

pub type Mask<S> = <S as Simd>::m64s;

#[derive(Clone, Copy, Debug)]
pub struct Pack<S: Simd> {
    pub simd: S,
    value: S::f64s,
}

/// Runs `work` with the instruction set enabled. The closure must be `#[inline(always)]`.
#[inline(always)]
pub fn vectorized<S: Simd, R>(simd: S, work: impl FnOnce() -> R) -> R {
    struct Call<F, R>(F, PhantomData<R>);
    impl<F: FnOnce() -> R, R> WithSimd for Call<F, R> {
        type Output = R;
        #[inline(always)]
        fn with_simd<S: Simd>(self, _: S) -> R {
            self.0()
        }
    }
    simd.vectorize(Call(work, PhantomData))
}

#[inline(always)]
pub fn any<S: Simd>(simd: S, mask: Mask<S>) -> bool {
    simd.first_true_m64s(mask) < S::F64_LANES
}

#[inline(always)]
pub fn both<S: Simd>(simd: S, a: Mask<S>, b: Mask<S>) -> Mask<S> {
    simd.and_m64s(a, b)
}

impl<S: Simd> Pack<S> {
    #[inline(always)]
    pub fn splat(simd: S, value: f64) -> Self {
        Self {
            simd,
            value: simd.splat_f64s(value),
        }
    }

    #[inline(always)]
    pub fn from_array(simd: S, values: &[f64; MAX_LANES]) -> Self {
        let bytes = bytemuck::cast_slice(&values[..S::F64_LANES]);
        Self {
            simd,
            value: bytemuck::pod_read_unaligned(bytes),
        }
    }

    #[inline(always)]
    pub fn to_array(self) -> [f64; MAX_LANES] {
        let mut values = [0.0; MAX_LANES];
        values[..S::F64_LANES]
            .copy_from_slice(bytemuck::cast_slice(std::slice::from_ref(&self.value)));
        values
    }

    #[inline(always)]
    fn with(self, value: S::f64s) -> Self {
        Self {
            simd: self.simd,
            value,
        }
    }

    #[inline(always)]
    pub fn constant(self, value: f64) -> Self {
        Self::splat(self.simd, value)
    }

    /// `self + a * b`, rounded once.
    #[inline(always)]
    pub fn add_product(self, a: Self, b: Self) -> Self {
        self.with(self.simd.mul_add_f64s(a.value, b.value, self.value))
    }

    /// `self - a * b`, rounded once.
    #[inline(always)]
    pub fn sub_product(self, a: Self, b: Self) -> Self {
        self.with(self.simd.negate_mul_add_f64s(a.value, b.value, self.value))
    }

    /// By its bits, as is the negation: the library's own are not always inlined.
    #[inline(always)]
    pub fn abs(self) -> Self {
        let unsigned = self.constant(f64::from_bits(u64::MAX >> 1));
        self.with(self.simd.and_f64s(self.value, unsigned.value))
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        self.with(self.simd.max_f64s(self.value, other.value))
    }

    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        self.with(self.simd.min_f64s(self.value, other.value))
    }

    #[inline(always)]
    pub fn round(self) -> Self {
        (self + self.constant(ROUNDER)) - self.constant(ROUNDER)
    }

    /// The integer nearest to `self * factor`.
    #[inline(always)]
    pub fn round_product(self, factor: f64) -> Self {
        self.constant(ROUNDER)
            .add_product(self, self.constant(factor))
            - self.constant(ROUNDER)
    }

    #[inline(always)]
    pub fn greater(self, other: Self) -> Mask<S> {
        self.simd.greater_than_f64s(self.value, other.value)
    }

    /// False for a NaN.
    #[inline(always)]
    pub fn is_within(self, bound: f64) -> Mask<S> {
        self.constant(bound).greater(self.abs())
    }

    #[inline(always)]
    pub fn equal(self, other: Self) -> Mask<S> {
        self.simd.equal_f64s(self.value, other.value)
    }

    #[inline(always)]
    pub fn select(mask: Mask<S>, chosen: Self, otherwise: Self) -> Self {
        chosen.with(chosen.simd.select_f64s(mask, chosen.value, otherwise.value))
    }

    /// Two to the power of an integer: zero below the normal range, 2^1023 above it.
    #[inline(always)]
    pub fn exp2(self) -> Self {
        let simd = self.simd;
        let clamped = self.max(self.constant(-1023.0)).min(self.constant(1023.0));
        // Portable shifts act on 32-bit halves, so the biased exponent is put in the upper half.
        let half = (1u64 << 32) as f64;
        let placed = self
            .constant(TWO_52 + 1023.0 * half)
            .add_product(clamped, self.constant(half));
        if S::F64_LANES == 1 {
            return self.with(bytemuck::cast(
                bytemuck::cast::<_, u64>(placed.value) >> 32 << 52,
            ));
        }
        let bits = simd.wrapping_dyn_shl_u32s(bytemuck::cast(placed.value), simd.splat_u32s(20));
        self.with(bytemuck::cast(bits))
    }

    /// The binary logarithm of a non-negative number, low by less than 0.1: -1023 for zero, and
    /// 1024 or more for an infinity or a NaN.
    #[inline(always)]
    pub fn log2(self) -> Self {
        let simd = self.simd;
        let upper = simd.and_f64s(
            self.value,
            simd.splat_f64s(f64::from_bits(0x7fff_ffff << 32)),
        );
        let bits = if S::F64_LANES == 1 {
            bytemuck::cast(bytemuck::cast::<_, u64>(upper) >> 44 << 32)
        } else {
            bytemuck::cast(simd.wrapping_dyn_shr_u32s(bytemuck::cast(upper), simd.splat_u32s(12)))
        };
        let placed = self.with(simd.or_f64s(bits, simd.splat_f64s(TWO_52)));
        self.constant(-4096.0 - 1023.0)
            .add_product(placed, self.constant(1.0 / (1u64 << 40) as f64))
    }
}

/// A choice of lanes that the compiler cannot see through. It would turn selections in memory into
/// masked stores, which take dozens of cycles on some processors.
#[derive(Clone, Copy)]
pub struct Stencil<S: Simd>(Pack<S>);

impl<S: Simd> Stencil<S> {
    #[inline(always)]
    pub fn new(simd: S, chosen: Mask<S>) -> Self {
        let (all, none) = (f64::from_bits(u64::MAX), 0.0);
        let bits = Pack::select(chosen, Pack::splat(simd, all), Pack::splat(simd, none));
        Self(std::hint::black_box(bits))
    }

    #[inline(always)]
    pub fn of(simd: S, chosen: &[bool; MAX_LANES]) -> Self {
        let mut bits = [0.0; MAX_LANES];
        for (bits, &is_chosen) in bits.iter_mut().zip(chosen) {
            *bits = f64::from_bits(u64::MAX * u64::from(is_chosen));
        }
        Self(Pack::from_array(simd, &std::hint::black_box(bits)))
    }

    #[inline(always)]
    pub fn select(self, mut chosen: Pack<S>, mut otherwise: Pack<S>) -> Pack<S> {
        self.exchange(&mut chosen, &mut otherwise);
        otherwise
    }

    #[inline(always)]
    pub fn exchange(self, a: &mut Pack<S>, b: &mut Pack<S>) {
        let simd = self.0.simd;
        let difference = simd.and_f64s(simd.xor_f64s(a.value, b.value), self.0.value);
        a.value = simd.xor_f64s(a.value, difference);
        b.value = simd.xor_f64s(b.value, difference);
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, $lanes:ident) => {
        impl<S: Simd> $name for Pack<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.with(self.simd.$lanes(self.value, other.value))
            }
        }
    };
}
operator!(Add, add, add_f64s);
operator!(Sub, sub, sub_f64s);
operator!(Mul, mul, mul_f64s);
operator!(Div, div, div_f64s);

impl<S: Simd> Neg for Pack<S> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        self.with(self.simd.xor_f64s(self.value, self.constant(-0.0).value))
    }
}
