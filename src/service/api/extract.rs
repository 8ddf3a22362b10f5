//! Reading requests so that whatever is wrong with one becomes a problem that points at it.

use std::sync::Arc;
use std::time::Duration;

use axum::extract::{FromRequest, FromRequestParts, Path, Request};
use axum::http::header;
use axum::http::request::Parts;
use futures_util::StreamExt;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_path_to_error::Segment;
use sha2::{Digest, Sha256};
use tokio::time::{Instant, timeout_at};
use utoipa::IntoParams;
use uuid::Uuid;

use crate::engine::limits::LimitExceeded;
use crate::service::jobs::Runner;
use crate::service::model::Owner;
use crate::service::problem::{Code, Problem};
use crate::service::store::{Idempotency, Page};

const MAX_WAIT_SECONDS: f64 = 600.0;
const MAX_PAGE: u32 = 1000;
const MAX_KEY_BYTES: usize = 255;
/// How much of a refused body is read and dropped. Most clients hear no reply before they have
/// sent everything, and would see only a broken connection.
const DRAINED_BYTES: u64 = 64 << 20;
/// Beyond `--timeout-seconds`, a body gets a second for each of these many bytes that have come.
const SLOWEST_BYTES_PER_SECOND: u64 = 16 << 10;

/// The `{id}` of a route.
pub struct Id(pub Uuid);

impl<S: Send + Sync> FromRequestParts<S> for Id {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self, Problem> {
        let id = Path::from_request_parts(parts, state).await.map_err(|_| {
            Problem::new(
                Code::NotFound,
                "the id in the path is not a UUID, so nothing has it",
            )
        })?;
        Ok(Self(id.0))
    }
}

/// The query string.
pub struct Parameters<T>(pub T);

impl<S: Sync, T: DeserializeOwned> FromRequestParts<S> for Parameters<T> {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, Problem> {
        Self::parse(parts.uri.query().unwrap_or_default())
    }
}

