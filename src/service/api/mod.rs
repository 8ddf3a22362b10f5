//! The routes, their wire types, and the OpenAPI document that is generated from them.

mod artifacts;
mod batches;
mod extract;
mod guard;
mod hypersurfaces;
mod jobs;
mod polynomials;
mod polytopes;
mod queries;
mod questions;
mod registration;
mod reply;

use std::sync::{Arc, LazyLock};

use axum::http::{Method, Uri, header};
use axum::response::{IntoResponse, Response};
use axum::{Json, Router, middleware};
use serde::Serialize;
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::trace::TraceLayer;
use utoipa::{OpenApi, ToSchema};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use crate::service::jobs::Runner;
use crate::service::problem::{Code, Problem};

type Routes = OpenApiRouter<Arc<Runner>>;

#[derive(OpenApi)]
#[openapi(
    info(
        title = "newton-oracle",
        description = "Tells which face of a hypersurface's Newton polytope a direction exposes. \
            A direction exposes the face on which it is largest. Exact numbers go out as \
            strings, and a complex number is `[re, im]`. Each POST stores a job and waits for it.",
    ),
    components(schemas(reply::ProblemDocument))
)]
struct Document;

fn routes() -> Routes {
    OpenApiRouter::with_openapi(Document::openapi())
        .merge(hypersurfaces::routes())
        .merge(queries::routes())
        .merge(artifacts::routes())
        .merge(batches::routes())
        .merge(polytopes::routes())
        .merge(polynomials::routes())
        .merge(jobs::routes())
        .routes(routes!(check_health))
        .routes(routes!(get_openapi))
}

pub fn router(runner: Arc<Runner>, on_loopback: bool) -> Router {
    let mut router = Router::from(routes().with_state(runner))
        .fallback(no_such_route)
        .method_not_allowed_fallback(no_such_method);
    if on_loopback {
        router = router.layer(middleware::from_fn(guard::require_loopback_host));
    }
    router
        .layer(middleware::from_fn(guard::refuse_foreign_origin))
        .layer(CatchPanicLayer::custom(|_| {
            Problem::internal("a handler panicked").into_response()
        }))
        .layer(TraceLayer::new_for_http().on_failure(()))
}

async fn no_such_route(uri: Uri) -> Problem {
    let detail = format!(
        "there is no route {}; /openapi.yaml lists them all",
        uri.path()
    );
    Problem::new(Code::NotFound, detail)
}

async fn no_such_method(method: Method, uri: Uri) -> Problem {
    let detail = format!(
        "{} does not take {method}; the Allow header says what it takes",
        uri.path()
    );
    Problem::new(Code::MethodNotAllowed, detail)
}

#[derive(Serialize, ToSchema)]
struct Health {
    #[schema(examples("ok"))]
    status: &'static str,
    version: &'static str,
}

/// Tell whether requests are taken
#[utoipa::path(get, path = "/healthz", tag = "server", responses(
    (status = 200, description = "They are", body = Health),
    reply::Problems,
))]
async fn check_health() -> Json<Health> {
    Json(Health {
        status: "ok",
        version: env!("CARGO_PKG_VERSION"),
    })
}

/// Get this document
#[utoipa::path(get, path = "/openapi.yaml", tag = "server", responses(
    (status = 200, description = "The document", body = String, content_type = "application/yaml"),
    reply::Problems,
))]
async fn get_openapi() -> Result<Response, Problem> {
    static YAML: LazyLock<Result<String, Problem>> =
        LazyLock::new(|| routes().into_openapi().to_yaml().map_err(Problem::internal));
    Ok(([(header::CONTENT_TYPE, "application/yaml")], YAML.clone()?).into_response())
}
