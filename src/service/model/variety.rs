//! A variety, how membership in its tropicalisation is asked, and the result.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::answer::{AnswerSource, DirectionResult, Options, QueryResult, UndecidedReason};
use super::job::JobKind;
use super::tracking::{Complex, Tracking, complex};
use crate::engine::oracle::Reason;
use crate::engine::tropical::{self, Membership, ProjectedMembership, Projections, Variety};

const MAY_BE_FALSE: &str = "With the method projections, true may be a false positive, above all \
    with no monomial change. The method degeneration has none.";
const CONTRADICTED: &str =
    "two results on this ray contradict each other; register the variety again with another seed";

/// What a finished registration found.
#[derive(Default, Serialize, Deserialize, ToSchema)]
pub struct VarietyGeometry {
    /// -1 if the variety is empty. Null, like the other findings, until the registration is done.
    dimension: Option<i64>,
    /// Of the part of the highest dimension.
    degree: Option<usize>,
    components: Option<Vec<VarietyComponent>>,
    /// The residual of the trace test, which shows the witness set complete.
    trace_residual: Option<f64>,
    /// A basis of the directions that can be added to any other without changing its membership.
    lineality: Option<Vec<Vec<i64>>>,
    /// What was dropped or ignored, and why.
    pub warnings: Vec<String>,
}

#[derive(Serialize, Deserialize, ToSchema)]
struct VarietyComponent {
    dimension: usize,
    degree: usize,
    fiber_dimension: usize,
}

impl From<&Variety> for VarietyGeometry {
    fn from(variety: &Variety) -> Self {
        let components = variety
            .components()
            .into_iter()
            .map(|found| VarietyComponent {
                dimension: found.dimension,
                degree: found.degree,
                fiber_dimension: found.fiber_dimension,
            });
        Self {
            dimension: Some(variety.dimension()),
            degree: Some(variety.degree()),
            components: Some(components.collect()),
            trace_residual: Some(variety.trace_residual()),
            lineality: Some(variety.lineality().to_vec()),
            warnings: variety.warnings().to_vec(),
        }
    }
}

/// `degeneration` has no false positives; `projections` asks the oracle about coordinate
/// projections.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Method {
    #[default]
    Degeneration,
    Projections,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
pub struct MonomialChange {
    /// Row i is the exponent vector, in the new coordinates, of the old coordinate i.
    pub matrix: Vec<Vec<i64>>,
    /// The new coordinates in the old: the rows of the inverse, scaled to coprime integers.
    pub monomials: Vec<Vec<i64>>,
}

impl From<tropical::MonomialChange> for MonomialChange {
    fn from(tropical::MonomialChange { matrix, monomials }: tropical::MonomialChange) -> Self {
        Self { matrix, monomials }
    }
}

impl From<MonomialChange> for tropical::MonomialChange {
    fn from(MonomialChange { matrix, monomials }: MonomialChange) -> Self {
        Self { matrix, monomials }
    }
}

/// How membership is decided.
#[derive(Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Procedure {
    pub method: Method,
    /// The one in force; present exactly for `projections`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub monomial_change: Option<MonomialChange>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct MembershipSpec {
    #[serde(flatten)]
    pub options: Options,
    #[serde(flatten)]
    pub procedure: Procedure,
}

#[derive(Clone, Serialize, Deserialize, ToSchema)]
#[schema(examples(json!({"member": false, "source": "tracked", "paths_in_torus": 0})))]
pub struct MembershipResult {
    /// Null if it was not established; `reason` then says why.
    #[schema(required)]
    pub member: Option<bool>,
    pub source: AnswerSource,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<UndecidedReason>,
    /// `reason` in words, with the mend.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub detail: Option<String>,
    /// For `degeneration`: the paths that were seen to stay in the torus.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub paths_in_torus: Option<usize>,
    /// For a member by `degeneration`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub initial_point: Option<InitialPoint>,
    /// For `projections`: those that are hypersurfaces.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub projections: Option<Vec<ProjectionResult>>,
    /// For `projections`: that true may be a false positive.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
}

/// A point of the initial variety in the torus.
#[derive(Clone, Serialize, Deserialize, ToSchema)]
pub struct InitialPoint {
    pub coordinates: Vec<Complex>,
    /// An estimate of each coordinate's relative error.
    pub error: f64,
}

#[derive(Clone, Serialize, Deserialize, ToSchema)]
pub struct ProjectionResult {
    /// Those kept. After a monomial change, each name stands for the new coordinate in its place.
    pub coordinates: Vec<String>,
    /// The indices of the variety's components that it is the image of. A vertex rules them out.
    pub components: Vec<usize>,
    /// In these coordinates.
    pub direction: Vec<String>,
    pub result: QueryResult,
}

impl DirectionResult for MembershipResult {
    const KIND: JobKind = JobKind::Membership;
    /// One for a degeneration, else one for each projection.
    type Tracking = Vec<Tracking>;
}

impl MembershipResult {
    fn new(member: Option<bool>, reason: Option<Reason>) -> Self {
        Self {
            member,
            source: AnswerSource::Tracked,
            reason: reason.map(Into::into),
            detail: reason.as_ref().map(ToString::to_string),
            paths_in_torus: None,
            initial_point: None,
            projections: None,
            note: None,
        }
    }

    pub fn by_degeneration(found: &Membership) -> Self {
        let initial_point = found.initial_point.as_ref().map(|point| InitialPoint {
            coordinates: point.coordinates.iter().map(complex).collect(),
            error: point.error,
        });
        Self {
            paths_in_torus: Some(found.paths_in_torus),
            initial_point,
            ..Self::new(found.member, found.reason)
        }
    }

    pub fn by_projections(found: &ProjectedMembership, projections: &Projections) -> Self {
        let each = projections.iter().zip(&found.reports);
        let each = each.map(
            |((projection, hypersurface), (direction, report))| ProjectionResult {
                coordinates: hypersurface.coordinates().to_vec(),
                components: projection.components.clone(),
                direction: direction
                    .entries()
                    .iter()
                    .map(ToString::to_string)
                    .collect(),
                result: QueryResult::new(&report.answer, AnswerSource::Tracked),
            },
        );
        Self {
            projections: Some(each.collect()),
            note: Some(MAY_BE_FALSE.into()),
            ..Self::new(found.member, found.reason)
        }
    }

    /// What it says of the tropical variety for certain.
    pub fn claim(&self) -> Option<bool> {
        self.member
            .filter(|&member| !member || self.projections.is_none())
    }

    /// What is left of a result that another contradicts.
    pub fn withdrawn(self) -> Self {
        Self {
            member: None,
            reason: Some(UndecidedReason::Inconsistent),
            detail: Some(CONTRADICTED.into()),
            initial_point: None,
            ..self
        }
    }

    pub fn verdict(&self) -> &'static str {
        match self.member {
            Some(true) => "member",
            Some(false) => "non_member",
            None => "undecided",
        }
    }
}
