//! Bounds on the work, which notice a slowdown without a clock.

use newton_oracle::engine::oracle::Kind;

use crate::systems::{mapped, zeros};
use crate::{ask, register, seeded, try_register};

#[test]
fn a_sextic_query_takes_few_steps_in_doubles() {
    let summary = ask(&register("plane-sextic"), &[3, 2]).summary;
    assert!(
        summary.steps <= 200 && summary.evaluations <= 700,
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
