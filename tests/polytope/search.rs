//! The search, driven by a simulated oracle.

use std::collections::HashSet;

use newton_oracle::engine::control::{Cancelled, Control};
use newton_oracle::engine::polytope::{
    Answer, Equation, Found, Need, Polytope, PolytopeError, Search, Status,
};
use proptest::prelude::*;

use crate::catalogue::{
    Points, birkhoff, cases, cross_polytope, cube, hull, permutations, point_sets, seeded,
    symmetric_group,
};
use crate::oracle::{Log, Oracle, big, drive, value};

fn result(search: &Search<usize>) -> Found<usize> {
    search.result(&Control::default()).unwrap()
}

fn run(points: &[Vec<i64>], symmetries: &[Vec<usize>], width: usize) -> (Found<usize>, Log) {
    let oracle = Oracle::new(points);
    let mut search = oracle.search(symmetries);
    let log = drive(&mut search, width, usize::MAX, |question| {
        oracle.reply(question)
    })
    .unwrap();
    (result(&search), log)
}

fn assert_is_hull(found: &Found<usize>, points: &[Vec<i64>]) {
    let expected = hull(points);
    // Normals are unique only modulo the equations, so facets are compared by their slacks.
    let slacks = |polytope: &Polytope| {
        let facets = polytope.facets.iter();
        let mut slacks: Vec<Vec<_>> = facets
            .map(|f| {
                points
                    .iter()
                    .map(|x| &f.offset - value(&f.normal, x))
                    .collect()
            })
            .collect();
        slacks.sort();
        slacks
    };
    assert!(found.complete && found.inequalities.is_empty());
    assert_eq!(found.polytope.vertices, expected.vertices);
    assert_eq!(found.polytope.dimension, expected.dimension);
    assert_eq!(slacks(&found.polytope), slacks(&expected));
}

#[test]
fn known_polytopes_take_about_one_question_for_each_vertex_and_facet() {
    let (mut questions, mut faces) = (0, 0);
    for case in cases() {
        let (found, log) = run(&case.vertices, &[], 8);
        assert_is_hull(&found, &case.vertices);
        let distinct: HashSet<_> = log
            .iter()
            .map(|(q, _)| (&q.direction, q.need == Need::Vertex))
            .collect();
        assert_eq!(distinct.len(), log.len(), "{}", case.name);
        println!(
            "{}: {} questions, {} vertices, {} facets",
            case.name,
            log.len(),
            case.vertices.len(),
            case.facet_count
        );
        questions += log.len();
        faces += case.vertices.len() + case.facet_count;
    }
    assert!(
        questions < 2 * faces,
        "{questions} questions for {faces} vertices and facets"
    );
}

#[test]
fn symmetries_give_orbits_and_save_questions() {
    let rows = |p: &Vec<usize>| (0..16).map(|i| 4 * p[i / 4] + i % 4).collect();
    let transpose = (0..16).map(|i| 4 * (i % 4) + i / 4).collect();
    let matrix_group = symmetric_group(4)
        .iter()
        .map(rows)
        .chain([transpose])
        .collect();
    for (points, symmetries, orbits, most_questions) in [
        (permutations(6), symmetric_group(6), (1, 5), 20),
        (cube(6, 2), symmetric_group(6), (7, 2), 30),
        (cross_polytope(7), symmetric_group(7), (2, 8), 30),
        (birkhoff(4, 1), matrix_group, (1, 1), 20),
    ] {
        let (found, log) = run(&points, &symmetries, 1);
        assert_is_hull(&found, &points);
        assert_eq!(
            (found.vertex_orbits.len(), found.facet_orbits.len()),
            orbits
        );
        assert!(log.len() <= most_questions, "{} questions", log.len());
        for (vertex, provenance) in found.polytope.vertices.iter().zip(&found.provenance) {
            let (Answer::Vertex { vertex: shown, .. }
            | Answer::Face {
                vertex: Some(shown),
                ..
            }) = &log[provenance.tag].1
            else {
                panic!("the tagged answer shows no vertex");
            };
            let image = provenance
                .permutation
                .as_ref()
                .map(|p| p.iter().map(|&i| shown[i]).collect());
            assert_eq!(*vertex, image.unwrap_or_else(|| shown.clone()));
        }
    }
}

