//! Running stored jobs: admission, waiting, cancelling, time limits and failure.
//!
//! The database says what a job has achieved; memory says only that it is being worked on. A kind
//! of job is an async function, named in `supervise`, that computes in slices on the pool and
//! stores each result as it comes. The same function goes on after a restart.

mod answer;
mod live;
mod membership;
mod overtaking;
mod pace;
mod placement;
mod polynomial;
mod polytope;
mod pool;
mod probation;
mod recheck;
mod register;
mod subjects;
mod supervise;

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::Semaphore;
use tokio::time::{Instant, timeout, timeout_at};
use tracing::Instrument;
use uuid::Uuid;

pub use subjects::{Subject, VarietySubject};

use crate::engine::control::{Cancelled, Control};
use crate::engine::limits::LimitExceeded;
use crate::service::cluster::Dispatcher;
use crate::service::config::Config;
use crate::service::metrics::Metrics;
use crate::service::model::{Job, Owner, Query, Status};
use crate::service::problem::{Code, Problem};
use crate::service::store::{Created, NewJob, Store, StoreError};
use live::{Live, LiveJobs};
use placement::Cluster;
use pool::{Lease, Pool, Priority};
use probation::Probation;
use subjects::Subjects;

pub struct Runner {
    config: Config,
    store: Store,
    pool: Arc<Pool>,
    cluster: Option<Cluster>,
    live: LiveJobs,
    subjects: Subjects<Subject>,
    varieties: Subjects<VarietySubject>,
    metrics: Arc<Metrics>,
}

/// What the function of a job works with.
#[derive(Clone)]
struct Work {
    runner: Arc<Runner>,
    job: Arc<Job>,
    live: Arc<Live>,
    /// For a job that an earlier run of the server left unfinished.
    probation: Option<Arc<Probation>>,
}

impl Work {
    /// Waits for a thread. The job is running from its first.
    async fn lease(&self, priority: Priority) -> Result<Lease, Problem> {
        if let Some(probation) = &self.probation {
            probation.admit(&self.job).await?;
        }
        let lease = self.runner.pool.lease(&self.job.owner, priority).await?;
        if let Some(probation) = &self.probation {
            probation.count(&self.job, &self.runner.store).await?;
        }
        self.live.start();
        Ok(lease)
    }

    /// Notes that the job has stored something, and how many of its directions that answers.
    fn advance(&self, directions: usize) {
        self.acquit();
        self.runner.live.advance(self.job.id, directions);
    }

    fn acquit(&self) {
        self.probation
            .iter()
            .for_each(|probation| probation.acquit());
    }
}

impl Runner {
    /// Goes on with the jobs that an earlier run left unfinished.
    pub async fn start(
        store: Store,
        config: Config,
        metrics: Arc<Metrics>,
        dispatcher: Option<Arc<Dispatcher>>,
    ) -> Result<Arc<Self>, StoreError> {
        let unfinished = store.unfinished_jobs().await?;
        let runner = Arc::new(Self {
            // Registering and planning stay here even if all slices go to workers.
            pool: Pool::new(config.threads.max(1)),
            cluster: dispatcher.map(Cluster::new),
            config,
            store,
            live: LiveJobs::default(),
            subjects: Subjects::default(),
            varieties: Subjects::default(),
            metrics,
        });
        if !unfinished.is_empty() {
            tracing::info!(jobs = unfinished.len(), "resuming unfinished jobs");
        }
        let dock = Arc::new(Semaphore::new(1));
        for job in unfinished {
            let subject = job.subject.map(|subject| subject.id);
            let remaining = job.progress.total - job.progress.done;
            if let Ok(live) = runner
                .live
                .admit(job.id, subject, &job.owner, remaining, u64::MAX)
            {
                runner.launch(job, live, Some(Probation::new(dock.clone())));
            }
        }
        Ok(runner)
    }

    pub fn config(&self) -> &Config {
        &self.config
    }

    pub fn store(&self) -> &Store {
        &self.store
    }

    pub fn metrics(&self) -> &Metrics {
        &self.metrics
    }

    /// Brings the gauges up to date.
    pub fn measure(&self) {
        let (jobs, directions) = self.live.load();
        self.metrics.unfinished_jobs.set(jobs as i64);
        self.metrics.waiting_directions.set(directions as i64);
        self.metrics.busy_threads.set(self.pool.busy() as i64);
    }

    /// Why jobs would not get done now, if they would not.
    pub async fn check_ready(&self) -> Result<(), Problem> {
        if self.is_halted() {
            return Err(Problem::stopping());
        }
        let is_cut_off = |cluster: &Cluster| !cluster.dispatcher.is_connected();
        if self.config.threads == 0 && self.cluster.as_ref().is_some_and(is_cut_off) {
            let detail =
                "the server leaves tracking to workers, and has lost its connection to NATS";
            return Err(Problem::new(Code::Unavailable, detail));
        }
        Ok(self.store.check().await?)
    }

    /// Stores and starts a job. Returns its id, or that of the job whose request it repeats.
    pub async fn submit(self: &Arc<Self>, job: NewJob, owner: Owner) -> Result<Uuid, Problem> {
        Ok(self.submit_query(job, owner).await?.0)
    }

