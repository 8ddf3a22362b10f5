//! Convex hulls and lattice points.

use newton_oracle::engine::control::{Cancelled, Control};
use newton_oracle::engine::polytope::{
    IBig, Inequality, LATTICE_WORK, LatticeError, Polytope, PolytopeError,
};
use proptest::prelude::*;

use crate::catalogue::{Points, cases, cube, hull, point_sets, seeded};
use crate::oracle::{big, value};

fn count(polytope: &Polytope) -> u64 {
    polytope
        .count_lattice_points(LATTICE_WORK, &Control::default())
        .unwrap()
}

fn lattice_points(polytope: &Polytope) -> Points {
    polytope
        .lattice_points(100_000, LATTICE_WORK, &Control::default())
        .unwrap()
}

fn contains(polytope: &Polytope, point: &[i64]) -> bool {
    polytope
        .facets
        .iter()
        .all(|f| value(&f.normal, point) <= f.offset)
        && polytope
            .equations
            .iter()
            .all(|e| value(&e.normal, point) == e.offset)
}

#[test]
fn known_polytopes_have_their_counts() {
    for case in cases() {
        let polytope = hull(&case.vertices);
        let points = lattice_points(&polytope);
        assert_eq!(
            (
                polytope.dimension,
                polytope.facets.len(),
                count(&polytope),
                points.len() as u64
            ),
            (
                case.dimension,
                case.facet_count,
                case.lattice_point_count,
                case.lattice_point_count
            ),
            "{}",
            case.name
        );
        assert_eq!(polytope.vertices, case.vertices, "{}", case.name);
        assert_eq!(hull(&points), polytope, "{}", case.name);
    }
}

#[test]
fn normals_are_short_modulo_the_equations() {
    let triangle = hull(&[vec![4, 0, 0], vec![0, 4, 0], vec![0, 0, 4]]);
    let row = |normal: [i64; 3], offset: i64| Inequality {
        normal: big(&normal),
        offset: offset.into(),
    };
    assert_eq!(triangle.equations, [row([1, 1, 1], 4)]);
    assert_eq!(
        triangle.facets,
        [row([-1, 0, 0], 0), row([0, -1, 0], 0), row([0, 0, -1], 0)]
    );
}

#[test]
fn cyclic_polytopes_with_normals_past_128_bits_meet_the_upper_bound() {
    let moment = |t: i64| {
        (1..=6)
            .map(|power| t.pow(power) * 10i64.pow(6 - power) + t)
            .collect()
    };
    let mut points: Points = (1..=12).map(moment).collect();
    // A shift far smaller than the curve's bending keeps the faces and spoils all common factors.
    for (i, point) in points.iter_mut().enumerate() {
        for (j, entry) in point.iter_mut().enumerate() {
            *entry = *entry * 100_000 + ((i * i * 7 + j * j * j + i * j) % 5) as i64;
        }
    }
    let polytope = hull(&points);
    // 12 / (12 - 3) times (12 - 3 choose 3).
    assert_eq!((polytope.vertices.len(), polytope.facets.len()), (12, 112));
    assert!(
        polytope
            .facets
            .iter()
            .flat_map(|f| &f.normal)
            .any(|x| *x > IBig::ONE << 128)
    );
    for facet in &polytope.facets {
        assert_eq!(
            points
                .iter()
                .filter(|x| value(&facet.normal, x) == facet.offset)
                .count(),
            6
        );
    }
}

#[test]
fn a_thin_polytope_in_a_sublattice_is_counted_with_little_work() {
    let skew = |x: &Vec<i64>| {
        let (a, b, c) = (x[0], x[1], x[2]);
        let b = b + 1009 * a;
        let a = a + 997 * b;
        let c = c + 31 * a - 77 * b;
        vec![a + c, b, c, 5 * a + 3 * b + 1]
    };
    let polytope = hull(&cube(3, 6).iter().map(skew).collect::<Points>());
    assert_eq!(
        polytope.count_lattice_points(100_000, &Control::default()),
        Ok(343)
    );
}

#[test]
fn budgets_limits_and_cancelling_end_a_count() {
    let (control, polytope) = (Control::default(), hull(&cube(6, 1000)));
    assert_eq!(
        polytope.count_lattice_points(1_000_000, &control),
        Err(LatticeError::OverBudget)
    );
    assert_eq!(
        hull(&cube(2, 9999)).lattice_points(20_000, LATTICE_WORK, &control),
        Err(LatticeError::TooMany {
            count: 100_000_000,
            limit: 20_000
        })
    );
    control.cancel();
    assert_eq!(
        polytope.count_lattice_points(u64::MAX, &control),
        Err(Cancelled.into())
    );
}

#[test]
fn unusable_points_are_refused() {
    let refusal = |points: &[Vec<i64>]| Polytope::hull(points, &Control::default()).unwrap_err();
    assert_eq!(refusal(&[]), PolytopeError::NoPoints);
    assert!(matches!(
        refusal(&[vec![1], vec![1, 2]]),
        PolytopeError::WrongLength { .. }
    ));
    assert!(matches!(
        refusal(&[vec![i64::MIN], vec![1]]),
        PolytopeError::TooLarge { .. }
    ));
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn facets_bound_the_points_and_lattice_points_match_a_scan_of_the_box(points in point_sets()) {
        let polytope = hull(&points);
        prop_assert!(points.iter().all(|point| contains(&polytope, point)));
        for facet in &polytope.facets {
            let mut on_facet = points.clone();
            on_facet.retain(|point| value(&facet.normal, point) == facet.offset);
            prop_assert_eq!(hull(&on_facet).dimension + 1, polytope.dimension);
        }
        let mut scanned: Points = vec![vec![]];
        for i in 0..points[0].len() {
            let top = points.iter().map(|point| point[i]).max().unwrap();
            scanned = scanned.iter().flat_map(|x| (0..=top).map(move |y| [&x[..], &[y]].concat())).collect();
        }
        scanned.retain(|point| contains(&polytope, point));
        prop_assert_eq!(lattice_points(&polytope), scanned);
    }
}
