//! From a request to a hypersurface: the paper's witnessForProjection and witnessToOracle.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::hypersurface::Hypersurface;
use super::line::{GeneralLine, LineChoice};
use super::lineality::{Equation, dot, find_normals};
use super::reading::Sighting;
use super::witness_set::{FORMAT, WitnessSet};
use crate::engine::arith::C64;
use crate::engine::arith::random::Random;
use crate::engine::control::{Cancelled, Control};
use crate::engine::limits::{LimitExceeded, Limits};
use crate::engine::system::{Source, SourceError, System, compile};
use crate::engine::track::TrackerSettings;
use crate::engine::witness::{Sheet, Slice, StoredComponent, Survey, WitnessError};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Registration {
    pub source: Source,
    /// Only the component of X through this point is taken.
    pub point: Option<Vec<C64>>,
    pub line: LineChoice,
    pub tracker: TrackerSettings,
    pub seed: u64,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum RegisterError {
    #[error(transparent)]
    Source(#[from] SourceError),
    #[error("{message}")]
    Invalid { pointer: String, message: String },
    #[error("{}", no_hypersurface(*.image_dimension, *.ambient_dimension))]
    NotAHypersurface {
        image_dimension: i64,
        ambient_dimension: usize,
    },
    #[error(transparent)]
    Limit(#[from] LimitExceeded),
    #[error("no complete witness set was found: {0}; another seed may help")]
    Numerical(String),
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

fn no_hypersurface(dimension: i64, ambient: usize) -> String {
    match dimension {
        -1 => "the image is empty: the equations have no common solution away from the denominators' zeros".into(),
        _ if dimension == ambient as i64 => format!("the image fills the whole space of dimension {ambient}; add an equation or a coordinate"),
        _ => format!("the image has dimension {dimension}, but a hypersurface in {ambient} coordinates has dimension {}; keep {} coordinates", ambient - 1, dimension + 1),
    }
}

fn invalid(pointer: impl Into<String>, message: String) -> RegisterError {
    RegisterError::Invalid {
        pointer: pointer.into(),
        message,
    }
}

impl From<WitnessError> for RegisterError {
    fn from(error: WitnessError) -> Self {
        match error {
            WitnessError::Point(message) => invalid("/point", message),
            WitnessError::Limit(limit) => limit.into(),
            WitnessError::Numerical(message) => Self::Numerical(message),
            WitnessError::Cancelled(cancelled) => cancelled.into(),
        }
    }
}

impl Registration {
    /// All that can be checked without tracking. Returns the names of the coordinates.
    pub fn validate(&self, limits: &Limits) -> Result<Vec<String>, RegisterError> {
        Ok(self.compile(limits)?.coordinates)
    }

    pub(in crate::engine) fn compile(&self, limits: &Limits) -> Result<System, RegisterError> {
        let system = compile(&self.source, limits)?;
        self.line
            .validate(system.coordinates.len())
            .map_err(|(pointer, message)| {
                invalid(pointer, format!("the line is not valid: {message}"))
            })?;
        self.tracker.validate(limits).map_err(|(field, message)| {
            invalid(format!("/tracker/{field}"), format!("`{field}` {message}"))
        })?;
        match &self.point {
            Some(point) if point.len() != system.variables.len() => Err(invalid(
                "/point",
                format!(
                    "the point has {} entries, but there are {} variables",
                    point.len(),
                    system.variables.len()
                ),
            )),
            Some(point) if !point.iter().all(|entry| entry.is_finite()) => Err(invalid(
                "/point",
                "the point has an entry that is not finite".into(),
            )),
            _ => Ok(system),
        }
    }
}

impl Hypersurface {
    pub fn register(
        registration: &Registration,
        limits: &Limits,
        control: &Control,
    ) -> Result<Self, RegisterError> {
        Self::register_on(registration, None, limits, control)
    }

    pub(super) fn register_on(
        registration: &Registration,
        line: Option<GeneralLine>,
        limits: &Limits,
        control: &Control,
    ) -> Result<Self, RegisterError> {
        let system = registration.compile(limits)?;
        let n = system.coordinates.len();
        let mut lines = Random::new(registration.seed, 0);
        Survey::run(&system, registration.seed, limits, control, |survey| {
            let sheets = survey.sheets(registration.point.as_deref())?;
            let image_dimension = sheets
                .iter()
                .map(|sheet| sheet.image_dimension as i64)
                .max()
                .unwrap_or(-1);
            if image_dimension != n as i64 - 1 {
                return Ok(Err(RegisterError::NotAHypersurface {
                    image_dimension,
                    ambient_dimension: n,
                }));
            }
            let line = line
                .clone()
                .unwrap_or_else(|| registration.line.general_line(n, &mut lines));
            Self::from_sheets(survey, registration, &system.coordinates, &sheets, line)
        })
    }

    /// Some sheet's image must be a hypersurface. The outer error lets the survey try again.
    pub(in crate::engine) fn from_sheets(
        survey: &mut Survey<'_>,
        registration: &Registration,
        coordinates: &[String],
        sheets: &[Sheet],
        line: GeneralLine,
    ) -> Result<Result<Self, RegisterError>, WitnessError> {
        let mut document = survey_document(survey, registration, coordinates, sheets, line)?;
        let unchecked =
            Self::restore(&document).map_err(|error| WitnessError::Numerical(error.to_string()))?;
        LimitExceeded::check(
            "the degree",
            unchecked.degree() as u64,
            survey.limits.max_degree,
            "--max-degree",
        )?;
        unchecked.find_offsets(survey, &mut document.polytope_equations)?;
        if unchecked.homotopy.start(0, survey.tracker())?.is_err() {
            return Ok(Err(invalid("/line", "the line does not meet the hypersurface in distinct points outside the coordinate hyperplanes; choose more general `a` and `b`, or only `targets`".into())));
        }
        // Going through the document makes a hypersurface the same before and after a restart.
        Ok(Self::restore(&document))
    }

    /// The logarithmic gradient of f satisfies the polytope's equations at every point. That it
    /// gives integers is a second test that no witness point is missing.
    fn find_offsets(
        &self,
        survey: &Survey<'_>,
        equations: &mut [Equation],
    ) -> Result<(), WitnessError> {
        let n = self.coordinates().len();
        let mut trails = self.homotopy.general_start().launch(vec![C64::ZERO; n]);
        trails.iter_mut().for_each(|trail| trail.path.accuracy = 50);
        self.homotopy
            .advance(survey.tracker(), trails.iter_mut().collect(), &|_, _| false)?;
        if let Some(failure) = trails.iter().find_map(|trail| trail.path.failure()) {
            return Err(WitnessError::Numerical(format!(
                "a path {failure} at its witness point"
            )));
        }
        let mut gradient: Vec<C64> = (0..n)
            .map(|i| f64::from(self.document.hyperplanes.contains(&i)).into())
            .collect();
        for trail in &trails {
            gradient
                .iter_mut()
                .zip(Sighting::new(&self.homotopy, self.radius, trail).share)
                .for_each(|(sum, share)| *sum += share);
        }
        for equation in equations {
            let value = dot(&equation.normal, &gradient);
            equation.offset = value.re.round() as i64;
            let is_integer = (value - value.re.round()).norm() < 1e-3;
            if !is_integer {
                return Err(WitnessError::Numerical(
                    "an equation of the polytope has no integer offset".into(),
                ));
            }
        }
        Ok(())
    }
}

/// The document, complete but for the offsets of the polytope's equations.
fn survey_document(
    survey: &mut Survey<'_>,
    registration: &Registration,
    coordinates: &[String],
    sheets: &[Sheet],
    line: GeneralLine,
) -> Result<WitnessSet, WitnessError> {
    let n = coordinates.len();
    let kept = || sheets.iter().filter(|sheet| sheet.image_dimension + 1 == n);
    let slice = Slice::line(&line.a, &line.targets);
    let components =
        survey.components(kept().filter(|sheet| sheet.vanishing.is_empty()), &slice)?;
    let hyperplanes: BTreeMap<usize, usize> = kept()
        .filter_map(|sheet| {
            Some((
                *sheet.vanishing.first()?,
                sheet.incidence.dimension() - sheet.image_dimension,
            ))
        })
        .collect();
    let normals = find_normals(survey, &components, &slice, n)?;

    let dropped: std::collections::BTreeSet<_> = sheets
        .iter()
        .filter(|sheet| sheet.image_dimension + 1 < n)
        .map(|sheet| (sheet.incidence.dimension(), sheet.image_dimension))
        .collect();
    let mut warnings: Vec<String> = dropped.into_iter().map(|(dimension, image)| format!("Dropped a part of X of dimension {dimension}, because its image has dimension {image} and a hypersurface has {}.", n - 1)).collect();
    warnings.extend(survey.warnings());
    Ok(WitnessSet {
        format: FORMAT,
        system: registration.source.clone(),
        point: registration.point.clone(),
        line_choice: registration.line.clone(),
        tracker: registration.tracker.within(survey.limits),
        seed: registration.seed,
        coordinates: coordinates.to_vec(),
        line,
        components: components
            .iter()
            .map(|component| StoredComponent::new(component, survey.accuracy.fine))
            .collect(),
        hyperplanes: hyperplanes.keys().copied().collect(),
        hyperplane_fibers: hyperplanes.into_values().collect(),
        polytope_equations: normals
            .into_iter()
            .map(|normal| Equation { normal, offset: 0 })
            .collect(),
        scale: survey.scale,
        warnings,
    })
}
