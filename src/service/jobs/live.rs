//! The jobs being worked on, and the count of directions that they still have to answer.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use tokio::sync::{Notify, watch};
use uuid::Uuid;

use crate::engine::control::Control;
use crate::service::model::{InterpolationProgress, Owner};
use crate::service::problem::{Code, Problem};

/// Bounds the delay for a waiter that starts to listen just after a slice was stored.
const MISSED_SLICE_DELAY: Duration = Duration::from_millis(250);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Phase {
    Queued,
    Running,
    Ended,
}

pub struct Live {
    control: Control,
    phase: watch::Sender<Phase>,
    progress: Notify,
    interpolation: watch::Sender<Option<InterpolationProgress>>,
}

impl Live {
    pub fn control(&self) -> &Control {
        &self.control
    }

    pub fn interpolation(&self) -> Option<InterpolationProgress> {
        *self.interpolation.borrow()
    }

    pub fn set_interpolation(&self, progress: InterpolationProgress) {
        self.interpolation.send_replace(Some(progress));
    }

    pub fn start(&self) {
        self.enter(Phase::Running);
    }

    fn enter(&self, next: Phase) {
        self.phase.send_if_modified(|phase| {
            let is_later = next > *phase;
            *phase = next.max(*phase);
            is_later
        });
    }

    pub fn has_started(&self) -> bool {
        *self.phase.borrow() >= Phase::Running
    }

    pub fn has_ended(&self) -> bool {
        *self.phase.borrow() == Phase::Ended
    }

    pub async fn started(&self) {
        self.reached(Phase::Running).await;
    }

    pub async fn ended(&self) {
        self.reached(Phase::Ended).await;
    }

    async fn reached(&self, wanted: Phase) {
        // It cannot fail, as `self` holds the sender.
        let _ = self
            .phase
            .subscribe()
            .wait_for(|phase| *phase >= wanted)
            .await;
    }

    /// Returns when the job may have stored more.
    pub async fn advanced(&self) {
        let _ = tokio::time::timeout(MISSED_SLICE_DELAY, self.progress.notified()).await;
    }
}

struct Entry {
    live: Arc<Live>,
    subject: Option<Uuid>,
    owner: Owner,
    remaining: u64,
}

#[derive(Default)]
struct Table {
    entries: HashMap<Uuid, Entry>,
    /// The sum of `remaining`.
    waiting: u64,
    closed: bool,
}

impl Table {
    fn end(&mut self, id: Uuid) {
        if let Some(Entry {
            live, remaining, ..
        }) = self.entries.remove(&id)
        {
            self.waiting -= remaining;
            // In this order, so that the cancelled engine's error is not taken for a failure.
            live.enter(Phase::Ended);
            live.control.cancel();
            live.progress.notify_waiters();
        }
    }

    fn end_where(&mut self, doomed: impl Fn(&Entry) -> bool) {
        let entries = self.entries.iter().filter(|(_, entry)| doomed(entry));
        let ids: Vec<_> = entries.map(|(&id, _)| id).collect();
        ids.into_iter().for_each(|id| self.end(id));
    }
}

#[derive(Default)]
pub struct LiveJobs(Mutex<Table>);

impl LiveJobs {
    fn table(&self) -> MutexGuard<'_, Table> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn admit(
        &self,
        id: Uuid,
        subject: Option<Uuid>,
        owner: &Owner,
        remaining: u64,
        max_waiting: u64,
    ) -> Result<Arc<Live>, Problem> {
        let mut table = self.table();
        if table.closed {
            return Err(Problem::stopping());
        }
        // One owner's batches must not shut out another's single query.
        let is_first = || remaining == 1 && table.entries.values().all(|it| &it.owner != owner);
        if table.waiting + remaining > max_waiting && !is_first() {
            let detail = format!(
                "{} directions are waiting, and {remaining} more would pass the limit of \
                 {max_waiting}; try again later, or raise the server's --max-waiting",
                table.waiting
            );
            return Err(Problem::new(Code::Busy, detail));
        }
        let live = Arc::new(Live {
            control: Control::default(),
            phase: watch::Sender::new(Phase::Queued),
            progress: Notify::new(),
            interpolation: watch::Sender::new(None),
        });
        table.waiting += remaining;
        let entry = Entry {
            live: live.clone(),
            subject,
            owner: owner.clone(),
            remaining,
        };
        table.entries.insert(id, entry);
        Ok(live)
    }

    pub fn get(&self, id: Uuid) -> Option<Arc<Live>> {
        self.table()
            .entries
            .get(&id)
            .map(|entry| entry.live.clone())
    }

    /// The jobs, and the directions that they have yet to answer.
    pub fn load(&self) -> (usize, u64) {
        let table = self.table();
        (table.entries.len(), table.waiting)
    }

    /// Notes that a job has stored this many more answers.
    pub fn advance(&self, id: Uuid, answers: usize) {
        let table = &mut *self.table();
        if let Some(entry) = table.entries.get_mut(&id) {
            let answers = entry.remaining.min(answers as u64);
            entry.remaining -= answers;
            table.waiting -= answers;
            entry.live.progress.notify_waiters();
        }
    }

    pub fn end(&self, id: Uuid) {
        self.table().end(id);
    }

    pub fn end_with_dependants(&self, id: Uuid) {
        let mut table = self.table();
        table.end(id);
        table.end_where(|entry| entry.subject == Some(id));
    }

    /// Ends every job and admits no more.
    pub fn close(&self) {
        let mut table = self.table();
        table.closed = true;
        table.end_where(|_| true);
    }

    pub fn is_closed(&self) -> bool {
        self.table().closed
    }
}
