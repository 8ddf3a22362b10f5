//! A whole search put to the oracle, counted in questions.

use newton_oracle::engine::control::Control;
use newton_oracle::engine::inquiry::{Hints, Inquiry};
use newton_oracle::engine::oracle::Hypersurface;
use newton_oracle::engine::polytope::Status;

use crate::systems::{hypersurface, zeros};
use crate::{register, seeded, try_register};

/// Asks `width` questions at a time, and must find these vertices with `most` in all.
fn search(oracle: &Hypersurface, width: usize, most: usize, vertices: &[Vec<i64>]) {
    let control = Control::default();
    let (mut inquiry, mut asked) = (Inquiry::<()>::new(oracle, &[]).unwrap(), 0);
    while inquiry.status() == Status::Working {
        let errands = inquiry.next(width, &control).unwrap();
        let directions: Vec<_> = errands.iter().map(|it| it.direction.clone()).collect();
        let reports = oracle
            .answer(&directions, &inquiry.options(), &control)
            .unwrap();
        asked += errands.len();
        assert!(asked <= most, "{asked} questions");
        for (errand, mut report) in errands.into_iter().zip(reports) {
            let summary = report.summary;
            let edge = summary.edge.as_ref();
            let second = edge.and_then(|edge| inquiry.use_edge(&errand, &mut report.answer, edge));
            let hints = Hints {
                gradient: summary.evidence.gradient,
                prospects: summary.prospects,
            };
            inquiry.record(errand, &report.answer, hints, ()).unwrap();
            if let Some((errand, answer)) = second {
                inquiry
                    .record(errand, &answer, Hints::default(), ())
                    .unwrap();
            }
        }
    }
    assert_eq!(inquiry.status(), Status::Complete);
    assert_eq!(inquiry.search().progress().vertices, vertices.len());
    assert!(
        vertices
            .iter()
            .all(|vertex| inquiry.search().has_vertex(vertex))
    );
}

#[test]
fn a_search_asks_about_once_for_each_vertex_and_facet() {
    for (name, most) in [
        ("plane-sextic", 12),
        ("discriminant-5", 45),
        // From 81 to 117 on different lines.
        ("vision-tensor", 130),
    ] {
        search(&register(name), 4, most, &hypersurface(name).vertices);
    }
}

#[test]
fn prospects_of_inner_terms_do_not_lead_in_a_circle() {
    let triangle = zeros(&["x", "y"], &["1 + x^9 + y^9 + x*y + x^7*y + x*y^7"]);
    let triangle = try_register(&seeded(triangle, 1)).unwrap();
    search(&triangle, 1, 20, &[vec![0, 0], vec![9, 0], vec![0, 9]]);
}
