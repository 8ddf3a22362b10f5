//! Asking one direction, and reading queries.

use std::sync::Arc;
use std::time::Duration;

use axum::extract::State;
use axum::response::Response;
use axum::{Extension, Json};
use serde::Serialize;
use utoipa::ToSchema;
use utoipa_axum::routes;
use uuid::Uuid;

use super::Routes;
use super::extract::{Id, IdempotencyKey, JsonBody, Paging, Parameters, Wait};
use super::questions::QueryRequest;
use super::reply::{JobHead, List, Problems, find, posted};
use crate::service::jobs::Runner;
use crate::service::model::{
    Correction, DirectionResult, Grounds, JobKind, Options, Owner, Query, QueryResult, Tracking,
};
use crate::service::problem::Problem;

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(ask_query, list_queries))
        .routes(routes!(get_query))
}

#[derive(Serialize, ToSchema)]
#[schema(as = Query)]
struct QueryResource {
    #[serde(flatten)]
    head: JobHead,
    hypersurface: Uuid,
    /// The batch or polytope search that it belongs to, if any.
    batch: Option<Uuid>,
    /// The exact direction that is answered.
    direction: Vec<String>,
    /// Null until it is known.
    result: Option<QueryResult>,
    /// Earlier results that were withdrawn, oldest first.
    corrections: Vec<Correction<QueryResult>>,
    /// Absent from lists, and until the result is known.
    #[serde(skip_serializing_if = "Option::is_none")]
    summary: Option<Summary>,
}

/// How the answer came about.
#[derive(Serialize, ToSchema)]
#[serde(untagged)]
enum Summary {
    Tracked {
        options: Options,
        #[serde(flatten)]
        tracking: Box<Tracking>,
    },
    Deduced {
        options: Options,
        /// The query on the same ray that the answer follows from, or the first of `grounds`.
        follows_from: Uuid,
        /// Present unless it follows from one query on the same ray.
        #[serde(skip_serializing_if = "Option::is_none")]
        grounds: Option<Grounds>,
    },
}

impl QueryResource {
    fn new(query: Query) -> Result<Self, Problem> {
        let options = query.job.spec()?;
        let summary = match (query.tracking.map(Box::new), query.follows_from) {
            (Some(tracking), _) => Some(Summary::Tracked { options, tracking }),
            (None, Some(follows_from)) => Some(Summary::Deduced {
                options,
                follows_from,
                grounds: query.grounds,
            }),
            (None, None) => None,
        };
        Ok(Self {
            head: (&query.job).into(),
            hypersurface: query.job.subject()?.id,
            batch: query.job.batch,
            direction: query.direction.split(',').map(Into::into).collect(),
            summary,
            result: query.result,
            corrections: query.corrections,
        })
    }
}

/// The query or membership with this id, once it has ended or `patience` has run out.
pub async fn find_query<R: DirectionResult>(
    runner: &Runner,
    id: Uuid,
    patience: Duration,
) -> Result<Query<R>, Problem> {
    let read = async || {
        let query = runner.store().query(id).await?;
        query.ok_or_else(|| Problem::not_found(R::KIND, id))
    };
    let mut query = read().await?;
    if !query.job.status.has_ended() && !patience.is_zero() {
        runner.wait(id, patience).await?;
        query = read().await?;
    }
    query.job = runner.as_of_now(query.job);
    Ok(query)
}

/// Ask which face a direction exposes
#[utoipa::path(post, path = "/v1/hypersurfaces/{id}/queries", tag = "queries",
    params(("id" = Uuid, Path), Wait, IdempotencyKey), request_body = QueryRequest, responses(
    (status = 201, description = "Done in time", body = QueryResource, headers(("Location" = String))),
    (status = 202, description = "Not done yet", body = QueryResource, headers(("Location" = String))),
    Problems,
))]
async fn ask_query(
    State(runner): State<Arc<Runner>>,
    Id(id): Id,
    Parameters(wait): Parameters<Wait>,
    Extension(owner): Extension<Owner>,
    key: IdempotencyKey,
    body: JsonBody,
) -> Result<Response, Problem> {
    let patience = wait.for_post()?;
    let (subject, shared) = (runner.subject(id).await?, runner.clone());
    let job = body.read_quickly(move |request: QueryRequest| {
        request.into_job(&subject, key, shared.config())
    });
    let query: Query = match runner.submit_query(job.await?, owner).await? {
        (_, Some(deduced)) => *deduced,
        (id, None) => find_query(&runner, id, patience).await?,
    };
    posted(&query.job.clone(), Json(QueryResource::new(query)?))
}

/// List the queries of a hypersurface
///
/// Those of its batches are among them.
#[utoipa::path(get, path = "/v1/hypersurfaces/{id}/queries", tag = "queries",
    params(("id" = Uuid, Path), Paging), responses(
    (status = 200, description = "A page", body = List<QueryResource>),
    Problems,
))]
async fn list_queries(
    State(runner): State<Arc<Runner>>,
    Id(id): Id,
    Parameters(paging): Parameters<Paging>,
) -> Result<Json<List<QueryResource>>, Problem> {
    let page = paging.lookahead()?;
    let subject = find(&runner, JobKind::Hypersurface, id, Duration::ZERO).await?;
    let queries = runner.store().queries(subject.handle(), page).await?;
    let show = |mut query: Query| {
        query.job = runner.as_of_now(query.job);
        Ok(QueryResource {
            summary: None,
            ..QueryResource::new(query)?
        })
    };
    List::new(queries, page, |query| query.job.id, show)
}

/// Get a query with its summary
#[utoipa::path(get, path = "/v1/queries/{id}", tag = "queries",
    params(("id" = Uuid, Path), Wait), responses(
    (status = 200, description = "The query, in any status", body = QueryResource),
    Problems,
))]
async fn get_query(
    State(runner): State<Arc<Runner>>,
    Id(id): Id,
    Parameters(wait): Parameters<Wait>,
) -> Result<Json<QueryResource>, Problem> {
    QueryResource::new(find_query(&runner, id, wait.for_get()?).await?).map(Json)
}
