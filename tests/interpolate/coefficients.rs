//! Coefficients that are long, nearly simple, complex or irrational.

use dashu_int::IBig;
use newton_oracle::engine::arith::C64;
use newton_oracle::engine::interpolate::{Polynomial, text};
use newton_oracle::engine::oracle::Registration;
use newton_oracle::engine::system::Image;

use crate::problem::{Problem, complex_terms, curve, doubled, equation, strings};

const CONIC: [[i64; 2]; 3] = [[0, 0], [2, 0], [0, 2]];

fn solve(registration: &Registration, vertices: &[[i64; 2]]) -> Polynomial {
    Problem::new(registration, vertices).solve().unwrap()
}

fn shown(polynomial: &Polynomial) -> String {
    text(&polynomial.terms, &strings(&["x", "y"]))
}

/// To a few units in the last place of each coefficient, and with no other term.
fn assert_proportional(polynomial: &Polynomial, expected: &[([u32; 2], C64)]) {
    let found = complex_terms(polynomial);
    assert_eq!(found.len(), expected.len(), "{found:?}");
    let factor = expected[0].1 / found[&expected[0].0[..]];
    for (exponent, value) in expected {
        let error = (found[&exponent[..]] * factor - value).norm() / value.norm();
        assert!(error < 4.0 * f64::EPSILON, "{exponent:?}: {found:?}");
    }
}

#[test]
fn a_parametrisation_may_have_coefficients_of_thousands_of_digits() {
    let registration = curve("t^40/(10^60+1)", "t");
    let scale = IBig::from(10).pow(60) + IBig::ONE;
    let polynomial = solve(&registration, &[[1, 0], [0, 40]]);
    assert_eq!(shown(&polynomial), format!("y^40 - {scale}*x"));
    let polynomial = solve(&curve("t^40", "(10^60+1)*t"), &[[1, 0], [0, 40]]);
    assert_eq!(shown(&polynomial), format!("y^40 - {}*x", scale.pow(40)));
}

#[test]
fn a_tiny_term_inside_the_polytope_is_not_lost() {
    let registration = equation(&["x", "y"], "x^2 + y^2 - 1 + x*y/10^100");
    let large = IBig::from(10).pow(100);
    let expected = format!("{large}*x^2 + x*y + {large}*y^2 - {large}");
    assert_eq!(shown(&solve(&registration, &CONIC)), expected);
}

#[test]
fn a_term_that_elimination_makes_tiny_is_not_lost() {
    // The coefficient of x is the fourth power of the smallest constant.
    let mut registration = equation(&["x", "y", "u"], "x^2 + y^2 - 1 + x*u^8");
    registration.source.equations.push("u^2 - 1/10^20".into());
    registration.source.image = Image::Eliminate(strings(&["u"]));
    let large = IBig::from(10).pow(80);
    let expected = format!("{large}*x^2 + {large}*y^2 + x - {large}");
    assert_eq!(shown(&solve(&registration, &CONIC)), expected);
}

#[test]
fn gaussian_coefficients_of_all_sizes_are_as_good_as_doubles() {
    let text = "(1+2*I)/10^20*x^2 + 10^20*I*y^2 + (3-I)/7*x - 1";
    let expected = [
        ([0, 0], C64::new(-1.0, 0.0)),
        ([2, 0], C64::new(1e-20, 2e-20)),
        ([0, 2], C64::new(0.0, 1e20)),
        ([1, 0], C64::new(3.0, -1.0) / 7.0),
    ];
    assert_proportional(&solve(&equation(&["x", "y"], text), &CONIC), &expected);
}

#[test]
fn both_methods_find_a_gaussian_parabola() {
    // y = (x - i)^2 / (1 + i)^2.
    let registration = curve("(1+I)*t + I", "t^2");
    let expected = [
        ([2, 0], C64::ONE),
        ([1, 0], C64::new(0.0, -2.0)),
        ([0, 0], -C64::ONE),
        ([0, 1], C64::new(0.0, -2.0)),
    ];
    for registration in [doubled(registration.clone()), registration] {
        assert_proportional(&solve(&registration, &[[0, 0], [2, 0], [0, 1]]), &expected);
    }
}

#[test]
fn complex_input_may_have_an_integer_polynomial() {
    let polynomial = solve(&curve("I*t", "t^2 + 3"), &[[0, 0], [2, 0], [0, 1]]);
    assert_eq!(shown(&polynomial), "x^2 + y - 3");
}

#[test]
fn an_irrational_component_is_not_called_exact() {
    let root = 2f64.sqrt();
    let mut registration = equation(&["x", "y"], "(x^2 + y^2)^2 - 2");
    registration.point = Some(vec![C64::ONE, (root - 1.0).sqrt().into()]);
    let polynomial = solve(&registration, &CONIC);
    let expected = [
        ([2, 0], C64::ONE),
        ([0, 2], C64::ONE),
        ([0, 0], (-root).into()),
    ];
    assert_proportional(&polynomial, &expected);
    assert!(complex_terms(&polynomial).values().all(|z| z.im == 0.0));
}

#[test]
fn a_rational_component_is_exact() {
    let mut registration = equation(&["x", "y"], "(x^2 + y^2 - 25)*(x*y - 1)");
    registration.point = Some(vec![3.0.into(), 4.0.into()]);
    assert_eq!(shown(&solve(&registration, &CONIC)), "x^2 + y^2 - 25");
}
