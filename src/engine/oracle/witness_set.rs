//! The document that a hypersurface is stored and exported as, and opening it again.

use serde::{Deserialize, Serialize};

use super::homotopy::Homotopy;
use super::hypersurface::Hypersurface;
use super::line::{GeneralLine, LineChoice};
use super::lineality::{Equation, Lineality};
use super::register::{RegisterError, Registration};
use super::verify::{open_components, verify_points};
use crate::engine::arith::C64;
use crate::engine::control::Control;
use crate::engine::limits::Limits;
use crate::engine::system::Source;
use crate::engine::track::{Tracker, TrackerSettings};
use crate::engine::witness::{Component, Scale, Slice, StoredComponent};

pub(super) const FORMAT: u32 = 1;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WitnessSet {
    pub(super) format: u32,
    pub(super) system: Source,
    pub(super) point: Option<Vec<C64>>,
    pub(super) line_choice: LineChoice,
    pub(super) tracker: TrackerSettings,
    pub(super) seed: u64,
    pub(super) coordinates: Vec<String>,
    /// The line that the points lie on.
    pub(super) line: GeneralLine,
    pub(super) components: Vec<StoredComponent>,
    /// The coordinates whose hyperplanes are components, and the dimensions of their fibres.
    pub(super) hyperplanes: Vec<usize>,
    pub(super) hyperplane_fibers: Vec<usize>,
    pub(super) polytope_equations: Vec<Equation>,
    pub(super) scale: Scale,
    pub(super) warnings: Vec<String>,
}

impl WitnessSet {
    pub fn seed(&self) -> u64 {
        self.seed
    }

    pub fn source(&self) -> &Source {
        &self.system
    }

    fn open_components(&self) -> Result<Vec<Component>, RegisterError> {
        let n = self.coordinates.len();
        let has_lengths = [self.line.a.len(), self.line.targets.len()]
            .into_iter()
            .chain(
                self.polytope_equations
                    .iter()
                    .map(|equation| equation.normal.len()),
            )
            .all(|length| length == n);
        if !has_lengths || n == 0 || self.hyperplanes.iter().any(|&i| i >= n) {
            return Err(RegisterError::flawed(
                "/coordinates",
                "its parts disagree on the number of coordinates",
            ));
        }
        open_components((self.format, FORMAT), &self.components, n)
    }
}

impl Hypersurface {
    /// Opens a document that we wrote ourselves.
    pub fn restore(document: &WitnessSet) -> Result<Self, RegisterError> {
        let components = document.open_components()?;
        let prescribed = if let LineChoice::Points { a, .. } = &document.line_choice {
            Some(a.clone())
        } else {
            None
        };
        Ok(Self {
            homotopy: Homotopy::new(
                &components,
                document.line.clone(),
                prescribed,
                document.seed,
            ),
            components,
            lineality: Lineality::new(
                document.polytope_equations.clone(),
                document.coordinates.len(),
            ),
            radius: document.line.radius(),
            spacing: document.line.spacing(),
            document: document.clone(),
        })
    }

    /// Opens a document from elsewhere. No test of its points can show that a whole component is
    /// missing, so the witness set is computed again on the document's line, and must be the same.
    pub fn import(
        document: &WitnessSet,
        limits: &Limits,
        control: &Control,
    ) -> Result<Self, RegisterError> {
        let given = document.open_components()?;
        let WitnessSet {
            system,
            point,
            line_choice,
            tracker,
            seed,
            line,
            ..
        } = document.clone();
        let registration = Registration {
            source: system,
            point,
            line: line_choice,
            tracker: tracker.within(limits),
            seed,
        };
        if registration
            .validate(limits)
            .map_err(RegisterError::in_document)?
            != document.coordinates
        {
            return Err(RegisterError::flawed(
                "/coordinates",
                "its coordinates are not those of its system",
            ));
        }
        if !line.is_sound_for(&registration.line) {
            return Err(RegisterError::flawed(
                "/line",
                "its line is not one that its `line_choice` can give",
            ));
        }
        let computed = Self::register_on(&registration, Some(line), limits, control)
            .map_err(RegisterError::in_document)?;
        if (
            &computed.document.hyperplanes,
            computed.polytope_equations(),
        ) != (&document.hyperplanes, &document.polytope_equations[..])
        {
            return Err(RegisterError::flawed(
                "",
                "its hyperplanes or its polytope's equations are not those of its system",
            ));
        }
        let line = &computed.homotopy.line;
        let tracker = Tracker {
            settings: &computed.document.tracker.plain(),
            control,
        };
        verify_points(
            &computed.components,
            &given,
            |_| Slice::line(&line.a, &line.targets),
            tracker,
        )?;
        Ok(computed)
    }
}
