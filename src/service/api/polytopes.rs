//! Searching for the whole polytope, and exporting it.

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
use crate::engine::polytope::{Format, PolytopeError, export};
use crate::service::jobs::{Runner, Subject};
use crate::service::model::{
    Budget, Job, JobKind, Owner, PolytopeResult, PolytopeSpec, Progress, SearchProgress, Status,
};
use crate::service::problem::{Code, Problem};
use crate::service::store::{Document, NewJob};

const KIND: JobKind = JobKind::Polytope;
/// Each is verified by tracking. Every group that a search admits has fewer generators.
const MAX_SYMMETRIES: usize = 256;
/// A year.
const MAX_SECONDS: f64 = 31_536_000.0;

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(search_polytope, get_last_polytope))
        .routes(routes!(get_polytope))
        .routes(routes!(export_polytope))
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(examples(json!({"max_seconds": 600, "symmetries": [[1, 0]]})))]
struct PolytopeRequest {
    /// Stops tracking after this long.
    max_seconds: Option<f64>,
    /// Tracks at most this many directions.
    max_queries: Option<u64>,
    /// Generators, each a permutation of 0..n-1. By default those of the last search.
    symmetries: Option<Vec<Vec<usize>>>,
}

impl PolytopeRequest {
    fn into_job(self, subject: &Subject, key: IdempotencyKey) -> Result<NewJob, Problem> {
        let Self {
            max_seconds,
            max_queries,
            symmetries,
        } = self;
        if max_seconds.is_some_and(|seconds| !(0.0..=MAX_SECONDS).contains(&seconds)) {
            return Err(Problem::invalid(
                "/max_seconds",
                format!("must lie between 0 and {MAX_SECONDS}"),
            ));
        }
        let coordinates = subject.hypersurface.coordinates().len();
        for (index, permutation) in symmetries.iter().flatten().enumerate() {
            if index == MAX_SYMMETRIES {
                let detail =
                    format!("give at most {MAX_SYMMETRIES} symmetries; generators are enough");
                return Err(Problem::invalid("/symmetries", detail));
            }
            let mut sorted = permutation.clone();
            sorted.sort_unstable();
            if !sorted.into_iter().eq(0..coordinates) {
                return Err(PolytopeError::NotAPermutation { index, coordinates }.into());
            }
        }
        let spec = PolytopeSpec {
            budget: Budget {
                max_seconds,
                max_queries,
            },
            symmetries,
            ..PolytopeSpec::default()
        };
        let mut job = subject.search(&spec, None)?;
        job.idempotency = key.with([&*format!("{KIND} {}", subject.handle.id), &job.spec]);
        Ok(job)
    }
}

#[derive(Serialize, ToSchema)]
struct Polytope {
    #[serde(flatten)]
    head: JobHead,
    hypersurface: Uuid,
    #[serde(flatten)]
    budget: Budget,
    progress: Progress,
    /// Null until the first queries are stored.
    search: Option<SearchProgress>,
    /// Null until the search is done.
    #[schema(value_type = Option<PolytopeResult>)]
    result: Option<Box<RawValue>>,
}

/// The stored JSON of the result is passed on as it is.
async fn show(runner: &Runner, job: &Job) -> Result<Response, Problem> {
    let result = match job.status {
        Status::Done => Some(
            runner
                .store()
                .document(job.handle(), Document::Polytope)
                .await?,
        ),
        _ => None,
    };
    let mut polytope = Polytope {
        head: job.into(),
        hypersurface: job.subject()?.id,
        budget: job.spec::<PolytopeSpec>()?.budget,
        progress: job.progress,
        search: job.outcome()?,
        result: None,
    };
    let writing = tokio::task::spawn_blocking(move || {
        polytope.result = result
            .map(RawValue::from_string)
            .transpose()
            .map_err(Problem::internal)?;
        Ok(Json(polytope).into_response())
    });
    writing.await?
}

