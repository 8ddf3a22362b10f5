//! Double-double, triple-double and quad-double: unevaluated sums of `N` doubles, without branches.
//!
//! Terms are collected by their order of magnitude with error-free sums, as in Hida, Li and
//! Bailey's "sloppy" operations; a complex multiply-add is renormalised only once.

use pulp::Simd;

use super::pack::{Mask, Pack, vectorized};
use super::scalar::Scalar;

#[derive(Clone, Copy, Debug)]
pub struct Expansion<S: Simd, const N: usize> {
    re: Real<S, N>,
    im: Real<S, N>,
}

/// Term `k` is at most about 2^(-53 k) of the operands.
#[derive(Clone, Copy, Debug)]
struct Real<S: Simd, const N: usize>([Pack<S>; N]);

impl<S: Simd, const N: usize> Real<S, N> {
    #[inline(always)]
    fn new(value: Pack<S>) -> Self {
        let mut terms = [value.constant(0.0); N];
        terms[0] = value;
        Self(terms)
    }

    #[inline(always)]
    fn deposit(&mut self, level: usize, mut term: Pack<S>) {
        for k in 0..N - 1 {
            if k >= level {
                (self.0[k], term) = self.0[k].two_sum(term);
            }
        }
        self.0[N - 1] = self.0[N - 1] + term;
    }

    #[inline(always)]
    fn deposit_product(&mut self, level: usize, a: Pack<S>, b: Pack<S>) {
        if level == N - 1 {
            self.0[level] = self.0[level].add_product(a, b);
        } else if level < N - 1 {
            let product = a * b;
            self.deposit(level, product);
            self.deposit(level + 1, (-product).add_product(a, b));
        }
    }

    #[inline(always)]
    fn deposit_row(&mut self, level: usize, a: &Self, b: &Self) {
        if level < N {
            for j in 0..N {
                self.deposit_product(level + j, a.0[level], b.0[j]);
            }
        }
    }

    /// Written out, because the compiler leaves the nested loop rolled and its levels dynamic.
    #[inline(always)]
    fn deposit_all(&mut self, a: &Self, b: &Self) {
        const { assert!(N <= 4) };
        self.deposit_row(0, a, b);
        self.deposit_row(1, a, b);
        self.deposit_row(2, a, b);
        self.deposit_row(3, a, b);
    }

    /// Each pass lifts what a cancellation left behind by one place.
    #[inline(always)]
    fn renormalized(mut self) -> Self {
        for _ in 1..N {
            for k in (1..N).rev() {
                (self.0[k - 1], self.0[k]) = self.0[k - 1].two_sum(self.0[k]);
            }
        }
        self
    }

    #[inline(always)]
    fn add(mut self, other: &Self) -> Self {
        for k in 0..N {
            self.deposit(k, other.0[k]);
        }
        self.renormalized()
    }

    #[inline(always)]
    fn mul_pack(&self, factor: Pack<S>) -> Self {
        let mut product = Self::new(factor.constant(0.0));
        for k in 0..N {
            product.deposit_product(k, self.0[k], factor);
        }
        product.renormalized()
    }

    #[inline(always)]
    fn scaled(mut self, power_of_two: Pack<S>) -> Self {
        for term in &mut self.0 {
            *term = *term * power_of_two;
        }
        self
    }

    #[inline(always)]
    fn neg(mut self) -> Self {
        for term in &mut self.0 {
            *term = -*term;
        }
        self
    }

    #[inline(always)]
    fn select(mask: Mask<S>, mut chosen: Self, otherwise: &Self) -> Self {
        for k in 0..N {
            chosen.0[k] = Pack::select(mask, chosen.0[k], otherwise.0[k]);
        }
        chosen
    }
}

impl<S: Simd, const N: usize> Expansion<S, N> {
    #[inline(always)]
    fn add_product_inline(&self, a: &Self, b: &Self) -> Self {
        let Self { mut re, mut im } = *self;
        re.deposit_all(&a.re, &b.re);
        im.deposit_all(&a.re, &b.im);
        re.deposit_all(&a.im.neg(), &b.im);
        im.deposit_all(&a.im, &b.re);
        Self {
            re: re.renormalized(),
            im: im.renormalized(),
        }
    }

    /// Hundreds of instructions: one copy keeps the kernels small.
    #[inline(never)]
    fn add_product_call(&self, a: &Self, b: &Self) -> Self {
        vectorized(
            self.re.0[0].simd,
            #[inline(always)]
            || self.add_product_inline(a, b),
        )
    }
}

impl<S: Simd, const N: usize> Scalar<S> for Expansion<S, N> {
    const BITS: u32 = 51 * N as u32 + 2;

    #[inline(always)]
    fn new(re: Pack<S>, im: Pack<S>) -> Self {
        Self {
            re: Real::new(re),
            im: Real::new(im),
        }
    }

    #[inline(always)]
    fn parts(&self) -> (Pack<S>, Pack<S>) {
        (self.re.0[0], self.im.0[0])
    }

    #[inline(always)]
    fn log2(&self) -> Pack<S> {
        (self.re.0[0].abs() + self.im.0[0].abs()).log2()
    }

    #[inline(always)]
    fn select(mask: Mask<S>, chosen: &Self, otherwise: &Self) -> Self {
        Self {
            re: Real::select(mask, chosen.re, &otherwise.re),
            im: Real::select(mask, chosen.im, &otherwise.im),
        }
    }

    #[inline(always)]
    fn shift(exponent: Pack<S>) -> Pack<S> {
        exponent.exp2()
    }

    #[inline(always)]
    fn shifted(&self, shift: Pack<S>) -> Self {
        Self {
            re: self.re.scaled(shift),
            im: self.im.scaled(shift),
        }
    }

    #[inline(always)]
    fn neg(&self) -> Self {
        Self {
            re: self.re.neg(),
            im: self.im.neg(),
        }
    }

    #[inline(always)]
    fn add(&self, other: &Self) -> Self {
        Self {
            re: self.re.add(&other.re),
            im: self.im.add(&other.im),
        }
    }

    #[inline(always)]
    fn mul(&self, other: &Self) -> Self {
        Self::real(self.re.0[0].simd, 0.0).add_product(self, other)
    }

    #[inline(always)]
    fn mul_real(&self, factor: Pack<S>) -> Self {
        Self {
            re: self.re.mul_pack(factor),
            im: self.im.mul_pack(factor),
        }
    }

    #[inline(always)]
    fn add_product(&self, a: &Self, b: &Self) -> Self {
        if N == 2 {
            self.add_product_inline(a, b)
        } else {
            self.add_product_call(a, b)
        }
    }
}
