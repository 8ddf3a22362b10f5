//! Asking whether a direction is in a tropical variety, and reading memberships.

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
use super::queries::find_query;
use super::questions::MembershipRequest;
use super::reply::{JobHead, List, Problems, find, posted};
use crate::service::jobs::Runner;
use crate::service::model::{
    Correction, JobKind, MembershipResult, MembershipSpec, Method, Options, Owner, Procedure,
    Query, Tracking,
};
use crate::service::problem::Problem;

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(ask_membership, list_memberships))
        .routes(routes!(get_membership))
}

#[derive(Serialize, ToSchema)]
struct Membership {
    #[serde(flatten)]
    head: JobHead,
    variety: Uuid,
    /// The batch that it belongs to, if any.
    batch: Option<Uuid>,
    /// The exact direction that is answered.
    direction: Vec<String>,
    #[serde(flatten)]
    procedure: Procedure,
    /// Null until it is known.
    result: Option<MembershipResult>,
    /// An earlier result that was withdrawn.
    corrections: Vec<Correction<MembershipResult>>,
    /// Absent from lists, and until the result is known.
    #[serde(skip_serializing_if = "Option::is_none")]
    summary: Option<MembershipSummary>,
}

/// How the result came about.
#[derive(Serialize, ToSchema)]
#[serde(untagged)]
enum MembershipSummary {
    /// The fate `target` is that this coordinate tends to zero, and `elsewhere` that the path stays
    /// in the torus. `evidence.fates_agree` says that every path has settled.
    Degeneration {
        options: Options,
        #[serde(flatten)]
        tracking: Box<Tracking>,
    },
    Projections {
        options: Options,
        /// In the order of the result's.
        projections: Vec<Tracking>,
    },
    Deduced {
        options: Options,
        /// The membership on the same ray that the result repeats.
        follows_from: Uuid,
    },
}

impl Membership {
    fn new(query: Query<MembershipResult>) -> Result<Self, Problem> {
        let MembershipSpec { options, procedure } = query.job.spec()?;
        let summary = match (query.tracking, procedure.method) {
            (Some(projections), Method::Projections) => Some(MembershipSummary::Projections {
                options,
                projections,
            }),
            (Some(mut only), Method::Degeneration) => (only.pop().map(Box::new))
                .map(|tracking| MembershipSummary::Degeneration { options, tracking }),
            (None, _) => (query.follows_from).map(|follows_from| MembershipSummary::Deduced {
                options,
                follows_from,
            }),
        };
        Ok(Self {
            head: (&query.job).into(),
            variety: query.job.subject()?.id,
            batch: query.job.batch,
            direction: query.direction.split(',').map(Into::into).collect(),
            procedure,
            result: query.result,
            corrections: query.corrections,
            summary,
        })
    }
}

/// Ask whether a direction is in the tropical variety
///
/// The first use of `projections` with a monomial change computes and stores their witness sets.
#[utoipa::path(post, path = "/v1/varieties/{id}/memberships", tag = "memberships",
    params(("id" = Uuid, Path), Wait, IdempotencyKey), request_body = MembershipRequest, responses(
    (status = 201, description = "Done in time", body = Membership, headers(("Location" = String))),
    (status = 202, description = "Not done yet", body = Membership, headers(("Location" = String))),
    Problems,
))]
async fn ask_membership(
    State(runner): State<Arc<Runner>>,
    Id(id): Id,
    Parameters(wait): Parameters<Wait>,
    Extension(owner): Extension<Owner>,
    key: IdempotencyKey,
    body: JsonBody,
) -> Result<Response, Problem> {
    let patience = wait.for_post()?;
    let (subject, shared) = (runner.variety(id).await?, runner.clone());
    let job = body
        .read(move |request: MembershipRequest| request.into_job(&subject, key, shared.config()));
    let query = find_query(&runner, runner.submit(job.await?, owner).await?, patience).await?;
    posted(&query.job.clone(), Json(Membership::new(query)?))
}

/// List the memberships of a variety
///
/// Those of its batches are among them.
#[utoipa::path(get, path = "/v1/varieties/{id}/memberships", tag = "memberships",
    params(("id" = Uuid, Path), Paging), responses(
    (status = 200, description = "A page", body = List<Membership>),
    Problems,
))]
async fn list_memberships(
    State(runner): State<Arc<Runner>>,
    Id(id): Id,
    Parameters(paging): Parameters<Paging>,
) -> Result<Json<List<Membership>>, Problem> {
    let page = paging.lookahead()?;
    let subject = find(&runner, JobKind::Variety, id, Duration::ZERO).await?;
    let queries = runner.store().queries(subject.handle(), page).await?;
    let show = |mut query: Query<MembershipResult>| {
        query.job = runner.as_of_now(query.job);
        Ok(Membership {
            summary: None,
            ..Membership::new(query)?
        })
    };
    List::new(queries, page, |query| query.job.id, show)
}

/// Get a membership with its summary
#[utoipa::path(get, path = "/v1/memberships/{id}", tag = "memberships",
    params(("id" = Uuid, Path), Wait), responses(
    (status = 200, description = "The membership, in any status", body = Membership),
    Problems,
))]
async fn get_membership(
    State(runner): State<Arc<Runner>>,
    Id(id): Id,
    Parameters(wait): Parameters<Wait>,
) -> Result<Json<Membership>, Problem> {
    Membership::new(find_query(&runner, id, wait.for_get()?).await?).map(Json)
}
