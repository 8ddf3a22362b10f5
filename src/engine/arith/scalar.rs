//! A complex number in each lane: the interface of every rung of the ladder, and the lowest rung.

use pulp::Simd;

use super::big::{Big, LIMB_BITS};
use super::pack::{MAX_LANES, Pack, Stencil};

/// Errors are relative to the modulus of the operands, not to each part.
pub trait Scalar<S: Simd>: Copy + 'static {
    const BITS: u32;

    fn new(re: Pack<S>, im: Pack<S>) -> Self;
    /// The nearest doubles, which may underflow.
    fn parts(&self) -> (Pack<S>, Pack<S>);
    /// About log2 of the modulus: hugely negative for zero, hugely positive for a NaN.
    fn log2(&self) -> Pack<S>;
    fn select(stencil: Stencil<S>, chosen: &Self, otherwise: &Self) -> Self;
    fn exchange(stencil: Stencil<S>, a: &mut Self, b: &mut Self);
    /// Grows with the modulus, and is cheaper than `log2`.
    #[inline(always)]
    fn magnitude(&self) -> Pack<S> {
        let (re, im) = self.parts();
        re.abs() + im.abs()
    }
    /// That of zero.
    #[inline(always)]
    fn no_magnitude(simd: S) -> Pack<S> {
        Pack::splat(simd, 0.0)
    }
    /// That of half the value.
    #[inline(always)]
    fn halved(magnitude: Pack<S>) -> Pack<S> {
        magnitude * magnitude.constant(0.5)
    }
    /// Prepares a power of two for any number of calls of `shifted`.
    fn shift(exponent: Pack<S>) -> Pack<S>;
    fn shifted(&self, shift: Pack<S>) -> Self;
    fn neg(&self) -> Self;
    fn add(&self, other: &Self) -> Self;
    fn mul(&self, other: &Self) -> Self;
    fn mul_real(&self, factor: Pack<S>) -> Self;
    /// `self + a * b`.
    fn add_product(&self, a: &Self, b: &Self) -> Self;

    /// `self` plus the product of each pair. Its error is relative to the sum of the moduli.
    #[inline(always)]
    fn add_products<'a>(
        &self,
        pairs: impl ExactSizeIterator<Item = (&'a Self, &'a Self)> + Clone,
    ) -> Self {
        let mut sum = *self;
        for (a, b) in pairs {
            sum = sum.add_product(a, b);
        }
        sum
    }

    #[inline(always)]
    fn real(simd: S, value: f64) -> Self {
        Self::new(Pack::splat(simd, value), Pack::splat(simd, 0.0))
    }

    #[inline(always)]
    fn sub(&self, other: &Self) -> Self {
        self.add(&other.neg())
    }

    /// By Newton's iteration from the reciprocal in doubles.
    #[inline(always)]
    fn recip(&self) -> Self {
        let shift = Self::shift(-self.log2().round());
        let unit = self.shifted(shift);
        let (re, im) = unit.parts();
        let norm = re.constant(1.0) / (re * re).add_product(im, im);
        let mut inverse = Self::new(re * norm, -im * norm);
        let (one, negated) = (Self::real(re.simd, 1.0), unit.neg());
        let mut bits = Double::<S>::BITS;
        while bits < Self::BITS {
            inverse = inverse.add_product(&inverse, &one.add_product(&negated, &inverse));
            bits = 2 * bits - 2;
        }
        inverse.shifted(shift)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Double<S: Simd> {
    re: Pack<S>,
    im: Pack<S>,
}

impl<S: Simd> Double<S> {
    #[inline(always)]
    pub fn conj(&self) -> Self {
        Self::new(self.re, -self.im)
    }
}

impl<S: Simd> Scalar<S> for Double<S> {
    const BITS: u32 = 53;

    #[inline(always)]
    fn new(re: Pack<S>, im: Pack<S>) -> Self {
        Self { re, im }
    }

    #[inline(always)]
    fn parts(&self) -> (Pack<S>, Pack<S>) {
        (self.re, self.im)
    }

    #[inline(always)]
    fn log2(&self) -> Pack<S> {
        (self.re.abs() + self.im.abs()).log2()
    }

    #[inline(always)]
    fn select(stencil: Stencil<S>, chosen: &Self, otherwise: &Self) -> Self {
        Self::new(
            stencil.select(chosen.re, otherwise.re),
            stencil.select(chosen.im, otherwise.im),
        )
    }

    #[inline(always)]
    fn exchange(stencil: Stencil<S>, a: &mut Self, b: &mut Self) {
        stencil.exchange(&mut a.re, &mut b.re);
        stencil.exchange(&mut a.im, &mut b.im);
    }

    #[inline(always)]
    fn shift(exponent: Pack<S>) -> Pack<S> {
        exponent.exp2()
    }

    #[inline(always)]
    fn shifted(&self, shift: Pack<S>) -> Self {
        self.mul_real(shift)
    }

    #[inline(always)]
    fn neg(&self) -> Self {
        Self::new(-self.re, -self.im)
    }

    #[inline(always)]
    fn add(&self, other: &Self) -> Self {
        Self::new(self.re + other.re, self.im + other.im)
    }

    #[inline(always)]
    fn mul(&self, other: &Self) -> Self {
        let re = (self.re * other.re).sub_product(self.im, other.im);
        Self::new(re, (self.re * other.im).add_product(self.im, other.re))
    }

    #[inline(always)]
    fn mul_real(&self, factor: Pack<S>) -> Self {
        Self::new(self.re * factor, self.im * factor)
    }

    #[inline(always)]
    fn add_product(&self, a: &Self, b: &Self) -> Self {
        let re = self.re.add_product(a.re, b.re).sub_product(a.im, b.im);
        Self::new(re, self.im.add_product(a.re, b.im).add_product(a.im, b.re))
    }

    /// Four chains of fused operations hide their latency better than two.
    #[inline(always)]
    fn add_products<'a>(
        &self,
        pairs: impl ExactSizeIterator<Item = (&'a Self, &'a Self)> + Clone,
    ) -> Self {
        let (mut first, mut second) = (*self, Self::real(self.re.simd, 0.0));
        for (a, b) in pairs {
            first.re = first.re.add_product(a.re, b.re);
            first.im = first.im.add_product(a.re, b.im);
            second.re = second.re.sub_product(a.im, b.im);
            second.im = second.im.add_product(a.im, b.re);
        }
        first.add(&second)
    }
}

