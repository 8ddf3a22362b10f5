//! Witness sets: what is kept of X, the choice of line, and export and import.

use newton_oracle::engine::arith::C64;
use newton_oracle::engine::control::Control;
use newton_oracle::engine::limits::Limits;
use newton_oracle::engine::oracle::{
    Hypersurface, Kind, LineChoice, QueryOptions, RegisterError, Registration,
};
use newton_oracle::engine::system::Source;
use serde_json::Value;

use crate::catalogue::exact_answer;
use crate::systems::{directions, hypersurface, mapped, variety, zeros};
use crate::{ask, register, seeded, try_register};

fn complex(values: &[f64]) -> Vec<C64> {
    values.iter().map(C64::from).collect()
}

#[test]
fn an_image_that_is_no_hypersurface_is_refused_with_its_dimension() {
    let cases = [
        (zeros(&["x", "y"], &["x*y-1", "x"]), -1),
        (zeros(&["x", "y"], &["x^2-y", "x+y-3"]), 0),
        (mapped(zeros(&["t"], &[]), &["t", "t^2", "t^3+1"]), 1),
        (mapped(zeros(&["s", "t"], &[]), &["s+t", "s*t"]), 2),
    ];
    for (source, dimension) in cases {
        let error = try_register(&seeded(source, 1)).unwrap_err();
        assert!(
            matches!(error, RegisterError::NotAHypersurface { image_dimension, .. } if image_dimension == dimension),
            "{error}"
        );
    }
}

#[test]
fn a_point_picks_its_component() {
    let through = |point: &[f64]| {
        try_register(&Registration {
            point: Some(complex(point)),
            ..seeded(zeros(&["x", "y"], &["(x^2+y^2-25)*(y-x^3)"]), 1)
        })
    };
    assert_eq!(through(&[3.0, 4.0]).unwrap().degree(), 2);
    assert_eq!(through(&[0.0, 0.0]).unwrap().degree(), 3);
    assert!(
        through(&[1.0, 2.0])
            .unwrap_err()
            .to_string()
            .contains("not on X")
    );
}

#[test]
fn what_was_dropped_is_named() {
    assert!(
        register("mixed-dimensions")
            .warnings()
            .iter()
            .any(|warning| warning.starts_with("Dropped a part of X"))
    );
    assert!(
        register("non-reduced")
            .warnings()
            .iter()
            .any(|warning| warning.contains("not reduced"))
    );
    assert_eq!(register("plane-sextic").warnings(), [""; 0]);
}

#[test]
fn a_square_that_does_not_look_like_one_counts_once() {
    let f = "(3e8*x^3*y-7e-8*y^2+11*x-13)";
    for seed in 0..4 {
        let hidden = try_register(&seeded(
            zeros(&["x", "y"], &[&format!("({f}+x)^2-2*x*{f}-x^2")]),
            seed,
        ))
        .unwrap();
        assert_eq!(ask(&hidden, &[-1, 2]).answer.beta, Some(vec![0, 2, 2]));
    }
}

#[test]
fn no_path_strays_onto_the_other_solutions_of_deflated_equations() {
    let f = "(43e-5 - 47e-2*v + 53e4*I*y*z*w + 29e4*y^2*w + 13e-3*x)";
    let hidden = zeros(
        &["x", "y", "z", "w", "v"],
        &[&format!("({f}+x)^2-2*x*{f}-x^2")],
    );
    assert_eq!(try_register(&seeded(hidden, 206)).unwrap().degree(), 3);
}

#[test]
fn no_step_leaps_over_a_term_that_takes_over() {
    let f = "(19e6 + 61e-2*I*x + 53e-6*x*z + 31e5*x^2 - 3e-5*x^2*y^2)";
    let hidden = zeros(&["x", "y", "z"], &[&format!("({f}+x)^2-2*x*{f}-x^2")]);
    let hidden = try_register(&seeded(hidden, 718)).unwrap();
    assert_eq!(
        ask(&hidden, &[-1, 2, 0]).answer.beta,
        Some(vec![2, 2, 0, 0])
    );
    assert_eq!(
        ask(&hidden, &[-8, 7, -4]).answer.beta,
        Some(vec![0, 0, 0, 4])
    );
}

#[test]
fn no_path_lands_on_its_neighbour_in_a_dense_ring() {
    let curve = zeros(
        &["x", "y"],
        &["170*y^2 + 590*x^13*y^2 + 4.7*x^18 + 0.43*x^18*y^5"],
    );
    let curve = try_register(&seeded(curve, 1172)).unwrap();
    assert_eq!(ask(&curve, &[-1, 2]).answer.beta, Some(vec![0, 2, 21]));
}

#[test]
fn a_negligible_last_term_does_not_hide_that_a_point_is_on_x() {
    let curve = zeros(
        &["x", "y"],
        &["0.11*x^14 - 70*y + 30*x^29*y^2 + 1.1*x^5*y^17"],
    );
    for seed in 345..350 {
        assert_eq!(
            try_register(&seeded(curve.clone(), seed)).unwrap().degree(),
            31
        );
    }
}

