//! Each option has its effect, and none makes an answer wrong.

use newton_oracle::engine::oracle::{Fate, Kind, QueryOptions, Reason, Registration, Report};
use newton_oracle::engine::track::TrackerSettings;

use crate::catalogue::exact_answer;
use crate::systems::hypersurface;
use crate::{ask, ask_with, register, seeded, try_register};

fn sextic(change: impl FnOnce(&mut QueryOptions)) -> Report {
    let mut options = QueryOptions::default();
    change(&mut options);
    options.validate().unwrap();
    ask_with(&register("plane-sextic"), &[3, 2], &options)
}

fn assert_right(report: &Report) {
    assert_eq!(report.answer.beta, Some(vec![2, 4, 0]));
}

#[test]
fn certainty_asks_for_more_digits_and_tracks_further() {
    let (plain, certain) = (
        sextic(|_| {}),
        sextic(|options| options.certainty = Some(120)),
    );
    assert_right(&certain);
    assert!(plain.summary.evidence.digits_required < 60.0);
    assert!(certain.summary.evidence.digits >= 120.0);
    assert!(certain.summary.log_t > plain.summary.log_t);
}

#[test]
fn epsilon_brings_every_path_that_near_to_its_target() {
    let farthest = |report: &Report| {
        report
            .summary
            .paths
            .iter()
            .filter_map(|path| path.log10_offset)
            .fold(f64::MIN, f64::max)
    };
    let tight = sextic(|options| options.epsilon = Some(1e-200));
    assert_right(&tight);
    assert!(farthest(&sextic(|_| {})) > -200.0 && farthest(&tight) <= -200.0);
    assert!(
        tight
            .summary
            .paths
            .iter()
            .all(|path| matches!(path.fate, Fate::Target(_)))
    );
}

#[test]
fn min_tracks_delays_the_verdict() {
    let report = sextic(|options| options.min_tracks = Some(30));
    assert_right(&report);
    assert_eq!(report.summary.checkpoints, 30);
}

#[test]
fn max_tracks_ends_in_undecided() {
    let report =
        sextic(|options| (options.max_tracks, options.step_resolution) = (Some(3), Some(1.1)));
    assert_eq!(
        (report.answer.kind, report.answer.reason),
        (Kind::Undecided, Some(Reason::MaxTracks))
    );
    assert_eq!(report.summary.checkpoints, 3);
}

#[test]
fn step_resolution_spaces_the_checkpoints() {
    let report = sextic(|options| options.step_resolution = Some(2.0));
    assert_right(&report);
    let expected = f64::from(report.summary.checkpoints) * 2f64.ln();
    assert!((report.summary.log_t - expected).abs() < 1e-9);
}

#[test]
fn break_ties_gives_a_vertex_of_the_face() {
    let options = QueryOptions {
        break_ties: true,
        ..QueryOptions::default()
    };
    let sextic = register("plane-sextic");
    let edge = ask_with(&sextic, &[2, 1], &options).answer;
    assert_eq!(edge.kind, Kind::Face);
    assert!([vec![2, 4], vec![4, 0]].contains(&edge.vertex.unwrap()));
    let any = ask_with(&sextic, &[0, 0], &options).answer.vertex.unwrap();
    assert!(
        hypersurface("plane-sextic")
            .vertices
            .contains(&any.into_iter().map(i64::from).collect())
    );
}

#[test]
fn the_loosest_options_are_not_fooled_by_a_dominant_term() {
    let loose = QueryOptions {
        certainty: Some(1),
        epsilon: Some(1e6),
        min_tracks: Some(0),
        step_resolution: Some(1.5),
        ..QueryOptions::default()
    };
    for name in ["dominant-interior", "coefficients-1e20"] {
        let (case, registered) = (hypersurface(name), register(name));
        for sign in [1, -1] {
            let direction: Vec<i64> = (1..=case.vertices[0].len() as i64)
                .map(|entry| sign * entry)
                .collect();
            assert_eq!(
                ask_with(&registered, &direction, &loose).answer,
                exact_answer(&case, &direction)
            );
        }
    }
}

#[test]
fn a_tracker_held_back_gives_a_reason_and_no_answer() {
    let with = |name: &str, tracker: TrackerSettings| {
        try_register(&Registration {
            tracker,
            ..seeded(hypersurface(name).source, 1)
        })
        .unwrap()
    };
    let few_steps = with(
        "plane-sextic",
        TrackerSettings {
            max_steps: Some(2),
            ..TrackerSettings::default()
        },
    );
    assert_eq!(
        ask(&few_steps, &[3, 2]).answer.reason,
        Some(Reason::StepLimit)
    );
    let few_bits = with(
        "four-bar-coupler",
        TrackerSettings {
            max_precision_bits: Some(53),
            ..TrackerSettings::default()
        },
    );
    let answer = ask(&few_bits, &[1, 1]).answer;
    assert_eq!(
        (answer.kind, answer.reason),
        (Kind::Undecided, Some(Reason::PrecisionLimit))
    );
}
