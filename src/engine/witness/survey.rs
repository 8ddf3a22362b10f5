//! What one attempt at a witness set shares: randomness, accuracies and the budget of paths.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::model::Model;
use crate::engine::arith::big::Big;
use crate::engine::arith::random::Random;
use crate::engine::arith::twin::{Twin, Twins};
use crate::engine::control::{Cancelled, Control};
use crate::engine::limits::{LimitExceeded, Limits};
use crate::engine::system::System;
use crate::engine::system::graph::{Graph, Node};
use crate::engine::system::height::heights;
use crate::engine::track::{Observer, Path, Shape, Tape, Tracker, TrackerSettings};

const ATTEMPTS: u32 = 3;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum WitnessError {
    /// The user's point cannot be used.
    #[error("{0}")]
    Point(String),
    #[error(transparent)]
    Limit(#[from] LimitExceeded),
    /// Another attempt may succeed.
    #[error("{0}")]
    Numerical(String),
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

/// The size of the input, in bits, as far as it can hide something small.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Scale {
    /// The greatest height of the constants in one polynomial, and the sum over all of them.
    pub height: u32,
    pub total_height: u32,
    /// What collecting like terms can add to a height.
    pub terms: u32,
    /// The highest degree of a polynomial. A power of a moderate number is small too.
    pub degree: u32,
    /// Whether the image is X itself, so that no elimination multiplies the heights.
    pub is_direct: bool,
}

impl Scale {
    /// A quantity at a general point that vanishes to this many bits is taken to be zero.
    pub fn fine_bits(self) -> u32 {
        let spread = if self.is_direct {
            self.height
        } else {
            self.total_height.saturating_mul(self.degree.min(8))
        };
        (64 + 3 * self.degree).saturating_add(spread.saturating_mul(2))
    }

    /// The bend of a point at a distance R, which the constants bound, can be R^(-2 degree).
    fn trace_bits(self) -> u32 {
        (2 * self.height + 3)
            .saturating_mul(self.degree)
            .saturating_add(64)
    }

    fn of(model: &Model) -> Self {
        let roots = [model.equations.clone(), model.map_nodes()].concat();
        let (heights, degrees) = (heights(&model.graph, &roots), model.graph.degrees());
        let is_identity = model.map.len() == model.unknowns.len()
            && model
                .map
                .iter()
                .all(|&ratio| model.plain_unknown(ratio).is_some());
        Self {
            height: heights
                .iter()
                .map(|height| height.constants)
                .fold(0.0, f64::max)
                .ceil() as u32,
            total_height: heights
                .iter()
                .map(|height| height.constants)
                .sum::<f64>()
                .ceil() as u32,
            terms: heights
                .iter()
                .map(|height| height.terms)
                .fold(0.0, f64::max)
                .ceil() as u32,
            degree: roots
                .iter()
                .map(|root| degrees[root.index()])
                .max()
                .unwrap_or(0)
                .min(1 << 24) as u32,
            is_direct: is_identity && model.equations.len() == 1,
        }
    }
}

/// Correct bits asked of points, for four purposes.
#[derive(Clone, Copy, Debug)]
pub struct Accuracy {
    /// To tell two points apart.
    pub identity: u32,
    /// To tell what vanishes at the end of a path, where bits are dear.
    pub endpoint: u32,
    /// For ranks at regular points, where they are cheap.
    pub fine: u32,
    /// For the trace test, where that needs more.
    trace: Option<u32>,
    /// The most that the tracker can give.
    pub(super) tracked: u32,
}

impl Accuracy {
    fn new(scale: Scale, attempt: u32, settings: &TrackerSettings) -> Self {
        let tracked = settings.precision_limit() / 2;
        let bits = |wanted: u32| wanted.saturating_mul(1 << attempt).min(tracked);
        let endpoint = bits(44 + 2 * scale.height + scale.degree / 2);
        Self {
            identity: bits(30 + scale.height + scale.degree / 2),
            endpoint,
            fine: bits(scale.fine_bits()).max(endpoint),
            trace: Some(bits(scale.trace_bits()).max(scale.trace_bits())),
            tracked,
        }
    }

    pub fn trace(self) -> u32 {
        self.trace.unwrap_or(0).max(self.fine)
    }

    /// For when no point can be missing, so that the trace test only groups them.
    pub fn relax_trace(&mut self) {
        self.trace = None;
    }
}

pub struct Survey<'a> {
    pub random: Random,
    pub scale: Scale,
    pub accuracy: Accuracy,
    pub limits: &'a Limits,
    pub(super) seed: u64,
    pub(super) attempt: u32,
    pub(super) original: &'a Model,
    pub(super) model: &'a Model,
    /// Whether X, as written, has a repeated component, and one on which a denominator vanishes.
    pub(super) is_non_reduced: bool,
    pub(super) has_poles: bool,
    settings: TrackerSettings,
    control: &'a Control,
    paths: u64,
}

