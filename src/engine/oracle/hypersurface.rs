//! A registered hypersurface, ready for queries.

use serde::{Deserialize, Serialize};

use super::homotopy::Homotopy;
use super::line::Line;
use super::lineality::{Equation, Lineality};
use super::options::QueryOptions;
use super::report::Fate;
use super::witness_set::WitnessSet;
use crate::engine::arith::C64;
use crate::engine::control::{Cancelled, Control};
use crate::engine::track::Tracker;
use crate::engine::witness::Component;

/// The radius drawn round the targets when a query names none, against their spacing.
const DRAWN_EPSILON: f64 = 0.05;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ComponentInfo {
    pub degree: usize,
    pub fiber_dimension: usize,
}

#[derive(Debug)]
pub struct Hypersurface {
    pub(super) document: WitnessSet,
    /// All but the coordinate hyperplanes.
    pub(super) components: Vec<Component>,
    pub(super) homotopy: Homotopy,
    pub(super) lineality: Lineality,
    pub(super) radius: f64,
    pub(super) spacing: f64,
}

impl Hypersurface {
    pub fn export(&self) -> WitnessSet {
        self.document.clone()
    }

    pub fn coordinates(&self) -> &[String] {
        &self.document.coordinates
    }

    pub fn degree(&self) -> usize {
        self.components
            .iter()
            .map(|component| component.points.len())
            .sum::<usize>()
            + self.document.hyperplanes.len()
    }

    pub fn components(&self) -> Vec<ComponentInfo> {
        let tracked = self.components.iter().map(|component| ComponentInfo {
            degree: component.points.len(),
            fiber_dimension: component.fiber_dimension(),
        });
        tracked
            .chain(
                self.document
                    .hyperplane_fibers
                    .iter()
                    .map(|&fiber_dimension| ComponentInfo {
                        degree: 1,
                        fiber_dimension,
                    }),
            )
            .collect()
    }

    pub fn warnings(&self) -> &[String] {
        &self.document.warnings
    }

    pub fn trace_residual(&self) -> f64 {
        self.components
            .iter()
            .map(|component| component.trace_residual)
            .fold(0.0, f64::max)
    }

    pub fn line(&self) -> Line {
        let Homotopy {
            line, prescribed, ..
        } = &self.homotopy;
        let a = prescribed.as_ref().unwrap_or(&line.a).clone();
        Line {
            b: a.iter()
                .zip(&line.targets)
                .map(|(a, target)| a * target)
                .collect(),
            a,
            targets: line.targets.clone(),
        }
    }

    pub fn polytope_dimension(&self) -> usize {
        self.coordinates().len() - self.polytope_equations().len()
    }

    pub fn polytope_equations(&self) -> &[Equation] {
        &self.lineality.equations
    }

    pub(super) fn epsilon(&self, options: &QueryOptions) -> f64 {
        options.epsilon.unwrap_or(DRAWN_EPSILON * self.spacing)
    }

    /// Where the paths are when none moves.
    pub(super) fn resting_places(&self, control: &Control) -> Result<Vec<(Fate, C64)>, Cancelled> {
        let targets = &self.homotopy.line.targets;
        let start = self.homotopy.start(
            0,
            Tracker {
                settings: &self.document.tracker.plain(),
                control,
            },
        )?;
        let tracked = start
            .iter()
            .flat_map(|start| start.positions(&self.homotopy.line))
            .map(|position| (Fate::Elsewhere, position));
        Ok(tracked
            .chain(
                self.document
                    .hyperplanes
                    .iter()
                    .map(|&i| (Fate::Target(i), targets[i])),
            )
            .collect())
    }
}
