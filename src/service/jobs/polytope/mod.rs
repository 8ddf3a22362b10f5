//! The job that searches for the whole polytope.
//!
//! The search lives in memory, but is a function of the stored answers: it is rebuilt from them at
//! the start, after a restart, and after any of them was corrected.

mod errands;
mod needed;

use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;
use std::time::Duration;

use tokio::time::Instant;
use uuid::Uuid;

use super::placement::Tracker;
use super::pool::Priority;
use super::{Subject, Work, recheck};
use crate::engine::control::Control;
use crate::engine::inquiry::Inquiry;
use crate::engine::limits::Limits;
use crate::engine::oracle::ledger::Ray;
use crate::engine::oracle::{Hypersurface, Invariance};
use crate::engine::polytope::{LATTICE_WORK, LatticeError, PolytopeError, Status};
use crate::service::model::{
    Ending, Job, JobKind, PolytopeResult, PolytopeSpec, QueryResult, SearchProgress,
    direction_from_text,
};
use crate::service::problem::{Code, Problem};
use crate::service::store::{Asking, Conclusion, Dispute, StoreError};
use errands::Stop;

const ANSWERS_PER_READ: usize = 1024;

/// What stays while the inquiry is rebuilt.
struct Run {
    work: Work,
    subject: Arc<Subject>,
    tracker: Arc<Tracker<Hypersurface>>,
    asking: Asking,
    symmetries: Vec<Vec<usize>>,
    deadline: Option<Instant>,
    max_queries: u64,
    queries: u64,
}

/// The time that a job has asked for, which the server's limit does not cut short.
pub fn own_time(job: &Job) -> Option<Duration> {
    let spec = (job.kind == JobKind::Polytope).then(|| job.spec::<PolytopeSpec>().ok())??;
    Duration::try_from_secs_f64(spec.budget.max_seconds?).ok()
}

pub async fn run(work: Work) -> Result<(), Problem> {
    let mut run = Run::start(work).await?;
    let (work, subject) = (run.work.clone(), run.subject.clone());
    let store = &work.runner.store;
    let mut rechecked = HashSet::new();
    loop {
        let revision = store.revision(subject.handle).await?;
        let inquiry = run.replay().await?;
        let (inquiry, stop) = run.run_errands(inquiry).await?;
        let dispute = match stop {
            Stop::Disputed(dispute) => dispute,
            Stop::Inconsistent(reason) => {
                // Answers that another job has corrected since need no recheck.
                if store.revision(subject.handle).await? != revision {
                    continue;
                }
                run.doubt(
                    inquiry.search().suspects().to_vec(),
                    &reason,
                    &mut rechecked,
                )
                .await?
            }
            Stop::Ended(ending) => {
                let conclusion = run.conclusion(inquiry, ending, revision).await?;
                if store
                    .conclude(work.job.handle(), subject.handle, conclusion)
                    .await?
                {
                    return Ok(());
                }
                continue;
            }
        };
        recheck::settle(&work, &subject, run.asking, dispute).await?;
    }
}

impl Run {
    async fn start(work: Work) -> Result<Self, Problem> {
        let Work {
            runner, job, live, ..
        } = &work;
        let subject = runner.subject(job.subject()?.id).await?;
        let spec: PolytopeSpec = job.spec()?;
        let symmetries = match spec.symmetries {
            Some(symmetries) => symmetries,
            None => runner.store.last_symmetries(subject.handle).await?,
        };
        let lease = work.lease(Priority::Prompt).await?.widen();
        let deadline = own_time(job).and_then(|time| Instant::now().checked_add(time));
        let (verified, limits) = (subject.clone(), runner.config.limits.clone());
        let verifying = move |control: &Control| {
            verify(&verified.hypersurface, &symmetries, &limits, control).map(|()| symmetries)
        };
        Ok(Self {
            symmetries: lease.run(live.control(), verifying).await??,
            asking: subject.asking(spec.options),
            tracker: Tracker::new(work.clone(), subject.hypersurface.clone()),
            subject,
            deadline,
            max_queries: spec.budget.max_queries.unwrap_or(u64::MAX),
            queries: job
                .outcome::<SearchProgress>()?
                .map_or(0, |progress| progress.queries),
            work,
        })
    }

