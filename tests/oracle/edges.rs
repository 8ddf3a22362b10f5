//! The ends of an exposed edge, read without breaking the tie.

use newton_oracle::engine::arith::random::Random;
use newton_oracle::engine::oracle::{Direction, Kind, QueryOptions};

use crate::catalogue::exact_answer;
use crate::systems::{hypersurface, zeros};
use crate::{ask_with, register, seeded, try_register};

fn reading_edges() -> QueryOptions {
    QueryOptions {
        reads_edges: true,
        ..QueryOptions::default()
    }
}

#[test]
fn most_edges_are_read_and_each_end_is_the_vertex_of_its_direction() {
    let random = &mut Random::new(5, 0);
    let (mut edges, mut read) = (0, 0);
    for name in [
        "plane-sextic",
        "discriminant-5",
        "resultant-3-3",
        "coordinate-component",
    ] {
        let (case, oracle) = (hypersurface(name), register(name));
        for _ in 0..40 {
            let entries = case.vertices[0].iter().map(|_| random.below(5) as i64 - 2);
            let direction: Vec<i64> = entries.collect();
            let height = |v: &Vec<i64>| v.iter().zip(&direction).map(|(x, w)| x * w).sum::<i64>();
            let top = case.vertices.iter().map(height).max();
            let on_face = case
                .vertices
                .iter()
                .filter(|v| Some(height(v)) == top)
                .count();
            edges += usize::from(on_face == 2);

            let report = ask_with(&oracle, &direction, &reading_edges());
            assert_eq!(report.answer, exact_answer(&case, &direction));
            let Some(edge) = report.summary.edge else {
                continue;
            };
            assert_eq!(on_face, 2, "{name} {direction:?}");
            read += 1;
            for end in 0..2 {
                let (tilted, answer) =
                    edge.end(end, &Direction::from_integers(&direction), case.degree);
                let tilted = tilted
                    .primitive()
                    .into_iter()
                    .map(|x| x.try_into().unwrap());
                let exact = exact_answer(&case, &tilted.collect::<Vec<i64>>());
                assert_eq!((answer.kind, answer.beta), (exact.kind, exact.beta));
            }
        }
    }
    assert!(edges >= 20 && 4 * read >= 3 * edges, "{read} of {edges}");
}

#[test]
fn a_triangle_with_one_faint_corner_is_no_edge() {
    for digits in [1, 3, 6, 12, 20] {
        let equation = format!("x^2 + y^2 + 1e-{digits}*x + z");
        let surface = try_register(&seeded(zeros(&["x", "y", "z"], &[&equation]), 1)).unwrap();
        let report = ask_with(&surface, &[0, 0, -1], &reading_edges());
        assert_eq!(
            (report.answer.kind, report.summary.edge),
            (Kind::Face, None)
        );
    }
}

#[test]
fn a_run_tells_of_the_vertices_and_edges_that_it_passes() {
    let pentagon = zeros(&["x", "y"], &["1 + 2*y + 3*x*y^3 + 5*x^3*y^4 + 7*x^4"]);
    let pentagon = try_register(&seeded(pentagon, 1)).unwrap();
    let vertices = [[0, 0], [0, 1], [1, 3], [3, 4], [4, 0]];
    let prospects = ask_with(&pentagon, &[1, 1], &reading_edges())
        .summary
        .prospects;
    for prospect in &prospects {
        let value = |[x, y]: [i64; 2]| x * prospect.direction[0] + y * prospect.direction[1];
        let top = vertices.map(value).into_iter().max().unwrap();
        let mut told = prospect.vertices.clone();
        told.sort();
        let exposed: Vec<_> = vertices
            .into_iter()
            .filter(|&it| value(it) == top)
            .collect();
        assert_eq!(told, exposed, "{prospect:?}");
    }
    for passed in [[0, 1], [1, 3], [4, 0]] {
        assert!(prospects.iter().any(|it| it.vertices == [passed]));
    }
    assert!(prospects.iter().any(|it| it.vertices == [[1, 3], [0, 1]]));
}
