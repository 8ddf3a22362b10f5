//! The paper's Algorithm 2, on its Example 2 and where a careless version would say a wrong no.

use newton_oracle::engine::control::Control;
use newton_oracle::engine::limits::Limits;
use newton_oracle::engine::oracle::{QueryOptions, RegisterError};
use newton_oracle::engine::tropical::{ChangeChoice, Projections, Variety};

use crate::register;
use crate::systems::{directions, variety, zeros};

const CUBE: [[i64; 3]; 8] = [
    [1, 1, 1],
    [1, 1, -1],
    [1, -1, 1],
    [1, -1, -1],
    [-1, 1, 1],
    [-1, 1, -1],
    [-1, -1, 1],
    [-1, -1, -1],
];
const IN_I: [bool; 8] = [false, true, true, false, true, false, false, true];

fn test(variety: &Variety, choice: &ChangeChoice, rows: &[[i64; 3]]) -> Vec<bool> {
    let (limits, control) = (Limits::default(), Control::default());
    let change = variety.monomial_change(choice, &limits).unwrap();
    let stored = serde_json::to_string(
        &Projections::register(variety, &change, &limits, &control)
            .unwrap()
            .export(),
    )
    .unwrap();
    let projections = Projections::restore(&serde_json::from_str(&stored).unwrap()).unwrap();
    let answers = projections
        .test(&directions(rows), &QueryOptions::default(), &control)
        .unwrap();
    answers
        .iter()
        .map(|answer| answer.member.unwrap())
        .collect()
}

#[test]
fn only_a_monomial_change_separates_the_two_cube_curves() {
    let given = ChangeChoice::Matrix(vec![vec![1, 1, 1], vec![0, 1, 0], vec![0, 0, 1]]);
    for (name, truth) in [
        ("cube-curve-i", IN_I),
        ("cube-curve-j", IN_I.map(|member| !member)),
    ] {
        let curve = register(variety(name).source, 1);
        assert_eq!(test(&curve, &ChangeChoice::None, &CUBE), [true; 8]);
        assert_eq!(test(&curve, &given, &CUBE), truth);
        assert_eq!(test(&curve, &ChangeChoice::Random, &CUBE), truth);
    }
}

#[test]
fn random_changes_keep_every_member() {
    for seed in 2..5 {
        let curve = register(variety("cube-curve-i").source, seed);
        assert_eq!(test(&curve, &ChangeChoice::Random, &CUBE), IN_I);
    }
}

#[test]
fn a_matrix_need_not_be_unimodular() {
    let doubling = ChangeChoice::Matrix(vec![vec![2, 2, 2], vec![0, 3, 0], vec![0, 0, -1]]);
    assert_eq!(
        test(
            &register(variety("cube-curve-i").source, 1),
            &doubling,
            &CUBE
        ),
        IN_I
    );
}

#[test]
fn a_component_that_a_projection_collapses_is_not_ruled_out_by_it() {
    let two_lines = register(
        zeros(
            &["x", "y", "z"],
            &["(x-2)*(x-y)", "(x-2)*(x-z)", "(y-3)*(x-y)", "(y-3)*(x-z)"],
        ),
        1,
    );
    assert_eq!(
        test(
            &two_lines,
            &ChangeChoice::None,
            &[[0, 0, 1], [1, 1, 1], [1, 0, 0]]
        ),
        [true, true, false]
    );
}

#[test]
fn a_bad_matrix_and_too_many_projections_are_refused() {
    let line = register(variety("generic-line").source, 1);
    let refusal = |rows: &[&[i64]]| {
        line.monomial_change(
            &ChangeChoice::Matrix(rows.iter().map(|row| row.to_vec()).collect()),
            &Limits::default(),
        )
        .unwrap_err()
        .to_string()
    };
    assert!(refusal(&[&[1, 2, 3], &[2, 4, 6], &[0, 0, 1]]).contains("singular"));
    assert!(refusal(&[&[1, 0], &[0, 1]]).contains("3 rows of 3"));
    assert!(refusal(&[&[i64::MIN, 0, 0], &[0, 1, 0], &[0, 0, 1]]).contains("entries up to"));
    let limits = Limits {
        max_projections: 2,
        ..Limits::default()
    };
    assert!(
        matches!(line.monomial_change(&ChangeChoice::None, &limits), Err(RegisterError::Limit(limit)) if limit.value == 3)
    );
}
