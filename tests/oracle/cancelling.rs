//! Constants that are all units, and powers of sums of them, which can be tiny or huge.

use newton_oracle::engine::system::Source;

use crate::catalogue::exact_answer;
use crate::systems::{KnownHypersurface, mapped, zeros};
use crate::{ask, seeded, try_register};

fn check(
    source: Source,
    vertices: &[&[i64]],
    seeds: impl IntoIterator<Item = u64>,
    direction: &[i64],
) {
    let degree = vertices.iter().map(|it| it.iter().sum::<i64>()).max();
    let case = KnownHypersurface {
        name: String::new(),
        source,
        degree: degree.unwrap() as usize,
        vertices: vertices.iter().map(|vertex| vertex.to_vec()).collect(),
    };
    for seed in seeds {
        let hypersurface = try_register(&seeded(case.source.clone(), seed)).unwrap();
        let answer = ask(&hypersurface, direction).answer;
        assert_eq!(answer, exact_answer(&case, direction), "seed {seed}");
    }
}

#[test]
fn a_path_that_passes_close_by_infinity_has_not_arrived() {
    let source = zeros(&["x", "y"], &["(x-y)^30 + x^29 + 1"]);
    check(source, &[&[30, 0], &[0, 30], &[0, 0]], 1..=40, &[1, 0]);
}

#[test]
fn a_path_that_follows_a_low_term_while_higher_ones_cancel_has_not_arrived() {
    let names = ["a", "b", "x", "y", "z"];
    let source = zeros(&names, &["(x-y)^21 + 1 + x^20*z^2 + a"]);
    let vertices: [&[i64]; 5] = [
        &[0, 0, 21, 0, 0],
        &[0, 0, 0, 21, 0],
        &[0, 0, 20, 0, 2],
        &[1, 0, 0, 0, 0],
        &[0; 5],
    ];
    check(source, &vertices, [3859], &[-15, 18, 9, 10, -15]);
}

#[test]
fn a_face_that_nearly_vanishes_at_infinity_keeps_its_degree() {
    let source = zeros(&["x", "y", "z"], &["(x-y)^30 + x^29 + z*x^30 + 1"]);
    let vertices: [&[i64]; 4] = [&[30, 0, 1], &[30, 0, 0], &[0, 30, 0], &[0, 0, 0]];
    check(source, &vertices, 1..=40, &[0, 0, -1]);
}

#[test]
fn a_face_that_nearly_vanishes_at_the_base_point_keeps_its_level() {
    let source = mapped(zeros(&["u", "v"], &["1 - I*v - u"]), &["u^5", "v^5"]);
    check(source, &[&[5, 0], &[0, 5], &[0, 0]], [1583], &[-1, 0]);
}

/// The vertices follow from the orders of the coordinates at their zeros and at infinity.
#[test]
fn the_ends_of_an_edge_may_differ_by_a_power_of_two_as_high_as_the_degree_squared() {
    let map = ["u^7*(u-1)^6*(u+1)^7*(u-I)^9", "u^8*(u-1)^9*(u+1)^5*(u-I)^3"];
    let vertices: [&[i64]; 5] = [&[0, 29], &[3, 20], &[8, 13], &[16, 6], &[25, 0]];
    check(
        mapped(zeros(&["u"], &[]), &map),
        &vertices,
        55..=57,
        &[-2, -3],
    );
}
