//! Asking many directions at once.

use std::sync::Arc;
use std::time::Duration;

use axum::extract::State;
use axum::response::{IntoResponse, Response};
use axum::{Extension, Json};
use serde::{Deserialize, Serialize, Serializer};
use serde_json::value::RawValue;
use utoipa::ToSchema;
use utoipa_axum::routes;
use uuid::Uuid;

use super::Routes;
use super::extract::{Id, IdempotencyKey, Paging, Parameters, Wait};
use super::questions::{BatchRequest, MembershipBatchRequest};
use super::reply::{JobHead, List, Problems, find, posted};
use super::upload::Upload;
use crate::service::jobs::Runner;
use crate::service::model::{
    Correction, Job, JobKind, MembershipResult, Options, Owner, Procedure, Progress, QueryResult,
};
use crate::service::problem::Problem;
use crate::service::store::StoreError;

const KIND: JobKind = JobKind::Batch;

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(ask_batch, list_batches))
        .routes(routes!(ask_membership_batch, list_membership_batches))
        .routes(routes!(get_batch))
}

#[derive(Serialize, ToSchema)]
struct Batch {
    #[serde(flatten)]
    head: JobHead,
    #[serde(flatten)]
    subject: BatchSubject,
    options: Options,
    #[serde(flatten)]
    notes: FileNotes,
    progress: Progress,
    /// In the order given. Absent from lists.
    #[serde(skip_serializing_if = "Option::is_none")]
    queries: Option<Vec<BatchQuery>>,
}

#[derive(Serialize, Deserialize, ToSchema)]
struct FileNotes {
    /// What was skipped or assumed in a file of directions.
    #[serde(default)]
    warnings: Vec<String>,
}

#[derive(Serialize, ToSchema)]
#[serde(untagged)]
enum BatchSubject {
    Hypersurface {
        hypersurface: Uuid,
    },
    Variety {
        variety: Uuid,
        #[serde(flatten)]
        procedure: Procedure,
    },
}

/// That of a query, or for a variety that of a membership.
#[derive(ToSchema)]
#[serde(untagged)]
#[expect(dead_code, reason = "it only describes replies")]
enum BatchResult {
    Query(QueryResult),
    Membership(MembershipResult),
}

#[derive(Serialize, ToSchema)]
struct BatchQuery {
    id: Uuid,
    #[serde(serialize_with = "as_entries")]
    #[schema(value_type = Vec<String>)]
    direction: String,
    /// Null until it is known.
    #[schema(value_type = Option<BatchResult>)]
    result: Option<Box<RawValue>>,
    /// Present if an earlier result was withdrawn.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Vec<Correction<BatchResult>>>)]
    corrections: Option<Box<RawValue>>,
}

fn as_entries<S: Serializer>(direction: &str, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(direction.split(','))
}

impl Batch {
    fn new(job: &Job) -> Result<Self, Problem> {
        let id = job.subject()?.id;
        let subject = if job.is_tropical {
            BatchSubject::Variety {
                variety: id,
                procedure: job.spec()?,
            }
        } else {
            BatchSubject::Hypersurface { hypersurface: id }
        };
        Ok(Self {
            head: job.into(),
            subject,
            options: job.spec()?,
            notes: job.spec()?,
            progress: job.progress,
            queries: None,
        })
    }
}

/// The batch with its queries, whose stored JSON is passed on as it is.
async fn show_in_full(runner: &Runner, job: &Job) -> Result<Response, Problem> {
    let raw = |json: Option<&str>| {
        let json = json.map(|json| RawValue::from_string(json.into()));
        json.transpose()
            .map_err(|_| StoreError::Unreadable("result"))
    };
    let mut queries = Vec::new();
    let visit = |id, direction: &str, result: Option<&str>, corrections: Option<&str>| {
        queries.push(BatchQuery {
            id,
            direction: direction.into(),
            result: raw(result)?,
            corrections: raw(corrections)?,
        });
        Ok(())
    };
    runner.store().visit_batch(job.handle(), visit).await?;
    if queries.len() as u64 != job.progress.total {
        return Err(StoreError::Gone.into());
    }
    let mut batch = Batch::new(job)?;
    // Slices may have been stored since the job was read.
    batch.progress.done = queries
        .iter()
        .filter(|query| query.result.is_some())
        .count() as u64;
    batch.queries = Some(queries);
    Ok(tokio::task::spawn_blocking(|| Json(batch).into_response()).await?)
}