    /// The same, and the finished query if it was deduced at once.
    pub async fn submit_query(
        self: &Arc<Self>,
        job: NewJob,
        owner: Owner,
    ) -> Result<(Uuid, Option<Box<Query>>), Problem> {
        // A repeat is answered even by a busy server.
        if let Some(idempotency) = &job.idempotency
            && let Some(first) = self.store.repeat_of(idempotency).await?
        {
            return Ok((first, None));
        }
        let (id, total, limit) = (job.id, job.total(), self.config.max_waiting);
        LimitExceeded::check("the number of directions", total, limit, "--max-waiting")?;
        let subject = job.questions.as_ref().map(|(asking, _)| asking.subject.id);
        let live = self.live.admit(id, subject, &owner, total, limit)?;
        let runner = self.clone();
        // Its own task, so that a client that hangs up cannot leave a stored job unstarted.
        let storing = tokio::spawn(
            async move {
                let settled = match runner.store.create(job, owner).await {
                    Ok(Created::Pending(job)) => {
                        runner.launch(*job, live, None);
                        return Ok((id, None));
                    }
                    Ok(Created::Settled(id)) => Ok((id, None)),
                    Ok(Created::Deduced(query)) => Ok((id, Some(query))),
                    Err(error) => Err(error.into()),
                };
                runner.live.end(id);
                settled
            }
            .in_current_span(),
        );
        storing.await?
    }

    fn launch(self: &Arc<Self>, job: Job, live: Arc<Live>, probation: Option<Probation>) {
        let span = tracing::info_span!("job", job = %job.id, kind = %job.kind);
        span.in_scope(|| tracing::debug!("started"));
        let work = Work {
            runner: self.clone(),
            job: Arc::new(job),
            live,
            probation: probation.map(Arc::new),
        };
        tokio::spawn(supervise::supervise(work).instrument(span));
    }

    fn out_of_time(&self) -> Problem {
        let seconds = self.config.max_job_time.as_secs();
        let detail = format!(
            "the work reached the limit of {seconds} s; the server's --max-job-seconds raises it"
        );
        Problem::new(Code::LimitExceeded, detail)
    }

    /// Computes on the pool for a request that is no job. Dropping the future cancels it.
    pub async fn compute<T: Send + 'static>(
        &self,
        owner: &Owner,
        task: impl FnOnce(&Control) -> Result<T, Cancelled> + Send + 'static,
    ) -> Result<T, Problem> {
        struct CancelOnDrop(Control);
        impl Drop for CancelOnDrop {
            fn drop(&mut self) {
                self.0.cancel();
            }
        }
        let control = CancelOnDrop(Control::default());
        let lease = self.pool.lease(owner, Priority::Prompt).await?.widen();
        let outcome = timeout(self.config.max_job_time, lease.run(&control.0, task)).await;
        Ok(outcome.map_err(|_| self.out_of_time())???)
    }

    /// The job with this id, once it has ended or `patience` has run out.
    pub async fn wait(&self, id: Uuid, patience: Duration) -> Result<Option<Job>, Problem> {
        let deadline = Instant::now() + patience;
        if let Some(live) = self.live.get(id).filter(|_| !patience.is_zero()) {
            // Running out of patience is an outcome like the other.
            let _ = timeout_at(deadline, live.ended()).await;
        }
        loop {
            let Some(job) = self.store.job(id).await? else {
                return Ok(None);
            };
            // A query of a batch ends with one of the batch's slices.
            if job.batch.is_none() || job.status.has_ended() || Instant::now() >= deadline {
                return Ok(Some(self.as_of_now(job)));
            }
            let Some(batch) = self.live.get(job.worker()) else {
                return Ok(self.store.job(id).await?);
            };
            let _ = timeout_at(deadline, batch.advanced()).await;
        }
    }

    /// Adds what only memory knows: that the job is running.
    pub fn as_of_now(&self, mut job: Job) -> Job {
        let live = self.live.get(job.worker());
        if job.status == Status::Queued && live.is_some_and(|live| live.has_started()) {
            job.status = Status::Running;
        }
        job
    }

    /// `None` unless the job is being worked on.
    pub fn paths_tracked(&self, job: &Job) -> Option<u64> {
        Some(self.live.get(job.worker())?.control().paths_tracked())
    }

    /// What the job has stored so far stays.
    pub async fn cancel(self: &Arc<Self>, job: &Job) -> Result<(), Problem> {
        let (runner, job) = (self.clone(), job.handle());
        let cancelling = tokio::spawn(async move {
            runner.store.abandon(job, None).await?;
            runner.live.end(job.id);
            Ok(())
        });
        cancelling.await?
    }

    /// Deletes a registration, and ends the jobs that ask about it.
    pub async fn delete(self: &Arc<Self>, job: &Job) -> Result<(), Problem> {
        let (runner, job) = (self.clone(), job.handle());
        let deleting = tokio::spawn(async move {
            runner.store.delete(job).await?;
            runner.live.end_with_dependants(job.id);
            runner.subjects.forget(job.id).await;
            runner.varieties.forget(job.id).await;
            Ok(())
        });
        deleting.await?
    }

    /// Stops all work and wakes all who wait, but leaves the jobs stored as unfinished.
    pub fn halt_all(&self) {
        self.live.close();
    }

    pub fn is_halted(&self) -> bool {
        self.live.is_closed()
    }
}
