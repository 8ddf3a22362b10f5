//! The job that answers directions: a lone query, or a batch in slices.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::task::JoinSet;
use tracing::Instrument;

use super::pace::Pace;
use super::pool::{Lease, Priority};
use super::slice::track;
use super::{Subject, Work, recheck};
use crate::engine::control::{Cancelled, Control};
use crate::service::model::JobKind;
use crate::service::problem::Problem;
use crate::service::store::{Asking, StoreError, Tracked, Unanswered};

/// How many slices for each thread may be tracked or await their commit.
const SLICES_PER_THREAD: usize = 2;
const MAX_READ: usize = 4096;

pub async fn run(work: Work) -> Result<(), Problem> {
    let subject = work.runner.subject(work.job.subject()?.id).await?;
    let asking = subject.asking(work.job.spec()?);
    let threads = work.runner.config.threads;
    let is_lone = work.job.kind == JobKind::Query;
    let priority = if is_lone {
        Priority::Prompt
    } else {
        Priority::Bulk
    };
    let mut backlog = Backlog {
        work: &work,
        asking,
        // A lone query was tried when it was stored.
        deduce: asking.options.reuse && !is_lone,
        unread: (work.job.progress.total - work.job.progress.done) as usize,
        read_through: 0,
        ready: VecDeque::new(),
    };
    let mut pace = Pace::default();
    let mut slices = JoinSet::new();

    while backlog
        .refill(SLICES_PER_THREAD * threads * pace.size())
        .await?
    {
        let finished = if slices.len() >= SLICES_PER_THREAD * threads {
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
        let lease = work.lease(priority).await?;
        // The end of a batch is shared out among the threads, and its last slice takes all idle.
        let queries = backlog.take(pace.size().min(backlog.len().div_ceil(threads)));
        let lease = if backlog.len() == 0 {
            lease.widen()
        } else {
            lease
        };
        let slice = run_slice(work.clone(), subject.clone(), asking, lease, queries);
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
    asking: Asking,
    deduce: bool,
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
    async fn refill(&mut self, mut wanted: usize) -> Result<bool, Problem> {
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
            if self.deduce {
                queries = runner
                    .store
                    .deduce(job.handle(), self.asking, queries)
                    .await?;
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
async fn run_slice(
    work: Work,
    subject: Arc<Subject>,
    asking: Asking,
    lease: Lease,
    queries: Vec<Unanswered>,
) -> Result<(usize, Duration), Problem> {
    let count = queries.len();
    let tracked_on = subject.clone();
    let slice = move |control: &Control| {
        let start = Instant::now();
        let directions: Vec<_> = queries
            .iter()
            .map(|query| query.direction.clone())
            .collect();
        let options = asking.options.for_engine();
        let found = track(&tracked_on.hypersurface, &directions, &options, control)?;
        let answers = queries.into_iter().zip(found);
        let answers =
            answers.map(|(query, (answer, tracking))| Tracked::new(query, &answer, &tracking));
        Ok::<_, Cancelled>((answers.collect(), start.elapsed()))
    };
    let (answers, time) = lease.run(work.live.control(), slice).await??;
    let dispute = work
        .runner
        .store
        .record(work.job.handle(), asking, answers)
        .await?;
    if !dispute.queries.is_empty() {
        recheck::settle(&work, &subject, asking, dispute).await?;
    }
    work.advance(count);
    Ok((count, time))
}
