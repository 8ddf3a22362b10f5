//! What the server says about itself, for supervisors and for Prometheus.

use std::sync::Arc;

use axum::Json;
use axum::extract::State;
use axum::http::header;
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::Routes;
use super::reply::Problems;
use crate::service::jobs::Runner;
use crate::service::problem::Problem;

const OPEN_METRICS: &str = "application/openmetrics-text; version=1.0.0; charset=utf-8";

pub fn public_routes() -> Routes {
    Routes::new()
        .routes(routes!(check_health))
        .routes(routes!(check_readiness))
}

pub fn routes() -> Routes {
    Routes::new().routes(routes!(get_metrics))
}

#[derive(Serialize, ToSchema)]
struct Health {
    #[schema(examples("ok"))]
    status: &'static str,
    version: &'static str,
}

const HEALTHY: Health = Health {
    status: "ok",
    version: env!("CARGO_PKG_VERSION"),
};

/// Tell whether requests are taken
#[utoipa::path(get, path = "/healthz", tag = "server", security(()), responses(
    (status = 200, description = "They are", body = Health),
    Problems,
))]
async fn check_health() -> Json<Health> {
    Json(HEALTHY)
}

/// Tell whether jobs can be stored and done
///
/// If not, the reply is 503 with the cause.
#[utoipa::path(get, path = "/readyz", tag = "server", security(()), responses(
    (status = 200, description = "They can", body = Health),
    Problems,
))]
async fn check_readiness(State(runner): State<Arc<Runner>>) -> Result<Json<Health>, Problem> {
    runner.check_ready().await.map(|()| Json(HEALTHY))
}

/// Get the metrics, for Prometheus
#[utoipa::path(get, path = "/metrics", tag = "server", responses(
    (status = 200, description = "The metrics", body = String, content_type = "application/openmetrics-text"),
    Problems,
))]
async fn get_metrics(State(runner): State<Arc<Runner>>) -> Result<Response, Problem> {
    runner.measure();
    let text = runner.metrics().to_text().map_err(Problem::internal)?;
    Ok(([(header::CONTENT_TYPE, OPEN_METRICS)], text).into_response())
}
