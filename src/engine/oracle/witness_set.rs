//! The document that a hypersurface is stored and exported as, and opening it again.

use serde::{Deserialize, Serialize};

use super::homotopy::Homotopy;
use super::hypersurface::Hypersurface;
use super::line::{GeneralLine, LineChoice};
use super::lineality::{Equation, Lineality};
use super::register::{RegisterError, Registration};
use crate::engine::arith::C64;
use crate::engine::control::Control;
use crate::engine::limits::Limits;
use crate::engine::system::Source;
use crate::engine::track::{Tracker, TrackerSettings};
use crate::engine::witness::{Component, PointIndex, Scale, Section, Slice, StoredComponent};

pub(super) const FORMAT: u32 = 1;
/// An imported point must have this many correct bits.
const IMPORT_BITS: u32 = 32;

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

fn flawed(field: &str, message: impl std::fmt::Display) -> RegisterError {
    RegisterError::Invalid {
        pointer: format!("/witness_set{field}"),
        message: format!("the witness set is not valid: {message}"),
    }
}

impl WitnessSet {
    pub fn seed(&self) -> u64 {
        self.seed
    }

    pub fn source(&self) -> &Source {
        &self.system
    }

    fn open_components(&self) -> Result<Vec<Component>, RegisterError> {
        if self.format != FORMAT {
            return Err(flawed(
                "/format",
                format_args!(
                    "it has format {}, and this version reads format {FORMAT}",
                    self.format
                ),
            ));
        }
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
            return Err(flawed(
                "/coordinates",
                "its parts disagree on the number of coordinates",
            ));
        }
        let mut components: Vec<Component> = Vec::new();
        for (index, stored) in self.components.iter().enumerate() {
            let mut component = stored.open(n).map_err(|message| {
                flawed(
                    &format!("/components/{index}"),
                    format_args!("in component {}, {message}", index + 1),
                )
            })?;
            if index > 0 && stored.has_incidence_of(&self.components[index - 1]) {
                component.incidence = components[index - 1].incidence.clone();
            }
            components.push(component);
        }
        Ok(components)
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
        let in_document = |error: RegisterError| match error {
            RegisterError::Source(_) | RegisterError::Invalid { .. } => flawed("", error),
            other => other,
        };
        if registration.validate(limits).map_err(in_document)? != document.coordinates {
            return Err(flawed(
                "/coordinates",
                "its coordinates are not those of its system",
            ));
        }
        if !line.is_sound_for(&registration.line) {
            return Err(flawed(
                "/line",
                "its line is not one that its `line_choice` can give",
            ));
        }
        let computed =
            Self::register_on(&registration, Some(line), limits, control).map_err(in_document)?;
        if (
            &computed.document.hyperplanes,
            computed.polytope_equations(),
        ) != (&document.hyperplanes, &document.polytope_equations[..])
        {
            return Err(flawed(
                "",
                "its hyperplanes or its polytope's equations are not those of its system",
            ));
        }
        computed.verify_points(&given, control)?;
        Ok(computed)
    }

    fn verify_points(&self, given: &[Component], control: &Control) -> Result<(), RegisterError> {
        let line = &self.homotopy.line;
        let mut index = PointIndex::new(IMPORT_BITS);
        let mut missing = vec![0i64; self.degree()];
        for component in &self.components {
            component
                .points
                .iter()
                .for_each(|point| missing[index.insert(component.incidence.image(point)).0] += 1);
        }
        for (number, component) in given.iter().enumerate() {
            let pointer = format!("/components/{number}");
            if component.dimension + 1 != line.a.len()
                || self
                    .components
                    .iter()
                    .all(|own| own.incidence.hidden.len() < component.incidence.hidden.len() / 2)
            {
                return Err(flawed(
                    &pointer,
                    format_args!(
                        "component {} does not have the shape of any of its system's",
                        number + 1
                    ),
                ));
            }
            let section = Section::new(
                component.incidence.clone(),
                Slice::line(&line.a, &line.targets),
                false,
            );
            let mut paths: Vec<_> = component
                .points
                .iter()
                .map(|point| section.refinement(point.clone(), IMPORT_BITS + 8))
                .collect();
            Tracker {
                settings: &self.plain_settings(),
                control,
            }
            .track(&section.tape, &mut paths)?;
            for (place, (point, path)) in component.points.iter().zip(&paths).enumerate() {
                let solves = path.failure().is_none()
                    && point
                        .iter()
                        .zip(&path.point)
                        .all(|(given, refined)| given.agrees(refined, IMPORT_BITS));
                let known = index
                    .find(component.incidence.image(point))
                    .filter(|&known| solves && missing[known] > 0);
                let message = format_args!(
                    "point {} of component {} is repeated, or is not where the hypersurface meets the line",
                    place + 1,
                    number + 1
                );
                missing[known
                    .ok_or_else(|| flawed(&format!("{pointer}/points/{place}"), message))?] -= 1;
            }
        }
        match missing.iter().sum::<i64>() {
            0 => Ok(()),
            count => Err(flawed(
                "/components",
                format_args!(
                    "it lacks {count} of the {} points on the line",
                    self.degree()
                ),
            )),
        }
    }
}