impl<T: DeserializeOwned> Parameters<T> {
    pub fn parse(query: &str) -> Result<Self, Problem> {
        let pairs = form_urlencoded::parse(query.as_bytes());
        let parsed = serde_path_to_error::deserialize(serde_urlencoded::Deserializer::new(pairs));
        parsed.map(Self).map_err(|error| {
            let problem = Problem::new(
                Code::InvalidRequest,
                format!("in the query string, {error}"),
            );
            match error.path().iter().next() {
                Some(Segment::Map { key }) => problem.at_parameter(key),
                _ => problem,
            }
        })
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct NoParameters {}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct Wait {
    /// Seconds to wait for the job to end. The default is 10 for a POST and 0 for a GET.
    #[param(minimum = 0, maximum = 600)]
    wait: Option<f64>,
}

impl Wait {
    pub fn for_post(&self) -> Result<Duration, Problem> {
        self.or(10.0)
    }

    pub fn for_get(&self) -> Result<Duration, Problem> {
        self.or(0.0)
    }

    fn or(&self, default: f64) -> Result<Duration, Problem> {
        let seconds = self.wait.unwrap_or(default);
        if (0.0..=MAX_WAIT_SECONDS).contains(&seconds) {
            return Ok(Duration::from_secs_f64(seconds.abs()));
        }
        let detail = format!("wait is {seconds:?}; give from 0 to {MAX_WAIT_SECONDS} seconds");
        Err(Problem::new(Code::InvalidRequest, detail).at_parameter("wait"))
    }
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct Paging {
    /// The most items to give.
    #[param(minimum = 1, maximum = 1000, default = 100)]
    limit: Option<u32>,
    /// The `next` of the page before.
    after: Option<Uuid>,
}

impl Paging {
    /// One item longer than asked, to tell whether there is a next page.
    pub fn lookahead(&self) -> Result<Page, Problem> {
        let limit = self.limit.unwrap_or(100);
        if !(1..=MAX_PAGE).contains(&limit) {
            let detail = format!("limit is {limit}; give from 1 to {MAX_PAGE}");
            return Err(Problem::new(Code::InvalidRequest, detail).at_parameter("limit"));
        }
        Ok(Page {
            after: self.after.unwrap_or_default(),
            limit: limit + 1,
        })
    }
}

#[derive(IntoParams)]
#[into_params(parameter_in = Header)]
pub struct IdempotencyKey {
    /// A POST repeated with the same key gives the first one's resource.
    #[param(rename = "Idempotency-Key", min_length = 1, max_length = 255)]
    key: Option<String>,
}

impl IdempotencyKey {
    /// `request` is the request as it was understood, so that layout makes no difference.
    pub fn with<'a>(self, request: impl IntoIterator<Item = &'a str>) -> Option<Idempotency> {
        let key = self.key?;
        let mut hash = Sha256::new();
        for part in request {
            hash.update((part.len() as u64).to_le_bytes());
            hash.update(part);
        }
        let fingerprint = hash.finalize().to_vec();
        Some(Idempotency { key, fingerprint })
    }
}

impl<S: Sync> FromRequestParts<S> for IdempotencyKey {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, Problem> {
        match parts
            .headers
            .get("idempotency-key")
            .map(|value| value.to_str())
        {
            None => Ok(Self { key: None }),
            Some(Ok(key)) if (1..=MAX_KEY_BYTES).contains(&key.len()) => {
                // Each token has its own keys. No header can hold the line break.
                let key = Some(match parts.extensions.get::<Owner>() {
                    Some(owner) if !owner.is_empty() => format!("{owner}\n{key}"),
                    _ => key.into(),
                });
                Ok(Self { key })
            }
            Some(_) => {
                let detail = format!(
                    "an Idempotency-Key has 1 to {MAX_KEY_BYTES} printable ASCII characters"
                );
                Err(Problem::new(Code::InvalidRequest, detail).at_parameter("Idempotency-Key"))
            }
        }
    }
}

/// A body that is within the limit.
pub struct Body {
    pub bytes: Vec<u8>,
    /// In lower case; empty if none is declared.
    media_type: String,
}

impl FromRequest<Arc<Runner>> for Body {
    type Rejection = Problem;

    async fn from_request(request: Request, runner: &Arc<Runner>) -> Result<Self, Problem> {
        let limit = runner.config().max_body_bytes;
        let (parts, body) = request.into_parts();
        let declared = parts.headers.get(header::CONTENT_LENGTH);
        let declared = declared
            .and_then(|length| length.to_str().ok()?.parse().ok())
            .unwrap_or(0);
        let awaits_consent = parts.headers.contains_key(header::EXPECT);

        let (mut bytes, mut received) = (Vec::new(), 0);
        if declared <= limit || !awaits_consent {
            let mut chunks = body.into_data_stream();
            let (start, patience) = (Instant::now(), runner.config().timeout);
            while received <= limit.saturating_add(DRAINED_BYTES) {
                let earned = Duration::from_secs(received / SLOWEST_BYTES_PER_SECOND);
                let deadline = Instant::now().min(start + earned) + patience;
                let chunk = timeout_at(deadline, chunks.next()).await.map_err(|_| {
                    let detail =
                        "the body came too slowly; the server's --timeout-seconds allows more time";
                    Problem::new(Code::Timeout, detail)
                })?;
                let Some(chunk) = chunk else { break };
                let chunk = chunk.map_err(|error| {
                    Problem::new(Code::InvalidRequest, format!("the body broke off: {error}"))
                })?;
                received += chunk.len() as u64;
                if received.max(declared) <= limit {
                    bytes.extend_from_slice(&chunk);
                }
            }
        }
        let size = received.max(declared);
        LimitExceeded::check("the body's size in bytes", size, limit, "--max-body-bytes")
            .map_err(|limit| Problem::from(limit).at_parameter(header::CONTENT_LENGTH.as_str()))?;
        let declared = parts.headers.get(header::CONTENT_TYPE);
        let declared = declared.and_then(|value| value.to_str().ok()?.split(';').next());
        let media_type = declared.unwrap_or_default().trim().to_ascii_lowercase();
        Ok(Self { bytes, media_type })
    }
}

impl Body {
    pub fn is_json(&self) -> bool {
        self.media_type == "application/json" || self.media_type.ends_with("+json")
    }

    pub fn into_json(self) -> Result<JsonBody, Problem> {
        if self.is_json() {
            return Ok(JsonBody(self.bytes));
        }
        let detail = format!(
            "the body's content type is {:?}; send JSON with Content-Type: application/json",
            self.media_type
        );
        Err(Problem::new(Code::UnsupportedMediaType, detail).at_parameter("Content-Type"))
    }
}

/// A body that is declared to be JSON.
pub struct JsonBody(Vec<u8>);

impl FromRequest<Arc<Runner>> for JsonBody {
    type Rejection = Problem;

    async fn from_request(request: Request, runner: &Arc<Runner>) -> Result<Self, Problem> {
        Body::from_request(request, runner).await?.into_json()
    }
}

impl JsonBody {
    /// Parses and checks the body off the async threads, since even a short one can be costly.
    pub async fn read<R: DeserializeOwned, T: Send + 'static>(
        self,
        check: impl FnOnce(R) -> Result<T, Problem> + Send + 'static,
    ) -> Result<T, Problem> {
        tokio::task::spawn_blocking(move || check(self.parse()?)).await?
    }

    /// The same for a `check` whose work is bounded by the length of the body.
    pub async fn read_quickly<R: DeserializeOwned, T: Send + 'static>(
        self,
        check: impl FnOnce(R) -> Result<T, Problem> + Send + 'static,
    ) -> Result<T, Problem> {
        /// A shorter body is read in less time than it takes to hand it to another thread.
        const SHORT_BYTES: usize = 256;
        // A few bytes like `1e9999` stand for a long number.
        let is_exponent = |pair: &[u8]| matches!(pair, [b'0'..=b'9' | b'.', b'e' | b'E']);
        if self.0.len() <= SHORT_BYTES && !self.0.windows(2).any(is_exponent) {
            check(self.parse()?)
        } else {
            self.read(check).await
        }
    }