/// Ask many directions
///
/// The options apply to each. Single queries overtake a batch. A body of any content type but JSON
/// has one direction in each row, with the options in the query string.
#[utoipa::path(post, path = "/v1/hypersurfaces/{id}/batches", tag = "batches",
    params(("id" = Uuid, Path), Wait, IdempotencyKey),
    request_body(content((BatchRequest = "application/json"), (String = "text/csv"))), responses(
    (status = 201, description = "Done in time", body = Batch, headers(("Location" = String))),
    (status = 202, description = "Not done yet", body = Batch, headers(("Location" = String))),
    Problems,
))]
async fn ask_batch(
    State(runner): State<Arc<Runner>>,
    Id(id): Id,
    Extension(owner): Extension<Owner>,
    key: IdempotencyKey,
    upload: Upload,
) -> Result<Response, Problem> {
    let patience = upload.patience;
    let (subject, shared) = (runner.subject(id).await?, runner.clone());
    let coordinates = subject.hypersurface.coordinates().to_vec();
    let job = upload.read_batch(coordinates, move |request: BatchRequest, file| {
        request.into_job(file, &subject, key, shared.config())
    });
    let job = find(
        &runner,
        KIND,
        runner.submit(job.await?, owner).await?,
        patience,
    )
    .await?;
    posted(&job, show_in_full(&runner, &job).await?)
}

/// List the batches of a hypersurface
#[utoipa::path(get, path = "/v1/hypersurfaces/{id}/batches", tag = "batches",
    params(("id" = Uuid, Path), Paging), responses(
    (status = 200, description = "A page", body = List<Batch>),
    Problems,
))]
async fn list_batches(
    State(runner): State<Arc<Runner>>,
    Id(id): Id,
    Parameters(paging): Parameters<Paging>,
) -> Result<Json<List<Batch>>, Problem> {
    list(&runner, JobKind::Hypersurface, id, paging).await
}

/// Test many directions for membership
///
/// As for a hypersurface, they may come as a file.
#[utoipa::path(post, path = "/v1/varieties/{id}/batches", tag = "batches",
    params(("id" = Uuid, Path), Wait, IdempotencyKey),
    request_body(content((MembershipBatchRequest = "application/json"), (String = "text/csv"))), responses(
    (status = 201, description = "Done in time", body = Batch, headers(("Location" = String))),
    (status = 202, description = "Not done yet", body = Batch, headers(("Location" = String))),
    Problems,
))]
async fn ask_membership_batch(
    State(runner): State<Arc<Runner>>,
    Id(id): Id,
    Extension(owner): Extension<Owner>,
    key: IdempotencyKey,
    upload: Upload,
) -> Result<Response, Problem> {
    let patience = upload.patience;
    let (subject, shared) = (runner.variety(id).await?, runner.clone());
    let coordinates = subject.variety.coordinates().to_vec();
    let job = upload.read_batch(coordinates, move |request: MembershipBatchRequest, file| {
        request.into_job(file, &subject, key, shared.config())
    });
    let job = find(
        &runner,
        KIND,
        runner.submit(job.await?, owner).await?,
        patience,
    )
    .await?;
    posted(&job, show_in_full(&runner, &job).await?)
}

/// List the batches of a variety
#[utoipa::path(get, path = "/v1/varieties/{id}/batches", tag = "batches",
    params(("id" = Uuid, Path), Paging), responses(
    (status = 200, description = "A page", body = List<Batch>),
    Problems,
))]
async fn list_membership_batches(
    State(runner): State<Arc<Runner>>,
    Id(id): Id,
    Parameters(paging): Parameters<Paging>,
) -> Result<Json<List<Batch>>, Problem> {
    list(&runner, JobKind::Variety, id, paging).await
}

async fn list(
    runner: &Runner,
    subject: JobKind,
    id: Uuid,
    paging: Paging,
) -> Result<Json<List<Batch>>, Problem> {
    let page = paging.lookahead()?;
    let subject = find(runner, subject, id, Duration::ZERO).await?;
    let jobs = runner
        .store()
        .jobs(KIND, Some(subject.handle()), page)
        .await?;
    List::new(
        jobs,
        page,
        |job| job.id,
        |job| Batch::new(&runner.as_of_now(job)),
    )
}

/// Get a batch with its answers so far
///
/// To follow the progress of a large one, its job is much smaller.
#[utoipa::path(get, path = "/v1/batches/{id}", tag = "batches",
    params(("id" = Uuid, Path), Wait), responses(
    (status = 200, description = "The batch, in any status", body = Batch),
    Problems,
))]
async fn get_batch(
    State(runner): State<Arc<Runner>>,
    Id(id): Id,
    Parameters(wait): Parameters<Wait>,
) -> Result<Response, Problem> {
    show_in_full(&runner, &find(&runner, KIND, id, wait.for_get()?).await?).await
}
