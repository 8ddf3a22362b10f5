//! Any precision in lanes: floating point with signed 23-bit digits held in doubles.
//!
//! Products of digits and their column sums are exact in a double, so a multiplication is a plain
//! convolution of fused multiply-adds. The real and imaginary parts share one exponent.

// All loops over digits are functions of slices, so that each width does not get its own copy.

use pulp::Simd;

use super::pack::{Pack, Stencil, any, vectorized};
use super::scalar::Scalar;

const DIGIT_BITS: f64 = 23.0;
const RADIX: f64 = (1u32 << 23) as f64;
/// Digits that only hold carries and a guard while an operation runs.
const SPARE: usize = 3;
/// Far below any true exponent, and small enough for sums of exponents to stay exact.
const ZERO_EXPONENT: f64 = -1e14;

type Digit<S> = [Pack<S>; 2];

/// `2^exponent * Σ digits[k] / RADIX^k`. The first digit is zero only if all are.
#[derive(Clone, Copy, Debug)]
pub struct Wide<S: Simd, const N: usize> {
    exponent: Pack<S>,
    digits: [Digit<S>; N],
}

/// Splits a column into its digit and the carry into the next higher one.
#[inline(always)]
fn split<S: Simd>(column: Digit<S>) -> (Digit<S>, Digit<S>) {
    let radix = column[0].constant(RADIX);
    let carry = [
        column[0].round_product(1.0 / RADIX),
        column[1].round_product(1.0 / RADIX),
    ];
    (
        [
            column[0].sub_product(carry[0], radix),
            column[1].sub_product(carry[1], radix),
        ],
        carry,
    )
}

#[inline(always)]
fn select<S: Simd>(stencil: Stencil<S>, chosen: Digit<S>, otherwise: Digit<S>) -> Digit<S> {
    [
        stencil.select(chosen[0], otherwise[0]),
        stencil.select(chosen[1], otherwise[1]),
    ]
}

/// Moves each lane's digits by its own number of places, in logarithmically many passes.
#[inline(always)]
fn slide<S: Simd, const UP: bool>(digits: &mut [Digit<S>], mut places: Pack<S>) {
    let zero = [places.constant(0.0); 2];
    let length = digits.len();
    let mut stride = length.next_power_of_two();
    while stride > 0 {
        let moving = places.greater(places.constant(stride as f64 - 0.5));
        if any(places.simd, moving) {
            places = Pack::select(moving, places - places.constant(stride as f64), places);
            let moving = Stencil::new(places.simd, moving);
            for step in 0..length {
                let (to, from) = if UP {
                    (step, step + stride)
                } else {
                    (length - 1 - step, (length - 1 - step).wrapping_sub(stride))
                };
                let source = if from < length { digits[from] } else { zero };
                digits[to] = select(moving, source, digits[to]);
            }
        }
        stride /= 2;
    }
}

/// Removes leading zeros, and returns the exponent that then belongs to the digits.
#[inline(always)]
fn normalize<S: Simd>(digits: &mut [Digit<S>], exponent: Pack<S>) -> Pack<S> {
    let (zero, one) = (exponent.constant(0.0), exponent.constant(1.0));
    let (mut zeros, mut seen) = (zero, zero);
    for [re, im] in digits.iter() {
        seen = seen + re.abs() + im.abs();
        let blank = seen.equal(zero);
        if !any(zero.simd, blank) {
            break;
        }
        zeros = Pack::select(blank, zeros + one, zeros);
    }
    let vanished = seen.equal(zero);
    slide::<S, true>(digits, Pack::select(vanished, zero, zeros));
    Pack::select(
        vanished,
        zero.constant(ZERO_EXPONENT),
        exponent.sub_product(zeros, zero.constant(DIGIT_BITS)),
    )
}