    async fn compute<T: Send + 'static>(
        &self,
        task: impl FnOnce(&Control) -> T + Send + 'static,
    ) -> Result<T, Problem> {
        let lease = self.work.lease(Priority::Bulk).await?;
        lease.run(self.work.live.control(), task).await
    }

    /// An inquiry that knows all stored answers. No budget cuts this short.
    async fn replay(&self) -> Result<Inquiry<Uuid>, Problem> {
        let (subject, symmetries) = (self.subject.clone(), self.symmetries.clone());
        let mut inquiry = self
            .compute(move |_| Inquiry::new(&subject.hypersurface, &symmetries))
            .await??;
        let (store, mut after) = (&self.work.runner.store, 0);
        loop {
            let stored = store
                .cited(self.subject.handle, after, ANSWERS_PER_READ)
                .await?;
            let Some(last) = stored.last() else {
                return Ok(inquiry);
            };
            after = last.key;
            let learning = move |_: &Control| {
                let learnt = stored
                    .iter()
                    .try_for_each(|it| inquiry.learn(&it.direction, &it.answer, it.query));
                (inquiry, learnt)
            };
            let learnt;
            (inquiry, learnt) = self.compute(learning).await?;
            match learnt {
                // The inquiry repeats this error at its next step, where it is dealt with.
                Err(PolytopeError::Inconsistent(_)) => return Ok(inquiry),
                other => other?,
            }
        }
    }

    /// The rays to track again. Each gets one second chance, so this cannot go on for ever.
    async fn doubt(
        &self,
        suspects: Vec<Uuid>,
        reason: &str,
        rechecked: &mut HashSet<String>,
    ) -> Result<Dispute, Problem> {
        let mut rivals = BTreeSet::new();
        for id in suspects {
            if let Some(query) = self.work.runner.store.query::<QueryResult>(id).await? {
                let direction = direction_from_text(&query.direction);
                let ray =
                    Ray::of(&direction.ok_or(StoreError::Unreadable("direction"))?).to_string();
                rivals.extend(rechecked.insert(ray.clone()).then_some(ray));
            }
        }
        if rivals.is_empty() {
            let detail = format!(
                "no polytope fits the answers, even after tracking them again: {reason}; \
                 register the hypersurface again with another seed"
            );
            return Err(Problem::new(Code::NumericalFailure, detail));
        }
        Ok(Dispute {
            queries: Vec::new(),
            rivals,
        })
    }

    fn progress(&self, inquiry: &Inquiry<Uuid>) -> SearchProgress {
        let counts = inquiry.search().progress();
        SearchProgress {
            vertices: counts.vertices,
            vertex_orbits: counts.vertex_orbits,
            closed_orbits: counts.closed_orbits,
            postponed_orbits: counts.postponed_orbits,
            queries: self.queries,
            symmetries: self.symmetries.clone(),
        }
    }

    async fn conclusion(
        &self,
        inquiry: Inquiry<Uuid>,
        ending: Ending,
        revision: i64,
    ) -> Result<Conclusion, Problem> {
        let progress = self.progress(&inquiry);
        let complete = inquiry.status() == Status::Complete;
        let ending = if complete { Ending::Complete } else { ending };
        tracing::info!(
            ?ending,
            vertices = progress.vertices,
            queries = progress.queries,
            "searched"
        );
        let reporting = move |control: &Control| {
            let found = inquiry.search().result(control)?;
            drop(inquiry);
            let count = match complete
                .then(|| found.polytope.count_lattice_points(LATTICE_WORK, control))
            {
                None => Err("the polytope is not complete".into()),
                Some(Err(LatticeError::Cancelled(cancelled))) => return Err(cancelled.into()),
                Some(count) => count.map_err(|error| error.to_string()),
            };
            serde_json::to_string(&PolytopeResult::new(found, ending, count))
                .map_err(Problem::internal)
        };
        Ok(Conclusion {
            result: self.compute(reporting).await??,
            complete,
            progress,
            revision,
        })
    }
}

fn verify(
    hypersurface: &Hypersurface,
    symmetries: &[Vec<usize>],
    limits: &Limits,
    control: &Control,
) -> Result<(), Problem> {
    for (index, permutation) in symmetries.iter().enumerate() {
        let (code, fault) = match hypersurface.invariance(permutation, limits, control)? {
            Invariance::Holds => continue,
            Invariance::Fails => (
                Code::InvalidRequest,
                "does not map the hypersurface to itself",
            ),
            Invariance::Undecided => (
                Code::NumericalFailure,
                "could not be verified, because paths failed",
            ),
        };
        let problem = Problem::new(code, format!("symmetry {index} {fault}; leave it out"));
        return Err(problem.at(format!("/symmetries/{index}")));
    }
    Ok(())
}
