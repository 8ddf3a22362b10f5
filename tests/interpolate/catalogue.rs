//! Hypersurfaces whose polynomials were computed symbolically.

use std::collections::BTreeMap;

use dashu_int::IBig;
use newton_oracle::engine::control::Control;
use newton_oracle::engine::interpolate::{Coefficient, Method, Polynomial};
use newton_oracle::engine::oracle::Registration;
use newton_oracle::engine::system::{Image, Source};
use serde::Deserialize;

use crate::problem::{Problem, doubled};

#[derive(Deserialize)]
struct Case {
    name: String,
    variables: Vec<String>,
    #[serde(default)]
    definitions: Vec<(String, String)>,
    #[serde(default)]
    equations: Vec<String>,
    eliminate: Option<Vec<String>>,
    map: Option<Vec<String>>,
    /// Primitive integers, up to their sign.
    terms: Vec<(String, Vec<i64>)>,
}

fn cases() -> Vec<Case> {
    serde_json::from_str(include_str!("../data/polynomials.json")).unwrap()
}

fn case(name: &str) -> Case {
    cases().into_iter().find(|case| case.name == name).unwrap()
}

impl Case {
    fn registration(&self) -> Registration {
        let image = match (self.eliminate.clone(), self.map.clone()) {
            (Some(forgotten), _) => Image::Eliminate(forgotten),
            (_, Some(expressions)) => Image::Map {
                expressions,
                coordinates: None,
            },
            _ => Image::Identity,
        };
        let source = Source {
            variables: self.variables.clone(),
            definitions: self.definitions.clone(),
            equations: self.equations.clone(),
            image,
        };
        Registration {
            source,
            ..Registration::default()
        }
    }

    fn problem(&self, registration: &Registration) -> Problem {
        let exponents: Vec<_> = self.terms.iter().map(|(_, exponent)| exponent).collect();
        Problem::new(registration, &exponents)
    }

    fn check(&self, registration: &Registration) -> Polynomial {
        let solved = self.problem(registration).solve();
        let polynomial = solved.unwrap_or_else(|error| panic!("{}: {error}", self.name));
        let widened = |exponent: &[u32]| exponent.iter().map(|&e| i64::from(e)).collect();
        let terms = polynomial.terms.iter();
        let found: BTreeMap<Vec<i64>, _> = terms
            .map(|term| (widened(&term.exponent), term.coefficient.clone()))
            .collect();
        let expected = |sign: i32| {
            let terms = self.terms.iter().map(|(digits, exponent)| {
                let value = digits.parse::<IBig>().unwrap() * sign;
                (exponent.clone(), Coefficient::Integer(value))
            });
            terms.collect::<BTreeMap<_, _>>()
        };
        let is_right = found == expected(1) || found == expected(-1);
        assert!(is_right, "{}: {found:?}", self.name);
        assert!(polynomial.residual < 1e-30, "{}", self.name);
        polynomial
    }
}

#[test]
fn every_polynomial_is_exact() {
    for case in cases() {
        let method = case.check(&case.registration()).method;
        if case.equations.is_empty() || case.name.starts_with("discriminant") {
            assert_eq!(method, Method::Modular, "{}", case.name);
        }
    }
}

#[test]
fn the_numerical_method_agrees_on_parametrisations() {
    let names = [
        "base-points",
        "determinant-3x3",
        "discriminant-5",
        "nearly-equal-roots",
        "sparse-curve-41",
    ];
    for case in names.map(case) {
        let method = case.check(&doubled(case.registration())).method;
        assert_eq!(method, Method::Numerical, "{}", case.name);
    }
}

#[test]
fn threads_change_nothing() {
    for case in ["discriminant-6", "ellipse-offset"].map(case) {
        let problem = case.problem(&case.registration());
        let threaded = problem.solve_with(&Control::default().with_threads(3));
        assert_eq!(threaded.unwrap(), problem.solve().unwrap());
    }
}
