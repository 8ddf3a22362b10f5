//! Registering, reading, exporting and deleting hypersurfaces.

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
use super::registration::HypersurfaceRequest;
use super::reply::{List, Problems, find, posted};
use super::upload::{SystemParameters, Upload};
use crate::service::jobs::Runner;
use crate::service::model::{Geometry, Job, JobKind, Owner};
use crate::service::problem::Problem;

const KIND: JobKind = JobKind::Hypersurface;

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(register_hypersurface, list_hypersurfaces))
        .routes(routes!(get_hypersurface, delete_hypersurface))
        .routes(routes!(export_witness_set))
}

#[derive(Serialize, ToSchema)]
struct Hypersurface {
    #[serde(flatten)]
    head: RegistrationHead,
    #[serde(flatten)]
    geometry: Geometry,
}

impl Hypersurface {
    fn new(job: &Job) -> Result<Self, Problem> {
        let mut geometry: Geometry = job.outcome()?.unwrap_or_default();
        let head = RegistrationHead::new(job, &mut geometry.warnings)?;
        Ok(Self { head, geometry })
    }

    async fn in_full(runner: &Runner, job: &Job) -> Result<Self, Problem> {
        let mut resource = Self::new(job)?;
        resource.head.add_system(runner, job).await?;
        Ok(resource)
    }
}

/// Register a hypersurface
///
/// Computes its witness set, or verifies an exported one. A body of any content type but JSON is a
/// file as another program saved it, with the other fields in the query string.
#[utoipa::path(post, path = "/v1/hypersurfaces", tag = "hypersurfaces",
    params(Wait, IdempotencyKey, SystemParameters),
    request_body(content((HypersurfaceRequest = "application/json"), (String = "text/plain"))), responses(
    (status = 201, description = "Done in time", body = Hypersurface, headers(("Location" = String))),
    (status = 202, description = "Not done yet", body = Hypersurface, headers(("Location" = String))),
    Problems,
))]
async fn register_hypersurface(
    State(runner): State<Arc<Runner>>,
    Extension(owner): Extension<Owner>,
    key: IdempotencyKey,
    upload: Upload,
) -> Result<Response, Problem> {
    let patience = upload.patience;
    let job = upload.read_system(move |request: HypersurfaceRequest, file, limits| {
        request.into_job(KIND, file, key, limits)
    });
    let job = job.await?;
    let job = find(&runner, KIND, runner.submit(job, owner).await?, patience).await?;
    posted(&job, Json(Hypersurface::in_full(&runner, &job).await?))
}

/// List the hypersurfaces
#[utoipa::path(get, path = "/v1/hypersurfaces", tag = "hypersurfaces", params(Paging), responses(
    (status = 200, description = "A page", body = List<Hypersurface>),
    Problems,
))]
async fn list_hypersurfaces(
    State(runner): State<Arc<Runner>>,
    Parameters(paging): Parameters<Paging>,
) -> Result<Json<List<Hypersurface>>, Problem> {
    registered::list(&runner, KIND, paging, Hypersurface::new).await
}

/// Get a hypersurface
#[utoipa::path(get, path = "/v1/hypersurfaces/{id}", tag = "hypersurfaces",
    params(("id" = Uuid, Path), Wait), responses(
    (status = 200, description = "The hypersurface, in any status", body = Hypersurface),
    Problems,
))]
async fn get_hypersurface(
    State(runner): State<Arc<Runner>>,
    Id(id): Id,
    Parameters(wait): Parameters<Wait>,
) -> Result<Json<Hypersurface>, Problem> {
    let job = find(&runner, KIND, id, wait.for_get()?).await?;
    Hypersurface::in_full(&runner, &job).await.map(Json)
}

/// Delete a hypersurface
///
/// Its queries and batches go with it, finished or not.
#[utoipa::path(delete, path = "/v1/hypersurfaces/{id}", tag = "hypersurfaces",
    params(("id" = Uuid, Path)), responses((status = 204, description = "Deleted"), Problems))]
async fn delete_hypersurface(
    State(runner): State<Arc<Runner>>,
    Id(id): Id,
    _: Parameters<NoParameters>,
) -> Result<StatusCode, Problem> {
    registered::delete(&runner, KIND, id).await
}

/// Export the witness set
///
/// Any server imports it as the `witness_set` of a registration.
#[utoipa::path(get, path = "/v1/hypersurfaces/{id}/witness-set", tag = "hypersurfaces",
    params(("id" = Uuid, Path)), responses(
    (status = 200, description = "The system, the line and the points", body = Object),
    Problems,
))]
async fn export_witness_set(
    State(runner): State<Arc<Runner>>,
    Id(id): Id,
    _: Parameters<NoParameters>,
) -> Result<Response, Problem> {
    registered::export(&runner, KIND, id).await
}
