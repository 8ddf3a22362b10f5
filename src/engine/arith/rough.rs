//! Logarithms and powers to a hundredth of a bit, for choosing steps. They cost a few operations.

use pulp::Simd;

use super::pack::Pack;

/// log2(1 + x) - x is nearly this multiple of x (1 - x), between zero and one.
const BULGE: f64 = 0.345;

/// The integer below a value, and the bulge of what is left.
#[inline(always)]
fn split<S: Simd>(value: Pack<S>) -> (Pack<S>, Pack<S>) {
    let whole = (value - value.constant(0.5)).round();
    let fraction = value - whole;
    let bulge = fraction.sub_product(fraction, fraction) * value.constant(BULGE);
    (whole, bulge)
}

/// Of a positive number. Zero gives -1023, and an infinity or a NaN at least 1024.
#[inline(always)]
pub fn log2<S: Simd>(value: Pack<S>) -> Pack<S> {
    let linear = value.log2();
    linear + split(linear).1
}

#[inline]
pub fn scalar_log2(value: f64) -> f64 {
    log2(Pack::splat(pulp::Scalar, value)).to_array()[0]
}

/// Exact for an integer. It saturates at 2^±1000.
#[inline(always)]
pub fn exp2<S: Simd>(exponent: Pack<S>) -> Pack<S> {
    let widest = exponent.constant(1000.0);
    let exponent = exponent.max(-widest).min(widest);
    let (whole, bulge) = split(exponent);
    whole.exp2() * (exponent.constant(1.0) + (exponent - whole) - bulge)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_are_within_about_a_hundredth_of_a_bit() {
        let lane = |value| Pack::splat(pulp::Scalar, value);
        let power = |exponent| exp2(lane(exponent)).to_array()[0];
        for exponent in (-9000..9000).map(|k| f64::from(k) * 0.1013) {
            assert!((scalar_log2(exponent.exp2()) - exponent).abs() < 0.015);
            assert!((power(exponent).log2() - exponent).abs() < 0.01);
            assert_eq!(power(exponent.round()), exponent.round().exp2());
        }
    }
}
