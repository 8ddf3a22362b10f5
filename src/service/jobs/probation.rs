//! Finding the job that keeps killing the process, as by using up its memory.
//!
//! A resumed job records an attempt before it computes; storing anything or a clean stop clears
//! the count. Jobs with several attempts go on one at a time, so that the others, which only ran
//! beside the culprit, collect no more.

use std::sync::{Arc, Mutex, PoisonError};

use tokio::sync::{OnceCell, OwnedSemaphorePermit, Semaphore};

use crate::service::model::Job;
use crate::service::problem::{Code, Problem};
use crate::service::store::Store;

const SUSPECT_ATTEMPTS: u32 = 2;
/// High, because a kill from outside looks the same as a crash.
const MAX_ATTEMPTS: u32 = 10;

pub struct Probation {
    /// Shared by all jobs, with one permit.
    dock: Arc<Semaphore>,
    permit: Mutex<Option<OwnedSemaphorePermit>>,
    admitted: OnceCell<()>,
    counted: OnceCell<()>,
}

impl Probation {
    pub fn new(dock: Arc<Semaphore>) -> Self {
        Self {
            dock,
            permit: Mutex::default(),
            admitted: OnceCell::new(),
            counted: OnceCell::new(),
        }
    }

    /// Waits until the job may ask for threads.
    pub async fn admit(&self, job: &Job) -> Result<(), Problem> {
        let admitting = async || {
            if job.attempts >= MAX_ATTEMPTS {
                let detail = format!(
                    "the server died {MAX_ATTEMPTS} times in a row while it worked on this job, \
                     which may need more memory than it has; post a smaller one"
                );
                return Err(Problem::new(Code::Internal, detail));
            }
            if job.attempts >= SUSPECT_ATTEMPTS {
                let permit = self.dock.clone().acquire_owned().await;
                self.hold(Some(permit.map_err(Problem::internal)?));
            }
            Ok(())
        };
        self.admitted.get_or_try_init(admitting).await.copied()
    }

    /// Must come before the job's first computation.
    pub async fn count(&self, job: &Job, store: &Store) -> Result<(), Problem> {
        let counting = || store.count_attempt(job);
        self.counted.get_or_try_init(counting).await?;
        Ok(())
    }

    /// The job has stored something or has ended, so the next suspect may go on.
    pub fn acquit(&self) {
        self.hold(None);
    }

    fn hold(&self, permit: Option<OwnedSemaphorePermit>) {
        *self.permit.lock().unwrap_or_else(PoisonError::into_inner) = permit;
    }
}
