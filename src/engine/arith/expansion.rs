//! Unevaluated sums of `N` doubles, from double-double upwards, without branches.
//!
//! Every operation is one sum of products, collected in a bin for each order of magnitude. A bin
//! starts at a bias above all that it will receive, so its rounding errors are found exactly with
//! Dekker's three operations, or with two fused ones, and are handed to the next bin.

use pulp::Simd;

use super::pack::{Pack, Stencil, vectorized};
use super::scalar::Scalar;

/// A bias is this many times what its bin can receive: above two, by far more than any rounding.
const CLEARANCE: f64 = 2.125;
/// Each bin loses a bit when the number of products doubles, so longer sums are made in parts.
const MOST_PRODUCTS: usize = 12;

#[derive(Clone, Copy, Debug)]
pub struct Expansion<S: Simd, const N: usize> {
    re: Terms<S, N>,
    im: Terms<S, N>,
}

/// Term `k` is at most 2^(-52 k) of the first.
type Terms<S, const N: usize> = [Pack<S>; N];

/// A loop with a constant index. The compiler leaves nested loops rolled, and their levels dynamic.
macro_rules! unrolled {
    ($index:ident < $end:expr => $body:expr) => {
        unrolled!($index, $end, $body, 0 1 2 3 4 5 6)
    };
    ($index:ident, $end:expr, $body:expr, $($value:literal)*) => {{
        const { assert!($end <= 7) };
        $({
            const $index: usize = $value;
            if const { $index < $end } {
                $body;
            }
        })*
    }};
}

/// The rounded sum and its exact error, if `first` is the larger or lies on the grid of `second`.
#[inline(always)]
fn fast_two_sum<S: Simd>(first: Pack<S>, second: Pack<S>) -> (Pack<S>, Pack<S>) {
    let sum = first + second;
    (sum, second - (sum - first))
}

/// One real sum in the making. The last bin has no bias, and is rounded.
#[derive(Clone, Copy)]
struct Bins<S: Simd, const N: usize> {
    sums: Terms<S, N>,
    /// Hidden from the compiler. Products with it move additions to the idle multipliers.
    one: Pack<S>,
}

/// For a sum of `numbers` and of complex `products`, whose absolute values add up to `bound`.
#[inline(always)]
fn biases<S: Simd, const N: usize>(bound: Pack<S>, numbers: usize, products: usize) -> Terms<S, N> {
    let mut biases = [bound.constant(0.0); N];
    let mut ratio = CLEARANCE;
    for (level, bias) in (1..).zip(&mut biases[..N - 1]) {
        *bias = bound * bound.constant(ratio);
        // Each deposit leaves half an ulp of up to 1.5 biases. The operands' own terms add 2.5.
        let deposits = (numbers + 2 * products * level) * level;
        ratio *= CLEARANCE * (1.5 * deposits as f64 + 2.5) * (f64::EPSILON / 2.0);
    }
    biases
}

impl<S: Simd, const N: usize> Bins<S, N> {
    #[inline(always)]
    fn new(sums: Terms<S, N>) -> Self {
        let one = sums[0].constant(std::hint::black_box(1.0));
        Self { sums, one }
    }

    /// Returns what is left for the last bin.
    #[inline(always)]
    fn deposit(&mut self, level: usize, mut term: Pack<S>) -> Pack<S> {
        for k in 0..N - 1 {
            if k >= level {
                let before = self.sums[k];
                self.sums[k] = before + term;
                term = term.sub_product(self.sums[k] - before, self.one);
            }
        }
        term
    }

    /// Returns `rest` plus what is left for the last bin.
    #[inline(always)]
    fn deposit_product(&mut self, level: usize, a: Pack<S>, b: Pack<S>, rest: Pack<S>) -> Pack<S> {
        if level == N - 1 {
            rest.add_product(a, b)
        } else if level == N - 2 {
            let before = self.sums[level];
            self.sums[level] = before.add_product(a, b);
            rest + (before - self.sums[level]).add_product(a, b)
        } else {
            let product = a * b;
            let error = (-product).add_product(a, b);
            rest + (self.deposit(level, product) + self.deposit(level + 1, error))
        }
    }

    #[inline(always)]
    fn add(&mut self, terms: &Terms<S, N>) {
        for (level, &term) in terms.iter().enumerate() {
            self.sums[N - 1] = self.deposit(level, term) + self.sums[N - 1];
        }
    }

    #[inline(always)]
    fn add_product(&mut self, a: &Terms<S, N>, b: &Terms<S, N>) {
        // Summed apart, so that one product need not wait for the last.
        let mut rest = a[0] * b[N - 1];
        unrolled!(I < N => unrolled!(J < N => if const { I + J < N && J < N - 1 } {
            rest = self.deposit_product(I + J, a[I % N], b[J % N], rest);
        }));
        self.sums[N - 1] = self.sums[N - 1] + rest;
    }

    /// Each pass lifts what a cancellation left behind by one place.
    #[inline(always)]
    fn total(self, biases: &Terms<S, N>) -> Terms<S, N> {
        let mut terms = self.sums;
        for k in 0..N - 1 {
            terms[k] = terms[k] - biases[k];
        }
        for _ in 1..N {
            for k in 1..N {
                (terms[k - 1], terms[k]) = fast_two_sum(terms[k - 1], terms[k]);
            }
        }
        terms
    }
}

#[inline(always)]
fn negated<S: Simd, const N: usize>(mut terms: Terms<S, N>) -> Terms<S, N> {
    for term in &mut terms {
        *term = -*term;
    }
    terms
}

