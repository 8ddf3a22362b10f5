//! Every rung against exact rational arithmetic.

use dashu_int::IBig;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use pulp::{Simd, WithSimd};

use super::C64;
use super::big::Big;
use super::elementary::Exponential;
use super::exact::Exact;
use super::expansion::Expansion;
use super::lu::Lu;
use super::pack::{MAX_LANES, Pack};
use super::random::Random;
use super::scalar::{Double, Scalar, Scaled};
use super::twin::{Twin, Twins};
use super::wide::Wide;

fn draw(random: &mut Random, bits: u32) -> Big {
    let mut part = || {
        (0..bits / 32 + 2).fold(IBig::ZERO, |sum, _| {
            (sum << 32) + random.below(1 << 32) - (1u64 << 31)
        })
    };
    let value = Big::from_parts(part(), part(), 0);
    value.shifted(random.below(120) as i64 - 60 - value.length())
}

fn load<S: Simd, T: Scalar<S>>(simd: S, values: &[Big]) -> T {
    let lanes = std::array::from_fn(|lane| values.get(lane).filter(|_| lane < S::F64_LANES));
    Scaled::<S, T>::load(simd, &lanes, &mut Vec::new()).unscaled()
}

fn unload<S: Simd, T: Scalar<S>>(simd: S, mantissa: T) -> Vec<Big> {
    let mut values = Vec::new();
    let chosen = std::array::from_fn(|lane| lane < S::F64_LANES);
    Scaled {
        mantissa,
        exponent: Pack::splat(simd, 0.0),
    }
    .unload(&chosen, &mut Vec::new(), &mut |_, value| values.push(value));
    values
}

fn assert_near(what: &str, got: &Big, exact: &Exact, log2_bound: f64) {
    let error = Big::from_exact(&got.to_exact().add(&exact.neg()), 64).log2();
    assert!(
        error <= log2_bound,
        "{what}: error 2^{error:.0}, allowed 2^{log2_bound:.0}"
    );
}

fn check_arithmetic<S: Simd, T: Scalar<S>>(simd: S, seed: u64) {
    let random = &mut Random::new(seed, 0);
    let a: Vec<Big> = (0..MAX_LANES).map(|_| draw(random, T::BITS)).collect();
    // Half of the sums cancel, to any depth.
    let b: Vec<Big> = a
        .iter()
        .map(|a| match random.below(2) {
            0 => draw(random, T::BITS),
            _ => a
                .mul(&random.big(), T::BITS)
                .shifted(-(random.below(T::BITS.into()) as i64))
                .sub(a, 2 * T::BITS),
        })
        .collect();
    let (x, y): (T, T) = (load(simd, &a), load(simd, &b));
    let sum = x.add(&y);
    let results = [
        x,
        y,
        sum,
        x.mul(&y),
        y.add_product(&x, &y),
        x.recip(),
        sum.mul(&sum),
        x.mul_real(Pack::splat(simd, 0.1)),
    ]
    .map(|value| unload(simd, value));
    let ulp = 3.0 - f64::from(T::BITS);
    for lane in 0..S::F64_LANES {
        let [x, y, sum, product, fused, inverse, square, tenth] =
            results.each_ref().map(|values| &values[lane]);
        let (p, q) = (x.to_exact(), y.to_exact());
        assert_near("round trip", x, &a[lane].to_exact(), x.log2() + ulp);
        assert_near("sum", sum, &p.add(&q), x.log2().max(y.log2()) + ulp);
        assert_near("product", product, &p.mul(&q), x.log2() + y.log2() + ulp);
        assert_near(
            "fused",
            fused,
            &q.add(&p.mul(&q)),
            y.log2() + x.log2().max(0.0) + ulp,
        );
        assert_near(
            "reciprocal",
            inverse,
            &p.inverse().unwrap(),
            ulp + 1.0 - x.log2(),
        );
        assert_near(
            "square of a cancelled sum",
            square,
            &sum.to_exact().mul(&sum.to_exact()),
            2.0 * sum.log2() + ulp + 1.0,
        );
        assert_near(
            "real factor",
            tenth,
            &p.mul(&Exact::from_c64(C64::new(0.1, 0.0)).unwrap()),
            x.log2() + ulp,
        );
    }
}

/// Products of all sizes and either sign, or of one size and sign, which fill the bins the most.
fn check_long_sum<S: Simd, T: Scalar<S>>(simd: S, seed: u64) {
    let random = &mut Random::new(seed, 4);
    let (count, is_uniform) = (1 + random.below(30), random.below(2) == 0);
    let mut number = || load::<S, T>(simd, &[draw(random, T::BITS)]);
    let (start, first) = (number(), [number(), number()]);
    let pairs: Vec<[T; 2]> = (0..count)
        .map(|_| {
            if is_uniform {
                first
            } else {
                [number(), number()]
            }
        })
        .collect();
    let value = |x: T| unload(simd, x).swap_remove(0);
    let (mut exact, mut bound) = (value(start).to_exact(), value(start).log2().exp2());
    for [a, b] in pairs.iter().map(|pair| pair.map(value)) {
        exact = exact.add(&a.to_exact().mul(&b.to_exact()));
        bound += (a.log2() + b.log2()).exp2();
    }
    let sum = start.add_products(pairs.iter().map(|[a, b]| (a, b)));
    // Twelve products cost each bin a bit and a half more than four do, and three such sums add up.
    let loss = if count > 4 { 14.0 } else { 3.0 };
    assert_near(
        "long sum",
        &value(sum),
        &exact,
        bound.log2() + loss - f64::from(T::BITS),
    );
}

