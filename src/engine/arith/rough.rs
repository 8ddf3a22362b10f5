//! Logarithms and powers to a hundredth of a bit, for choosing steps. They cost a few operations.

const MANTISSA: f64 = (1u64 << 52) as f64;
/// log2(1 + x) - x is nearly this multiple of x (1 - x), between zero and one.
const BULGE: f64 = 0.345;

/// Of a positive number. Zero gives -1023, and an infinity or a NaN at least 1024.
pub fn log2(value: f64) -> f64 {
    let bits = value.abs().to_bits() as i64;
    let fraction = (bits & ((1 << 52) - 1)) as f64 / MANTISSA;
    ((bits >> 52) - 1023) as f64 + fraction + BULGE * fraction * (1.0 - fraction)
}

/// Exact for an integer. It saturates at 2^±1000.
pub fn exp2(exponent: f64) -> f64 {
    let biased = exponent.clamp(-1000.0, 1000.0) + 1023.0;
    let whole = biased as i64;
    let fraction = biased - whole as f64;
    f64::from_bits((whole as u64) << 52) * (1.0 + fraction - BULGE * fraction * (1.0 - fraction))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_are_within_a_hundredth_of_a_bit() {
        for exponent in (-9000..9000).map(|k| f64::from(k) * 0.1013) {
            assert!((log2(exponent.exp2()) - exponent).abs() < 0.01);
            assert!((exp2(exponent).log2() - exponent).abs() < 0.01);
            assert_eq!(exp2(exponent.round()), exponent.round().exp2());
        }
    }
}
