//! The tracking threads: a budget of `--threads`, lent out for one slice at a time.
//!
//! A free thread goes to the owner who holds the fewest, and among those to the one who has had
//! the least time. So many jobs get an owner no more than one job does.

use std::collections::{HashMap, VecDeque};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use tokio::sync::oneshot;
use tokio::time::timeout;

use super::overtaking::BulkSlices;
use crate::engine::control::{Control, Pause};
use crate::service::model::Owner;
use crate::service::problem::Problem;

/// How long an owner's bulk work may be overtaken by their prompt work before it gets a turn.
const BULK_PATIENCE: Duration = Duration::from_secs(1);
/// A registration cannot be interrupted. An owner who has had no thread for this long gets one
/// beyond the budget.
const OWNER_PATIENCE: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, PartialEq, Eq)]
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

#[derive(Default)]
struct State {
    lent: usize,
    /// Of the owners who hold or await a thread.
    accounts: HashMap<Owner, Account>,
    bulk_slices: BulkSlices,
}

type Waiter = oneshot::Sender<Lease>;

/// What a lease has to do with pauses.
enum Role {
    Prompt,
    /// It took the thread of this slice.
    Overtaking(Pause),
    /// With its own switch, once it runs.
    Bulk(Option<Pause>),
}

struct Account {
    held: usize,
    used: Duration,
    prompt: VecDeque<Waiter>,
    bulk: VecDeque<Waiter>,
    /// When bulk work last had a turn, or began to wait.
    bulk_turn: Instant,
    /// When the owner last gave back a thread, or began to wait.
    served: Instant,
}

impl Account {
    fn is_waiting(&self) -> bool {
        !self.prompt.is_empty() || !self.bulk.is_empty()
    }

    /// The owner with the fewest threads comes first, then the one who has used the least time.
    fn place_in_line(&self) -> (usize, Duration, Instant) {
        (self.held, self.used, self.served)
    }

    fn next_waiter(&mut self) -> Option<(Waiter, Role)> {
        let overdue = !self.bulk.is_empty() && self.bulk_turn.elapsed() > BULK_PATIENCE;
        if self.prompt.is_empty() || overdue {
            self.bulk_turn = Instant::now();
            Some((self.bulk.pop_front()?, Role::Bulk(None)))
        } else {
            Some((self.prompt.pop_front()?, Role::Prompt))
        }
    }
}

impl State {
    fn account(&mut self, owner: &Owner) -> &mut Account {
        // A newcomer starts level with the others: absence earns no credit.
        let used = self.accounts.values().map(|account| account.used).min();
        self.accounts
            .entry(owner.clone())
            .or_insert_with(|| Account {
                held: 0,
                used: used.unwrap_or_default(),
                prompt: VecDeque::new(),
                bulk: VecDeque::new(),
                bulk_turn: Instant::now(),
                served: Instant::now(),
            })
    }

    fn lend(&mut self, owner: &Owner, threads: usize) {
        self.lent += threads;
        self.account(owner).held += threads;
    }

    /// Lends a thread to the waiter whose turn it is, if any is to be served now.
    fn next_turn(&mut self, budget: usize) -> Option<(Owner, Waiter, Role)> {
        let has_room = self.lent < budget;
        let is_starved =
            |account: &Account| account.held == 0 && account.served.elapsed() >= OWNER_PATIENCE;
        let (owner, account) = (self.accounts.iter_mut())
            .filter(|(_, account)| account.is_waiting() && (has_room || is_starved(account)))
            .min_by_key(|(_, account)| account.place_in_line())?;
        let (owner, (waiter, role)) = (owner.clone(), account.next_waiter()?);
        self.lend(&owner, 1);
        Some((owner, waiter, role))
    }

    /// Lends the thread of a bulk slice to prompt work, at most one beyond the budget.
    fn overtake(&mut self, budget: usize) -> Option<(Owner, Waiter, Role)> {
        let pause = self.bulk_slices.patient().filter(|_| self.lent == budget)?;
        let (owner, account) = (self.accounts.iter_mut())
            .filter(|(_, account)| !account.prompt.is_empty())
            .min_by_key(|(_, account)| account.place_in_line())?;
        let (owner, waiter) = (owner.clone(), account.prompt.pop_front()?);
        self.lend(&owner, 1);
        pause.set(true);
        Some((owner, waiter, Role::Overtaking(pause)))
    }

