//! The requests that ask the oracle. Numbers in directions are read exactly, from their text.

use serde::Deserialize;
use serde_json::value::RawValue;
use utoipa::ToSchema;
use uuid::Uuid;

use super::extract::{IdempotencyKey, parse_json};
use crate::engine::limits::{LimitExceeded, Limits};
use crate::engine::oracle::{Direction, DirectionError, Entry};
use crate::service::config::Config;
use crate::service::jobs::Subject;
use crate::service::model::{JobKind, Options, direction_to_text};
use crate::service::problem::Problem;
use crate::service::store::NewJob;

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

impl QueryRequest {
    pub fn into_job(
        self,
        subject: &Subject,
        key: IdempotencyKey,
        config: &Config,
    ) -> Result<NewJob, Problem> {
        let direction = read_direction(&self.direction, "/direction", subject, &config.limits)?;
        new_job(
            JobKind::Query,
            subject,
            self.options()?,
            vec![direction],
            key,
        )
    }
}

impl BatchRequest {
    pub fn into_job(
        self,
        subject: &Subject,
        key: IdempotencyKey,
        config: &Config,
    ) -> Result<NewJob, Problem> {
        let options = self.options()?;
        let listed: Vec<&RawValue> = parse_json(self.directions.get().as_bytes(), "/directions")?;
        LimitExceeded::check(
            "the number of directions",
            listed.len() as u64,
            config.max_batch,
            "--max-batch",
        )
        .map_err(|limit| Problem::from(limit).at("/directions"))?;
        // `1e9999` is short to send and long to hold, so the body limit applies once more.
        let mut bytes = 0;
        let read = |(index, direction)| {
            let text = read_direction(
                direction,
                &format!("/directions/{index}"),
                subject,
                &config.limits,
            )?;
            bytes += text.len() as u64;
            let what = "the size in bytes of the directions as fractions";
            let limit = config.max_body_bytes.saturating_mul(FRACTION_GROWTH);
            LimitExceeded::check(what, bytes, limit, "--max-body-bytes")
                .map_err(|limit| Problem::from(limit).at("/directions"))?;
            Ok(text)
        };
        let directions = listed
            .into_iter()
            .enumerate()
            .map(read)
            .collect::<Result<_, Problem>>()?;
        new_job(JobKind::Batch, subject, options, directions, key)
    }
}

/// How much longer than its decimal an ordinary float is as a fraction, with room to spare.
const FRACTION_GROWTH: u64 = 4;

fn new_job(
    kind: JobKind,
    subject: &Subject,
    options: Options,
    directions: Vec<String>,
    key: IdempotencyKey,
) -> Result<NewJob, Problem> {
    let spec = serde_json::to_string(&options).map_err(Problem::internal)?;
    let route = format!("{kind} {}", subject.handle.id);
    let request = [&route, &spec].into_iter().chain(&directions);
    Ok(NewJob {
        id: Uuid::now_v7(),
        kind,
        idempotency: key.with(request.map(String::as_str)),
        spec,
        input: None,
        questions: Some((subject.asking(options), directions)),
    })
}

/// The exact direction, as it is stored.
fn read_direction(
    json: &RawValue,
    pointer: &str,
    subject: &Subject,
    limits: &Limits,
) -> Result<String, Problem> {
    let listed: Vec<&RawValue> = parse_json(json.get().as_bytes(), pointer)?;
    let (given, wanted) = (listed.len(), subject.hypersurface.coordinates().len());
    if given != wanted {
        let entries = if given == 1 { "entry" } else { "entries" };
        let detail =
            format!("the direction has {given} {entries}; give {wanted}, one for each coordinate");
        return Err(Problem::invalid(pointer, detail));
    }
    let malformed = |index, detail: &str| Problem::invalid(format!("{pointer}/{index}"), detail);
    let entries = listed.into_iter().enumerate().map(|(index, entry)| {
        read_entry(entry.get())
            .ok_or_else(|| malformed(index, "expected a number, or a string such as \"-3/2\""))
    });
    match Direction::parse(&entries.collect::<Result<Vec<_>, _>>()?, limits) {
        Ok(direction) => Ok(direction_to_text(&direction)),
        Err(DirectionError::Malformed { index, message }) => Err(malformed(index, &message)),
        Err(DirectionError::Limit(limit)) => Err(Problem::from(limit).at(pointer)),
    }
}

/// `json` is one valid JSON value.
fn read_entry(json: &str) -> Option<Entry> {
    match json.as_bytes().first()? {
        b'"' => serde_json::from_str(json).ok().map(Entry::Exact),
        b'-' | b'0'..=b'9' if json.contains(['.', 'e', 'E']) => Some(Entry::Float(json.into())),
        b'-' | b'0'..=b'9' => Some(Entry::Exact(json.into())),
        _ => None,
    }
}
