//! Giving each request an id, a line in the log and a place in the metrics.

use std::sync::Arc;
use std::time::Instant;

use axum::extract::{MatchedPath, Request, State};
use axum::http::{HeaderName, HeaderValue, Method};
use axum::middleware::Next;
use axum::response::Response;
use tracing::Instrument;
use tracing::field::Empty;
use uuid::Uuid;

use crate::service::jobs::Runner;

pub const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");

pub async fn observe(State(runner): State<Arc<Runner>>, request: Request, next: Next) -> Response {
    let (id, start) = (Uuid::now_v7(), Instant::now());
    let span = tracing::info_span!("request", request = %id, token = Empty);
    let (method, uri) = (request.method().clone(), request.uri().clone());
    let route = request.extensions().get::<MatchedPath>().cloned();

    let mut response = next.run(request).instrument(span.clone()).await;

    let (status, time) = (response.status(), start.elapsed());
    let route = route.as_ref().map_or("none", MatchedPath::as_str);
    runner.metrics().count_request(route, status.as_u16(), time);
    let (path, seconds) = (uri.path(), time.as_secs_f64());
    if method == Method::DELETE && status.is_success() {
        tracing::info!(parent: &span, path, "deleted");
    }
    tracing::debug!(parent: &span, %method, path, status = status.as_u16(), seconds, "replied");
    if let Ok(id) = HeaderValue::try_from(id.to_string()) {
        response.headers_mut().insert(REQUEST_ID, id);
    }
    response
}
