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
    for (coordinate, bound) in [(0, 18), (1, 24), (3, 28), (4, 32)] {
        let axis: Vec<i64> = (0..15).map(|i| i64::from(i == coordinate)).collect();
        assert_eq!(ask(&hypersurface, &axis).answer.support, Some(bound.into()));
    }
    // A direction a hundred times as long as its lead over the second term.
    let near_walls = ask(&hypersurface, &queries[93].direction);
    assert_eq!(near_walls.answer.beta.unwrap()[..15], queries[93].exponent);
    assert!(
        near_walls.summary.precision_bits <= 314,
        "{:?}",
        near_walls.summary
    );
    for query in &queries[..4] {
        assert_eq!(
            ask(&hypersurface, &query.direction).answer.beta.unwrap()[..15],
            query.exponent
        );
    }
}
