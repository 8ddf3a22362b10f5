//! The complete polytope, for a job that builds on it.

use std::sync::Arc;
use std::time::Duration;

use uuid::Uuid;

use crate::engine::polytope::Polytope;
use crate::service::jobs::{Runner, Subject, Work};
use crate::service::model::{Handle, JobKind, PolytopeResult, PolytopeSpec, Status};
use crate::service::problem::{Code, Problem};
use crate::service::store::{Document, Idempotency, NewJob, StoreError};

const PATIENCE: Duration = Duration::from_secs(3600);

/// Cancels a search when the job that waits for it ends, unless the server is stopping.
struct Dependency {
    runner: Arc<Runner>,
    search: Uuid,
}

impl Drop for Dependency {
    fn drop(&mut self) {
        let (runner, id) = (self.runner.clone(), self.search);
        if !runner.is_halted() && runner.live.get(id).is_some() {
            tokio::spawn(async move {
                if let Ok(Some(search)) = runner.store.job(id).await
                    && let Err(problem) = runner.cancel(&search).await
                {
                    tracing::warn!(detail = problem.detail, "cannot cancel a search");
                }
            });
        }
    }
}

impl Runner {
    /// The polytope in the result of a search that is done, and whether it is complete.
    pub async fn polytope_of(&self, search: Handle) -> Result<(Polytope, bool), Problem> {
        let document = self.store.document(search, Document::Polytope).await?;
        let reading = tokio::task::spawn_blocking(move || {
            let result: PolytopeResult = serde_json::from_str(&document).ok()?;
            let complete = result.complete;
            Some((result.into_polytope()?, complete))
        });
        Ok(reading.await?.ok_or(StoreError::Unreadable("polytope"))?)
    }
}

impl Work {
    /// The stored complete polytope, or else that of a search which this starts and waits for.
    /// `Polytope::lattice_points` then gives the monomials.
    pub(in crate::service::jobs) async fn complete_polytope(
        &self,
        subject: &Subject,
    ) -> Result<Polytope, Problem> {
        let search = match self.runner.store.complete_search(subject.handle).await? {
            Some(search) => search,
            None => self.search(subject).await?,
        };
        match self.runner.polytope_of(search).await? {
            (polytope, true) => Ok(polytope),
            (_, false) => {
                let detail = format!(
                    "the polytope could not be completed, because the search {} met undecided \
                     queries; register the hypersurface with more precision or another seed",
                    search.id
                );
                Err(Problem::new(Code::NumericalFailure, detail))
            }
        }
    }

    async fn search(&self, subject: &Subject) -> Result<Handle, Problem> {
        // After a restart this key finds the same search. No header can hold its line break.
        let key = format!("polytope for\n{}", self.job.id);
        let idempotency = Idempotency {
            key,
            fingerprint: Vec::new(),
        };
        let job = subject.search(&PolytopeSpec::default(), Some(idempotency))?;
        let runner = self.runner.clone();
        let dependency = Dependency {
            search: runner.submit(job, self.job.owner.clone()).await?,
            runner,
        };
        self.live.start();
        loop {
            let search = self.runner.wait(dependency.search, PATIENCE).await?;
            let search = search.ok_or(StoreError::Gone)?;
            match search.status {
                Status::Done => return Ok(search.handle()),
                status if status.has_ended() => {
                    return Err(search.error.clone().unwrap_or_else(|| search.not_ready()));
                }
                _ if self.runner.is_halted() => return Err(Problem::stopping()),
                _ => {}
            }
        }
    }
}

impl Subject {
    /// A polytope search to submit.
    pub fn search(
        &self,
        spec: &PolytopeSpec,
        idempotency: Option<Idempotency>,
    ) -> Result<NewJob, Problem> {
        Ok(NewJob {
            id: Uuid::now_v7(),
            kind: JobKind::Polytope,
            spec: serde_json::to_string(spec).map_err(Problem::internal)?,
            input: None,
            questions: Some((self.asking(spec.options), Vec::new())),
            idempotency,
        })
    }
}
