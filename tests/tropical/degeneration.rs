//! Membership by degeneration: its verdicts, its evidence and its options.

use newton_oracle::engine::control::Control;
use newton_oracle::engine::limits::Limits;
use newton_oracle::engine::oracle::{Direction, Fate, QueryOptions, Reason};
use newton_oracle::engine::track::TrackerSettings;
use newton_oracle::engine::tropical::{Variety, VarietyRegistration};

use crate::systems::{directions, varieties, variety, zeros};
use crate::{ask, ask_with, register};

#[test]
fn the_catalogue_is_answered_exactly() {
    for (seed, case) in (0..).zip(varieties()) {
        let variety = register(case.source, seed);
        assert_eq!(
            (variety.dimension(), variety.degree()),
            (case.dimension, case.degree),
            "{}",
            case.name
        );
        for (rows, member) in [(case.members, true), (case.others, false)] {
            let answers = variety
                .degenerate(
                    &directions(&rows),
                    &QueryOptions::default(),
                    &Control::default(),
                )
                .unwrap();
            for (row, answer) in rows.iter().zip(answers) {
                assert_eq!(answer.member, Some(member), "{} at {row:?}", case.name);
                assert_eq!(answer.initial_point.is_some(), member);
            }
        }
    }
}

#[test]
fn a_member_comes_with_a_point_of_the_initial_variety() {
    let curve = register(
        zeros(&["x", "y"], &["x^2*y - 3*x*y^2 + 5*y^3 + x*y + 1"]),
        1,
    );
    let membership = ask(&curve, &[1, 1]);
    let point = membership.initial_point.unwrap();
    let [x, y] = point.coordinates[..] else {
        panic!()
    };
    assert_eq!(membership.paths_in_torus, 2);
    assert!((x * x - 3.0 * x * y + 5.0 * y * y).norm() < 1e-8 && point.error < 1e-8);
}

#[test]
fn a_tiny_coefficient_is_waited_for() {
    let line = register(
        zeros(
            &["x", "y", "z"],
            &["x + y + 1e-30*z + 1", "x + y + 2e-30*z + 1e-30*x - 3"],
        ),
        1,
    );
    let parabola = register(zeros(&["x", "y"], &["1e-40*x^2 + x - y"]), 1);
    assert_eq!(ask(&parabola, &[1, 1]).member, Some(false));
    assert_eq!(ask(&parabola, &[1, 2]).member, Some(true));
    assert_eq!(ask(&line, &[1, 1, 0]).member, Some(false));
    assert_eq!(ask(&line, &[1, 1, 1]).member, Some(true));
}

#[test]
fn the_options_apply() {
    let curve = register(variety("cube-curve-i").source, 1);
    let with = |change: fn(&mut QueryOptions)| {
        let mut options = QueryOptions::default();
        change(&mut options);
        ask_with(&curve, &[1, 1, 1], &options)
    };
    assert!(
        with(|options| options.certainty = Some(90))
            .summary
            .evidence
            .digits
            >= 90.0
    );
    assert!(
        with(|options| options.epsilon = Some(1e-99))
            .summary
            .paths
            .iter()
            .all(|path| path.log10_offset.unwrap().abs() >= 99.0)
    );
    assert!(
        with(|options| options.min_tracks = Some(9))
            .summary
            .checkpoints
            >= 9
    );
    let cut_short =
        with(|options| (options.max_tracks, options.step_resolution) = (Some(2), Some(1.5)));
    assert_eq!(
        (cut_short.member, cut_short.reason),
        (None, Some(Reason::MaxTracks))
    );
    assert!((cut_short.summary.log_t - 2.0 * 1.5f64.ln()).abs() < 1e-12);
}

#[test]
fn a_failed_path_is_not_a_no() {
    let tracker = TrackerSettings {
        max_steps: Some(2),
        ..TrackerSettings::default()
    };
    let registration = VarietyRegistration {
        source: variety("cube-curve-i").source,
        tracker,
        seed: 1,
    };
    let curve = Variety::register(&registration, &Limits::default(), &Control::default()).unwrap();
    let membership = ask(&curve, &[1, 1, 1]);
    assert_eq!(
        (membership.member, membership.reason),
        (None, Some(Reason::StepLimit))
    );
}

#[test]
fn recorded_paths_end_where_their_fates_say() {
    let (curve, direction) = (
        register(variety("cube-curve-i").source, 1),
        Direction::from_integers(&[1, 1, -1]),
    );
    let drawn = curve
        .paths(&direction, &QueryOptions::default(), 0, &Control::default())
        .unwrap();
    assert_eq!(
        drawn
            .paths
            .iter()
            .filter(|path| path.fate == Fate::Elsewhere)
            .count(),
        ask(&curve, &[1, 1, -1]).paths_in_torus
    );
    for path in &drawn.paths {
        let end = path.samples.last().unwrap().s;
        match path.fate {
            Fate::Target(i) => assert!((end - drawn.targets[i]).norm() < 1e-6),
            fate => assert_eq!(end.norm() > 1e6, fate == Fate::Infinity),
        }
    }
}