#[inline(never)]
fn multiply<S: Simd>(
    a: &[Digit<S>],
    b: &[Digit<S>],
    out: &mut [Digit<S>],
    exponents: &[Pack<S>; 2],
) -> Pack<S> {
    vectorized(
        exponents[0].simd,
        #[inline(always)]
        || {
            let zero = exponents[0].constant(0.0);
            let length = out.len() - SPARE;
            let mut carry = [zero; 2];
            for column in (0..=length).rev() {
                let (first, last) = (column.saturating_sub(length - 1), column.min(length - 1));
                let (mut rr, mut ii, mut ri, mut ir) = (zero, zero, zero, zero);
                for (x, y) in a[first..=last].iter().zip(b[first..=last].iter().rev()) {
                    rr = rr.add_product(x[0], y[0]);
                    ii = ii.add_product(x[1], y[1]);
                    ri = ri.add_product(x[0], y[1]);
                    ir = ir.add_product(x[1], y[0]);
                }
                (out[column + 2], carry) = split([(rr - ii) + carry[0], (ri + ir) + carry[1]]);
            }
            (out[1], out[0]) = split(carry);
            normalize(
                out,
                exponents[0] + exponents[1] + zero.constant(2.0 * DIGIT_BITS),
            )
        },
    )
}

#[inline(never)]
fn sum<S: Simd>(
    a: &[Digit<S>],
    b: &[Digit<S>],
    out: &mut [Digit<S>],
    exponents: &[Pack<S>; 2],
) -> Pack<S> {
    vectorized(
        exponents[0].simd,
        #[inline(always)]
        || {
            let [ea, eb] = *exponents;
            let zero = ea.constant(0.0);
            let length = out.len() - SPARE;
            let a_leads = Stencil::new(ea.simd, ea.greater(eb));
            let gap = (ea - eb)
                .abs()
                .min(zero.constant(DIGIT_BITS * (length + 2) as f64));
            // The lower operand slides down by whole digits, and is scaled up by what that overshot.
            let places =
                (gap + zero.constant((DIGIT_BITS - 1.0) / 2.0)).round_product(1.0 / DIGIT_BITS);
            let overshoot = (-gap).add_product(places, zero.constant(DIGIT_BITS)).exp2();
            let out = &mut out[..length + 2];
            for k in 0..length {
                out[k + 1] = select(a_leads, b[k], a[k]);
            }
            out[length + 1] = [zero; 2];
            slide::<S, false>(&mut out[1..], places);
            let mut carry = [zero; 2];
            for k in (0..=length).rev() {
                let upper = if k < length {
                    select(a_leads, a[k], b[k])
                } else {
                    [zero; 2]
                };
                let re = upper[0].add_product(out[k + 1][0], overshoot) + carry[0];
                let im = upper[1].add_product(out[k + 1][1], overshoot) + carry[1];
                (out[k + 1], carry) = split([re, im]);
            }
            out[0] = carry;
            normalize(out, ea.max(eb) + zero.constant(DIGIT_BITS))
        },
    )
}

#[inline(never)]
fn digitize<S: Simd>(parts: &Digit<S>, out: &mut [Digit<S>]) -> Pack<S> {
    vectorized(
        parts[0].simd,
        #[inline(always)]
        || {
            let size = parts[0].abs() + parts[1].abs();
            let exponent =
                size.log2().round().max(size.constant(-1000.0)) - size.constant(DIGIT_BITS - 3.0);
            let scale = (-exponent).exp2();
            let mut rest = [parts[0] * scale, parts[1] * scale];
            for digit in out.iter_mut() {
                *digit = [rest[0].round(), rest[1].round()];
                rest = [
                    (rest[0] - digit[0]) * size.constant(RADIX),
                    (rest[1] - digit[1]) * size.constant(RADIX),
                ];
            }
            normalize(out, exponent)
        },
    )
}

#[inline(never)]
fn blend<S: Simd>(stencil: &Stencil<S>, chosen: &mut [Digit<S>], otherwise: &[Digit<S>]) {
    vectorized(
        chosen[0][0].simd,
        #[inline(always)]
        || {
            for (digit, other) in chosen.iter_mut().zip(otherwise) {
                *digit = select(*stencil, *digit, *other);
            }
        },
    );
}

#[inline(never)]
fn negate<S: Simd>(digits: &mut [Digit<S>]) {
    vectorized(
        digits[0][0].simd,
        #[inline(always)]
        || {
            for digit in digits {
                *digit = [-digit[0], -digit[1]];
            }
        },
    );
}

impl<S: Simd, const N: usize> Wide<S, N> {
    #[inline(always)]
    fn blank(simd: S) -> Self {
        // Twice as many products of two digits as there are digits must sum to at most 2^53.
        const { assert!(N > SPARE + 4 && N - SPARE <= 255) };
        let zero = Pack::splat(simd, 0.0);
        Self {
            exponent: zero,
            digits: [[zero; 2]; N],
        }
    }

