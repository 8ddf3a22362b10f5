//! Asking the oracle about one random hypersurface, and judging it by the known exponents.

use dashu_int::IBig;
use dashu_ratio::RBig;
use newton_oracle::engine::arith::random::Random;
use newton_oracle::engine::control::Control;
use newton_oracle::engine::limits::Limits;
use newton_oracle::engine::oracle::{
    Direction, Edge, Entry, Hypersurface, Kind, LineChoice, QueryOptions, Reason, Registration,
    Report,
};

use super::disguises::Problem;
use super::sparse::between;
use super::tally::Tally;

type Factors = [Vec<Vec<u32>>];

fn total(exponent: &[u32]) -> u32 {
    exponent.iter().sum()
}

/// The face of a product is the sum of its factors' faces.
fn exact_answer(
    factors: &Factors,
    direction: &Direction,
) -> (Kind, Option<Vec<u32>>, Option<RBig>) {
    let n = direction.entries().len();
    let value = |exponent: &Vec<u32>| {
        direction
            .entries()
            .iter()
            .zip(exponent)
            .fold(RBig::ZERO, |sum, (weight, &power)| {
                sum + weight * IBig::from(power)
            })
    };
    let (mut beta, mut support, mut is_vertex, mut is_entire) =
        (vec![0; n + 1], RBig::ZERO, true, true);
    for exponents in factors {
        let top = exponents.iter().map(value).max().unwrap_or_default();
        let face: Vec<&Vec<u32>> = exponents
            .iter()
            .filter(|exponent| value(exponent) == top)
            .collect();
        for (i, entry) in beta[..n].iter_mut().enumerate() {
            *entry += face.iter().map(|exponent| exponent[i]).min().unwrap_or(0);
        }
        beta[n] += exponents
            .iter()
            .map(|exponent| total(exponent))
            .max()
            .unwrap_or(0)
            - face
                .iter()
                .map(|exponent| total(exponent))
                .max()
                .unwrap_or(0);
        support += top;
        is_vertex &= face.len() == 1;
        is_entire &= face.len() == exponents.len();
    }
    match (is_vertex, is_entire) {
        (true, _) => (Kind::Vertex, Some(beta), Some(support)),
        (false, false) => (Kind::Face, Some(beta), Some(support)),
        (false, true) => (Kind::EntirePolytope, None, Some(support)),
    }
}

/// Small, on a wall, next to one, or with the many digits of a float.
fn random_direction(random: &mut Random, exponents: &[Vec<u32>]) -> Direction {
    let n = exponents[0].len();
    let mut draw =
        |spread: i64| -> Vec<i64> { (0..n).map(|_| between(random, -spread, spread)).collect() };
    let (small, nudge, long) = (draw(2), draw(1), draw(10i64.pow(15)));
    let medium = draw(20);
    let [a, b] = [(); 2].map(|()| &exponents[random.below(exponents.len() as u64) as usize]);
    let edge: Vec<i64> = a
        .iter()
        .zip(b)
        .map(|(&a, &b)| i64::from(a) - i64::from(b))
        .collect();
    let dot = |left: &[i64]| left.iter().zip(&edge).map(|(a, b)| a * b).sum::<i64>();
    let wall: Vec<i64> = small
        .iter()
        .zip(&edge)
        .map(|(entry, along)| entry * dot(&edge) - along * dot(&small))
        .collect();
    let texts: Vec<String> = match random.below(8) {
        0 | 1 => small.iter().map(i64::to_string).collect(),
        2 | 3 => medium.iter().map(i64::to_string).collect(),
        4 | 5 => wall.iter().map(|entry| format!("{entry}/7")).collect(),
        6 => {
            let weight = IBig::from(10).pow(between(random, 1, 30) as usize);
            wall.iter()
                .zip(&nudge)
                .map(|(entry, nudge)| (&weight * entry + nudge).to_string())
                .collect()
        }
        _ => long.iter().map(|entry| format!("{entry}e-15")).collect(),
    };
    Direction::parse(
        &texts.into_iter().map(Entry::Exact).collect::<Vec<_>>(),
        &Limits::default(),
    )
    .expect("these are numbers")
}

pub fn check(
    random_problem: fn(&mut Random) -> Problem,
    seed: u64,
    queries: usize,
    max_bits: u32,
) -> Tally {
    let random = &mut Random::new(seed, 0);
    let problem = random_problem(random);
    let line = if random.below(4) == 0 {
        LineChoice::Random
    } else {
        LineChoice::RootsOfUnity
    };
    let registration = Registration {
        source: problem.source,
        line,
        seed,
        ..Registration::default()
    };
    let (control, mut tally) = (Control::default(), Tally::default());
    let complain = |what: String| println!("seed {seed}: {what}");
    let degree: u32 = problem
        .factors
        .iter()
        .filter_map(|exponents| exponents.iter().map(|exponent| total(exponent)).max())
        .sum();
    match Hypersurface::register(&registration, &Limits::default(), &control) {
        Err(error) => {
            complain(error.to_string());
            tally.failed += 1;
        }
        Ok(hypersurface) if hypersurface.degree() != degree as usize => {
            complain(format!("degree {}, not {degree}", hypersurface.degree()));
            tally.wrong += 1;
        }
        Ok(hypersurface) => {
            let directions: Vec<Direction> = (0..queries)
                .map(|_| random_direction(random, &problem.factors[0]))
                .collect();
            let options = QueryOptions {
                reads_edges: seed.is_multiple_of(2),
                precision_cap: Some(max_bits),
                ..QueryOptions::default()
            };
            let reports = hypersurface
                .answer(&directions, &options, &control)
                .expect("nothing cancels");
            let with_ends = |(direction, report): (Direction, Report)| {
                let ends =
                    |edge: Edge| [0, 1].map(|end| edge.end(end, &direction, degree as usize));
                let ends = report.summary.edge.map(ends).into_iter().flatten();
                ends.chain([(direction, report.answer)])
            };
            for (direction, answer) in directions.into_iter().zip(reports).flat_map(with_ends) {
                let exact = exact_answer(&problem.factors, &direction);
                if (answer.kind, &answer.beta, &answer.support) == (exact.0, &exact.1, &exact.2) {
                    tally.right += 1;
                    continue;
                }
                if answer.reason == Some(Reason::PrecisionLimit) {
                    tally.set_aside += 1;
                    continue;
                }
                *if answer.kind == Kind::Undecided {
                    &mut tally.undecided
                } else {
                    &mut tally.wrong
                } += 1;
                let entries: Vec<String> =
                    direction.entries().iter().map(RBig::to_string).collect();
                complain(format!(
                    "{entries:?} gave {:?} {:?} {:?}, not {:?} {:?}",
                    answer.kind, answer.beta, answer.reason, exact.0, exact.1
                ));
            }
        }
    }
    tally.show_if_missed(seed, &registration)
}
