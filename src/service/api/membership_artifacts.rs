//! What an answered membership can be seen as. Its paths are tracked again, as a query's are.

use std::sync::Arc;
use std::time::Duration;

use axum::Extension;
use axum::extract::State;
use axum::response::Response;
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::routes;
use uuid::Uuid;

use super::Routes;
use super::artifacts::{PLAIN_TEXT, PathsDocument, Show, as_json, as_sage, as_svg, inert};
use super::extract::{Id, NoParameters, Parameters};
use super::queries::find_query;
use super::reply::Problems;
use crate::service::jobs::{Runner, VarietySubject};
use crate::service::model::{MembershipResult, MembershipSpec, Owner, Query, direction_from_text};
use crate::service::problem::{Code, Problem};
use crate::service::render::{Caption, MembershipSummary, Shown};
use crate::service::store::StoreError;

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(get_membership_summary))
        .routes(routes!(get_membership_paths))
        .routes(routes!(get_membership_svg))
        .routes(routes!(get_membership_sage))
}

struct Answered {
    query: Query<MembershipResult>,
    result: MembershipResult,
    spec: MembershipSpec,
    subject: Arc<VarietySubject>,
}

impl Answered {
    async fn find(runner: &Runner, id: Uuid) -> Result<Self, Problem> {
        let query: Query<MembershipResult> = find_query(runner, id, Duration::ZERO).await?;
        Ok(Self {
            result: query.result.clone().ok_or_else(|| query.job.not_ready())?,
            spec: query.job.spec()?,
            subject: runner.variety(query.job.subject()?.id).await?,
            query,
        })
    }

    fn caption(&self) -> Caption<'_> {
        Caption {
            name: self.subject.name.as_deref(),
            coordinates: self.subject.variety.coordinates(),
            direction: &self.query.direction,
            result: Shown::Membership(&self.result),
        }
    }
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
struct Choice {
    /// For the method `projections`: the index of one in the result, 0 by default.
    projection: Option<usize>,
}

async fn replay(
    runner: &Runner,
    owner: &Owner,
    id: Uuid,
    choice: Choice,
    show: Show,
) -> Result<Response, Problem> {
    let answered = Answered::find(runner, id).await?;
    let source = match answered.query.follows_from {
        Some(source) => Some(Answered::find(runner, source).await?),
        None => None,
    };
    let Answered { query, spec, .. } = source.as_ref().unwrap_or(&answered);
    let direction =
        direction_from_text(&query.direction).ok_or(StoreError::Unreadable("direction"))?;
    let (index, options) = (choice.projection.unwrap_or(0), spec.options.for_engine());
    let tracking = query.tracking.iter().flatten().nth(index);
    let attempt = tracking.map_or(0, |tracking| tracking.attempt);
    let refuse = |detail| Problem::new(Code::InvalidRequest, detail).at_parameter("projection");

    let Some(change) = &spec.procedure.monomial_change else {
        if choice.projection.is_some() {
            return Err(refuse(
                "a degeneration has no projections; leave this out".to_owned(),
            ));
        }
        let replaying = runner.compute(owner, move |control| {
            let paths = (answered.subject.variety).paths(&direction, &options, attempt, control)?;
            Ok(show(answered.caption(), &paths))
        });
        return replaying.await;
    };
    let all = answered.result.projections.as_deref().unwrap_or_default();
    let shown = all.get(index).cloned().ok_or_else(|| {
        refuse(format!(
            "there is no projection {index}; this membership has {}, from 0",
            all.len()
        ))
    })?;
    let projections = runner.projections(&answered.subject, change).await?;
    let replaying = runner.compute(owner, move |control| {
        let caption = Caption {
            coordinates: &shown.coordinates,
            direction: &shown.direction.join(","),
            result: Shown::Face(&shown.result),
            ..answered.caption()
        };
        let paths = projections.paths(index, &direction, &options, attempt, control);
        Ok(paths.transpose()?.map(|paths| show(caption, &paths)))
    });
    Ok(replaying
        .await?
        .ok_or(StoreError::Unreadable("projection"))?)
}

/// Get a membership's summary as text for a person
#[utoipa::path(get, path = "/v1/memberships/{id}/summary", tag = "memberships",
    params(("id" = Uuid, Path)), responses(
    (status = 200, description = "The summary", body = String, content_type = "text/plain"),
    Problems,
))]
async fn get_membership_summary(
    State(runner): State<Arc<Runner>>,
    Id(id): Id,
    _: Parameters<NoParameters>,
) -> Result<Response, Problem> {
    let answered = Answered::find(&runner, id).await?;
    let summary = MembershipSummary {
        caption: answered.caption(),
        query: &answered.query,
        result: &answered.result,
        spec: &answered.spec,
    };
    Ok(inert(PLAIN_TEXT, summary))
}

/// Get a membership's paths
///
/// Of each path of a degeneration, `s` is the coordinate that shows its fate plus that
/// coordinate's target.
#[utoipa::path(get, path = "/v1/memberships/{id}/paths", tag = "memberships",
    params(("id" = Uuid, Path), Choice), responses(
    (status = 200, description = "The paths", body = PathsDocument),
    Problems,
))]
async fn get_membership_paths(
    State(runner): State<Arc<Runner>>,
    Id(id): Id,
    Extension(owner): Extension<Owner>,
    Parameters(choice): Parameters<Choice>,
) -> Result<Response, Problem> {
    replay(&runner, &owner, id, choice, as_json).await
}

/// Get a membership's paths as an animated picture
#[utoipa::path(get, path = "/v1/memberships/{id}/animation.svg", tag = "memberships",
    params(("id" = Uuid, Path), Choice), responses(
    (status = 200, description = "The picture", body = String, content_type = "image/svg+xml"),
    Problems,
))]
async fn get_membership_svg(
    State(runner): State<Arc<Runner>>,
    Id(id): Id,
    Extension(owner): Extension<Owner>,
    Parameters(choice): Parameters<Choice>,
) -> Result<Response, Problem> {
    replay(&runner, &owner, id, choice, as_svg).await
}

/// Get a Sage script that animates a membership's paths
#[utoipa::path(get, path = "/v1/memberships/{id}/animation.sage", tag = "memberships",
    params(("id" = Uuid, Path), Choice), responses(
    (status = 200, description = "The script", body = String, content_type = "text/plain"),
    Problems,
))]
async fn get_membership_sage(
    State(runner): State<Arc<Runner>>,
    Id(id): Id,
    Extension(owner): Extension<Owner>,
    Parameters(choice): Parameters<Choice>,
) -> Result<Response, Problem> {
    replay(&runner, &owner, id, choice, as_sage).await
}