    /// The leading digits as doubles, without the exponent.
    #[inline(always)]
    fn leading(&self) -> Digit<S> {
        let down = self.exponent.constant(1.0 / RADIX);
        let mut parts = self.digits[3];
        for [re, im] in self.digits[..3].iter().rev() {
            parts = [
                re.add_product(parts[0], down),
                im.add_product(parts[1], down),
            ];
        }
        parts
    }
}

impl<S: Simd, const N: usize> Scalar<S> for Wide<S, N> {
    /// The first digit may hold a single bit, and the dropped columns of a product cost eight more.
    const BITS: u32 = 23 * (N - SPARE - 1) as u32 - 8;

    #[inline(always)]
    fn new(re: Pack<S>, im: Pack<S>) -> Self {
        let mut result = Self::blank(re.simd);
        result.exponent = digitize(&[re, im], &mut result.digits);
        result
    }

    #[inline(always)]
    fn parts(&self) -> (Pack<S>, Pack<S>) {
        let ([re, im], scale) = (self.leading(), self.exponent.exp2());
        (re * scale, im * scale)
    }

    #[inline(always)]
    fn log2(&self) -> Pack<S> {
        let [re, im] = self.leading();
        let size = (re.abs() + im.abs()).log2();
        Pack::select(
            size.greater(size.constant(1000.0)),
            size.constant(-ZERO_EXPONENT),
            size + self.exponent,
        )
    }

    /// The modulus itself may be beyond doubles.
    #[inline(always)]
    fn magnitude(&self) -> Pack<S> {
        self.log2().max(Self::no_magnitude(self.exponent.simd))
    }

    #[inline(always)]
    fn no_magnitude(simd: S) -> Pack<S> {
        Pack::splat(simd, ZERO_EXPONENT / 2.0)
    }

    #[inline(always)]
    fn halved(magnitude: Pack<S>) -> Pack<S> {
        magnitude - magnitude.constant(1.0)
    }

    #[inline(always)]
    fn select(stencil: Stencil<S>, chosen: &Self, otherwise: &Self) -> Self {
        let mut result = *chosen;
        result.exponent = stencil.select(chosen.exponent, otherwise.exponent);
        blend(&stencil, &mut result.digits, &otherwise.digits);
        result
    }

    #[inline(always)]
    fn exchange(stencil: Stencil<S>, a: &mut Self, b: &mut Self) {
        stencil.exchange(&mut a.exponent, &mut b.exponent);
        let (a, b) = (a.digits.as_flattened_mut(), b.digits.as_flattened_mut());
        for (a, b) in a.iter_mut().zip(b) {
            stencil.exchange(a, b);
        }
    }

    #[inline(always)]
    fn shift(exponent: Pack<S>) -> Pack<S> {
        exponent
    }

    #[inline(always)]
    fn shifted(&self, shift: Pack<S>) -> Self {
        let zero = shift.constant(0.0);
        let vanished = (self.digits[0][0].abs() + self.digits[0][1].abs()).equal(zero);
        Self {
            exponent: Pack::select(vanished, self.exponent, self.exponent + shift),
            digits: self.digits,
        }
    }

    #[inline(always)]
    fn neg(&self) -> Self {
        let mut result = *self;
        negate(&mut result.digits);
        result
    }

    #[inline(always)]
    fn add(&self, other: &Self) -> Self {
        let mut result = Self::blank(self.exponent.simd);
        result.exponent = sum(
            &self.digits,
            &other.digits,
            &mut result.digits,
            &[self.exponent, other.exponent],
        );
        result
    }

    #[inline(always)]
    fn mul(&self, other: &Self) -> Self {
        let mut result = Self::blank(self.exponent.simd);
        result.exponent = multiply(
            &self.digits,
            &other.digits,
            &mut result.digits,
            &[self.exponent, other.exponent],
        );
        result
    }

    #[inline(always)]
    fn mul_real(&self, factor: Pack<S>) -> Self {
        self.mul(&Self::new(factor, factor.constant(0.0)))
    }

    #[inline(always)]
    fn add_product(&self, a: &Self, b: &Self) -> Self {
        self.add(&a.mul(b))
    }
}