fn check_exponential<S: Simd, T: Scalar<S>>(simd: S, seed: u64) {
    let argument = Random::new(seed, 1).big().shifted(4);
    let bits = T::BITS + 100;
    let (mut term, mut exact) = (Big::one(), Big::one());
    for k in 1..200 + T::BITS / 3 {
        term = term
            .mul(&argument, bits)
            .div(&Big::from_c64(C64::new(k.into(), 0.0)), bits);
        exact = exact.add(&term, bits);
    }
    let one = Scaled {
        mantissa: T::real(simd, 1.0),
        exponent: Pack::splat(simd, 0.0),
    };
    let got = Exponential::<S, T>::new(simd, &mut Vec::new()).grow(&one, &load(simd, &[argument]));
    assert!(
        unload(simd, got.unscaled())[0].agrees(&exact, T::BITS - 8),
        "exp at {} bits",
        T::BITS
    );
}

struct AllRungs(u64);

impl WithSimd for AllRungs {
    type Output = ();
    fn with_simd<S: Simd>(self, simd: S) {
        fn check<S: Simd, T: Scalar<S>>(simd: S, seed: u64) {
            check_arithmetic::<S, T>(simd, seed);
            check_long_sum::<S, T>(simd, seed);
            check_exponential::<S, T>(simd, seed);
        }
        check::<S, Double<S>>(simd, self.0);
        check::<S, Expansion<S, 2>>(simd, self.0);
        check::<S, Expansion<S, 3>>(simd, self.0);
        check::<S, Expansion<S, 4>>(simd, self.0);
        check::<S, Expansion<S, 5>>(simd, self.0);
        check::<S, Expansion<S, 7>>(simd, self.0);
        check::<S, Wide<S, 17>>(simd, self.0);
        if self.0.is_multiple_of(16) {
            check::<S, Wide<S, 183>>(simd, self.0);
        }
    }
}

/// Solves a 4 by 5 system of rank 3 in each lane.
struct DeficientSolve(u64);

impl WithSimd for DeficientSolve {
    type Output = ();
    fn with_simd<S: Simd>(self, simd: S) {
        let random = &mut Random::new(self.0, 2);
        let mut matrix = |count: usize| -> Vec<Double<S>> {
            (0..count)
                .map(|_| {
                    load(
                        simd,
                        &std::array::from_fn::<_, MAX_LANES, _>(|_| random.big()),
                    )
                })
                .collect()
        };
        let zero = Double::real(simd, 0.0);
        let dot = |a: &[Double<S>], b: &[Double<S>]| {
            a.iter()
                .zip(b)
                .fold(zero, |sum, (x, y)| sum.add_product(x, y))
        };
        let (left, right, solution, weights) = (matrix(12), matrix(15), matrix(5), matrix(5));
        let entries: Vec<_> = left
            .chunks(3)
            .flat_map(|row| right.chunks(3).map(|column| dot(row, column)))
            .collect();
        let residual: Vec<_> = entries
            .chunks(5)
            .map(|row| dot(row, &solution))
            .chain([zero])
            .collect();
        let mut lu = Lu::new(simd, zero, 4, 5, 3);
        lu.entries.copy_from_slice(&entries);
        lu.factor();
        let (mut step, mut pulled) = (residual.clone(), weights.clone());
        lu.cancel(&mut step);
        // The shortest solution for a combination of the conjugate rows is that combination.
        let in_row_space: Vec<_> = entries[..5].iter().map(Double::conj).collect();
        let mut shortest: Vec<_> = entries
            .chunks(5)
            .map(|row| dot(row, &in_row_space))
            .chain([zero])
            .collect();
        lu.prepare_shortest();
        lu.cancel(&mut shortest);
        lu.cancel_transposed(&mut pulled);
        let errors = entries
            .chunks(5)
            .zip(&residual)
            .map(|(row, r)| dot(row, &step).add(r));
        for error in errors
            .chain(shortest.iter().zip(&in_row_space).map(|(a, b)| a.add(b)))
            .chain([dot(&weights, &step).sub(&dot(&pulled, &residual))])
        {
            assert!(unload(simd, error).iter().all(|value| value.log2() < -36.0));
        }
    }
}

proptest! {
    #![proptest_config(Config { cases: 96, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn every_rung_is_as_accurate_as_it_claims(seed: u64) {
        pulp::Arch::new().dispatch(AllRungs(seed));
        pulp::Scalar.vectorize(AllRungs(seed));
    }

    #[test]
    fn elimination_solves_rank_deficient_systems(seed: u64) {
        pulp::Arch::new().dispatch(DeficientSolve(seed));
    }

    #[test]
    fn twins_tell_a_tiny_pivot_from_noise(seed: u64, depth in 0i64..120) {
        let random = &mut Random::new(seed, 3);
        let twins = Twins { bits: 220 };
        let [a, b, c] = [(); 3].map(|()| Twin::measured(&draw(random, 200), 160, random));
        let nudge = Twin::exactly(Big::one().add(&Big::power_of_two(-depth), 200));
        let singular = vec![vec![a.clone(), b.clone()], vec![twins.mul(&a, &c), twins.mul(&b, &c)]];
        let mut regular = singular.clone();
        regular[1][1] = twins.mul(&regular[1][1], &nudge);
        prop_assert_eq!(twins.reduce(&mut singular.clone(), 2).len(), 1);
        prop_assert_eq!(twins.reduce(&mut regular, 2).len(), 2);
    }
}
