//! What replies have in common: problems, the head of a job's resource, and pages.

use std::time::Duration;

use axum::Json;
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use utoipa::{IntoResponses, ToSchema};
use uuid::Uuid;

use crate::service::jobs::Runner;
use crate::service::model::{Job, JobKind, Status};
use crate::service::problem::{Code, Particulars, Problem};
use crate::service::store::Page;

const RETRY_AFTER_SECONDS: u32 = 5;

/// An RFC 9457 problem.
#[derive(Serialize, ToSchema)]
#[schema(as = Problem, examples(json!({
    "type": "about:blank", "title": "Bad Request", "status": 400, "code": "invalid_request",
    "detail": "the direction has 3 entries; give 2, one for each coordinate", "pointer": "/direction"
})))]
pub struct ProblemDocument {
    r#type: &'static str,
    title: &'static str,
    status: u16,
    code: Code,
    /// The cause and the mend.
    detail: String,
    #[serde(flatten)]
    particulars: Particulars,
}

impl ProblemDocument {
    fn new(problem: Problem, status: StatusCode) -> Self {
        Self {
            r#type: "about:blank",
            title: status.canonical_reason().unwrap_or_default(),
            status: status.as_u16(),
            code: problem.code,
            detail: problem.detail,
            particulars: *problem.particulars,
        }
    }

    fn of_failed_job(problem: Problem) -> Self {
        Self::new(problem, StatusCode::UNPROCESSABLE_ENTITY)
    }
}

impl IntoResponse for ProblemDocument {
    fn into_response(self) -> Response {
        let status = StatusCode::from_u16(self.status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
        let retry = matches!(self.code, Code::Busy | Code::Unavailable);
        let retry = retry.then_some([(header::RETRY_AFTER, RETRY_AFTER_SECONDS)]);
        let challenge = self.code == Code::Unauthorized;
        let challenge = challenge.then_some([(header::WWW_AUTHENTICATE, "Bearer")]);
        let content_type = [(header::CONTENT_TYPE, "application/problem+json")];
        (status, retry, challenge, content_type, Json(self)).into_response()
    }
}

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        let is_about_size =
            self.particulars.parameter.as_deref() == Some(header::CONTENT_LENGTH.as_str());
        let status = match self.code {
            Code::InvalidRequest | Code::ParseError => StatusCode::BAD_REQUEST,
            Code::Unauthorized => StatusCode::UNAUTHORIZED,
            Code::Timeout => StatusCode::REQUEST_TIMEOUT,
            Code::Forbidden => StatusCode::FORBIDDEN,
            Code::NotFound => StatusCode::NOT_FOUND,
            Code::MethodNotAllowed => StatusCode::METHOD_NOT_ALLOWED,
            Code::NotReady | Code::IdempotencyConflict => StatusCode::CONFLICT,
            Code::LimitExceeded if is_about_size => StatusCode::PAYLOAD_TOO_LARGE,
            Code::UnsupportedMediaType => StatusCode::UNSUPPORTED_MEDIA_TYPE,
            Code::LimitExceeded | Code::NotAHypersurface | Code::NumericalFailure => {
                StatusCode::UNPROCESSABLE_ENTITY
            }
            Code::Busy => StatusCode::TOO_MANY_REQUESTS,
            Code::Internal => StatusCode::INTERNAL_SERVER_ERROR,
            Code::Unavailable => StatusCode::SERVICE_UNAVAILABLE,
        };
        ProblemDocument::new(self, status).into_response()
    }
}

/// The replies that every route may give.
#[derive(IntoResponses)]
#[expect(dead_code, reason = "it only describes replies")]
pub enum Problems {
    /// The request cannot be met, or its job has failed
    #[response(status = "4XX", content_type = "application/problem+json")]
    Refused(ProblemDocument),
    /// The server has failed, or is stopping
    #[response(status = "5XX", content_type = "application/problem+json")]
    Failed(ProblemDocument),
}

/// The members that every resource has.
#[derive(Serialize, ToSchema)]
pub struct JobHead {
    pub id: Uuid,
    status: Status,
    #[schema(format = DateTime)]
    created_at: String,
    /// For a query of a batch, that of the batch.
    #[schema(format = DateTime)]
    finished_at: Option<String>,
    /// Why the job failed.
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<ProblemDocument>,
}

impl From<&Job> for JobHead {
    fn from(job: &Job) -> Self {
        Self {
            id: job.id,
            status: job.status,
            created_at: job.created_at.clone(),
            finished_at: job.finished_at.clone(),
            error: job.error.clone().map(ProblemDocument::of_failed_job),
        }
    }
}

pub fn location(job: &Job) -> String {
    let collection = match job.kind {
        JobKind::Hypersurface => "hypersurfaces",
        JobKind::Query => "queries",
        JobKind::Batch => "batches",
        JobKind::Polytope => "polytopes",
        JobKind::Polynomial => "polynomials",
        JobKind::Variety => "varieties",
        JobKind::Membership => "memberships",
    };
    format!("/v1/{collection}/{}", job.id)
}

/// The job of this kind and id, once it has ended or `patience` has run out.
pub async fn find(
    runner: &Runner,
    kind: JobKind,
    id: Uuid,
    patience: Duration,
) -> Result<Job, Problem> {
    let job = runner
        .wait(id, patience)
        .await?
        .filter(|job| job.kind == kind);
    job.ok_or_else(|| Problem::not_found(kind, id))
}

/// The reply to the POST that made `job`.
pub fn posted(job: &Job, resource: impl IntoResponse) -> Result<Response, Problem> {
    let location = HeaderValue::try_from(location(job)).map_err(Problem::internal)?;
    let reply = match (&job.error, job.status) {
        (Some(problem), _) => ProblemDocument::of_failed_job(problem.clone()).into_response(),
        (None, Status::Done) => (StatusCode::CREATED, resource).into_response(),
        (None, _) => (StatusCode::ACCEPTED, resource).into_response(),
    };
    Ok(([(header::LOCATION, location)], reply).into_response())
}

/// A page of a collection, oldest first.
#[derive(Serialize, ToSchema)]
pub struct List<T> {
    items: Vec<T>,
    /// The `after` of the next page; null on the last.
    next: Option<Uuid>,
}

impl<T> List<T> {
    /// `rows` were read with `Paging::lookahead`.
    pub fn new<R>(
        mut rows: Vec<R>,
        lookahead: Page,
        id: impl Fn(&R) -> Uuid,
        show: impl Fn(R) -> Result<T, Problem>,
    ) -> Result<Json<Self>, Problem> {
        let has_more = rows.len() == lookahead.limit as usize;
        rows.truncate(lookahead.limit as usize - 1);
        let next = rows.last().filter(|_| has_more).map(id);
        let items = rows.into_iter().map(show).collect::<Result<_, _>>()?;
        Ok(Json(Self { items, next }))
    }
}