    fn take_back(&mut self, lease: &mut Lease) {
        let threads = std::mem::take(&mut lease.threads);
        self.lent -= threads;
        match &lease.role {
            Role::Overtaking(pause) => self.bulk_slices.resume(pause, lease.since.elapsed()),
            Role::Bulk(Some(pause)) => self.bulk_slices.end(pause),
            Role::Prompt | Role::Bulk(None) => {}
        }
        let account = self.account(&lease.owner);
        account.held -= threads;
        account.used += lease.since.elapsed() * threads as u32;
        account.served = Instant::now();
        if account.held == 0 && !account.is_waiting() {
            self.accounts.remove(&lease.owner);
        }
    }
}

impl Pool {
    pub fn new(threads: usize) -> Arc<Self> {
        let state = Mutex::default();
        Arc::new(Self { threads, state })
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn busy(&self) -> usize {
        self.state().lent
    }

    pub async fn lease(
        self: &Arc<Self>,
        owner: &Owner,
        priority: Priority,
    ) -> Result<Lease, Problem> {
        let (waiter, mut granted) = oneshot::channel();
        {
            let mut state = self.state();
            let account = state.account(owner);
            if account.bulk.is_empty() {
                account.bulk_turn = Instant::now();
            }
            match priority {
                Priority::Prompt => account.prompt.push_back(waiter),
                Priority::Bulk => account.bulk.push_back(waiter),
            }
        }
        loop {
            self.hand_out();
            if let Ok(lease) = timeout(OWNER_PATIENCE, &mut granted).await {
                return lease.map_err(Problem::internal);
            }
        }
    }

    fn hand_out(self: &Arc<Self>) {
        loop {
            let mut state = self.state();
            let turn = state
                .next_turn(self.threads)
                .or_else(|| state.overtake(self.threads));
            // Unlocked before sending, because a lease that its waiter drops comes back here.
            drop(state);
            let Some((owner, waiter, role)) = turn else {
                return;
            };
            let lease = Lease {
                pool: self.clone(),
                owner,
                role,
                threads: 1,
                since: Instant::now(),
            };
            if let Err(mut unwanted) = waiter.send(lease) {
                self.state().take_back(&mut unwanted);
            }
        }
    }
}

/// The right to keep some threads busy, until it is dropped.
pub struct Lease {
    pool: Arc<Pool>,
    owner: Owner,
    role: Role,
    threads: usize,
    since: Instant,
}

impl Lease {
    /// Takes the idle threads too. A pool of more than two keeps one back for newcomers.
    pub fn widen(mut self) -> Self {
        let spare = usize::from(self.pool.threads > 2);
        let mut state = self.pool.state();
        let taken = self.pool.threads.saturating_sub(state.lent + spare);
        state.lend(&self.owner, taken);
        drop(state);
        self.threads += taken;
        self
    }

    /// The threads stay lent until `slice` returns, even if this future is dropped.
    pub async fn run<T: Send + 'static>(
        mut self,
        control: &Control,
        slice: impl FnOnce(&Control) -> T + Send + 'static,
    ) -> Result<T, Problem> {
        let mut control = control.with_threads(self.threads);
        if let Role::Bulk(pause) = &mut self.role {
            *pause = Some(self.pool.state().bulk_slices.begin());
            control = control.with_pause(pause.clone());
            self.pool.hand_out();
        }
        let computing = tokio::task::spawn_blocking(move || {
            let _lease = self;
            slice(&control)
        });
        Ok(computing.await?)
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        if self.threads > 0 {
            let pool = self.pool.clone();
            pool.state().take_back(self);
            pool.hand_out();
        }
    }
}

#[cfg(test)]
mod tests {
    use futures_util::FutureExt;

    use super::*;
    use crate::service::problem::Code;

