//! Bounds on the work, which notice a slowdown without a clock.

use crate::{ask, register};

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
