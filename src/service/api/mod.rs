//! The routes, their wire types, and the OpenAPI document that is generated from them.

mod access;
mod artifacts;
mod batches;
mod directions;
mod extract;
mod guard;
mod health;
mod hypersurfaces;
mod jobs;
mod membership_artifacts;
mod memberships;
mod observe;
mod polynomials;
mod polytopes;
mod queries;
mod questions;
mod rate;
mod registered;
mod registration;
mod reply;
mod upload;
mod varieties;

use std::sync::{Arc, LazyLock};

use axum::http::{Method, Uri, header};
use axum::middleware::from_fn_with_state;
use axum::response::{IntoResponse, Response};
use axum::{Extension, Router};
use tower_http::catch_panic::CatchPanicLayer;
use utoipa::openapi::security::{Http, HttpAuthScheme, SecurityScheme};
use utoipa::{Modify, OpenApi};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use crate::service::config::Door;
use crate::service::jobs::Runner;
use crate::service::model::Owner;
use crate::service::problem::{Code, Problem};
use crate::service::web;
use access::Access;
pub use upload::split_list;

type Routes = OpenApiRouter<Arc<Runner>>;

#[derive(OpenApi)]
#[openapi(
    info(
        title = "newton-oracle",
        description = "Tells which face of a hypersurface's Newton polytope a direction exposes. \
            A direction exposes the face on which it is largest. Exact numbers go out as \
            strings, and a complex number is `[re, im]`. Each POST stores a job and waits for it.",
    ),
    modifiers(&BearerToken),
    security(("token" = []), ()),
    components(schemas(reply::ProblemDocument))
)]
struct Document;

struct BearerToken;

impl Modify for BearerToken {
    fn modify(&self, document: &mut utoipa::openapi::OpenApi) {
        let scheme = SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer));
        let components = document.components.get_or_insert_default();
        components.add_security_scheme("token", scheme);
    }
}

fn protected_routes() -> Routes {
    OpenApiRouter::with_openapi(Document::openapi())
        .merge(hypersurfaces::routes())
        .merge(queries::routes())
        .merge(artifacts::routes())
        .merge(batches::routes())
        .merge(polytopes::routes())
        .merge(polynomials::routes())
        .merge(varieties::routes())
        .merge(memberships::routes())
        .merge(membership_artifacts::routes())
        .merge(jobs::routes())
        .merge(health::routes())
}

fn public_routes() -> Routes {
    health::public_routes().routes(routes!(get_openapi))
}

/// For a caller who can write to the database file anyway.
pub fn unguarded_router(runner: Arc<Runner>) -> Router {
    Router::from(protected_routes().with_state(runner)).layer(Extension(Owner::default()))
}

pub fn router(runner: Arc<Runner>, door: Door, on_loopback: bool) -> Router {
    let cors = (!door.origins.is_empty()).then(|| access::cors(&door.origins));
    let access = Access::new(runner.clone(), door, on_loopback);
    let public = Router::from(public_routes().with_state(runner.clone()))
        .merge(web::router())
        .method_not_allowed_fallback(no_such_method);
    let mut router = Router::from(protected_routes().with_state(runner.clone()))
        .fallback(no_such_route)
        .method_not_allowed_fallback(no_such_method)
        .layer(from_fn_with_state(access.clone(), access::require_token))
        .merge(public)
        .layer(from_fn_with_state(access, access::guard_if_open))
        .layer(CatchPanicLayer::custom(|_| {
            Problem::internal("a handler panicked").into_response()
        }));
    if let Some(cors) = cors {
        router = router.layer(cors);
    }
    router.layer(from_fn_with_state(runner, observe::observe))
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

/// Get this document
#[utoipa::path(get, path = "/openapi.yaml", tag = "server", security(()), responses(
    (status = 200, description = "The document", body = Object, content_type = "application/yaml"),
    reply::Problems,
))]
async fn get_openapi() -> Result<Response, Problem> {
    static YAML: LazyLock<Result<String, Problem>> = LazyLock::new(|| {
        let document = protected_routes().merge(public_routes()).into_openapi();
        document.to_yaml().map_err(Problem::internal)
    });
    Ok(([(header::CONTENT_TYPE, "application/yaml")], YAML.clone()?).into_response())
}
