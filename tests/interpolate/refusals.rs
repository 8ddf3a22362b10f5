//! What must end in an error and not in a polynomial.

use std::sync::Mutex;

use newton_oracle::engine::control::{Cancelled, Control};
use newton_oracle::engine::interpolate::{InterpolateError, interpolate};
use newton_oracle::engine::limits::Limits;
use newton_oracle::engine::oracle::Registration;

use crate::problem::{Problem, curve, doubled, equation};

const PARABOLA: [[i64; 2]; 3] = [[0, 0], [2, 0], [0, 1]];

/// y = x^2 + 2x + 1, for each method.
fn parabolas() -> [Registration; 2] {
    [curve("t - 1", "t^2"), doubled(curve("t - 1", "t^2"))]
}

#[test]
fn a_wrong_polytope_is_noticed() {
    let too_small = [[1, 0], [2, 0], [0, 1]];
    let too_large = [[0, 0], [2, 0], [0, 2]];
    let too_high = [[0, 0], [3, 0], [0, 1]];
    for registration in parabolas() {
        for vertices in [too_small, too_large, too_high] {
            let outcome = Problem::new(&registration, &vertices).solve();
            let is_noticed = matches!(outcome, Err(InterpolateError::WrongPolytope(_)));
            assert!(is_noticed, "{vertices:?}: {outcome:?}");
        }
    }
}

#[test]
fn too_many_monomials_are_refused_with_their_count() {
    let problem = Problem::new(&parabolas()[0], &PARABOLA);
    let limits = Limits {
        max_monomials: 3,
        ..Limits::default()
    };
    let (points, vertices) = (&problem.lattice_points, &problem.vertices);
    let control = &Control::default();
    let outcome = interpolate(
        &problem.hypersurface,
        points,
        vertices,
        &limits,
        control,
        &|_| {},
    );
    let Err(InterpolateError::Limit(limit)) = outcome else {
        panic!("{outcome:?}");
    };
    assert_eq!((limit.value, limit.flag), (4, "--max-monomials"));
}

#[test]
fn too_little_precision_gives_no_exact_polynomial() {
    let mut registration = equation(&["x", "y"], "x^2 + y^2 - 1 + x*y/10^60");
    registration.tracker.max_precision_bits = Some(160);
    let outcome = Problem::new(&registration, &[[0, 0], [2, 0], [0, 2]]).solve();
    assert_eq!(outcome, Err(InterpolateError::Precision(160)));
}

#[test]
fn cancelling_takes_effect_at_the_next_report() {
    for registration in parabolas() {
        let problem = Problem::new(&registration, &PARABOLA);
        let (control, reports) = (Control::default(), Mutex::new(Vec::new()));
        let report = |progress| {
            reports.lock().unwrap().push(progress);
            control.cancel();
        };
        let (points, vertices) = (&problem.lattice_points, &problem.vertices);
        let limits = &Limits::default();
        let outcome = interpolate(
            &problem.hypersurface,
            points,
            vertices,
            limits,
            &control,
            &report,
        );
        assert_eq!(outcome, Err(Cancelled.into()));
        let reports = reports.into_inner().unwrap();
        assert_eq!(
            (reports.len(), reports[0].round, reports[0].done),
            (1, 1, 0)
        );
    }
}
