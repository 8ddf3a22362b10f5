//! Seeing one job to its end: its time limit, its panics, and waiting out a full disk.

use std::time::Duration;

use tokio::time::{sleep, timeout};
use tracing::Instrument;

use super::{Work, answer, membership, polynomial, polytope, register};
use crate::service::model::JobKind;
use crate::service::problem::{Code, Problem};
use crate::service::store::StoreError;

/// The pause before the disk is tried again. It doubles while a job gets nowhere.
const FIRST_PAUSE: Duration = Duration::from_secs(1);
const LONGEST_PAUSE: Duration = Duration::from_secs(60);

async fn perform(work: Work) -> Result<(), Problem> {
    match work.job.kind {
        JobKind::Hypersurface | JobKind::Variety => register::run(work).await,
        JobKind::Membership => membership::run(work).await,
        JobKind::Batch if work.job.is_tropical => membership::run(work).await,
        JobKind::Query | JobKind::Batch => answer::run(work).await,
        JobKind::Polytope => polytope::run(work).await,
        JobKind::Polynomial => polynomial::run(work).await,
    }
}

pub async fn supervise(work: Work) {
    let Work {
        runner, job, live, ..
    } = &work;
    let failure = tokio::select! {
        biased;
        () = live.ended() => None,
        outcome = persist(work.clone()) => outcome.err(),
    };
    live.control().cancel();
    // Whoever ended the job has stored why, or wants it to go on after a restart.
    if let Some(problem) = failure.filter(|_| !live.has_ended()) {
        tracing::info!(code = ?problem.code, detail = ?problem.detail, "failed");
        runner.metrics.failed_jobs.inc();
        while let Err(error) = runner
            .store
            .abandon(job.handle(), Some(problem.clone()))
            .await
        {
            tracing::error!(%error, "cannot store the failure");
            if timeout(FIRST_PAUSE, live.ended()).await.is_ok() {
                break;
            }
        }
    }
    work.acquit();
    runner.live.end(job.id);
}

/// A job was acknowledged, so a full disk or queue only delays it: it goes on as after a restart.
async fn persist(mut work: Work) -> Result<(), Problem> {
    let mut pause = FIRST_PAUSE;
    loop {
        match attempt(&work).await {
            Err(problem) if matches!(problem.code, Code::Unavailable | Code::Busy) => {
                tracing::warn!(detail = problem.detail, "paused");
            }
            outcome => return outcome,
        }
        let store = &work.runner.store;
        sleep(pause).await;
        while store.probe().await.is_err() {
            sleep(FIRST_PAUSE).await;
        }
        let job = store.job(work.job.id).await?.ok_or(StoreError::Gone)?;
        if job.status.has_ended() {
            return Ok(());
        }
        pause = if job.progress == work.job.progress {
            LONGEST_PAUSE.min(2 * pause)
        } else {
            FIRST_PAUSE
        };
        work.job = job.into();
    }
}

async fn attempt(work: &Work) -> Result<(), Problem> {
    let out_of_time = async {
        work.live.started().await;
        sleep(polytope::own_time(&work.job).unwrap_or_default()).await;
        sleep(work.runner.config.max_job_time).await;
    };
    tokio::select! {
        biased;
        outcome = contained(perform(work.clone())) => outcome,
        () = out_of_time => Err(work.runner.out_of_time()),
    }
}

/// Runs `job` as its own task, so that a panic is only its failure. Dropping this stops it.
async fn contained(
    job: impl Future<Output = Result<(), Problem>> + Send + 'static,
) -> Result<(), Problem> {
    let mut task = tokio::task::JoinSet::new();
    task.spawn(job.in_current_span());
    task.join_next().await.unwrap_or(Ok(Ok(())))?
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_panic_is_the_failure_of_its_job_alone() {
        let (panicked, other) = tokio::join!(
            contained(async { panic!("on purpose") }),
            contained(async { Ok(()) })
        );
        assert_eq!(panicked.unwrap_err().code, Code::Internal);
        assert!(other.is_ok());
    }
}
