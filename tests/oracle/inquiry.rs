//! A whole search put to the oracle, counted in questions.

use newton_oracle::engine::control::Control;
use newton_oracle::engine::inquiry::{Hints, Inquiry};
use newton_oracle::engine::polytope::Status;

use crate::register;
use crate::systems::hypersurface;

#[test]
fn a_search_asks_about_once_for_each_vertex_and_facet() {
    for (name, most) in [
        ("plane-sextic", 12),
        ("discriminant-5", 45),
        ("vision-tensor", 105),
    ] {
        let (oracle, control) = (register(name), Control::default());
        let (mut inquiry, mut asked) = (Inquiry::<()>::new(&oracle, &[]).unwrap(), 0);
        while inquiry.status() == Status::Working {
            let errands = inquiry.next(4, &control).unwrap();
            let directions: Vec<_> = errands.iter().map(|it| it.direction.clone()).collect();
            let reports = oracle
                .answer(&directions, &inquiry.options(), &control)
                .unwrap();
            asked += errands.len();
            for (errand, mut report) in errands.into_iter().zip(reports) {
                let summary = report.summary;
                let edge = summary.edge.as_ref();
                let second =
                    edge.and_then(|edge| inquiry.use_edge(&errand, &mut report.answer, edge));
                let hints = Hints {
                    gradient: summary.evidence.gradient,
                    wall: summary.wall,
                };
                inquiry.record(errand, &report.answer, hints, ()).unwrap();
                if let Some((errand, answer)) = second {
                    inquiry
                        .record(errand, &answer, Hints::default(), ())
                        .unwrap();
                }
            }
        }
        let vertices = hypersurface(name).vertices;
        assert_eq!(inquiry.status(), Status::Complete);
        assert_eq!(inquiry.search().progress().vertices, vertices.len());
        assert!(
            vertices
                .iter()
                .all(|vertex| inquiry.search().has_vertex(vertex))
        );
        assert!(asked <= most, "{name}: {asked}");
    }
}