    #[tokio::test]
    async fn many_waiters_of_one_owner_do_not_hold_up_another() {
        let (pool, greedy, modest) = (Pool::new(2), Owner::from("a"), Owner::from("b"));
        let _held = pool.lease(&greedy, Priority::Bulk).await.unwrap();
        let ending = pool.lease(&greedy, Priority::Bulk).await.unwrap();
        let mut earlier = Box::pin(pool.lease(&greedy, Priority::Prompt));
        let mut later = Box::pin(pool.lease(&modest, Priority::Bulk));
        assert!((&mut earlier).now_or_never().is_none() && (&mut later).now_or_never().is_none());
        drop(ending);
        assert!((&mut earlier).now_or_never().is_none());
        assert!(later.now_or_never().is_some());
    }

    #[tokio::test]
    async fn a_starved_owner_gets_one_thread_beyond_the_budget() {
        let (pool, hog, other) = (Pool::new(1), Owner::from("a"), Owner::from("b"));
        let held = pool.lease(&hog, Priority::Prompt).await.unwrap();
        let extra = pool.lease(&other, Priority::Prompt).await.unwrap();
        let mut second = Box::pin(pool.lease(&other, Priority::Prompt));
        assert!((&mut second).now_or_never().is_none());
        assert_eq!(pool.busy(), 2);
        drop((second, extra, held));
        assert!(pool.busy() == 0 && pool.state().accounts.is_empty());
    }

    #[tokio::test]
    async fn prompt_work_overtakes_bulk_work_until_that_is_overdue() {
        let (pool, owner) = (Pool::new(1), Owner::default());
        let first = pool.lease(&owner, Priority::Bulk).await.unwrap();
        let priorities = [
            Priority::Bulk,
            Priority::Prompt,
            Priority::Prompt,
            Priority::Prompt,
        ];
        let mut waiters = priorities.map(|priority| Box::pin(pool.lease(&owner, priority)));
        assert!(
            waiters
                .iter_mut()
                .all(|waiter| waiter.now_or_never().is_none())
        );
        let [mut bulk, gave_up, prompt, mut late] = waiters;

        drop(gave_up);
        pool.state().account(&owner).bulk_turn += Duration::from_secs(3600);
        drop(first);
        assert!((&mut bulk).now_or_never().is_none());
        let second = prompt.now_or_never().unwrap();

        pool.state().account(&owner).bulk_turn = Instant::now() - 2 * BULK_PATIENCE;
        drop(second);
        assert!((&mut late).now_or_never().is_none());
        assert!(bulk.now_or_never().is_some());
        assert!(late.now_or_never().is_some());
        assert_eq!(pool.busy(), 0);
    }

    #[tokio::test]
    async fn one_prompt_slice_at_a_time_takes_the_thread_of_a_running_bulk_slice() {
        let (pool, owner, control) = (Pool::new(1), Owner::default(), Control::default());
        let bulk = pool.lease(&owner, Priority::Bulk).await.unwrap();
        let mut running = Box::pin(bulk.run(&control, |control| while control.check().is_ok() {}));
        assert!((&mut running).now_or_never().is_none());

        let first = pool
            .lease(&owner, Priority::Prompt)
            .now_or_never()
            .unwrap()
            .unwrap();
        let Role::Overtaking(pause) = &first.role else {
            panic!("the budget is spent");
        };
        let pause = pause.clone();
        assert!(
            pool.lease(&owner, Priority::Prompt)
                .now_or_never()
                .is_none()
        );
        drop(first);
        assert!(!pause.is_set());

        pool.state()
            .bulk_slices
            .resume(&pause, Duration::from_secs(3600));
        assert!(
            pool.lease(&owner, Priority::Prompt)
                .now_or_never()
                .is_none()
        );
        control.cancel();
        running.await.unwrap();
        assert_eq!(pool.busy(), 0);
    }

    #[tokio::test]
    async fn a_lone_slice_gets_the_idle_threads_and_a_panic_returns_them() {
        let (pool, owner) = (Pool::new(5), Owner::default());
        let control = Control::default();
        let _busy = pool.lease(&owner, Priority::Bulk).await.unwrap();
        let wide = pool.lease(&owner, Priority::Prompt).await.unwrap().widen();
        assert_eq!(wide.run(&control, Control::threads).await.unwrap(), 3);

        let wide = pool.lease(&owner, Priority::Prompt).await.unwrap().widen();
        let outcome: Result<(), _> = wide.run(&control, |_| panic!("on purpose")).await;
        assert_eq!(outcome.unwrap_err().code, Code::Internal);
        assert_eq!(pool.busy(), 1);
    }
}
