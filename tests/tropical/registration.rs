//! What a variety keeps of its equations' solutions, and export and import.

use newton_oracle::engine::control::Control;
use newton_oracle::engine::limits::Limits;
use newton_oracle::engine::tropical::Variety;

use crate::systems::{mapped, variety, zeros};
use crate::{ask, register};

fn shape(variety: &Variety) -> Vec<(usize, usize)> {
    variety
        .components()
        .iter()
        .map(|component| (component.dimension, component.degree))
        .collect()
}

#[test]
fn each_component_counts_in_its_own_dimension() {
    let plane_and_line = register(
        zeros(&["x", "y", "z"], &["(z-2)*(x-y)^2", "(z-2)*(z-3*x)"]),
        1,
    );
    assert_eq!(shape(&plane_and_line), [(2, 1), (1, 1)]);
    let members =
        [[5, -3, 0], [1, 1, 1], [1, 1, 2]].map(|direction| ask(&plane_and_line, &direction).member);
    assert_eq!(members, [Some(true), Some(true), Some(false)]);
}

#[test]
fn an_image_inside_a_larger_one_is_no_component() {
    let source = |line: &str| {
        mapped(
            zeros(&["s", "t", "u"], &["u*(u-1)", "u*(s-3)"]),
            &["s", "t", line],
        )
    };
    assert_eq!(shape(&register(source("s*t+1"), 1)), [(2, 2)]);
    assert_eq!(shape(&register(source("s*t+1+u"), 1)), [(2, 2), (1, 1)]);
}

#[test]
fn a_variety_outside_the_torus_is_empty() {
    for (equations, cause) in [
        (["x*y", "x*(x-1)"], "coordinate hyperplane"),
        (["x*y-1", "x"], "no solution"),
    ] {
        let empty = register(zeros(&["x", "y"], &equations), 1);
        assert_eq!(
            (
                empty.dimension(),
                empty.degree(),
                ask(&empty, &[0, 0]).member
            ),
            (-1, 0, Some(false))
        );
        assert!(empty.warnings().last().unwrap().contains(cause));
    }
}

#[test]
fn every_direction_is_in_the_tropical_torus() {
    let torus = register(zeros(&["x", "y"], &[]), 1);
    assert_eq!(
        (torus.dimension(), ask(&torus, &[4, -7]).member),
        (2, Some(true))
    );
}

#[test]
fn the_lineality_of_a_grassmannian_is_found() {
    assert_eq!(
        register(variety("grassmannian-2-5").source, 1)
            .lineality()
            .len(),
        5
    );
}

#[test]
fn an_export_is_imported_whole_and_one_without_a_component_is_refused() {
    let curve = register(variety("cube-curve-j").source, 1);
    let import = |document| {
        Variety::import(
            &serde_json::from_value(document).unwrap(),
            &Limits::default(),
            &Control::default(),
        )
    };
    let mut document = serde_json::to_value(curve.export()).unwrap();
    assert_eq!(
        ask(&import(document.clone()).unwrap(), &[1, 1, 1]),
        ask(&curve, &[1, 1, 1])
    );
    document["seed"] = 2.into();
    assert_eq!(import(document.clone()).unwrap().degree(), 6);
    document["components"].as_array_mut().unwrap().pop();
    assert!(
        import(document)
            .unwrap_err()
            .to_string()
            .contains("it lacks")
    );
}