impl Survey<'_> {
    /// Runs `work`, and after a numerical failure again with other random choices and more bits.
    pub fn run<R, E: From<WitnessError>>(
        system: &System,
        seed: u64,
        limits: &Limits,
        control: &Control,
        mut work: impl FnMut(&mut Survey<'_>) -> Result<Result<R, E>, WitnessError>,
    ) -> Result<R, E> {
        let original = Model::new(system);
        let model = original.clone().with_graphs_substituted(true);
        let scale = Scale::of(&model);
        let settings = TrackerSettings::default().within(limits);
        let needed = 104 + 4 * u64::from(scale.height);
        LimitExceeded::check(
            "the precision that the constants call for, in bits,",
            needed,
            settings.precision_limit().into(),
            "--max-precision-bits",
        )
        .map_err(WitnessError::from)?;
        let mut paths = 0;
        for attempt in 0.. {
            let accuracy = Accuracy::new(scale, attempt, &settings);
            let random = Random::new(seed, 100 + u64::from(attempt));
            let mut survey = Survey {
                random,
                scale,
                accuracy,
                limits,
                seed,
                attempt,
                original: &original,
                model: &model,
                is_non_reduced: original.had_repeated_factor,
                has_poles: false,
                settings: settings.clone(),
                control,
                paths,
            };
            match work(&mut survey) {
                Ok(result) => return result,
                Err(WitnessError::Numerical(_)) if attempt + 1 < ATTEMPTS => paths = survey.paths,
                Err(error) => return Err(error.into()),
            }
        }
        unreachable!("the last attempt returns")
    }

    /// Prepares for the image under a further map of this degree.
    pub fn compose(&mut self, degree: u32) {
        self.scale.degree = self.scale.degree.max(degree);
        self.scale.is_direct = false;
        self.accuracy = Accuracy::new(self.scale, self.attempt, &self.settings);
    }

    /// What was set aside on the way from the equations to the sheets.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let warnings = [
            (
                self.is_non_reduced,
                "The equations are not reduced; each component counts once.",
            ),
            (
                self.has_poles,
                "Dropped the solutions on which a denominator vanishes.",
            ),
        ];
        warnings
            .into_iter()
            .filter(|(applies, _)| *applies)
            .map(|(_, text)| text.into())
    }

    pub fn tracker(&self) -> Tracker<'_> {
        Tracker {
            settings: &self.settings,
            control: self.control,
        }
    }

    /// Fails before the paths are made if there would be too many.
    pub fn reserve(&self, paths: u64) -> Result<(), WitnessError> {
        let total = self.paths.saturating_add(paths);
        Ok(LimitExceeded::check(
            "the number of paths in this registration",
            total,
            self.limits.max_paths,
            "--max-paths",
        )?)
    }

    pub fn track(&mut self, tape: &Tape, paths: &mut [Path]) -> Result<(), WitnessError> {
        self.observe(tape, paths, &|_| false)
    }

    pub fn observe(
        &mut self,
        tape: &Tape,
        paths: &mut [Path],
        observer: Observer<'_>,
    ) -> Result<(), WitnessError> {
        self.reserve(paths.len() as u64)?;
        self.paths += paths.len() as u64;
        Ok(self.tracker().observe(tape, paths, observer)?)
    }

    /// Tracks paths none of which may fail; `what` says what they were for.
    pub fn track_all(
        &mut self,
        tape: &Tape,
        paths: &mut [Path],
        what: &str,
    ) -> Result<(), WitnessError> {
        self.track(tape, paths)?;
        all_arrived(paths, what)
    }

    /// Newton's method on equations whose Jacobian has this rank. None where it fails.
    pub(super) fn refine(
        &mut self,
        graph: &Graph,
        equations: &[Node],
        rank: usize,
        points: Vec<Vec<Big>>,
        accuracy: u32,
    ) -> Result<Vec<Option<Vec<Twin>>>, WitnessError> {
        let mut paths: Vec<Path> = points
            .into_iter()
            .map(|point| Path::new(point, Arc::new([]), Arc::new([]), 0.0).with_accuracy(accuracy))
            .collect();
        if let Some(first) = paths.first().filter(|_| rank > 0) {
            let shape = Shape {
                unknowns: first.point.len(),
                drives: 0,
                fixed: 0,
                rank,
                wants_sensitivities: false,
            };
            self.track(&Tape::new(graph, equations, shape), &mut paths)?;
        }
        Ok(paths
            .iter()
            .map(|path| {
                path.failure()
                    .is_none()
                    .then(|| self.measured(&path.point, accuracy))
            })
            .collect())
    }

    pub(super) fn measured(&mut self, point: &[Big], accuracy: u32) -> Vec<Twin> {
        point
            .iter()
            .map(|value| Twin::measured(value, accuracy, &mut self.random))
            .collect()
    }

    pub(super) fn check(&self) -> Result<(), Cancelled> {
        self.control.check()
    }
}

/// Arithmetic that adds no error to data with this accuracy.
pub fn twins_for(accuracy: u32) -> Twins {
    Twins {
        bits: accuracy + 48,
    }
}

pub fn all_arrived(paths: &[Path], what: &str) -> Result<(), WitnessError> {
    match paths.iter().find_map(Path::failure) {
        Some(failure) => Err(WitnessError::Numerical(format!(
            "a path {failure} while {what}"
        ))),
        None => Ok(()),
    }
}
