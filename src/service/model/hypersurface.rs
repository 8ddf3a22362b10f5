//! What a registration is given and what it finds.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::tracking::{Complex, complex};
use crate::engine::oracle::{Hypersurface, Registration, WitnessSet};
use crate::engine::polytope;
use crate::engine::system::Source;
use crate::engine::tropical::{VarietyRegistration, VarietyWitnessSet};

/// The input of a registration job.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Origin {
    System(Box<Registration>),
    WitnessSet(Box<WitnessSet>),
    Variety(Box<VarietyRegistration>),
    VarietyWitnessSet(Box<VarietyWitnessSet>),
}

impl Origin {
    pub fn source(&self) -> &Source {
        match self {
            Self::System(registration) => &registration.source,
            Self::WitnessSet(document) => document.source(),
            Self::Variety(registration) => &registration.source,
            Self::VarietyWitnessSet(document) => document.source(),
        }
    }
}

/// What is known before any tracking.
#[derive(Serialize, Deserialize)]
pub struct RegistrationSpec {
    pub name: Option<String>,
    pub seed: u64,
    pub coordinates: Vec<String>,
    /// That of the file, if the system came as one.
    pub format: Option<String>,
    pub warnings: Vec<String>,
}

/// What a finished registration found.
#[derive(Default, Serialize, Deserialize, ToSchema)]
pub struct Geometry {
    /// Null, like the other findings, until the registration is done.
    pub degree: Option<usize>,
    pub components: Option<Vec<Component>>,
    /// The residual of the trace test, which shows the witness set complete.
    pub trace_residual: Option<f64>,
    pub line: Option<Line>,
    /// The dimension of the Newton polytope.
    pub polytope_dimension: Option<usize>,
    /// Linear equations that hold on the Newton polytope.
    pub polytope_equations: Option<Vec<Equation>>,
    /// What was dropped or ignored, and why.
    pub warnings: Vec<String>,
}

#[derive(Serialize, Deserialize, ToSchema)]
pub struct Component {
    degree: usize,
    fiber_dimension: usize,
}

/// The line `a s - b`. Coordinate i vanishes on it at `targets[i]`.
#[derive(Serialize, Deserialize, ToSchema)]
pub struct Line {
    a: Vec<Complex>,
    b: Vec<Complex>,
    targets: Vec<Complex>,
}

/// normal · x = offset
#[derive(Serialize, Deserialize, ToSchema)]
pub struct Equation {
    normal: Vec<i64>,
    offset: i64,
}

impl From<Equation> for polytope::Equation {
    fn from(Equation { normal, offset }: Equation) -> Self {
        Self { normal, offset }
    }
}

impl From<&Hypersurface> for Geometry {
    fn from(hypersurface: &Hypersurface) -> Self {
        let components = hypersurface
            .components()
            .into_iter()
            .map(|found| Component {
                degree: found.degree,
                fiber_dimension: found.fiber_dimension,
            });
        let equations = hypersurface
            .polytope_equations()
            .iter()
            .map(|found| Equation {
                normal: found.normal.clone(),
                offset: found.offset,
            });
        let line = hypersurface.line();
        Self {
            degree: Some(hypersurface.degree()),
            components: Some(components.collect()),
            trace_residual: Some(hypersurface.trace_residual()),
            line: Some(Line {
                a: line.a.iter().map(complex).collect(),
                b: line.b.iter().map(complex).collect(),
                targets: line.targets.iter().map(complex).collect(),
            }),
            polytope_dimension: Some(hypersurface.polytope_dimension()),
            polytope_equations: Some(equations.collect()),
            warnings: hypersurface.warnings().to_vec(),
        }
    }
}
