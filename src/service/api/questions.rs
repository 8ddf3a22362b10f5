//! The requests that ask the oracle.

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use utoipa::ToSchema;
use uuid::Uuid;

use super::directions::Directions;
use super::extract::IdempotencyKey;
use crate::engine::limits::Limits;
use crate::engine::system::files::DirectionFile;
use crate::engine::tropical::ChangeChoice;
use crate::service::config::Config;
use crate::service::jobs::{Subject, VarietySubject};
use crate::service::model::{JobKind, MembershipSpec, Method, Options, Procedure};
use crate::service::problem::Problem;
use crate::service::store::{Asking, NewJob};

/// An integer, a string such as `"-3/2"`, or a float, each taken exactly as written. Floats within
/// a relative 1e-12 of a direction with small integer entries are taken as that direction.
#[derive(ToSchema)]
#[serde(untagged)]
#[expect(dead_code, reason = "it only describes requests")]
enum ExactNumber {
    Number(f64),
    Text(String),
}

/// Declares a request with the query options. `serde(flatten)` would lose the text of numbers
/// and let unknown fields through.
macro_rules! with_options {
    ($(#[$($attribute:tt)*])* pub struct $name:ident { $($fields:tt)* }) => {
        #[derive(Deserialize, ToSchema)]
        #[serde(deny_unknown_fields)]
        $(#[$($attribute)*])*
        pub struct $name {
            $($fields)*
            /// Digits of evidence needed to call a path converged or diverged.
            certainty: Option<u32>,
            /// How near a target counts as at it.
            epsilon: Option<f64>,
            /// The checkpoint from which convergence is judged.
            min_tracks: Option<u32>,
            /// The checkpoint after which the answer is `undecided`.
            max_tracks: Option<u32>,
            /// The factor by which t grows between checkpoints. Adaptive by default.
            step_resolution: Option<f64>,
            /// False forces tracking, even if the answer follows from stored ones.
            #[schema(default = true)]
            reuse: Option<bool>,
            /// True also gives one vertex of the exposed face, whatever its kind.
            #[schema(default = false)]
            break_ties: Option<bool>,
        }

        impl $name {
            fn options(&self) -> Result<Options, Problem> {
                let options = Options {
                    certainty: self.certainty,
                    epsilon: self.epsilon,
                    min_tracks: self.min_tracks,
                    max_tracks: self.max_tracks,
                    step_resolution: self.step_resolution,
                    reuse: self.reuse.unwrap_or(true),
                    break_ties: self.break_ties.unwrap_or(false),
                };
                options.for_engine().validate()?;
                Ok(options)
            }
        }
    };
}

with_options! {
    #[schema(examples(json!({"direction": [3, 2]})))]
    pub struct QueryRequest {
        /// One entry for each coordinate.
        #[schema(value_type = Vec<ExactNumber>)]
        direction: Box<RawValue>,
    }
}

with_options! {
    #[schema(examples(json!({"directions": [[3, 2], [2, 1], ["-1/2", 0.25]], "break_ties": true})))]
    pub struct BatchRequest {
        #[schema(value_type = Vec<Vec<ExactNumber>>)]
        directions: Box<RawValue>,
    }
}

with_options! {
    #[schema(examples(json!({"direction": [1, 1, -1]})))]
    pub struct MembershipRequest {
        /// One entry for each coordinate, before any monomial change.
        #[schema(value_type = Vec<ExactNumber>)]
        direction: Box<RawValue>,
        method: Option<Method>,
        monomial_change: Option<ChangeRequest>,
    }
}

with_options! {
    #[schema(examples(json!({"directions": [[1, 1, 1], [1, 1, -1]], "method": "projections"})))]
    pub struct MembershipBatchRequest {
        #[schema(value_type = Vec<Vec<ExactNumber>>)]
        directions: Box<RawValue>,
        method: Option<Method>,
        monomial_change: Option<ChangeRequest>,
    }
}

/// For `projections`: `random` (the default, fixed by the variety's seed), `none`, or an integer
/// matrix whose row i is the exponent vector of the image of coordinate i.
#[derive(Deserialize, ToSchema)]
#[serde(
    untagged,
    expecting = "expected \"random\", \"none\", or a matrix as rows of integers"
)]
enum ChangeRequest {
    Named(NamedChange),
    Matrix(Vec<Vec<i64>>),
}

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum NamedChange {
    Random,
    None,
}

