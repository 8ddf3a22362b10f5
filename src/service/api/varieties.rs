//! Registering, reading, exporting and deleting varieties.

use std::sync::Arc;

use axum::extract::State;
use axum::http::StatusCode;
use axum::response::Response;
use axum::{Extension, Json};
use serde::Serialize;
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::Routes;
use super::extract::{Id, IdempotencyKey, NoParameters, Paging, Parameters, Wait};
use super::registered::{self, RegistrationHead};
use super::registration::{HypersurfaceRequest, VarietyRequest};
use super::reply::{List, Problems, find, posted};
use super::upload::{SystemParameters, Upload};
use crate::service::jobs::Runner;
use crate::service::model::{Job, JobKind, Owner, VarietyGeometry};
use crate::service::problem::Problem;

const KIND: JobKind = JobKind::Variety;

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(register_variety, list_varieties))
        .routes(routes!(get_variety, delete_variety))
        .routes(routes!(export_variety_witness_set))
}

#[derive(Serialize, ToSchema)]
struct Variety {
    #[serde(flatten)]
    head: RegistrationHead,
    #[serde(flatten)]
    geometry: VarietyGeometry,
}

impl Variety {
    fn new(job: &Job) -> Result<Self, Problem> {
        let mut geometry: VarietyGeometry = job.outcome()?.unwrap_or_default();
        let head = RegistrationHead::new(job, &mut geometry.warnings)?;
        Ok(Self { head, geometry })
    }

    async fn in_full(runner: &Runner, job: &Job) -> Result<Self, Problem> {
        let mut resource = Self::new(job)?;
        resource.head.add_system(runner, job).await?;
        Ok(resource)
    }
}

/// Register a variety, for tropical membership
///
/// Computes its witness set, or verifies an exported one. A body of any content type but JSON is a
/// file as another program saved it, with the other fields in the query string.
#[utoipa::path(post, path = "/v1/varieties", tag = "varieties",
    params(Wait, IdempotencyKey, SystemParameters),
    request_body(content((VarietyRequest = "application/json"), (String = "text/plain"))), responses(
    (status = 201, description = "Done in time", body = Variety, headers(("Location" = String))),
    (status = 202, description = "Not done yet", body = Variety, headers(("Location" = String))),
    Problems,
))]
async fn register_variety(
    State(runner): State<Arc<Runner>>,
    Extension(owner): Extension<Owner>,
    key: IdempotencyKey,
    upload: Upload,
) -> Result<Response, Problem> {
    let patience = upload.patience;
    let job = upload.read_system(move |request: VarietyRequest, file, limits| {
        HypersurfaceRequest::from(request).into_job(KIND, file, key, limits)
    });
    let job = job.await?;
    let job = find(&runner, KIND, runner.submit(job, owner).await?, patience).await?;
    posted(&job, Json(Variety::in_full(&runner, &job).await?))
}

/// List the varieties
#[utoipa::path(get, path = "/v1/varieties", tag = "varieties", params(Paging), responses(
    (status = 200, description = "A page", body = List<Variety>),
    Problems,
))]
async fn list_varieties(
    State(runner): State<Arc<Runner>>,
    Parameters(paging): Parameters<Paging>,
) -> Result<Json<List<Variety>>, Problem> {
    registered::list(&runner, KIND, paging, Variety::new).await
}

/// Get a variety
#[utoipa::path(get, path = "/v1/varieties/{id}", tag = "varieties",
    params(("id" = Uuid, Path), Wait), responses(
    (status = 200, description = "The variety, in any status", body = Variety),
    Problems,
))]
async fn get_variety(
    State(runner): State<Arc<Runner>>,
    Id(id): Id,
    Parameters(wait): Parameters<Wait>,
) -> Result<Json<Variety>, Problem> {
    let job = find(&runner, KIND, id, wait.for_get()?).await?;
    Variety::in_full(&runner, &job).await.map(Json)
}

/// Delete a variety
///
/// Its memberships, projections and batches go with it, finished or not.
#[utoipa::path(delete, path = "/v1/varieties/{id}", tag = "varieties",
    params(("id" = Uuid, Path)), responses((status = 204, description = "Deleted"), Problems))]
async fn delete_variety(
    State(runner): State<Arc<Runner>>,
    Id(id): Id,
    _: Parameters<NoParameters>,
) -> Result<StatusCode, Problem> {
    registered::delete(&runner, KIND, id).await
}

/// Export the witness set
///
/// Any server imports it as the `witness_set` of a registration.
#[utoipa::path(get, path = "/v1/varieties/{id}/witness-set", tag = "varieties",
    params(("id" = Uuid, Path)), responses(
    (status = 200, description = "The system, the slices and the points", body = Object),
    Problems,
))]
async fn export_variety_witness_set(
    State(runner): State<Arc<Runner>>,
    Id(id): Id,
    _: Parameters<NoParameters>,
) -> Result<Response, Problem> {
    registered::export(&runner, KIND, id).await
}