#[test]
fn every_kind_of_line_gives_the_same_answers() {
    let case = hypersurface("plane-sextic");
    let (a, b) = (
        complex(&[2.0, -0.5]),
        vec![C64::new(1.0, 3.0), C64::new(-2.0, 1.0)],
    );
    for line in [
        LineChoice::Random,
        LineChoice::Targets(complex(&[0.0, 100.0])),
        LineChoice::Points { a: a.clone(), b },
    ] {
        let sextic = try_register(&Registration {
            line: line.clone(),
            ..seeded(case.source.clone(), 1)
        })
        .unwrap();
        for direction in [[3, 2], [2, 1], [-1, -1], [0, 1]] {
            assert_eq!(
                ask(&sextic, &direction).answer,
                exact_answer(&case, &direction),
                "{line:?}"
            );
        }
        assert_eq!(
            sextic.line().a == a,
            matches!(line, LineChoice::Points { .. })
        );
    }
}

#[test]
fn threads_lanes_and_company_change_no_bit() {
    let (registration, limits) = (
        seeded(hypersurface("discriminant-5").source, 7),
        Limits::default(),
    );
    let asked = directions(&[
        [3, -1, 4, 1, -5, 9],
        [0, 1, 0, 0, 0, 0],
        [2, 7, -1, 8, 2, 8],
    ]);
    let controls = [
        Control::default(),
        Control::default().with_threads(3),
        Control::default().without_lanes(),
    ];
    let outcomes = controls.map(|control| {
        let registered = Hypersurface::register(&registration, &limits, &control).unwrap();
        let reports = registered
            .answer(&asked, &QueryOptions::default(), &control)
            .unwrap();
        assert_eq!(reports[2], ask(&registered, &[2, 7, -1, 8, 2, 8]));
        (registered.export(), reports)
    });
    assert!(outcomes[0] == outcomes[1] && outcomes[0] == outcomes[2]);
}

#[test]
fn an_export_is_imported_whole_and_a_damaged_one_is_refused() {
    let sextic = register("plane-sextic");
    let import = |damage: fn(&mut Vec<Value>)| {
        let mut document = serde_json::to_value(sextic.export()).unwrap();
        damage(document["components"][0]["points"].as_array_mut().unwrap());
        Hypersurface::import(
            &serde_json::from_value(document).unwrap(),
            &Limits::default(),
            &Control::default(),
        )
    };
    assert_eq!(
        ask(&import(|_| {}).unwrap(), &[3, 2]),
        ask(&sextic, &[3, 2])
    );
    assert!(
        import(|points| drop(points.pop()))
            .unwrap_err()
            .to_string()
            .contains("lacks 1")
    );
    assert!(
        import(|points| points[1] = points[0].clone())
            .unwrap_err()
            .to_string()
            .contains("point 2")
    );
    assert!(
        import(|points| points[0][1][0] = "1.5e0".into())
            .unwrap_err()
            .to_string()
            .contains("point 1")
    );
}

/// Monomials of a space curve, whose polynomial has coefficients far beyond the input's.
fn monomial_image(map: [&str; 2]) -> Source {
    mapped(variety("cube-curve-i").source, &map)
}

#[test]
fn a_term_far_below_the_constants_still_makes_an_edge() {
    for seed in 0..3 {
        let curve = try_register(&seeded(monomial_image(["x^4/z^5", "x^4*y^3/z"]), seed)).unwrap();
        // The image of the curve's ray (-1, 1, 1).
        assert_eq!(ask(&curve, &[-9, -2]).answer.kind, Kind::Face);
    }
}

#[test]
fn a_huge_witness_point_does_not_hide_a_missing_one() {
    for seed in 0..6 {
        let curve = mapped(
            zeros(&["t"], &[]),
            &["t^5*(t-2)/(1e-9*t-1)", "1e-9*(t+3)^4/t"],
        );
        assert_eq!(try_register(&seeded(curve, seed)).unwrap().degree(), 7);
    }
}

#[test]
fn a_far_point_that_hardly_bends_the_trace_is_found() {
    for (degree, constant) in [(11, 3000), (44, 30), (44, 3000)] {
        let graph = format!("y^{degree} + {constant}*y^{}", degree - 1);
        let direct = zeros(&["x", "y"], &[&format!("{graph} - x")]);
        for source in [direct, mapped(zeros(&["y"], &[]), &[&graph, "y"])] {
            let hypersurface = try_register(&seeded(source, 1)).unwrap();
            assert_eq!(hypersurface.degree(), degree, "{graph}");
        }
    }
}

#[test]
fn a_far_point_is_found_beyond_the_bits_that_paths_may_have() {
    let far = "1e-20*y^20 + y^19";
    let curve = mapped(zeros(&["y"], &[]), &[far, "y"]);
    // The cone over a twisted cubic is no complete intersection, and its fibres here are lines.
    let cone = ["a*c - b^2", "b*d - c^2", "a*d - b*c", "a*y - b"];
    let covered = mapped(zeros(&["a", "b", "c", "d", "y"], &cone[..]), &[far, "y"]);
    let small = Limits {
        max_precision_bits: 1000,
        ..Limits::default()
    };
    for (source, limits) in [(curve, Limits::default()), (covered, small)] {
        let hypersurface = Hypersurface::register(&seeded(source, 1), &limits, &Control::default());
        assert_eq!(hypersurface.unwrap().degree(), 20);
    }
}

#[test]
fn a_trace_test_that_would_lack_bits_is_refused() {
    let curve = mapped(zeros(&["t"], &[]), &["t^400 + 1e40", "t"]);
    let message = try_register(&seeded(curve, 1)).unwrap_err().to_string();
    assert!(message.contains("the trace test calls for"), "{message}");
}
