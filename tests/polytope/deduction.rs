//! Deduced answers must be the oracle's own.

use newton_oracle::engine::polytope::{
    Answer, Deducer, Deduction, Exposed, Grounds, IBig, Need, PolytopeError,
};
use proptest::prelude::*;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::SeedableRng;

use crate::catalogue::{cube, hull, permutations, point_sets, seeded};
use crate::oracle::{Oracle, big, random_direction, value};

fn deducer(oracle: &Oracle, directions: &[Vec<IBig>]) -> Deducer<usize> {
    let mut deducer = Deducer::new(oracle.coordinates, oracle.degree, &oracle.equations).unwrap();
    for (tag, direction) in directions.iter().enumerate() {
        deducer
            .record(direction, &oracle.answer(direction, Need::Vertex), tag)
            .unwrap();
    }
    deducer
}

fn assert_true(oracle: &Oracle, direction: &[IBig], deduction: &Deduction<usize>) {
    let (support, exposed) = match oracle.answer(direction, Need::Support) {
        Answer::Vertex { support, vertex } => {
            let at_infinity = oracle.degree as i64 - vertex.iter().sum::<i64>();
            (
                support,
                Exposed::Vertex {
                    vertex,
                    at_infinity,
                },
            )
        }
        Answer::Face {
            support,
            minima,
            at_infinity,
            ..
        } => (
            support,
            Exposed::Face {
                minima,
                at_infinity,
            },
        ),
        Answer::Support { support, .. } => (support, Exposed::EntirePolytope),
        Answer::Undecided => unreachable!(),
    };
    assert_eq!(
        (&deduction.support, &deduction.exposed),
        (&support, &exposed)
    );
    assert!(
        deduction
            .vertex
            .iter()
            .all(|vertex| value(direction, vertex) == support)
    );
}

#[test]
fn a_direction_between_two_of_one_vertex_follows_from_them() {
    let oracle = Oracle::new(&cube(2, 3));
    let deducer = deducer(&oracle, &[big(&[-1, -1]), big(&[1, 2]), big(&[2, 1])]);
    let deduction = deducer.deduce(&big(&[5, 6])).unwrap();
    assert_true(&oracle, &big(&[5, 6]), &deduction);
    assert!(
        matches!(deduction.grounds, Grounds::Answers(tags) if tags == [1, 2] || tags == [2, 1])
    );
    assert_eq!(deducer.deduce(&big(&[1, 3])), None);
    assert_eq!(deducer.deduce(&big(&[1])), None);

    // Just outside the cone, by far less than a float can tell.
    let huge = IBig::ONE << 300;
    assert_eq!(deducer.deduce(&[huge.clone(), &huge * 2 + 1]), None);
    assert!(deducer.deduce(&[huge.clone(), &huge + 1]).is_some());
}

#[test]
fn faces_give_a_vertex_only_inside_a_cone_of_full_dimension() {
    let oracle = Oracle::new(&cube(3, 1));
    let axes = [big(&[-1, 0, 0]), big(&[0, -1, 0]), big(&[0, 0, -1])];
    let deducer = deducer(&oracle, &axes);
    assert_eq!(deducer.deduce(&big(&[-1, -1, 0])), None);
    for direction in [big(&[-1, -2, -3]), big(&[0, -7, 0]), big(&[0, 0, 0])] {
        assert_true(&oracle, &direction, &deducer.deduce(&direction).unwrap());
    }
}

#[test]
fn a_direction_on_an_inner_wall_of_the_known_cone_follows() {
    let tip = [
        vec![1, 1, 0],
        vec![0, 0, 1],
        vec![2, 0, 1],
        vec![0, 2, 1],
        vec![2, 2, 1],
    ];
    let oracle = Oracle::new(&tip);
    let mut deducer = deducer(&oracle, &[]);
    for (tag, side) in [[1, 0, -1], [-1, 0, -1], [0, 1, -1], [0, -1, -1]]
        .iter()
        .enumerate()
    {
        let answer = Answer::Support {
            support: value(&big(side), &tip[0]),
            vertex: Some(tip[0].clone()),
        };
        deducer.record(&big(side), &answer, tag).unwrap();
    }
    let down = big(&[0, 0, -1]);
    assert_true(&oracle, &down, &deducer.deduce(&down).unwrap());
}

#[test]
fn memory_is_bounded_while_most_directions_come_to_follow() {
    let oracle = Oracle::new(&permutations(4));
    let mut random = ChaCha8Rng::seed_from_u64(2);
    let mut draw = |count| {
        (0..count)
            .map(|_| random_direction(&mut random, 4, 100_000))
            .collect::<Vec<_>>()
    };
    let deducer = deducer(&oracle, &draw(20_000));
    assert!(deducer.retained() <= 24 * 21, "{}", deducer.retained());
    let deduced = draw(1000)
        .iter()
        .filter_map(|direction| deducer.deduce(direction))
        .count();
    assert!(deduced > 950, "{deduced}");
}

#[test]
fn nothing_is_deduced_after_a_contradiction() {
    let oracle = Oracle::new(&cube(2, 3));
    let mut deducer = deducer(&oracle, &[big(&[1, 1])]);
    let lie = Answer::Vertex {
        support: 3.into(),
        vertex: vec![1, 1],
    };
    assert!(matches!(
        deducer.record(&big(&[1, 2]), &lie, 1),
        Err(PolytopeError::Inconsistent(_))
    ));
    assert_eq!(deducer.deduce(&big(&[1, 1])), None);
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn deductions_are_true_and_a_complete_polytope_gives_them_all(points in point_sets(), seed: u64) {
        let oracle = Oracle::new(&points);
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut draw = || random_direction(&mut random, oracle.coordinates, 2);
        let asked: Vec<_> = (0..30).map(|_| draw()).collect();
        let near_wall = |(wall, nudge): (Vec<IBig>, Vec<IBig>)| {
            wall.iter().zip(nudge).map(|(x, y)| (x << 200) + y).collect::<Vec<IBig>>()
        };
        let mut fresh: Vec<_> = (0..15).map(|_| near_wall((draw(), draw()))).collect();
        fresh.extend((0..30).map(|_| draw()));

        let mut deducer = deducer(&oracle, &asked);
        for direction in fresh.iter().chain(&asked) {
            if let Some(deduction) = deducer.deduce(direction) {
                assert_true(&oracle, direction, &deduction);
            }
        }
        deducer.complete(&hull(&points).vertices, 99).unwrap();
        for direction in &fresh {
            assert_true(&oracle, direction, &deducer.deduce(direction).unwrap());
        }
    }
}
