//! What the modules above the oracle may see of a witness set.

use super::hypersurface::Hypersurface;
use crate::engine::arith::C64;
use crate::engine::system::Source;
use crate::engine::track::TrackerSettings;
use crate::engine::witness::{Component, Scale, Slice};

pub struct WitnessView<'h> {
    pub source: &'h Source,
    /// Whether only one component of X was taken. It may need irrational coefficients.
    pub is_one_component: bool,
    /// All but the coordinate hyperplanes.
    pub components: &'h [Component],
    /// The coordinates whose hyperplanes are components.
    pub hyperplanes: &'h [usize],
    /// The line that the points lie on, and its direction.
    pub line: Slice,
    pub direction: &'h [C64],
    pub scale: Scale,
    pub settings: TrackerSettings,
    pub seed: u64,
}

impl Hypersurface {
    pub fn witness_view(&self) -> WitnessView<'_> {
        let document = &self.document;
        WitnessView {
            source: &document.system,
            is_one_component: document.point.is_some(),
            components: &self.components,
            hyperplanes: &document.hyperplanes,
            line: Slice::line(&document.line.a, &document.line.targets),
            direction: &document.line.a,
            scale: document.scale,
            settings: self.document.tracker.plain(),
            seed: document.seed,
        }
    }
}
