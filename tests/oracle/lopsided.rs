//! High powers with tame coefficients. A term that rules at the base point is tiny at some target,
//! so a path goes far beyond the horizon before it rests or turns back.

use newton_oracle::engine::arith::random::Random;
use newton_oracle::engine::control::Control;
use newton_oracle::engine::oracle::QueryOptions;

use crate::catalogue::exact_answer;
use crate::systems::{KnownHypersurface, directions, zeros};
use crate::{seeded, try_register};

fn check(exponents: Vec<Vec<i64>>, seed: u64, asked: &[Vec<i64>]) {
    let names: Vec<String> = (0..exponents[0].len()).map(|i| format!("x{i}")).collect();
    let term = |(exponent, coefficient): (&Vec<i64>, usize)| {
        let powers = names.iter().zip(exponent);
        let powers: String = powers
            .map(|(name, power)| format!("*{name}^{power}"))
            .collect();
        format!("({}){powers}", ["1", "-1", "I", "2", "-I"][coefficient % 5])
    };
    let terms: Vec<String> = exponents.iter().zip(0..).map(term).collect();
    let (name, names) = (
        terms.join("+"),
        names.iter().map(String::as_str).collect::<Vec<_>>(),
    );
    let case = KnownHypersurface {
        source: zeros(&names, &[&name]),
        name,
        degree: exponents
            .iter()
            .map(|it| it.iter().sum::<i64>())
            .max()
            .unwrap() as usize,
        vertices: exponents,
    };
    let hypersurface = try_register(&seeded(case.source.clone(), seed)).unwrap();
    let reports = hypersurface
        .answer(
            &directions(asked),
            &QueryOptions::default(),
            &Control::default(),
        )
        .unwrap();
    for (direction, report) in asked.iter().zip(reports) {
        let exact = exact_answer(&case, direction);
        assert_eq!(report.answer, exact, "{} at {direction:?}", case.name);
    }
}

#[test]
fn a_path_that_rests_next_to_a_target_has_not_arrived() {
    check(
        vec![vec![1, 40], vec![0, 35], vec![0, 0]],
        1,
        &[vec![40, -1]],
    );
    for seed in 1..=3 {
        check(
            vec![vec![1, 59], vec![2, 0], vec![0, 0]],
            seed,
            &[vec![-59, 1]],
        );
    }
}

#[test]
fn a_path_that_turns_back_next_to_a_target_has_not_arrived() {
    let asked = [vec![39, -1], vec![36, -1], vec![399, -10]];
    check(vec![vec![1, 40], vec![0, 35], vec![0, 0]], 1, &asked);
}

/// The terms `x_a y^d`, `y^(d - k)` and `z^m`, among coordinates whose targets are near and far.
#[test]
fn random_trinomials_are_right_on_and_next_to_their_wall() {
    let random = &mut Random::new(1, 0);
    for seed in 0..40 {
        let n = 3 + random.below(10) as usize;
        let mut draw = |most: usize| random.below(most as u64) as usize;
        let (a, degree) = (draw(n), 20 + draw(30) as i64);
        let y = (a + 1 + draw(n - 1)) % n;
        let z = (0..n)
            .cycle()
            .skip(draw(n))
            .find(|&i| i != a && i != y)
            .unwrap();
        let power = draw(degree as usize) as i64;
        let mut exponents = vec![vec![0; n]; 3];
        (exponents[0][a], exponents[0][y]) = (1, degree);
        (exponents[1][y], exponents[2][z]) = (degree - 1 - draw(8) as i64, power);
        let near_wall = |step: i64| {
            let mut direction = vec![0; n];
            (direction[a], direction[y], direction[z]) = (degree + power + step, -1, 1);
            direction
        };
        check(exponents, seed, &[-3, -1, 0, 1].map(near_wall));
    }
}

/// The rates stay in the millions even when shortened, and cancel on the face.
#[test]
fn a_direction_next_to_a_wall_with_a_long_direction_is_decided() {
    let exponents = vec![
        vec![0, 0, 2, 24],
        vec![0, 1, 1, 25],
        vec![0, 2, 0, 10],
        vec![0, 32, 3, 1],
        vec![1, 2, 39, 0],
    ];
    let near = |nudge: [i64; 4]| {
        let wall = [-4432, 1080, 902, -4360].into_iter().zip(nudge);
        wall.map(|(entry, nudge)| entry * 10i64.pow(13) + nudge)
            .collect()
    };
    check(exponents, 1, &[[1, 0, 0, 1], [0, 1, -1, 0]].map(near));
}
