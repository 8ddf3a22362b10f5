//! Roots of unity and the fast Fourier transform at any precision, for powers of two.

use std::f64::consts::TAU;

use crate::engine::arith::C64;
use crate::engine::arith::big::Big;

/// The first guess at a root is cut to this many bits, so that no platform's sine shows in it.
const GUESS_BITS: u32 = 40;

/// `exp(2 pi i k / count)` for each k below `count`.
pub fn roots_of_unity(count: usize, bits: u32) -> Vec<Big> {
    let order = count.ilog2();
    // The powers multiply the root's error by up to `count`.
    let bits = bits + order;
    let grid = (1u64 << GUESS_BITS) as f64;
    let guess = C64::cis(TAU / count as f64) * grid;
    let mut root = Big::from_c64(C64::new(guess.re.round(), guess.im.round()) / grid);
    // Newton's iteration for z^-count = 1 doubles the correct bits, and starts with more than one.
    for _ in 0..=bits.ilog2() {
        let power = (0..order).fold(root.clone(), |power, _| power.mul(&power, bits));
        let step = root.mul(&Big::one().sub(&power, bits), bits);
        root = root.add(&step.shifted(-i64::from(order)), bits);
    }
    let powers = std::iter::successors(Some(Big::one()), |power| Some(power.mul(&root, bits)));
    powers.take(count).collect()
}

/// The coefficients of the polynomial that has these values at the roots of unity of their number.
/// `roots` are those of that order or of a multiple.
pub fn inverse_transform(values: Vec<Big>, roots: &[Big], bits: u32) -> Vec<Big> {
    if values.len() == 1 {
        return values;
    }
    let stride = roots.len() / values.len();
    let pairs = values.as_chunks().0.iter();
    let (even, odd) = pairs.map(|[even, odd]| (even.clone(), odd.clone())).unzip();
    let [even, odd] = [even, odd].map(|half| inverse_transform(half, roots, bits));
    let butterfly = |(k, (even, odd)): (usize, (&Big, &Big))| {
        let turned = odd.mul(&roots[(roots.len() - k * stride) % roots.len()], bits);
        (
            even.add(&turned, bits).shifted(-1),
            even.sub(&turned, bits).shifted(-1),
        )
    };
    let (mut low, high): (Vec<_>, Vec<_>) =
        even.iter().zip(&odd).enumerate().map(butterfly).unzip();
    low.extend(high);
    low
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quarter_of_the_way_round_is_i() {
        for count in [4, 8, 4096] {
            let quarter = &roots_of_unity(count, 1000)[count / 4];
            assert!(quarter.agrees(&Big::from_c64(C64::I), 990), "{count}");
        }
    }

    #[test]
    fn a_power_has_one_coefficient() {
        let roots = roots_of_unity(32, 200);
        let cubes = (0..8).map(|k| roots[4 * 3 * k % 32].clone()).collect();
        for (power, found) in inverse_transform(cubes, &roots, 200).iter().enumerate() {
            let expected = Big::from_c64(f64::from(power == 3).into());
            assert!(found.sub(&expected, 200).log2() < -190.0, "{power}");
        }
    }
}