    fn parse<R: DeserializeOwned>(&self) -> Result<R, Problem> {
        let text = self
            .0
            .strip_prefix("\u{feff}".as_bytes())
            .unwrap_or(&self.0);
        // Serde would also fill a struct from an array, by position.
        if text.trim_ascii_start().first() != Some(&b'{') {
            return Err(Problem::invalid("", "the body must be a JSON object"));
        }
        parse_json(text, "")
    }
}

/// Parses the part of a request that lies at the JSON pointer `at`.
pub fn parse_json<'a, T: Deserialize<'a>>(text: &'a [u8], at: &str) -> Result<T, Problem> {
    let mut reader = serde_json::Deserializer::from_slice(text);
    let value = serde_path_to_error::deserialize(&mut reader).map_err(|error| {
        let mut pointer = at.to_owned();
        for segment in error.path() {
            match segment {
                Segment::Seq { index } => pointer += &format!("/{index}"),
                Segment::Map { key } | Segment::Enum { variant: key } => {
                    pointer += &format!("/{}", key.replace('~', "~0").replace('/', "~1"));
                }
                Segment::Unknown => {}
            }
        }
        json_problem(error.inner(), pointer)
    })?;
    reader
        .end()
        .map_err(|error| json_problem(&error, at.into()))?;
    Ok(value)
}

fn json_problem(error: &serde_json::Error, pointer: String) -> Problem {
    let message = error.to_string();
    if !error.is_data() {
        let problem = Problem::invalid(pointer, format!("the body is not valid JSON: {message}"));
        return problem.at_position(error.line(), error.column().max(1));
    }
    let position = format!(" at line {} column {}", error.line(), error.column());
    let message = message.strip_suffix(&position).unwrap_or(&message);
    match message
        .strip_prefix("missing field `")
        .and_then(|rest| rest.strip_suffix('`'))
    {
        Some(field) => Problem::invalid(format!("{pointer}/{field}"), message),
        None => Problem::invalid(&pointer, format!("{pointer}: {message}")),
    }
}