#[test]
fn replay_resumes_a_search_and_finishes_a_finished_one_without_questions() {
    let oracle = Oracle::new(&permutations(5));
    let replay = |log: &Log| {
        let mut search = oracle.search(&[]);
        for (tag, (question, answer)) in log.iter().enumerate().rev() {
            search.record(&question.direction, answer, tag).unwrap();
        }
        search
    };
    let mut first = oracle.search(&[]);
    let mut log = drive(&mut first, 8, 60, |question| oracle.reply(question)).unwrap();
    let partial = result(&first);
    assert!(!partial.complete && partial.polytope.vertices.len() > 20);
    for bound in partial.inequalities.iter().chain(&partial.polytope.facets) {
        let top = oracle
            .points
            .iter()
            .map(|point| value(&bound.normal, point))
            .max();
        assert_eq!(top.as_ref(), Some(&bound.offset));
    }

    let mut second = replay(&log);
    assert_eq!(result(&second).polytope.vertices, partial.polytope.vertices);
    log.extend(
        drive(&mut second, 8, usize::MAX, |question| {
            oracle.reply(question)
        })
        .unwrap(),
    );
    assert_is_hull(&result(&second), &oracle.points);

    let mut third = replay(&log);
    assert_eq!(
        drive(&mut third, 8, usize::MAX, |question| oracle.reply(question)),
        Ok(vec![])
    );
    assert_eq!(result(&third).polytope, result(&second).polytope);
}

#[test]
fn an_undecided_facet_stalls_the_search_until_it_is_retried() {
    let oracle = Oracle::new(&cube(3, 2));
    let mut search = oracle.search(&[]);
    let hard = big(&[1, 0, 0]);
    let log = drive(&mut search, 4, usize::MAX, |question| {
        if question.direction == hard {
            Answer::Undecided
        } else {
            oracle.reply(question)
        }
    });
    assert_eq!(
        log.unwrap()
            .iter()
            .filter(|(q, _)| q.direction == hard)
            .count(),
        1
    );
    let found = result(&search);
    assert_eq!((search.status(), found.complete), (Status::Stalled, false));
    assert_eq!(
        (found.polytope.vertices.len(), found.polytope.facets.len()),
        (8, 5)
    );
    assert_eq!(search.progress().postponed_orbits, 4);

    search.retry_postponed();
    assert_eq!(
        drive(&mut search, 4, usize::MAX, |q| oracle.reply(q))
            .unwrap()
            .len(),
        1
    );
    assert_is_hull(&result(&search), &oracle.points);
}

#[test]
fn an_oracle_that_never_gives_a_vertex_stalls_the_search() {
    for points in [cube(3, 2), vec![vec![1, 2]]] {
        let oracle = Oracle::new(&points);
        for decides in [false, true] {
            let mut search = oracle.search(&[]);
            drive(&mut search, 4, 1000, |question| {
                let support = points
                    .iter()
                    .map(|x| value(&question.direction, x))
                    .max()
                    .unwrap();
                if decides {
                    Answer::Support {
                        support,
                        vertex: None,
                    }
                } else {
                    Answer::Undecided
                }
            })
            .unwrap();
            assert_eq!(search.status(), Status::Stalled);
        }
    }
}

#[test]
fn contradictions_are_reported_in_either_order() {
    let oracle = Oracle::new(&cube(2, 4));
    let vertex = |direction: [i64; 2], vertex: [i64; 2]| {
        let direction = big(&direction);
        let support = value(&direction, &vertex);
        (
            direction,
            Answer::Vertex {
                support,
                vertex: vertex.into(),
            },
        )
    };
    let support = |direction: [i64; 2], support: i64| {
        (
            big(&direction),
            Answer::Support {
                support: support.into(),
                vertex: None,
            },
        )
    };
    let top_edge = |minima: [i64; 2]| {
        (
            big(&[0, 1]),
            Answer::Face {
                support: 4.into(),
                minima: minima.into(),
                at_infinity: 0,
                vertex: None,
            },
        )
    };
    for lie in [
        vertex([2, 1], [3, 3]),
        vertex([1, 0], [4, 4]),
        vertex([1, 1], [9, 9]),
        support([3, 1], 15),
        support([3, 1], 17),
        support([2, 2], 15),
        top_edge([1, 4]),
        top_edge([0, 3]),
        (
            big(&[0, 1]),
            Answer::Support {
                support: 4.into(),
                vertex: Some(vec![2, 4]),
            },
        ),
    ] {
        for lie_first in [true, false] {
            let mut search = oracle.search(&[]);
            let finish = |search: &mut Search<usize>| drive(search, 2, 1000, |q| oracle.reply(q));
            if !lie_first {
                finish(&mut search).unwrap();
            }
            let outcome = search
                .record(&lie.0, &lie.1, 1000)
                .and_then(|()| finish(&mut search));
            assert!(
                matches!(outcome, Err(PolytopeError::Inconsistent(_))),
                "{lie:?} {lie_first}"
            );
            assert_eq!(search.status(), Status::Failed);
            assert!(search.result(&Control::default()).is_err());
        }
    }
}