/// Search for the whole polytope
///
/// It starts from all stored answers, so posting again goes on. A search that its budget cuts
/// short is done, with `complete` false. A false symmetry fails it.
#[utoipa::path(post, path = "/v1/hypersurfaces/{id}/polytope", tag = "polytopes",
    params(("id" = Uuid, Path), Wait, IdempotencyKey), request_body = PolytopeRequest, responses(
    (status = 201, description = "Done in time", body = Polytope, headers(("Location" = String))),
    (status = 202, description = "Not done yet", body = Polytope, headers(("Location" = String))),
    Problems,
))]
async fn search_polytope(
    State(runner): State<Arc<Runner>>,
    Id(id): Id,
    Parameters(wait): Parameters<Wait>,
    Extension(owner): Extension<Owner>,
    key: IdempotencyKey,
    body: JsonBody,
) -> Result<Response, Problem> {
    let patience = wait.for_post()?;
    let subject = runner.subject(id).await?;
    let job = body.read(move |request: PolytopeRequest| request.into_job(&subject, key));
    let job = find(
        &runner,
        KIND,
        runner.submit(job.await?, owner).await?,
        patience,
    )
    .await?;
    posted(&job, show(&runner, &job).await?)
}

/// Get the latest polytope search of a hypersurface
#[utoipa::path(get, path = "/v1/hypersurfaces/{id}/polytope", tag = "polytopes",
    params(("id" = Uuid, Path), Wait), responses(
    (status = 200, description = "The search, in any status", body = Polytope),
    Problems,
))]
async fn get_last_polytope(
    State(runner): State<Arc<Runner>>,
    Id(id): Id,
    Parameters(wait): Parameters<Wait>,
) -> Result<Response, Problem> {
    let patience = wait.for_get()?;
    let subject = find(&runner, JobKind::Hypersurface, id, Duration::ZERO).await?;
    let last = runner
        .store()
        .last_job(KIND, subject.handle())
        .await?
        .ok_or_else(|| {
            Problem::new(
                Code::NotFound,
                "this hypersurface has had no polytope search; POST one here",
            )
        })?;
    show(&runner, &find(&runner, KIND, last, patience).await?).await
}

/// Get a polytope search with its result
#[utoipa::path(get, path = "/v1/polytopes/{id}", tag = "polytopes",
    params(("id" = Uuid, Path), Wait), responses(
    (status = 200, description = "The search, in any status", body = Polytope),
    Problems,
))]
async fn get_polytope(
    State(runner): State<Arc<Runner>>,
    Id(id): Id,
    Parameters(wait): Parameters<Wait>,
) -> Result<Response, Problem> {
    show(&runner, &find(&runner, KIND, id, wait.for_get()?).await?).await
}

#[derive(Clone, Copy, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum PolytopeFormat {
    Polymake,
    Normaliz,
    CddVertices,
    CddInequalities,
    Macaulay2,
    Sage,
    Csv,
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
struct Export {
    /// lrs reads the formats of cdd.
    #[param(inline)]
    format: PolytopeFormat,
}

/// Export a polytope for another program
#[utoipa::path(get, path = "/v1/polytopes/{id}/export", tag = "polytopes",
    params(("id" = Uuid, Path), Export), responses(
    (status = 200, description = "The file", content((String = "text/plain"), (String = "text/csv"))),
    Problems,
))]
async fn export_polytope(
    State(runner): State<Arc<Runner>>,
    Id(id): Id,
    Parameters(Export { format }): Parameters<Export>,
) -> Result<Response, Problem> {
    let job = find(&runner, KIND, id, Duration::ZERO).await?;
    if job.status != Status::Done {
        return Err(job.not_ready());
    }
    let format = match format {
        PolytopeFormat::Polymake => Format::Polymake,
        PolytopeFormat::Normaliz => Format::Normaliz,
        PolytopeFormat::CddVertices => Format::CddVertices,
        PolytopeFormat::CddInequalities => Format::CddInequalities,
        PolytopeFormat::Macaulay2 => Format::Macaulay2,
        PolytopeFormat::Sage => Format::Sage,
        PolytopeFormat::Csv => Format::Csv,
    };
    let subject = runner.subject(job.subject()?.id).await?;
    let (polytope, complete) = runner.polytope_of(job.handle()).await?;
    if polytope.vertices.is_empty() {
        let detail =
            "the search ended before it found a vertex; post it again with a larger budget";
        return Err(Problem::new(Code::NotReady, detail));
    }
    let writing = move || {
        export(
            &polytope,
            complete,
            subject.hypersurface.coordinates(),
            format,
        )
    };
    let file = tokio::task::spawn_blocking(writing).await??;
    let content_type = match format {
        Format::Csv => "text/csv; charset=utf-8",
        _ => "text/plain; charset=utf-8",
    };
    let name = format!("attachment; filename=\"polytope.{}\"", format.extension());
    Ok((
        [(header::CONTENT_DISPOSITION, name)],
        inert(content_type, file),
    )
        .into_response())
}
