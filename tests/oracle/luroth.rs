//! The hypersurface of Lüroth quartics, whose invariant is known modulo primes.

use newton_oracle::engine::control::Control;
use newton_oracle::engine::limits::Limits;
use newton_oracle::engine::oracle::Hypersurface;

use crate::systems::luroth;
use crate::{ask, seeded};

#[test]
fn the_luroth_invariant_has_its_degree_dimension_and_vertices() {
    let ((source, queries), control) = (luroth(), Control::default());
    let hypersurface =
        Hypersurface::register(&seeded(source, 1), &Limits::default(), &control).unwrap();
    assert_eq!(
        (hypersurface.degree(), hypersurface.polytope_dimension()),
        (54, 12)
    );
    assert!(
        control.paths_tracked() <= 1500,
        "{}",
        control.paths_tracked()
    );
    for (coordinate, bound) in [(0, 18), (1, 24), (3, 28), (4, 32)] {
        let axis: Vec<i64> = (0..15).map(|i| i64::from(i == coordinate)).collect();
        assert_eq!(ask(&hypersurface, &axis).answer.support, Some(bound.into()));
    }
    // A direction a hundred times as long as its lead over the second term.
    let near_walls = ask(&hypersurface, &queries[93].direction);
    assert_eq!(near_walls.answer.beta.unwrap()[..15], queries[93].exponent);
    assert!(
        near_walls.summary.precision_bits <= 328,
        "{:?}",
        near_walls.summary
    );
    let (mut steps, mut products) = (0, 0);
    for query in &queries[..4] {
        let report = ask(&hypersurface, &query.direction);
        assert_eq!(report.answer.beta.unwrap()[..15], query.exponent);
        steps += report.summary.steps;
        products += report.summary.products;
    }
    assert!(
        steps <= 6500 && products <= 145_000_000,
        "{steps} {products}"
    );
    // One path of this face rests at 3e-9 from its target, on any line. The minima are those found
    // with 20 digits of certainty.
    let deep = ask(
        &hypersurface,
        &[1, -8, 2, 1, 3, 3, 0, -4, -8, 4, 5, -2, 3, -6, 5],
    );
    assert_eq!(deep.answer.beta.unwrap()[10], 10);
    // A term of this face weighs 1e-9 at the base point, so there the others seem to span a plane.
    // The minima are those found with 12 digits of certainty, and no turn.
    let faint = ask(
        &hypersurface,
        &[
            12, -18, 35, -48, 31, -24, 24, -48, -42, -24, 24, 24, 0, 30, 30,
        ],
    );
    assert_eq!(faint.answer.beta.unwrap()[2], 12);
    // The hardest of them. Whether a bold turn succeeds depends on the line.
    let thin = ask(&hypersurface, &queries[95].direction);
    assert_eq!(thin.answer.beta.unwrap()[..15], queries[95].exponent);
    assert!(thin.summary.precision_bits <= 498, "{:?}", thin.summary);
}
