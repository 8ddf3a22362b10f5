//! Paths whose course is known in closed form.

use std::f64::consts::LN_2;
use std::sync::Arc;

use super::*;
use crate::engine::arith::C64;
use crate::engine::arith::big::Big;
use crate::engine::control::Control;
use crate::engine::system::graph::Graph;

/// x² - 2x + 1 = p, expanded, so that x = 1 ± √p loses a bit for each bit that p shrinks.
fn merging_roots() -> Tape {
    let mut graph = Graph::default();
    let (x, p, one) = (graph.input(0), graph.input(1), graph.integer(1));
    let (square, double) = (graph.mul(x, x), graph.add(x, x));
    let left = graph.sub(square, double);
    let right = graph.sub(p, one);
    let equation = graph.sub(left, right);
    Tape::new(
        &graph,
        &[equation],
        Shape {
            unknowns: 1,
            drives: 1,
            fixed: 0,
            rank: 1,
            wants_sensitivities: true,
        },
    )
}

/// From x = 1 + i, where p = -1.
fn path_with_rate(rate: f64, end: f64) -> Path {
    let drive = Drive {
        factor: Big::one().neg(),
        origin: C64::ZERO,
        rate: C64::new(rate, 0.0),
    };
    Path::new(
        vec![Big::from_c64(C64::new(1.0, 1.0))],
        Arc::new([drive]),
        Arc::new([]),
        end,
    )
}

fn track(paths: &mut [Path], settings: &TrackerSettings, control: &Control) {
    Tracker { settings, control }
        .track(&merging_roots(), paths)
        .unwrap();
}

#[test]
fn values_pass_the_range_of_doubles_in_few_steps() {
    let mut paths = [path_with_rate(1.0, 1e4)];
    track(&mut paths, &TrackerSettings::default(), &Control::default());
    let [path] = paths;
    assert_eq!(path.outcome, Outcome::Arrived);
    assert!((path.point[0].ln() - 5e3).abs() < 1e-8);
    assert!((path.rates[0] - 0.5).norm() < 1e-9);
    assert!((path.sensitivities[0].to_c64() - 0.5).norm() < 1e-9);
    assert!(
        path.work.steps < 30 && path.work.most_bits == 53,
        "{:?}",
        path.work
    );
}

#[test]
fn precision_goes_up_and_comes_down_again() {
    let mut paths = [path_with_rate(-1.0, 1000.0 * LN_2).with_accuracy(520)];
    track(&mut paths, &TrackerSettings::default(), &Control::default());
    assert_eq!(paths[0].outcome, Outcome::Arrived);
    assert!((paths[0].point[0].sub(&Big::one(), 2000).log2() + 500.0).abs() < 1e-6);
    assert!(paths[0].work.most_bits > 1000);

    let back = Drive {
        factor: Big::one().neg(),
        origin: C64::new(-paths[0].end, 0.0),
        rate: C64::ONE,
    };
    paths[0] = Path {
        drives: Arc::new([back]),
        time: 0.0,
        accuracy: 0,
        outcome: Outcome::Pending,
        ..paths[0].clone()
    };
    track(&mut paths, &TrackerSettings::default(), &Control::default());
    assert!((paths[0].point[0].to_c64() - C64::new(1.0, 1.0)).norm() < 1e-12);
    assert_eq!(paths[0].pace.rung, 0);
}

#[test]
fn limits_fail_a_path_with_their_reason() {
    let capped = TrackerSettings {
        max_precision_bits: Some(104),
        ..Default::default()
    };
    let short = TrackerSettings {
        max_steps: Some(5),
        max_step: Some(0.5),
        ..Default::default()
    };
    for (settings, failure) in [
        (capped, Failure::PrecisionLimit),
        (short, Failure::StepLimit),
    ] {
        let mut paths = [path_with_rate(-1.0, 400.0)];
        track(&mut paths, &settings, &Control::default());
        assert_eq!(paths[0].failure(), Some(failure));
    }
}

#[test]
fn a_start_off_the_solutions_is_refused() {
    let mut paths = [Path {
        point: vec![Big::from_c64(C64::new(5.0, 0.0))],
        ..path_with_rate(1.0, 1.0)
    }];
    track(&mut paths, &TrackerSettings::default(), &Control::default());
    assert_eq!(paths[0].failure(), Some(Failure::NoSolution));
}

#[test]
fn a_path_does_not_depend_on_lanes_neighbours_or_threads() {
    let fresh = || -> Vec<Path> {
        (0..40)
            .map(|k| path_with_rate(f64::from(k - 25) / 4.0, 40.0))
            .collect()
    };
    let (mut together, mut alone) = (fresh(), fresh());
    track(
        &mut together,
        &TrackerSettings::default(),
        &Control::default().with_threads(3),
    );
    for path in alone.chunks_mut(1) {
        track(
            path,
            &TrackerSettings::default(),
            &Control::default().without_lanes(),
        );
    }
    for (a, b) in together.iter().zip(&alone) {
        assert_eq!(
            (&a.point, &a.rates, &a.sensitivities, a.work),
            (&b.point, &b.rates, &b.sensitivities, b.work)
        );
    }
}
