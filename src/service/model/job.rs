//! The part that all resources share.

use std::fmt;
use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use uuid::Uuid;

use crate::service::problem::{Code, Problem};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum JobKind {
    Hypersurface,
    Query,
    Batch,
    Polytope,
    Polynomial,
    Variety,
    Membership,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    Queued,
    Running,
    Done,
    Failed,
    Cancelled,
}

impl Status {
    pub fn has_ended(self) -> bool {
        !matches!(self, Self::Queued | Self::Running)
    }
}

impl fmt::Display for JobKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

/// Directions answered and asked. A registration counts as one, and so does a search's result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ToSchema)]
pub struct Progress {
    pub done: u64,
    pub total: u64,
}

/// Whose share of the server some work counts against: the name of a token, or empty if none is
/// needed.
pub type Owner = Arc<str>;

/// A job as the database knows it, and as clients do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Handle {
    pub key: i64,
    pub id: Uuid,
}

#[derive(Clone, Debug)]
pub struct Job {
    pub key: i64,
    pub id: Uuid,
    pub kind: JobKind,
    pub owner: Owner,
    /// How often it was resumed and stored nothing before the server died.
    pub attempts: u32,
    /// The registration that this job asks about.
    pub subject: Option<Handle>,
    /// Whether that is a variety, so that the job's queries are memberships.
    pub is_tropical: bool,
    /// Set for a query of a batch or a search, which is shown as a job although that does its work.
    pub batch: Option<Uuid>,
    pub status: Status,
    pub progress: Progress,
    /// JSON: what was asked and what was found, in the shapes of this kind.
    pub spec: String,
    pub outcome: Option<String>,
    pub error: Option<Problem>,
    pub created_at: String,
    pub finished_at: Option<String>,
}

impl Job {
    pub fn handle(&self) -> Handle {
        Handle {
            key: self.key,
            id: self.id,
        }
    }

    /// The id of the job that does the work.
    pub fn worker(&self) -> Uuid {
        self.batch.unwrap_or(self.id)
    }

    pub fn spec<T: DeserializeOwned>(&self) -> Result<T, Problem> {
        serde_json::from_str(&self.spec).map_err(Problem::internal)
    }

    pub fn outcome<T: DeserializeOwned>(&self) -> Result<Option<T>, Problem> {
        let outcome = self.outcome.as_deref().map(serde_json::from_str);
        outcome.transpose().map_err(Problem::internal)
    }

    pub fn subject(&self) -> Result<Handle, Problem> {
        self.subject
            .ok_or_else(|| Problem::internal(format!("the job {} has no subject", self.id)))
    }

    /// The problem for a request that needs this job to be done.
    pub fn not_ready(&self) -> Problem {
        let Self {
            kind, id, status, ..
        } = self;
        let mend = if status.has_ended() {
            "post it again"
        } else {
            "wait for it with a GET and ?wait=SECONDS"
        };
        let detail = format!("the {kind} {id} is not done, its status is {status}; {mend}");
        Problem::new(Code::NotReady, detail)
    }
}
