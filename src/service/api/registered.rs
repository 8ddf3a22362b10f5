//! What the routes of hypersurfaces and of varieties have in common.

use std::sync::Arc;
use std::time::Duration;

use axum::Json;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::extract::Paging;
use super::reply::{JobHead, List, find};
use crate::engine::system::{Image, Source};
use crate::service::jobs::Runner;
use crate::service::model::{Job, JobKind, Origin, RegistrationSpec, Status};
use crate::service::problem::Problem;
use crate::service::store::Document;

/// What is known before any tracking.
#[derive(Serialize, ToSchema)]
pub struct RegistrationHead {
    #[serde(flatten)]
    head: JobHead,
    name: Option<String>,
    seed: u64,
    /// In the order of a direction's entries.
    coordinates: Vec<String>,
    /// For a file: the format that it was read in.
    #[serde(skip_serializing_if = "Option::is_none")]
    format: Option<String>,
    /// For a file: the system as it was understood. Absent from lists.
    #[serde(skip_serializing_if = "Option::is_none")]
    system: Option<System>,
}

/// In the fields of a JSON request.
#[derive(Serialize, ToSchema)]
struct System {
    variables: Vec<String>,
    #[schema(value_type = Vec<Vec<String>>)]
    definitions: Vec<(String, String)>,
    equations: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    eliminate: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    map: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    coordinates: Option<Vec<String>>,
}

impl From<Source> for System {
    fn from(source: Source) -> Self {
        let (eliminate, map, coordinates) = match source.image {
            Image::Identity => (None, None, None),
            Image::Eliminate(forgotten) => (Some(forgotten), None, None),
            Image::Map {
                expressions,
                coordinates,
            } => (None, Some(expressions), coordinates),
        };
        Self {
            variables: source.variables,
            definitions: source.definitions,
            equations: source.equations,
            eliminate,
            map,
            coordinates,
        }
    }
}

impl RegistrationHead {
    /// Adds the request's warnings to those of the findings.
    pub fn new(job: &Job, warnings: &mut Vec<String>) -> Result<Self, Problem> {
        let spec: RegistrationSpec = job.spec()?;
        warnings.extend(spec.warnings);
        Ok(Self {
            head: job.into(),
            name: spec.name,
            seed: spec.seed,
            coordinates: spec.coordinates,
            format: spec.format,
            system: None,
        })
    }

    pub async fn add_system(&mut self, runner: &Runner, job: &Job) -> Result<(), Problem> {
        if self.format.is_some() {
            let input = runner
                .store()
                .document(job.handle(), Document::Input)
                .await?;
            let origin: Origin = serde_json::from_str(&input).map_err(Problem::internal)?;
            self.system = Some(origin.source().clone().into());
        }
        Ok(())
    }
}

pub async fn list<T>(
    runner: &Runner,
    kind: JobKind,
    paging: Paging,
    show: fn(&Job) -> Result<T, Problem>,
) -> Result<Json<List<T>>, Problem> {
    let page = paging.lookahead()?;
    let jobs = runner.store().jobs(kind, None, page).await?;
    List::new(jobs, page, |job| job.id, |job| show(&runner.as_of_now(job)))
}

pub async fn delete(runner: &Arc<Runner>, kind: JobKind, id: Uuid) -> Result<StatusCode, Problem> {
    runner
        .delete(&find(runner, kind, id, Duration::ZERO).await?)
        .await?;
    Ok(StatusCode::NO_CONTENT)
}

pub async fn export(runner: &Runner, kind: JobKind, id: Uuid) -> Result<Response, Problem> {
    let job = find(runner, kind, id, Duration::ZERO).await?;
    if job.status != Status::Done {
        return Err(job.not_ready());
    }
    let document = runner
        .store()
        .document(job.handle(), Document::WitnessSet)
        .await?;
    Ok(([(header::CONTENT_TYPE, "application/json")], document).into_response())
}