impl<S: Simd, const N: usize> Expansion<S, N> {
    /// `self` plus the first `count` products.
    #[inline(always)]
    fn collect<'a>(
        &self,
        count: usize,
        pairs: &mut (impl Iterator<Item = (&'a Self, &'a Self)> + Clone),
    ) -> Self {
        let mut bound = self.magnitude();
        for (a, b) in pairs.clone().take(count) {
            bound = bound.add_product(a.magnitude(), b.magnitude());
        }
        let biases = biases(bound, 1, count);
        let (mut re, mut im) = (Bins::new(biases), Bins::new(biases));
        im.one = re.one;
        re.add(&self.re);
        im.add(&self.im);
        for (a, b) in pairs.take(count) {
            re.add_product(&a.re, &b.re);
            im.add_product(&a.re, &b.im);
            re.add_product(&negated(a.im), &b.im);
            im.add_product(&a.im, &b.re);
        }
        Self {
            re: re.total(&biases),
            im: im.total(&biases),
        }
    }

    #[inline(always)]
    fn collect_all<'a>(
        &self,
        mut pairs: impl ExactSizeIterator<Item = (&'a Self, &'a Self)> + Clone,
    ) -> Self {
        let mut sum = *self;
        while pairs.len() > 0 {
            sum = sum.collect(pairs.len().min(MOST_PRODUCTS), &mut pairs);
        }
        sum
    }

    /// Hundreds of instructions: one copy for each kind of iterator keeps the kernels small.
    #[inline(never)]
    fn collect_apart<'a>(
        &self,
        pairs: impl ExactSizeIterator<Item = (&'a Self, &'a Self)> + Clone,
    ) -> Self {
        vectorized(
            self.re[0].simd,
            #[inline(always)]
            || self.collect_all(pairs),
        )
    }

    #[inline(always)]
    fn sum(&self, other: &Self) -> Self {
        let biases = biases(self.magnitude() + other.magnitude(), 2, 0);
        let (mut re, mut im) = (Bins::new(biases), Bins::new(biases));
        im.one = re.one;
        re.add(&self.re);
        im.add(&self.im);
        re.add(&other.re);
        im.add(&other.im);
        Self {
            re: re.total(&biases),
            im: im.total(&biases),
        }
    }

    #[inline(never)]
    fn sum_apart(&self, other: &Self) -> Self {
        vectorized(
            self.re[0].simd,
            #[inline(always)]
            || self.sum(other),
        )
    }
}

impl<S: Simd, const N: usize> Scalar<S> for Expansion<S, N> {
    /// What the biases leave of 53 bits a term, in a sum of a few products.
    const BITS: u32 = [0, 0, 103, 151, 197, 242, 285, 328][N];

    #[inline(always)]
    fn new(re: Pack<S>, im: Pack<S>) -> Self {
        let zero = [re.constant(0.0); N];
        let mut value = Self { re: zero, im: zero };
        (value.re[0], value.im[0]) = (re, im);
        value
    }

    #[inline(always)]
    fn parts(&self) -> (Pack<S>, Pack<S>) {
        (self.re[0], self.im[0])
    }

    #[inline(always)]
    fn log2(&self) -> Pack<S> {
        self.magnitude().log2()
    }

    #[inline(always)]
    fn select(stencil: Stencil<S>, chosen: &Self, otherwise: &Self) -> Self {
        let mut value = *chosen;
        for k in 0..N {
            value.re[k] = stencil.select(value.re[k], otherwise.re[k]);
            value.im[k] = stencil.select(value.im[k], otherwise.im[k]);
        }
        value
    }

    #[inline(always)]
    fn exchange(stencil: Stencil<S>, a: &mut Self, b: &mut Self) {
        for k in 0..N {
            stencil.exchange(&mut a.re[k], &mut b.re[k]);
            stencil.exchange(&mut a.im[k], &mut b.im[k]);
        }
    }

    #[inline(always)]
    fn shift(exponent: Pack<S>) -> Pack<S> {
        exponent.exp2()
    }

    #[inline(always)]
    fn shifted(&self, shift: Pack<S>) -> Self {
        let mut value = *self;
        for k in 0..N {
            (value.re[k], value.im[k]) = (value.re[k] * shift, value.im[k] * shift);
        }
        value
    }

    #[inline(always)]
    fn neg(&self) -> Self {
        Self {
            re: negated(self.re),
            im: negated(self.im),
        }
    }

    #[inline(always)]
    fn add(&self, other: &Self) -> Self {
        if N == 2 {
            self.sum(other)
        } else {
            self.sum_apart(other)
        }
    }

    #[inline(always)]
    fn mul(&self, other: &Self) -> Self {
        Self::real(self.re[0].simd, 0.0).add_product(self, other)
    }

    #[inline(always)]
    fn mul_real(&self, factor: Pack<S>) -> Self {
        self.mul(&Self::new(factor, factor.constant(0.0)))
    }

    #[inline(always)]
    fn add_product(&self, a: &Self, b: &Self) -> Self {
        let mut pair = std::iter::once((a, b));
        if N == 2 {
            self.collect(1, &mut pair)
        } else {
            self.collect_apart(pair)
        }
    }

    #[inline(always)]
    fn add_products<'a>(
        &self,
        pairs: impl ExactSizeIterator<Item = (&'a Self, &'a Self)> + Clone,
    ) -> Self {
        if N == 2 {
            self.collect_all(pairs)
        } else {
            self.collect_apart(pairs)
        }
    }
}