/// `mantissa * 2^exponent`. Values pass 1e±308, so the exponent is kept apart.
#[derive(Clone, Copy)]
pub struct Scaled<S: Simd, T> {
    pub mantissa: T,
    pub exponent: Pack<S>,
}

impl<S: Simd, T: Scalar<S>> Scaled<S, T> {
    const LIMBS: usize = T::BITS as usize / LIMB_BITS + 1;

    /// Lanes without a value get zero.
    #[inline(never)]
    pub fn load(simd: S, values: &[Option<&Big>; MAX_LANES], scratch: &mut Limbs) -> Self {
        let mut exponents = [0.0; MAX_LANES];
        scratch.clear();
        scratch.resize(Self::LIMBS, [[0.0; MAX_LANES]; 2]);
        for (lane, value) in values.iter().enumerate() {
            if let Some(value) = value {
                exponents[lane] = value.to_limbs(Self::LIMBS, |index, re, im| {
                    scratch[index][0][lane] = re;
                    scratch[index][1][lane] = im;
                });
            }
        }
        super::pack::vectorized(
            simd,
            #[inline(always)]
            || {
                let down = T::shift(Pack::splat(simd, -(LIMB_BITS as f64)));
                let mut mantissa = T::real(simd, 0.0);
                for [re, im] in scratch.iter().rev() {
                    let limb = T::new(Pack::from_array(simd, re), Pack::from_array(simd, im));
                    mantissa = mantissa.add(&limb).shifted(down);
                }
                Self {
                    mantissa,
                    exponent: Pack::from_array(simd, &exponents),
                }
            },
        )
    }

    /// The same value in every lane.
    pub fn splat(simd: S, value: &Big, scratch: &mut Limbs) -> Self {
        let mut values = [None; MAX_LANES];
        values[..S::F64_LANES].fill(Some(value));
        Self::load(simd, &values, scratch)
    }

    /// Calls `take` with the value of each chosen lane.
    #[inline(never)]
    pub fn unload(
        &self,
        chosen: &[bool; MAX_LANES],
        scratch: &mut Limbs,
        take: &mut dyn FnMut(usize, Big),
    ) {
        let simd = self.exponent.simd;
        scratch.clear();
        let exponents = super::pack::vectorized(
            simd,
            #[inline(always)]
            || {
                let Self {
                    mut mantissa,
                    exponent,
                } = self.normalized();
                let up = T::shift(Pack::splat(simd, LIMB_BITS as f64));
                for _ in 0..Self::LIMBS {
                    mantissa = mantissa.shifted(up);
                    let (re, im) = mantissa.parts();
                    let (re, im) = (re.round(), im.round());
                    scratch.push([re.to_array(), im.to_array()]);
                    mantissa = mantissa.sub(&T::new(re, im));
                }
                exponent.to_array()
            },
        );
        for lane in (0..MAX_LANES).filter(|&lane| chosen[lane]) {
            let limbs = scratch.iter().map(|[re, im]| (re[lane], im[lane]));
            take(lane, Big::from_limbs(limbs, exponents[lane]));
        }
    }

    /// The same value with a mantissa near one.
    #[inline(always)]
    pub fn normalized(&self) -> Self {
        let size = self.mantissa.log2().round();
        Self {
            mantissa: self.mantissa.shifted(T::shift(-size)),
            exponent: self.exponent + size,
        }
    }

    /// For values within the range of a double.
    #[inline(always)]
    pub fn unscaled(&self) -> T {
        self.mantissa.shifted(T::shift(self.exponent))
    }

    #[inline(always)]
    pub fn select(stencil: Stencil<S>, chosen: &Self, otherwise: &Self) -> Self {
        Self {
            mantissa: T::select(stencil, &chosen.mantissa, &otherwise.mantissa),
            exponent: stencil.select(chosen.exponent, otherwise.exponent),
        }
    }
}

/// Room for numbers on their way into and out of the lanes.
pub type Limbs = Vec<[[f64; MAX_LANES]; 2]>;
