//! Bounds on the work, which notice a slowdown without a clock.

use newton_oracle::engine::oracle::Kind;

use crate::systems::{mapped, zeros};
use crate::{ask, register, seeded, try_register};

#[test]
fn a_sextic_query_takes_few_steps_in_doubles() {
    let summary = ask(&register("plane-sextic"), &[3, 2]).summary;
    assert!(
        summary.steps <= 70 && summary.evaluations <= 230,
        "{summary:?}"
    );
    assert_eq!((summary.precision_bits, summary.attempt), (53, 0));
}

#[test]
fn the_work_next_to_a_wall_does_not_grow_with_its_nearness() {
    let sextic = register("plane-sextic");
    let [near, nearer] =
        [100, 1_000_000_000_000].map(|weight| ask(&sextic, &[2 * weight + 1, weight]));
    assert_eq!(nearer.answer.beta, Some(vec![4, 0, 2]));
    assert_eq!(near.summary.steps, nearer.summary.steps);
}

#[test]
fn a_sum_that_cancels_is_not_taken_for_a_term_that_grows() {
    let (x, y) = ("(u^2-v)", "(v-w)");
    let quotient = format!(
        "(13-47*{y}^2+3*{y}^2*w+41*{x}*w^3+37*{x}^2*{y})/(3-29*w+47*I*{y}^2-53*{y}^3-61*{x}+19*{x}*{y}*w)"
    );
    let graph = mapped(zeros(&["u", "v", "w"], &[]), &[x, y, "w", &quotient]);
    let report = ask(&try_register(&seeded(graph, 1)).unwrap(), &[7, -24, 4, 19]);
    assert_eq!(report.answer.beta, Some(vec![1, 0, 0, 1, 2]));
    assert!(report.summary.rejected_steps < 500, "{:?}", report.summary);
}

#[test]
fn the_poles_and_zeros_of_a_factored_map_cost_no_precision() {
    let curve = mapped(
        zeros(&["t"], &[]),
        &["(t-1)^2/(t-2)^3", "(t-3)*(t-1)/(t-4)^2"],
    );
    let curve = try_register(&seeded(curve, 1)).unwrap();
    for direction in [[5, -1], [-7, -3], [1, 9]] {
        let report = ask(&curve, &direction);
        assert_eq!(
            (report.answer.kind, report.summary.precision_bits),
            (Kind::Vertex, 53)
        );
    }
}

#[test]
fn a_coordinate_that_the_equation_uses_costs_no_precision() {
    let (x, y) = ("(u-2*v)", "(v+2)");
    let equation = format!("43*{y}+29*{x}*{y}^2-13*{x}^2*{y}^2-37");
    let curve = mapped(zeros(&["u", "v"], &[&equation]), &[x, y]);
    let curve = try_register(&seeded(curve, 1)).unwrap();
    for (direction, beta) in [([-2, 1], [0, 1, 3]), ([5, -6], [0, 0, 4])] {
        let report = ask(&curve, &direction);
        assert_eq!(report.answer.beta, Some(beta.into()));
        assert!(report.summary.precision_bits <= 103, "{:?}", report.summary);
    }
}

#[test]
fn a_factor_that_is_also_a_whole_numerator_costs_no_precision() {
    let curve = mapped(zeros(&["t"], &[]), &["3*(t-1)/(t-2)^2", "(t-3)/(t-1)^2"]);
    let curve = try_register(&seeded(curve, 1)).unwrap();
    for direction in [[-1, 3], [-2, 3]] {
        let report = ask(&curve, &direction);
        assert_eq!(
            (report.answer.kind, report.summary.precision_bits),
            (Kind::Vertex, 53)
        );
    }
}
