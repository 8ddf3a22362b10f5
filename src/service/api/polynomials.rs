//! Interpolating the polynomial, and exporting it.

use std::sync::Arc;
use std::time::Duration;

use axum::extract::State;
use axum::http::header;
use axum::response::{IntoResponse, Response};
use axum::{Extension, Json};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;
use uuid::Uuid;

use super::Routes;
use super::artifacts::inert;
use super::extract::{Id, IdempotencyKey, JsonBody, Parameters, Wait};
use super::reply::{JobHead, Problems, find, posted};
use crate::engine::interpolate::{Format, export};
use crate::service::jobs::Runner;
use crate::service::model::{InterpolationProgress, Job, JobKind, Owner, PolynomialResult, Status};
use crate::service::problem::{Code, Problem};
use crate::service::store::{Document, StoreError};

const KIND: JobKind = JobKind::Polynomial;

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(interpolate_polynomial, get_last_polynomial))
        .routes(routes!(get_polynomial))
        .routes(routes!(export_polynomial))
}

/// There is nothing to choose.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct PolynomialRequest {}

#[derive(Serialize, ToSchema)]
struct Polynomial {
    #[serde(flatten)]
    head: JobHead,
    hypersurface: Uuid,
    /// Null while the polytope is searched for, and once the job has ended.
    interpolation: Option<InterpolationProgress>,
    /// Null until the job is done.
    #[schema(value_type = Option<PolynomialResult>)]
    result: Option<Box<RawValue>>,
}

async fn stored_result(runner: &Runner, job: &Job) -> Result<Option<String>, Problem> {
    if job.status != Status::Done {
        return Ok(None);
    }
    let reading = runner.store().document(job.handle(), Document::Polynomial);
    Ok(Some(reading.await?))
}

/// The stored JSON of the result is passed on as it is.
async fn show(runner: &Runner, job: &Job) -> Result<Response, Problem> {
    let result = stored_result(runner, job).await?;
    let mut polynomial = Polynomial {
        head: job.into(),
        hypersurface: job.subject()?.id,
        interpolation: runner.interpolation(job),
        result: None,
    };
    let writing = tokio::task::spawn_blocking(move || {
        let result = result.map(RawValue::from_string).transpose();
        polynomial.result = result.map_err(Problem::internal)?;
        Ok(Json(polynomial).into_response())
    });
    writing.await?
}

/// Interpolate the polynomial
///
/// Unless the complete polytope is known, a search for it comes first.
#[utoipa::path(post, path = "/v1/hypersurfaces/{id}/polynomial", tag = "polynomials",
    params(("id" = Uuid, Path), Wait, IdempotencyKey), request_body = PolynomialRequest, responses(
    (status = 201, description = "Done in time", body = Polynomial, headers(("Location" = String))),
    (status = 202, description = "Not done yet", body = Polynomial, headers(("Location" = String))),
    Problems,
))]
async fn interpolate_polynomial(
    State(runner): State<Arc<Runner>>,
    Id(id): Id,
    Parameters(wait): Parameters<Wait>,
    Extension(owner): Extension<Owner>,
    key: IdempotencyKey,
    body: JsonBody,
) -> Result<Response, Problem> {
    let patience = wait.for_post()?;
    let subject = runner.subject(id).await?;
    body.read(|PolynomialRequest {}| Ok(())).await?;
    let job = subject.interpolation(key.with([&*format!("{KIND} {id}")]));
    let job = find(&runner, KIND, runner.submit(job, owner).await?, patience).await?;
    posted(&job, show(&runner, &job).await?)
}

/// Get the latest interpolation of a hypersurface
#[utoipa::path(get, path = "/v1/hypersurfaces/{id}/polynomial", tag = "polynomials",
    params(("id" = Uuid, Path), Wait), responses(
    (status = 200, description = "The interpolation, in any status", body = Polynomial),
    Problems,
))]
async fn get_last_polynomial(
    State(runner): State<Arc<Runner>>,
    Id(id): Id,
    Parameters(wait): Parameters<Wait>,
) -> Result<Response, Problem> {
    let patience = wait.for_get()?;
    let subject = find(&runner, JobKind::Hypersurface, id, Duration::ZERO).await?;
    let Some(last) = runner.store().last_job(KIND, subject.handle()).await? else {
        let detail = "this hypersurface has had no interpolation; POST one here";
        return Err(Problem::new(Code::NotFound, detail));
    };
    show(&runner, &find(&runner, KIND, last, patience).await?).await
}

/// Get an interpolation with its result
#[utoipa::path(get, path = "/v1/polynomials/{id}", tag = "polynomials",
    params(("id" = Uuid, Path), Wait), responses(
    (status = 200, description = "The interpolation, in any status", body = Polynomial),
    Problems,
))]
async fn get_polynomial(
    State(runner): State<Arc<Runner>>,
    Id(id): Id,
    Parameters(wait): Parameters<Wait>,
) -> Result<Response, Problem> {
    show(&runner, &find(&runner, KIND, id, wait.for_get()?).await?).await
}

#[derive(Clone, Copy, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum PolynomialFormat {
    Macaulay2,
    Singular,
    Sympy,
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
struct Export {
    #[param(inline)]
    format: PolynomialFormat,
}

/// Export a polynomial for another program
///
/// The script defines `f`, or `ff` if `f` is a coordinate. Its comments list the names it changed.
#[utoipa::path(get, path = "/v1/polynomials/{id}/export", tag = "polynomials",
    params(("id" = Uuid, Path), Export), responses(
    (status = 200, description = "The script", body = String, content_type = "text/plain"),
    Problems,
))]
async fn export_polynomial(
    State(runner): State<Arc<Runner>>,
    Id(id): Id,
    Parameters(Export { format }): Parameters<Export>,
) -> Result<Response, Problem> {
    let job = find(&runner, KIND, id, Duration::ZERO).await?;
    let result = stored_result(&runner, &job).await?;
    let result = result.ok_or_else(|| job.not_ready())?;
    let subject = runner.subject(job.subject()?.id).await?;
    let (format, extension) = match format {
        PolynomialFormat::Macaulay2 => (Format::Macaulay2, "m2"),
        PolynomialFormat::Singular => (Format::Singular, "sing"),
        PolynomialFormat::Sympy => (Format::SymPy, "py"),
    };
    let writing = tokio::task::spawn_blocking(move || {
        let result: PolynomialResult = serde_json::from_str(&result).ok()?;
        let coordinates = subject.hypersurface.coordinates();
        Some(export(&result.into_terms()?, coordinates, format))
    });
    let script = writing.await?.ok_or(StoreError::Unreadable("polynomial"))?;
    let name = format!("attachment; filename=\"polynomial.{extension}\"");
    let script = inert("text/plain; charset=utf-8", script);
    Ok(([(header::CONTENT_DISPOSITION, name)], script).into_response())
}
