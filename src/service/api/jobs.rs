//! Following and cancelling the job behind any resource.

use std::sync::Arc;
use std::time::Duration;

use axum::Json;
use axum::extract::State;
use axum::response::sse::{Event, KeepAlive, Sse};
use futures_util::{Stream, stream};
use serde::Serialize;
use utoipa::ToSchema;
use utoipa_axum::routes;
use uuid::Uuid;

use super::Routes;
use super::extract::{Id, NoParameters, Parameters, Wait};
use super::reply::{JobHead, Problems, location};
use crate::service::jobs::Runner;
use crate::service::model::{InterpolationProgress, Job, JobKind, Progress, SearchProgress};
use crate::service::problem::{Code, Problem};

/// The least time between two events, the last one aside.
const EVENT_INTERVAL: Duration = Duration::from_millis(200);

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(get_job))
        .routes(routes!(follow_job))
        .routes(routes!(cancel_job))
}

#[derive(Serialize, ToSchema)]
#[schema(as = Job)]
struct JobResource {
    #[serde(flatten)]
    head: JobHead,
    kind: JobKind,
    /// The path of the resource that the job fills in.
    resource: String,
    progress: Progress,
    /// Stretches of path finished so far, while the job is being worked on.
    paths_tracked: Option<u64>,
    /// For a polytope search.
    #[serde(skip_serializing_if = "Option::is_none")]
    search: Option<SearchProgress>,
    /// While a polynomial is interpolated.
    #[serde(skip_serializing_if = "Option::is_none")]
    interpolation: Option<InterpolationProgress>,
}

impl JobResource {
    fn new(runner: &Runner, job: &Job) -> Self {
        Self {
            head: job.into(),
            kind: job.kind,
            resource: location(job),
            progress: job.progress,
            search: (job.kind == JobKind::Polytope)
                .then(|| job.outcome().ok()?)
                .flatten(),
            interpolation: runner.interpolation(job),
            paths_tracked: runner
                .paths_tracked(job)
                .filter(|_| !job.status.has_ended()),
        }
    }
}

/// One event of the stream.
#[derive(ToSchema)]
#[expect(dead_code, reason = "it only describes replies")]
struct JobEvent {
    /// The job, as JSON.
    data: String,
}

async fn find_any(runner: &Runner, id: Uuid, patience: Duration) -> Result<Job, Problem> {
    runner
        .wait(id, patience)
        .await?
        .ok_or_else(|| Problem::not_found("job", id))
}

/// Get the status and progress of a job
#[utoipa::path(get, path = "/v1/jobs/{id}", tag = "jobs",
    params(("id" = Uuid, Path), Wait), responses(
    (status = 200, description = "The job", body = JobResource),
    Problems,
))]
async fn get_job(
    State(runner): State<Arc<Runner>>,
    Id(id): Id,
    Parameters(wait): Parameters<Wait>,
) -> Result<Json<JobResource>, Problem> {
    let job = find_any(&runner, id, wait.for_get()?).await?;
    Ok(Json(JobResource::new(&runner, &job)))
}

/// Follow a job
///
/// The data of each event is the job: at once, then whenever it has changed. The stream ends
/// after the job has, or when the job is deleted or the server stops.
#[utoipa::path(get, path = "/v1/jobs/{id}/events", tag = "jobs",
    params(("id" = Uuid, Path)), responses(
    (status = 200, description = "Server-sent events", body = JobEvent, content_type = "text/event-stream"),
    Problems,
))]
async fn follow_job(
    State(runner): State<Arc<Runner>>,
    Id(id): Id,
    _: Parameters<NoParameters>,
) -> Result<Sse<impl Stream<Item = Result<Event, serde_json::Error>>>, Problem> {
    let job = find_any(&runner, id, Duration::ZERO).await?;
    let events = stream::try_unfold((runner, job, None), |(runner, mut job, shown)| async move {
        loop {
            let data = serde_json::to_string(&JobResource::new(&runner, &job))?;
            if shown.as_ref() != Some(&data) {
                return Ok(Some((
                    Event::default().data(&data),
                    (runner, job, Some(data)),
                )));
            }
            if job.status.has_ended() || runner.is_halted() {
                return Ok(None);
            }
            match runner.wait(job.id, EVENT_INTERVAL).await {
                Ok(Some(later)) => job = later,
                Ok(None) | Err(_) => return Ok(None),
            }
        }
    });
    Ok(Sse::new(events).keep_alive(KeepAlive::default()))
}

/// Cancel a job
///
/// A batch keeps the answers that it has. A job that has ended stays as it is.
#[utoipa::path(post, path = "/v1/jobs/{id}/cancel", tag = "jobs",
    params(("id" = Uuid, Path)), responses(
    (status = 200, description = "The job, which has now ended", body = JobResource),
    Problems,
))]
async fn cancel_job(
    State(runner): State<Arc<Runner>>,
    Id(id): Id,
    _: Parameters<NoParameters>,
) -> Result<Json<JobResource>, Problem> {
    let mut job = find_any(&runner, id, Duration::ZERO).await?;
    if !job.status.has_ended() {
        if let Some(batch) = job.batch {
            let detail = format!("this query is part of the batch {batch}; cancel that instead");
            return Err(Problem::new(Code::InvalidRequest, detail));
        }
        runner.cancel(&job).await?;
        job = find_any(&runner, id, Duration::ZERO).await?;
    }
    Ok(Json(JobResource::new(&runner, &job)))
}
