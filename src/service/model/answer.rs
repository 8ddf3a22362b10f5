//! A query, its options and its result.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use uuid::Uuid;

use super::job::{Job, JobKind};
use super::polytope::Grounds;
use super::tracking::Tracking;
use crate::engine::limits::Limits;
use crate::engine::oracle::ledger::Claim;
use crate::engine::oracle::{Answer, Direction, Entry, Kind, QueryOptions, Reason};

/// The result of one direction.
pub trait DirectionResult: Serialize + DeserializeOwned + Send + Unpin + 'static {
    /// Of the job that asks for one.
    const KIND: JobKind;
    type Tracking: Serialize + DeserializeOwned + Send + 'static;
}

impl DirectionResult for QueryResult {
    const KIND: JobKind = JobKind::Query;
    type Tracking = Tracking;
}

pub struct Query<R: DirectionResult = QueryResult> {
    pub job: Job,
    pub direction: String,
    pub result: Option<R>,
    pub corrections: Vec<Correction<R>>,
    pub follows_from: Option<Uuid>,
    /// Set for a deduction across rays.
    pub grounds: Option<Grounds>,
    pub tracking: Option<R::Tracking>,
}

/// The options of a query as they were asked; null leaves the choice to the oracle.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize, ToSchema)]
pub struct Options {
    pub certainty: Option<u32>,
    pub epsilon: Option<f64>,
    pub min_tracks: Option<u32>,
    pub max_tracks: Option<u32>,
    pub step_resolution: Option<f64>,
    pub reuse: bool,
    pub break_ties: bool,
}

impl Options {
    pub fn for_engine(&self) -> QueryOptions {
        QueryOptions {
            certainty: self.certainty,
            epsilon: self.epsilon,
            min_tracks: self.min_tracks,
            max_tracks: self.max_tracks,
            step_resolution: self.step_resolution,
            break_ties: self.break_ties,
            ..QueryOptions::default()
        }
    }

    /// How a contradicted answer is tracked again. The asker's options may be what misled it.
    pub fn for_recheck() -> QueryOptions {
        QueryOptions {
            break_ties: true,
            scrutiny: 1,
            ..QueryOptions::default()
        }
    }

    /// Whether these options include every tracking option that `asked` sets.
    pub fn cover(&self, asked: &Self) -> bool {
        fn includes<T: PartialEq>(had: Option<T>, asked: Option<T>) -> bool {
            asked.is_none() || asked == had
        }
        includes(self.certainty, asked.certainty)
            && includes(self.epsilon, asked.epsilon)
            && includes(self.min_tracks, asked.min_tracks)
            && includes(self.max_tracks, asked.max_tracks)
            && includes(self.step_resolution, asked.step_resolution)
    }
}

/// What the direction exposes: one point, a proper face of positive dimension, everything, or
/// something that was not established.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum AnswerKind {
    Vertex,
    Face,
    EntirePolytope,
    Undecided,
}

impl AnswerKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Vertex => "vertex",
            Self::Face => "face",
            Self::EntirePolytope => "entire_polytope",
            Self::Undecided => "undecided",
        }
    }
}

/// `deduced` follows exactly from stored answers, without tracking.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum AnswerSource {
    Tracked,
    Deduced,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum UndecidedReason {
    MaxTracks,
    PrecisionLimit,
    StepLimit,
    Inconsistent,
}

impl From<Reason> for UndecidedReason {
    fn from(reason: Reason) -> Self {
        match reason {
            Reason::MaxTracks => Self::MaxTracks,
            Reason::PrecisionLimit => Self::PrecisionLimit,
            Reason::StepLimit => Self::StepLimit,
            Reason::Inconsistent => Self::Inconsistent,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(examples(json!({
    "kind": "vertex", "exponent": [2, 4], "beta": [2, 4, 0], "support": "14", "source": "tracked"
})))]
pub struct QueryResult {
    pub kind: AnswerKind,
    /// The vertex, or the coordinate-wise minimum of the face.
    pub exponent: Option<Vec<u32>>,
    /// `exponent`, then the degree less the largest coordinate sum on the face.
    pub beta: Option<Vec<u32>>,
    /// The largest value of the direction on the polytope, exactly.
    pub support: Option<String>,
    pub source: AnswerSource,
    /// With `break_ties`: one vertex of the exposed face, unless that part was undecided.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub vertex: Option<Vec<u32>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<UndecidedReason>,
    /// `reason` in words, with the mend.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub detail: Option<String>,
}

impl QueryResult {
    pub fn new(answer: &Answer, source: AnswerSource) -> Self {
        let exponent = answer.beta.as_ref().and_then(|beta| beta.split_last());
        Self {
            kind: match answer.kind {
                Kind::Vertex => AnswerKind::Vertex,
                Kind::Face => AnswerKind::Face,
                Kind::EntirePolytope => AnswerKind::EntirePolytope,
                Kind::Undecided => AnswerKind::Undecided,
            },
            exponent: exponent.map(|(_, exponent)| exponent.to_vec()),
            beta: answer.beta.clone(),
            support: answer.support.as_ref().map(ToString::to_string),
            source,
            vertex: answer.vertex.clone(),
            reason: answer.reason.map(Into::into),
            detail: answer.reason.as_ref().map(ToString::to_string),
        }
    }

    /// What this result for `direction` says of the polytope; nothing if it is undecided.
    pub fn into_claim(self, direction: &Direction) -> Option<Claim> {
        Claim::new(direction, &self.into_answer()?)
    }

    /// None if the support is no number.
    pub fn into_answer(self) -> Option<Answer> {
        Some(Answer {
            kind: match self.kind {
                AnswerKind::Vertex => Kind::Vertex,
                AnswerKind::Face => Kind::Face,
                AnswerKind::EntirePolytope => Kind::EntirePolytope,
                AnswerKind::Undecided => Kind::Undecided,
            },
            beta: self.beta,
            support: self.support.map(|text| text.parse()).transpose().ok()?,
            vertex: self.vertex,
            reason: self.reason.map(|reason| match reason {
                UndecidedReason::MaxTracks => Reason::MaxTracks,
                UndecidedReason::PrecisionLimit => Reason::PrecisionLimit,
                UndecidedReason::StepLimit => Reason::StepLimit,
                UndecidedReason::Inconsistent => Reason::Inconsistent,
            }),
        })
    }
}

/// A result that was withdrawn after it had been shown.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Correction<R> {
    #[schema(format = DateTime)]
    pub corrected_at: String,
    pub earlier_result: R,
    pub detail: String,
}

pub fn direction_to_text(direction: &Direction) -> String {
    let entries: Vec<_> = direction
        .entries()
        .iter()
        .map(ToString::to_string)
        .collect();
    entries.join(",")
}

/// Reads back our own text for a direction or a ray, whatever the limits have become since.
pub fn direction_from_text(text: &str) -> Option<Direction> {
    let entries = text.split(',').map(|entry| Entry::Exact(entry.into()));
    let limits = Limits {
        max_variables: u32::MAX.into(),
        max_digits: u32::MAX.into(),
        ..Limits::default()
    };
    Direction::parse(&entries.collect::<Vec<_>>(), &limits).ok()
}
