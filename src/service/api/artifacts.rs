//! What an answered query can be seen as. Paths are not stored: tracking again gives the same.

use std::sync::Arc;
use std::time::Duration;

use axum::extract::State;
use axum::http::header;
use axum::response::{IntoResponse, Response};
use axum::{Extension, Json};
use serde::Serialize;
use utoipa::ToSchema;
use utoipa_axum::routes;
use uuid::Uuid;

use super::Routes;
use super::extract::{Id, NoParameters, Parameters};
use super::queries::find_query;
use super::reply::Problems;
use crate::engine::oracle::Paths;
use crate::service::jobs::{Runner, Subject};
use crate::service::model::{
    Complex, Options, Owner, PathFate, Query, QueryResult, complex, direction_from_text,
};
use crate::service::problem::Problem;
use crate::service::render::{Animation, Caption, SageScript, Shown, TextSummary};
use crate::service::store::StoreError;

pub const PLAIN_TEXT: &str = "text/plain; charset=utf-8";

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(get_summary))
        .routes(routes!(get_paths))
        .routes(routes!(get_svg_animation))
        .routes(routes!(get_sage_animation))
}

struct Answered {
    query: Query,
    result: QueryResult,
    subject: Arc<Subject>,
}

impl Answered {
    async fn find(runner: &Runner, id: Uuid) -> Result<Self, Problem> {
        let query: Query = find_query(runner, id, Duration::ZERO).await?;
        Ok(Self {
            result: query.result.clone().ok_or_else(|| query.job.not_ready())?,
            subject: runner.subject(query.job.subject()?.id).await?,
            query,
        })
    }

    fn caption(&self) -> Caption<'_> {
        Caption {
            name: self.subject.name.as_deref(),
            coordinates: self.subject.hypersurface.coordinates(),
            direction: &self.query.direction,
            result: Shown::Face(&self.result),
        }
    }
}

pub type Show = fn(Caption<'_>, &Paths) -> Response;

pub fn as_json(_: Caption<'_>, paths: &Paths) -> Response {
    Json(PathsDocument::from(paths)).into_response()
}

pub fn as_svg(caption: Caption<'_>, paths: &Paths) -> Response {
    inert("image/svg+xml", Animation(caption, paths))
}

pub fn as_sage(caption: Caption<'_>, paths: &Paths) -> Response {
    inert(PLAIN_TEXT, SageScript(caption, paths))
}

/// Tracks a query again, or its source on the same ray, and shows the paths.
async fn replay(runner: &Runner, owner: &Owner, id: Uuid, show: Show) -> Result<Response, Problem> {
    let answered = Answered::find(runner, id).await?;
    let source = match (answered.query.follows_from).filter(|_| answered.query.grounds.is_none()) {
        Some(source) => Some(find_query(runner, source, Duration::ZERO).await?),
        None => None,
    };
    let tracked = source.as_ref().unwrap_or(&answered.query);
    // What was deduced across rays is tracked for the first time.
    let tracking = tracked.tracking.as_ref();
    let (attempt, rechecked) = tracking.map_or((0, false), |how| (how.attempt, how.rechecked));
    let direction =
        direction_from_text(&tracked.direction).ok_or(StoreError::Unreadable("direction"))?;
    let options = if rechecked {
        Options::for_recheck()
    } else {
        tracked.job.spec::<Options>()?.for_engine()
    };
    let replaying = runner.compute(owner, move |control| {
        let paths = answered
            .subject
            .hypersurface
            .paths(&direction, &options, attempt, control)?;
        Ok(show(answered.caption(), &paths))
    });
    replaying.await
}

/// A document that holds users' text, which a browser must neither run nor take for HTML.
pub fn inert(content_type: &'static str, document: impl ToString) -> Response {
    let headers = [
        (header::CONTENT_TYPE, content_type),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (
            header::CONTENT_SECURITY_POLICY,
            "default-src 'none'; style-src 'unsafe-inline'",
        ),
    ];
    (headers, document.to_string()).into_response()
}

/// Get the summary as text for a person
#[utoipa::path(get, path = "/v1/queries/{id}/summary", tag = "queries",
    params(("id" = Uuid, Path)), responses(
    (status = 200, description = "The summary", body = String, content_type = "text/plain"),
    Problems,
))]
async fn get_summary(
    State(runner): State<Arc<Runner>>,
    Id(id): Id,
    _: Parameters<NoParameters>,
) -> Result<Response, Problem> {
    let answered = Answered::find(&runner, id).await?;
    let summary = TextSummary {
        caption: answered.caption(),
        query: &answered.query,
        result: &answered.result,
        options: answered.query.job.spec()?,
    };
    Ok(inert(PLAIN_TEXT, summary))
}

#[derive(Serialize, ToSchema)]
#[schema(as = Paths)]
pub struct PathsDocument {
    /// One for each coordinate.
    targets: Vec<Complex>,
    epsilon: f64,
    paths: Vec<Path>,
}

#[derive(Serialize, ToSchema)]
struct Path {
    fate: PathFate,
    /// For the fate `target`: the index of its coordinate.
    target: Option<usize>,
    /// By increasing `log_t`, from 0. Each path has its own times.
    samples: Vec<Sample>,
}

#[derive(Serialize, ToSchema)]
struct Sample {
    log_t: f64,
    s: Complex,
}

impl From<&Paths> for PathsDocument {
    fn from(found: &Paths) -> Self {
        let paths = found.paths.iter().map(|path| {
            let (fate, target) = PathFate::split(&path.fate);
            let samples = path.samples.iter().map(|sample| Sample {
                log_t: sample.log_t,
                s: complex(&sample.s),
            });
            Path {
                fate,
                target,
                samples: samples.collect(),
            }
        });
        Self {
            targets: found.targets.iter().map(complex).collect(),
            epsilon: found.epsilon,
            paths: paths.collect(),
        }
    }
}

/// Get the paths s(t)
///
/// They are tracked again, which takes as long as the query did. Those of a deduced query are
/// the paths of the query that it follows from.
#[utoipa::path(get, path = "/v1/queries/{id}/paths", tag = "queries",
    params(("id" = Uuid, Path)), responses(
    (status = 200, description = "The paths", body = PathsDocument),
    Problems,
))]
async fn get_paths(
    State(runner): State<Arc<Runner>>,
    Id(id): Id,
    Extension(owner): Extension<Owner>,
    _: Parameters<NoParameters>,
) -> Result<Response, Problem> {
    replay(&runner, &owner, id, as_json).await
}

/// Get the paths as an animated picture
#[utoipa::path(get, path = "/v1/queries/{id}/animation.svg", tag = "queries",
    params(("id" = Uuid, Path)), responses(
    (status = 200, description = "The picture", body = String, content_type = "image/svg+xml"),
    Problems,
))]
async fn get_svg_animation(
    State(runner): State<Arc<Runner>>,
    Id(id): Id,
    Extension(owner): Extension<Owner>,
    _: Parameters<NoParameters>,
) -> Result<Response, Problem> {
    replay(&runner, &owner, id, as_svg).await
}

/// Get a Sage script that animates the paths
#[utoipa::path(get, path = "/v1/queries/{id}/animation.sage", tag = "queries",
    params(("id" = Uuid, Path)), responses(
    (status = 200, description = "The script", body = String, content_type = "text/plain"),
    Problems,
))]
async fn get_sage_animation(
    State(runner): State<Arc<Runner>>,
    Id(id): Id,
    Extension(owner): Extension<Owner>,
    _: Parameters<NoParameters>,
) -> Result<Response, Problem> {
    replay(&runner, &owner, id, as_sage).await
}