#[test]
fn a_missing_equation_or_a_false_symmetry_is_a_contradiction() {
    let segment = Oracle::new(&[vec![1, 2], vec![3, 1]]);
    let triangle = Oracle::new(&[vec![0, 0], vec![3, 0], vec![0, 2]]);
    for (oracle, symmetries) in [(segment, vec![]), (triangle, vec![vec![1, 0]])] {
        let mut search = Search::new(2, oracle.degree, &[], &symmetries).unwrap();
        let outcome = [[1, 5], [5, 1]].iter().try_for_each(|direction| {
            let direction = big(direction);
            search.record(&direction, &oracle.answer(&direction, Need::Vertex), 0)
        });
        let outcome = outcome.and_then(|()| drive(&mut search, 2, 1000, |q| oracle.reply(q)));
        assert!(
            matches!(outcome, Err(PolytopeError::Inconsistent(_))),
            "{outcome:?}"
        );
    }
}

#[test]
fn unusable_settings_are_refused() {
    let refusal = |length, equations: &[Equation], symmetries: &[Vec<usize>]| {
        Search::<()>::new(length, 4, equations, symmetries)
            .err()
            .unwrap()
    };
    let equation = |normal: &[i64], offset| Equation {
        normal: normal.into(),
        offset,
    };
    for generator in [vec![0, 0, 1], vec![1, 0], vec![0, 1, 3]] {
        assert_eq!(
            refusal(3, &[], &[generator]),
            PolytopeError::NotAPermutation {
                index: 0,
                coordinates: 3
            }
        );
    }
    assert_eq!(
        refusal(2, &[equation(&[1, 2], 4)], &[vec![1, 0]]),
        PolytopeError::FalseSymmetry { index: 0 }
    );
    assert_eq!(
        refusal(2, &[equation(&[2, 2], 3)], &[]),
        PolytopeError::UnsolvableEquations
    );
    assert!(matches!(
        refusal(3, &[equation(&[1], 4)], &[]),
        PolytopeError::WrongLength { .. }
    ));
    assert!(matches!(
        refusal(20, &[], &symmetric_group(20)),
        PolytopeError::GroupTooLarge { .. }
    ));
}

#[test]
fn a_cancelled_search_goes_on_under_a_fresh_control() {
    let oracle = Oracle::new(&cube(3, 1));
    let (mut search, control) = (oracle.search(&[]), Control::default());
    control.cancel();
    assert_eq!(search.next(4, &control), Err(Cancelled.into()));
    drive(&mut search, 4, usize::MAX, |question| {
        oracle.reply(question)
    })
    .unwrap();
    assert_is_hull(&result(&search), &oracle.points);
}

#[test]
fn nearly_flat_corners_at_high_degree_are_found() {
    let bent = |t: i64| vec![t, 1000 * t + t * t % 7, 2_000_000 - t * t, t * t * t % 1009];
    let points: Points = (0..25).map(|t| bent(37 * t)).collect();
    assert_is_hull(&run(&points, &[], 8).0, &points);
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_search_finds_the_hull(points in point_sets(), width in 1..20usize) {
        assert_is_hull(&run(&points, &[], width).0, &points);
    }

    #[test]
    fn the_search_finds_the_hull_under_a_cyclic_symmetry(points in point_sets()) {
        let length = points[0].len();
        let turns = |x: &Vec<i64>| (0..length).map(|k| [&x[k..], &x[..k]].concat()).collect::<Points>();
        let points: Points = points.iter().flat_map(turns).collect();
        assert_is_hull(&run(&points, &[(1..length).chain([0]).collect()], 4).0, &points);
    }

    #[test]
    fn undecided_answers_never_give_a_false_result(points in point_sets(), period in 2..6usize) {
        let oracle = Oracle::new(&points);
        let (mut search, mut count) = (oracle.search(&[]), 0);
        drive(&mut search, 4, usize::MAX, |question| {
            count += 1;
            if count % period == 0 { Answer::Undecided } else { oracle.reply(question) }
        }).unwrap();
        let (found, vertices) = (result(&search), hull(&points).vertices);
        prop_assert!(found.polytope.vertices.iter().all(|vertex| vertices.contains(vertex)));
        if found.complete {
            assert_is_hull(&found, &points);
        }
    }
}
