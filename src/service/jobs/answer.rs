//! The job that answers directions: a lone query or membership, or a batch in slices.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;

use tokio::task::JoinSet;
use tracing::Instrument;

use super::pace::Pace;
use super::placement::{Slot, Tracker};
use super::pool::Priority;
use super::{Subject, Work, recheck};
use crate::engine::oracle::{Answer, Hypersurface};
use crate::service::model::{JobKind, Options, Tracking};
use crate::service::problem::Problem;
use crate::service::slice::Oracle;
use crate::service::store::{Asking, StoreError, Tracked, Unanswered};

/// How many slices for each thread may be tracked or await their commit.
const SLICES_PER_THREAD: usize = 2;
const MAX_READ: usize = 4096;

/// How one job's answers are stored, and which need no tracking.
pub trait Keeper<O: Oracle>: Send + Sync + 'static {
    /// Answers the queries that follow from stored answers, and returns the others.
    fn deduce(
        &self,
        queries: Vec<Unanswered>,
    ) -> impl Future<Output = Result<Vec<Unanswered>, Problem>> + Send;

    fn record(
        &self,
        queries: Vec<Unanswered>,
        found: Vec<O::Found>,
    ) -> impl Future<Output = Result<(), Problem>> + Send;
}

struct Faces {
    work: Work,
    subject: Arc<Subject>,
    asking: Asking,
}

impl Keeper<Hypersurface> for Faces {
    async fn deduce(&self, queries: Vec<Unanswered>) -> Result<Vec<Unanswered>, Problem> {
        let Work { runner, job, .. } = &self.work;
        // A lone query was tried when it was stored.
        if job.kind == JobKind::Query {
            return Ok(queries);
        }
        Ok(runner
            .store
            .deduce(job.handle(), self.asking, queries)
            .await?)
    }

    async fn record(
        &self,
        queries: Vec<Unanswered>,
        found: Vec<(Answer, Tracking)>,
    ) -> Result<(), Problem> {
        let Self {
            work,
            subject,
            asking,
        } = self;
        let answers = queries.into_iter().zip(found);
        let answers =
            answers.map(|(query, (answer, tracking))| Tracked::new(query, &answer, &tracking));
        let recording = work
            .runner
            .store
            .record(work.job.handle(), *asking, answers.collect());
        let dispute = recording.await?;
        if !dispute.queries.is_empty() {
            recheck::settle(work, subject, *asking, dispute).await?;
        }
        Ok(())
    }
}

pub async fn run(work: Work) -> Result<(), Problem> {
    let subject = work.runner.subject(work.job.subject()?.id).await?;
    let (oracle, asking) = (
        subject.hypersurface.clone(),
        subject.asking(work.job.spec()?),
    );
    let keeper = Faces {
        work: work.clone(),
        subject,
        asking,
    };
    answer_all(work, oracle, keeper).await
}

pub async fn answer_all<O: Oracle>(
    work: Work,
    oracle: Arc<O>,
    keeper: impl Keeper<O>,
) -> Result<(), Problem> {
    let (keeper, options) = (Arc::new(keeper), work.job.spec::<Options>()?);
    let tracker = Tracker::new(work.clone(), oracle);
    let priority = match work.job.kind {
        JobKind::Batch => Priority::Bulk,
        _ => Priority::Prompt,
    };
    let mut backlog = Backlog {
        work: &work,
        reuse: options.reuse,
        unread: (work.job.progress.total - work.job.progress.done) as usize,
        read_through: 0,
        ready: VecDeque::new(),
    };
    let mut pace = Pace::default();
    let mut slices = JoinSet::new();

    while backlog
        .refill(&*keeper, SLICES_PER_THREAD * work.width() * pace.size())
        .await?
    {
        let finished = if slices.len() >= SLICES_PER_THREAD * work.width() {
            slices.join_next().await
        } else {
            None
        };
        for outcome in finished
            .into_iter()
            .chain(std::iter::from_fn(|| slices.try_join_next()))
        {
            let (directions, time) = outcome??;
            pace.observe(directions, time);
        }
        let slot = work.slot(priority).await?;
        // The end of a batch is shared out among the threads, and its last slice takes all idle.
        let queries = backlog.take(pace.size().min(backlog.len().div_ceil(work.width())));
        let slot = if backlog.len() == 0 {
            slot.widen()
        } else {
            slot
        };
        let slice = run_slice(
            work.clone(),
            tracker.clone(),
            keeper.clone(),
            options,
            slot,
            queries,
        );
        slices.spawn(slice.in_current_span());
    }
    while let Some(outcome) = slices.join_next().await {
        outcome??;
    }
    Ok(())
}

/// The queries of a job that are neither answered nor in a slice.
struct Backlog<'a> {
    work: &'a Work,
    reuse: bool,
    unread: usize,
    read_through: i64,
    ready: VecDeque<Unanswered>,
}

impl Backlog<'_> {
    fn len(&self) -> usize {
        self.unread + self.ready.len()
    }

    fn take(&mut self, count: usize) -> Vec<Unanswered> {
        self.ready.drain(..count.min(self.ready.len())).collect()
    }

    /// False when nothing is left to track. It reads only a little ahead, so that deduction can
    /// use the job's own earlier answers, but further while deduction answers everything.
    async fn refill<O: Oracle>(
        &mut self,
        keeper: &impl Keeper<O>,
        mut wanted: usize,
    ) -> Result<bool, Problem> {
        let Work {
            runner, job, live, ..
        } = self.work;
        while self.ready.is_empty() && self.unread > 0 {
            wanted = wanted.min(MAX_READ);
            let mut queries = runner
                .store
                .unanswered(job.handle(), self.read_through, wanted)
                .await?;
            let read = queries.len();
            let last = queries.last().ok_or(StoreError::Gone)?;
            self.read_through = last.key;
            self.unread = self.unread.saturating_sub(read);
            if self.reuse {
                queries = keeper.deduce(queries).await?;
                if queries.len() < read {
                    live.start();
                    self.work.advance(read - queries.len());
                }
            }
            self.ready = queries.into();
            wanted *= 2;
        }
        Ok(!self.ready.is_empty())
    }
}

/// Tracks and stores some queries. Returns how many they were, and how long the tracking took.
async fn run_slice<O: Oracle>(
    work: Work,
    tracker: Arc<Tracker<O>>,
    keeper: Arc<impl Keeper<O>>,
    options: Options,
    slot: Slot,
    queries: Vec<Unanswered>,
) -> Result<(usize, Duration), Problem> {
    let count = queries.len();
    let directions: Vec<_> = queries
        .iter()
        .map(|query| query.direction.clone())
        .collect();
    let tracking = tracker.track(slot, directions, options.for_engine(), work.live.control());
    let (found, time) = tracking.await??;
    keeper.record(queries, found).await?;
    work.advance(count);
    Ok((count, time))
}
