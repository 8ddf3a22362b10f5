//! From a request, or an exported witness set, to a variety.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::variety::{FORMAT, Flag, Variety, VarietyWitnessSet};
use crate::engine::arith::random::Random;
use crate::engine::control::Control;
use crate::engine::limits::{LimitExceeded, Limits};
use crate::engine::oracle::{RegisterError, Registration, integer_kernel, verify_points};
use crate::engine::system::{Source, System};
use crate::engine::track::{Tracker, TrackerSettings};
use crate::engine::witness::{Component, Sheet, StoredComponent, Survey, WitnessError};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct VarietyRegistration {
    pub source: Source,
    pub tracker: TrackerSettings,
    pub seed: u64,
}

impl VarietyRegistration {
    /// All that can be checked without tracking. Returns the names of the coordinates.
    pub fn validate(&self, limits: &Limits) -> Result<Vec<String>, RegisterError> {
        Ok(self.compile(limits)?.coordinates)
    }

    pub(super) fn compile(&self, limits: &Limits) -> Result<System, RegisterError> {
        self.for_hypersurface().compile(limits)
    }

    pub(super) fn for_hypersurface(&self) -> Registration {
        Registration {
            source: self.source.clone(),
            tracker: self.tracker.clone(),
            seed: self.seed,
            ..Registration::default()
        }
    }
}

impl VarietyWitnessSet {
    pub(super) fn registration(&self, limits: &Limits) -> VarietyRegistration {
        VarietyRegistration {
            source: self.system.clone(),
            tracker: self.tracker.within(limits),
            seed: self.seed,
        }
    }
}

impl Variety {
    pub fn register(
        registration: &VarietyRegistration,
        limits: &Limits,
        control: &Control,
    ) -> Result<Self, RegisterError> {
        Self::register_on(registration, None, limits, control)
    }

    fn register_on(
        registration: &VarietyRegistration,
        given: Option<&Flag>,
        limits: &Limits,
        control: &Control,
    ) -> Result<Self, RegisterError> {
        let system = registration.compile(limits)?;
        let n = system.coordinates.len();
        let mut flags = Random::new(registration.seed, 0);
        Survey::run(&system, registration.seed, limits, control, |survey| {
            let (sheets, dropped): (Vec<Sheet>, Vec<Sheet>) = survey
                .sheets(None)?
                .into_iter()
                .partition(|sheet| sheet.vanishing.is_empty());
            let top = sheets
                .iter()
                .map(|sheet| sheet.image_dimension)
                .max()
                .unwrap_or(0);
            let slices = given
                .filter(|flag| flag.0.len() == top)
                .cloned()
                .unwrap_or_else(|| Flag::random(top, n, &mut flags));
            let components = maximal_components(survey, &sheets, &slices)?;
            let degree = components
                .iter()
                .map(|component| component.points.len() as u64)
                .sum();
            LimitExceeded::check("the degree", degree, limits.max_degree, "--max-degree")?;
            let mut warnings =
                describe_dropped(&dropped, &system.coordinates, components.is_empty());
            warnings.extend(survey.warnings());
            Ok(Self::restore(&VarietyWitnessSet {
                format: FORMAT,
                system: registration.source.clone(),
                tracker: registration.tracker.within(limits),
                seed: registration.seed,
                coordinates: system.coordinates.clone(),
                lineality: find_lineality(survey, &components, &slices, n)?,
                slices,
                components: components
                    .iter()
                    .map(|component| StoredComponent::new(component, survey.accuracy.fine))
                    .collect(),
                scale: survey.scale,
                warnings,
            }))
        })
    }

    /// Opens a document from elsewhere. As for a hypersurface, its points are computed again.
    pub fn import(
        document: &VarietyWitnessSet,
        limits: &Limits,
        control: &Control,
    ) -> Result<Self, RegisterError> {
        let (given, registration) = (document.open()?, document.registration(limits));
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
        // Nothing shows the document's slices to be general, so queries use those of its seed.
        let own = Self::register(&registration, limits, control)?;
        let on_given_slices = (own.document.slices != document.slices)
            .then(|| Self::register_on(&registration, Some(&document.slices), limits, control))
            .transpose()?;
        let computed = on_given_slices.as_ref().unwrap_or(&own);
        let tracker = Tracker {
            settings: &registration.tracker.plain(),
            control,
        };
        verify_points(
            &computed.components,
            &given,
            |dimension| document.slices.slice(dimension),
            tracker,
        )?;
        Ok(own)
    }
}

/// The components of the image, without the images of parts of X that lie inside larger ones.
fn maximal_components(
    survey: &mut Survey<'_>,
    sheets: &[Sheet],
    slices: &Flag,
) -> Result<Vec<Component>, WitnessError> {
    let mut components: Vec<Component> = Vec::new();
    for dimension in (0..=slices.0.len()).rev() {
        let own = sheets
            .iter()
            .filter(|sheet| sheet.image_dimension == dimension);
        let larger = components.len();
        'found: for component in survey.components(own, &slices.slice(dimension))? {
            let point = component.incidence.image(&component.points[0]);
            for other in &components[..larger] {
                if survey.contains(other, &slices.slice(other.dimension), point)? {
                    continue 'found;
                }
            }
            components.push(component);
        }
    }
    Ok(components)
}

/// A scaling keeps a variety exactly when its direction is tangent to it everywhere.
fn find_lineality(
    survey: &mut Survey<'_>,
    components: &[Component],
    slices: &Flag,
    n: usize,
) -> Result<Vec<Vec<i64>>, WitnessError> {
    if components.iter().all(|component| component.dimension == 0) {
        return Ok(Vec::new());
    }
    let mut conormals = Vec::new();
    for component in components {
        conormals.extend(survey.conormals(component, &slices.slice(component.dimension))?);
    }
    integer_kernel(conormals, n, survey.accuracy.fine)
}

fn describe_dropped(dropped: &[Sheet], coordinates: &[String], is_empty: bool) -> Vec<String> {
    let describe = |sheet: &Sheet| {
        let names: Vec<&str> = sheet
            .vanishing
            .iter()
            .map(|&i| coordinates[i].as_str())
            .collect();
        format!(
            "Dropped a part of dimension {} inside {} = 0.",
            sheet.image_dimension,
            names.join(" = ")
        )
    };
    let mut warnings: Vec<String> = dropped
        .iter()
        .map(describe)
        .collect::<BTreeSet<_>>()
        .into_iter()
        .collect();
    if is_empty {
        let cause = if dropped.is_empty() {
            "The equations have no solution"
        } else {
            "Every solution lies in a coordinate hyperplane"
        };
        warnings.push(format!(
            "{cause}, so the variety is empty and no direction is a member."
        ));
    }
    warnings
}