impl QueryRequest {
    pub fn into_job(
        self,
        subject: &Subject,
        key: IdempotencyKey,
        config: &Config,
    ) -> Result<NewJob, Problem> {
        let length = subject.hypersurface.coordinates().len();
        let direction = Directions::one(&self.direction, length, &config.limits)?;
        let options = self.options()?;
        new_job(
            JobKind::Query,
            subject.asking(options),
            &options,
            direction,
            key,
        )
    }
}

impl BatchRequest {
    pub fn into_job(
        self,
        file: Option<DirectionFile>,
        subject: &Subject,
        key: IdempotencyKey,
        config: &Config,
    ) -> Result<NewJob, Problem> {
        let (options, length) = (self.options()?, subject.hypersurface.coordinates().len());
        let directions = Directions::many(&self.directions, file, length, config)?;
        new_job(
            JobKind::Batch,
            subject.asking(options),
            &options,
            directions,
            key,
        )
    }
}

impl MembershipRequest {
    pub fn into_job(
        self,
        subject: &VarietySubject,
        key: IdempotencyKey,
        config: &Config,
    ) -> Result<NewJob, Problem> {
        let (options, length) = (self.options()?, subject.variety.coordinates().len());
        let direction = Directions::one(&self.direction, length, &config.limits)?;
        let procedure = procedure(self.method, self.monomial_change, subject, &config.limits)?;
        let spec = MembershipSpec { options, procedure };
        new_job(
            JobKind::Membership,
            subject.asking(options),
            &spec,
            direction,
            key,
        )
    }
}

impl MembershipBatchRequest {
    pub fn into_job(
        self,
        file: Option<DirectionFile>,
        subject: &VarietySubject,
        key: IdempotencyKey,
        config: &Config,
    ) -> Result<NewJob, Problem> {
        let (options, length) = (self.options()?, subject.variety.coordinates().len());
        let directions = Directions::many(&self.directions, file, length, config)?;
        let procedure = procedure(self.method, self.monomial_change, subject, &config.limits)?;
        let spec = MembershipSpec { options, procedure };
        new_job(
            JobKind::Batch,
            subject.asking(options),
            &spec,
            directions,
            key,
        )
    }
}

fn procedure(
    method: Option<Method>,
    change: Option<ChangeRequest>,
    subject: &VarietySubject,
    limits: &Limits,
) -> Result<Procedure, Problem> {
    let method = method.unwrap_or_default();
    let choice = match (method, change) {
        (Method::Degeneration, None) => None,
        (Method::Degeneration, Some(_)) => {
            let detail =
                "only the method projections has a monomial change; set method, or leave this out";
            return Err(Problem::invalid("/monomial_change", detail));
        }
        (_, None | Some(ChangeRequest::Named(NamedChange::Random))) => Some(ChangeChoice::Random),
        (_, Some(ChangeRequest::Named(NamedChange::None))) => Some(ChangeChoice::None),
        (_, Some(ChangeRequest::Matrix(matrix))) => Some(ChangeChoice::Matrix(matrix)),
    };
    let change = choice.map(|choice| subject.variety.monomial_change(&choice, limits));
    Ok(Procedure {
        method,
        monomial_change: change.transpose()?.map(Into::into),
    })
}

fn new_job(
    kind: JobKind,
    asking: Asking,
    spec: &impl Serialize,
    Directions {
        texts: directions,
        warnings,
    }: Directions,
    key: IdempotencyKey,
) -> Result<NewJob, Problem> {
    #[derive(Serialize)]
    struct WithWarnings<T> {
        #[serde(flatten)]
        spec: T,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        warnings: Vec<String>,
    }
    let spec =
        serde_json::to_string(&WithWarnings { spec, warnings }).map_err(Problem::internal)?;
    let route = format!("{kind} {}", asking.subject.id);
    let request = [&route, &spec].into_iter().chain(&directions);
    Ok(NewJob {
        id: Uuid::now_v7(),
        kind,
        idempotency: key.with(request.map(String::as_str)),
        spec,
        input: None,
        questions: Some((asking, directions)),
    })
}
