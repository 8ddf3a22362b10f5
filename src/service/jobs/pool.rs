//! The tracking threads: a budget of `--threads`, lent out for one slice at a time.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use tokio::sync::oneshot;

use crate::engine::control::Control;
use crate::service::problem::Problem;

/// How long bulk work may be overtaken before it gets a turn.
const BULK_PATIENCE: Duration = Duration::from_secs(1);

#[derive(Clone, Copy)]
pub enum Priority {
    /// Someone is likely to be waiting for this one slice.
    Prompt,
    /// One slice of many. Each job queues one at a time, so jobs take turns.
    Bulk,
}

pub struct Pool {
    threads: usize,
    state: Mutex<State>,
}

struct State {
    idle: usize,
    prompt: VecDeque<oneshot::Sender<Lease>>,
    bulk: VecDeque<oneshot::Sender<Lease>>,
    /// When bulk work last had a turn, or began to wait.
    bulk_turn: Instant,
}

impl State {
    fn next_waiter(&mut self) -> Option<oneshot::Sender<Lease>> {
        let overdue = !self.bulk.is_empty() && self.bulk_turn.elapsed() > BULK_PATIENCE;
        if self.prompt.is_empty() || overdue {
            self.bulk_turn = Instant::now();
            self.bulk.pop_front()
        } else {
            self.prompt.pop_front()
        }
    }
}

impl Pool {
    pub fn new(threads: usize) -> Arc<Self> {
        let state = State {
            idle: threads,
            prompt: VecDeque::new(),
            bulk: VecDeque::new(),
            bulk_turn: Instant::now(),
        };
        Arc::new(Self {
            threads,
            state: Mutex::new(state),
        })
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn one_thread(self: &Arc<Self>) -> Lease {
        Lease {
            pool: self.clone(),
            threads: 1,
        }
    }

    pub async fn lease(self: &Arc<Self>, priority: Priority) -> Result<Lease, Problem> {
        let (waiter, granted) = oneshot::channel();
        {
            let mut state = self.state();
            if state.idle > 0 {
                state.idle -= 1;
                return Ok(self.one_thread());
            }
            if state.bulk.is_empty() {
                state.bulk_turn = Instant::now();
            }
            match priority {
                Priority::Prompt => state.prompt.push_back(waiter),
                Priority::Bulk => state.bulk.push_back(waiter),
            }
        }
        granted.await.map_err(Problem::internal)
    }

    fn take_back_thread(self: &Arc<Self>) {
        let mut state = self.state();
        while let Some(waiter) = state.next_waiter() {
            // Unlocked, because a lease that its waiter drops comes straight back here.
            drop(state);
            match waiter.send(self.one_thread()) {
                Ok(()) => return,
                Err(mut unwanted) => unwanted.threads = 0,
            }
            state = self.state();
        }
        state.idle += 1;
    }
}

/// The right to keep some threads busy, until it is dropped.
pub struct Lease {
    pool: Arc<Pool>,
    threads: usize,
}

impl Lease {
    /// Takes the idle threads too. A pool of more than two keeps one back for newcomers.
    pub fn widen(mut self) -> Self {
        let spare = usize::from(self.pool.threads > 2);
        let mut state = self.pool.state();
        let taken = state.idle.saturating_sub(spare);
        state.idle -= taken;
        drop(state);
        self.threads += taken;
        self
    }

    /// The threads stay lent until `slice` returns, even if this future is dropped.
    pub async fn run<T: Send + 'static>(
        self,
        control: &Control,
        slice: impl FnOnce(&Control) -> T + Send + 'static,
    ) -> Result<T, Problem> {
        let control = control.with_threads(self.threads);
        let computing = tokio::task::spawn_blocking(move || {
            let _lease = self;
            slice(&control)
        });
        Ok(computing.await?)
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        (0..self.threads).for_each(|_| self.pool.take_back_thread());
    }
}

#[cfg(test)]
mod tests {
    use futures_util::FutureExt;

    use super::*;
    use crate::service::problem::Code;

    #[tokio::test]
    async fn prompt_work_overtakes_bulk_work_until_that_is_overdue() {
        let pool = Pool::new(1);
        let first = pool.lease(Priority::Bulk).await.unwrap();
        let priorities = [
            Priority::Bulk,
            Priority::Prompt,
            Priority::Prompt,
            Priority::Prompt,
        ];
        let mut waiters = priorities.map(|priority| Box::pin(pool.lease(priority)));
        assert!(
            waiters
                .iter_mut()
                .all(|waiter| waiter.now_or_never().is_none())
        );
        let [mut bulk, gave_up, prompt, mut late] = waiters;

        drop(gave_up);
        pool.state().bulk_turn += Duration::from_secs(3600);
        drop(first);
        assert!((&mut bulk).now_or_never().is_none());
        let second = prompt.now_or_never().unwrap();

        pool.state().bulk_turn = Instant::now() - 2 * BULK_PATIENCE;
        drop(second);
        assert!((&mut late).now_or_never().is_none());
        assert!(bulk.now_or_never().is_some());
        assert!(late.now_or_never().is_some());
        assert_eq!(pool.state().idle, 1);
    }

    #[tokio::test]
    async fn a_lone_slice_gets_the_idle_threads_and_a_panic_returns_them() {
        let pool = Pool::new(5);
        let control = Control::default();
        let _busy = pool.lease(Priority::Bulk).await.unwrap();
        let wide = pool.lease(Priority::Prompt).await.unwrap().widen();
        assert_eq!(wide.run(&control, Control::threads).await.unwrap(), 3);

        let wide = pool.lease(Priority::Prompt).await.unwrap().widen();
        let outcome: Result<(), _> = wide.run(&control, |_| panic!("on purpose")).await;
        assert_eq!(outcome.unwrap_err().code, Code::Internal);
        assert_eq!(pool.state().idle, 4);
    }
}
