//! Polytopes whose counts are known from theory or from symbolic computation.

use newton_oracle::engine::control::Control;
use newton_oracle::engine::polytope::Polytope;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde::Deserialize;

pub type Points = Vec<Vec<i64>>;

#[derive(Deserialize)]
pub struct Case {
    pub name: String,
    pub dimension: usize,
    pub facet_count: usize,
    pub lattice_point_count: u64,
    pub vertices: Points,
}

pub fn cases() -> Vec<Case> {
    let mut cases: Vec<Case> =
        serde_json::from_str(include_str!("../data/polytopes.json")).unwrap();
    let classical = [
        ("cube", cube(5, 3), 5, 10, 1024),
        ("cross-polytope", cross_polytope(6), 6, 64, 13),
        // Its lattice points are as many as the forests on five labelled nodes.
        ("permutohedron", permutations(5), 4, 30, 291),
        ("Birkhoff polytope", birkhoff(4, 1), 9, 16, 24),
        // The 3 by 3 squares with all line sums 4.
        ("dilated Birkhoff polytope", birkhoff(3, 4), 4, 9, 120),
    ];
    for (name, mut vertices, dimension, facet_count, lattice_point_count) in classical {
        vertices.sort();
        cases.push(Case {
            name: name.into(),
            dimension,
            facet_count,
            lattice_point_count,
            vertices,
        });
    }
    cases
}

pub fn hull(points: &[Vec<i64>]) -> Polytope {
    Polytope::hull(points, &Control::default()).unwrap()
}

pub fn cube(dimension: usize, side: i64) -> Points {
    let corner = |bits: i64| (0..dimension).map(|i| side * (bits >> i & 1)).collect();
    (0..1 << dimension).map(corner).collect()
}

pub fn cross_polytope(dimension: usize) -> Points {
    let tip = |axis, end| {
        (0..dimension)
            .map(|i| if i == axis { end } else { 1 })
            .collect()
    };
    (0..dimension)
        .flat_map(|axis| [tip(axis, 0), tip(axis, 2)])
        .collect()
}

pub fn permutations(length: usize) -> Points {
    let mut all = vec![vec![]];
    for next in 0..length {
        let grow = |old: &Vec<i64>, at| [&old[..at], &[next as i64], &old[at..]].concat();
        all = all
            .iter()
            .flat_map(|old| (0..=next).map(move |at| grow(old, at)))
            .collect();
    }
    all
}

pub fn birkhoff(size: usize, scale: i64) -> Points {
    let row = |&one: &i64| (0..size as i64).map(move |column| scale * i64::from(column == one));
    permutations(size)
        .iter()
        .map(|ones| ones.iter().flat_map(row).collect())
        .collect()
}

/// A swap and a cycle.
pub fn symmetric_group(length: usize) -> Vec<Vec<usize>> {
    vec![
        [1, 0].into_iter().chain(2..length).collect(),
        (1..length).chain([0]).collect(),
    ]
}

/// Exponents in up to five variables; often degenerate, and often in a proper sublattice.
pub fn point_sets() -> impl Strategy<Value = Points> {
    use prop::collection::vec;
    (1..=4usize, 1..=4i64).prop_flat_map(|(length, top)| {
        let points = vec(vec(0..=top, length), 1..14);
        (points, prop::option::of(vec(0..3i64, length))).prop_map(|(mut points, weights)| {
            if let Some(weights) = weights {
                for point in &mut points {
                    point.push(point.iter().zip(&weights).map(|(x, w)| x * w).sum());
                    point[0] *= 2;
                }
            }
            points
        })
    })
}

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}
