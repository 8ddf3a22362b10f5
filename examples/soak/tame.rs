//! Problems whose constants are all units, so that only their powers can hide a term.

use newton_oracle::engine::arith::random::Random;
use newton_oracle::engine::system::Source;

use super::disguises::{Problem, map_to, names};
use super::sparse::{Sparse, between};

pub fn random_problem(random: &mut Random) -> Problem {
    match random.below(4) {
        0 => lopsided(random),
        1 => highly_tangent(random),
        2 => image_under_powers(random),
        _ => factored_curve(random),
    }
}

/// A few terms with high powers, in many variables. It is linear in the first, and so irreducible.
fn lopsided(random: &mut Random) -> Problem {
    let n = between(random, 2, 12) as usize;
    let mut term = |power_of_first: u32| {
        let mut exponent = vec![0; n];
        exponent[0] = power_of_first;
        for most in [40, 6, 2] {
            exponent[between(random, 1, n as i64 - 1) as usize] += between(random, 0, most) as u32;
        }
        exponent
    };
    let mut exponents = [1, 0, 0, 0, 0].map(&mut term).to_vec();
    exponents.truncate(between(random, 3, 5) as usize);
    let polynomial = Sparse::with_units(random, exponents);
    Problem {
        source: Source {
            variables: names('x', n),
            equations: vec![polynomial.text()],
            ..Source::default()
        },
        factors: vec![polynomial.exponents],
    }
}

/// A power of a sum of two monomials, and a few other terms. At a target that power can be tiny.
fn highly_tangent(random: &mut Random) -> Problem {
    let (n, power) = (
        between(random, 3, 5) as usize,
        between(random, 8, 30) as u32,
    );
    let place = |random: &mut Random| between(random, 1, n as i64 - 1) as usize;
    let monomial = |i: usize, power: u32| (0..n).map(|j| power * u32::from(i == j)).collect();
    let first = place(random);
    // The place n stands for the constant term.
    let ends = [
        first,
        first + between(random, 1, (n - first) as i64) as usize,
    ];
    let mut exponents: Vec<Vec<u32>> = vec![vec![0; n], monomial(ends[0], power - 1)];
    exponents[1][place(random)] += 2 * random.below(2) as u32;
    exponents.push(monomial(
        place(random),
        between(random, 0, power.into()) as u32,
    ));
    exponents[2][0] = 1;
    if ends[1] == n {
        // The constant term might cancel.
        exponents[0][ends[0]] = power + 2;
    }
    let term = |exponent: &Vec<u32>| Sparse::monomial(exponent.clone()).text();
    let [a, b] = ends.map(|i| term(&monomial(i, 1)));
    let others: Vec<String> = exponents.iter().map(term).collect();
    exponents.extend(ends.map(|i| monomial(i, power)));
    Problem {
        source: Source {
            variables: names('x', n),
            equations: vec![format!("({a}-{b})^{power}+{}", others.join("+"))],
            ..Source::default()
        },
        factors: vec![exponents],
    }
}

/// The k-th powers of the zeros of g. Their equation is the product of the k^n conjugates of g, so
/// its polytope is a multiple of that of g, and its inner coefficients are huge.
fn image_under_powers(random: &mut Random) -> Problem {
    let (n, most) = [(2, 10), (3, 4), (4, 2)][random.below(3) as usize];
    let k = between(random, 2, most) as u32;
    let mut term = || -> Vec<u32> {
        let others = (1..n).map(|_| between(random, 0, if n == 2 { 4 } else { 1 }) as u32);
        [0].into_iter().chain(others).collect()
    };
    let (base, mut exponents) = (term(), vec![term(), term()]);
    // One term has the first variable, so g is irreducible. With these, no two conjugates are alike.
    exponents.extend((0..=n).map(|step| (0..n).map(|i| base[i] + u32::from(i == step)).collect()));
    let polynomial = Sparse::with_units(random, exponents);
    let multiple = |exponent: &Vec<u32>| exponent.iter().map(|x| x * k.pow(n as u32 - 1)).collect();
    Problem {
        source: Source {
            variables: names('x', n),
            equations: vec![polynomial.text()],
            image: map_to((0..n).map(|i| format!("x{i}^{k}")).collect()),
            ..Source::default()
        },
        factors: vec![polynomial.exponents.iter().map(multiple).collect()],
    }
}

/// A plane curve whose coordinates have zeros and poles of known orders. Each such place gives an
/// edge of its polygon, and the ends of an edge differ by a high power of two.
fn factored_curve(random: &mut Random) -> Problem {
    const PLACES: [&str; 5] = ["u", "(u-1)", "(u+1)", "(u-I)", "(u+I)"];
    let orders = loop {
        let (places, most) = (between(random, 2, 5), between(random, 2, 12));
        let least = -most * between(random, 0, 1);
        let mut orders: Vec<[i64; 2]> = (0..places)
            .map(|_| [(); 2].map(|()| between(random, least, most)))
            .collect();
        orders.push([0, 1].map(|i| -orders.iter().map(|order| order[i]).sum::<i64>()));
        if is_one_to_one(&orders) {
            break orders;
        }
    };
    let coordinate = |i: usize| {
        let factors = orders[..orders.len() - 1].iter().zip(PLACES);
        let power = |(order, place): (&[i64; 2], &str)| {
            let operator = if order[i] < 0 { '/' } else { '*' };
            format!("{operator}{place}^{}", order[i].abs())
        };
        format!("1{}", factors.map(power).collect::<String>())
    };
    Problem {
        source: Source {
            variables: vec!["u".into()],
            image: map_to(vec![coordinate(0), coordinate(1)]),
            ..Source::default()
        },
        factors: vec![polygon(orders)],
    }
}

/// It is if the first place has coprime orders, and no other has orders parallel to them.
fn is_one_to_one(orders: &[[i64; 2]]) -> bool {
    let [a, b] = orders[0];
    let is_coprime = (2..=a.abs().max(b.abs())).all(|d| a % d != 0 || b % d != 0);
    is_coprime && orders[1..].iter().all(|[c, d]| a * d != b * c)
}

/// The polygon that has these inner normals, each as long as its edge, and touches both axes.
fn polygon(mut normals: Vec<[i64; 2]>) -> Vec<Vec<u32>> {
    let angle = |[x, y]: &[i64; 2]| (*y as f64).atan2(*x as f64);
    normals.sort_by(|a, b| angle(a).total_cmp(&angle(b)));
    let walk = |corner: &mut [i64; 2], [x, y]: [i64; 2]| {
        *corner = [corner[0] + y, corner[1] - x];
        Some(*corner)
    };
    let corners: Vec<[i64; 2]> = normals.into_iter().scan([0, 0], walk).collect();
    let least = [0, 1].map(|i| corners.iter().map(|corner| corner[i]).min().unwrap_or(0));
    let exponent = |corner: &[i64; 2]| [0, 1].map(|i| (corner[i] - least[i]) as u32).to_vec();
    corners.iter().map(exponent).collect()
}
