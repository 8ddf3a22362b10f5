//! Where a slice is tracked: on a local thread if one is free, else by whoever is free first.

use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::sync::OnceCell;
use tokio::time::sleep;

use super::Work;
use super::pool::{Lease, Pool, Priority};
use crate::engine::control::{Cancelled, Control};
use crate::engine::oracle::{Direction, QueryOptions};
use crate::service::cluster::{Dispatcher, Export, Offer, Task};
use crate::service::model::direction_to_text;
use crate::service::problem::Problem;
use crate::service::slice::{Oracle, Portable};

/// Slices that wait for a worker. Claimed ones do not count, so the work grows with the workers.
const UNCLAIMED_SLICES: usize = 8;
/// How often a slice that is with a worker is checked on.
const CHECK_INTERVAL: Duration = Duration::from_millis(200);

pub struct Cluster {
    pub dispatcher: Arc<Dispatcher>,
    /// The places in the work queue, which owners share as they do the threads.
    places: Arc<Pool>,
}

impl Cluster {
    pub fn new(dispatcher: Arc<Dispatcher>) -> Self {
        let places = Pool::new(UNCLAIMED_SLICES);
        Self { dispatcher, places }
    }
}

/// The right to start one slice.
pub enum Slot {
    Thread(Lease),
    Queue(Lease, Arc<Dispatcher>),
}

impl Slot {
    pub fn widen(self) -> Self {
        match self {
            Self::Thread(lease) => Self::Thread(lease.widen()),
            queue => queue,
        }
    }
}

impl Work {
    pub(super) async fn slot(&self, priority: Priority) -> Result<Slot, Problem> {
        let has_threads = self.runner.config.threads > 0;
        let cluster = self.runner.cluster.as_ref();
        let Some(cluster) = cluster.filter(|_| priority == Priority::Bulk || !has_threads) else {
            return self.lease(priority).await.map(Slot::Thread);
        };
        tokio::select! {
            biased;
            lease = self.lease(priority), if has_threads => lease.map(Slot::Thread),
            place = cluster.places.lease(&self.job.owner, priority) => {
                Ok(Slot::Queue(place?, cluster.dispatcher.clone()))
            }
        }
    }

    /// How many slices could be under way now.
    pub(super) fn width(&self) -> usize {
        let cluster = self.runner.cluster.as_ref();
        self.runner.config.threads + cluster.map_or(0, |cluster| cluster.dispatcher.slices() + 1)
    }
}

/// What a slice found, and how long the tracking took.
pub type Tracked<O> = Result<(Vec<<O as Oracle>::Found>, Duration), Cancelled>;

/// Tracks the slices of one job on one oracle.
pub struct Tracker<O> {
    work: Work,
    oracle: Arc<O>,
    export: OnceCell<Arc<Export>>,
}

impl<O: Oracle> Tracker<O> {
    pub(super) fn new(work: Work, oracle: Arc<O>) -> Arc<Self> {
        let export = OnceCell::new();
        Arc::new(Self {
            work,
            oracle,
            export,
        })
    }

    pub async fn track(
        &self,
        slot: Slot,
        directions: Vec<Direction>,
        options: QueryOptions,
        control: &Control,
    ) -> Result<Tracked<O>, Problem> {
        let lease = match slot {
            Slot::Thread(lease) => lease,
            Slot::Queue(place, dispatcher) => {
                let export = self.export().await?;
                let task = Task {
                    kind: O::KIND,
                    oracle: export.fingerprint,
                    directions: directions.iter().map(direction_to_text).collect(),
                    options: options.clone(),
                };
                let live = self.work.live.clone();
                let (offer, written) = dispatcher.offer(&task, export, move || {
                    drop(place);
                    live.start();
                });
                tokio::select! {
                    biased;
                    outcome = offer.outcome(written) => {
                        let (packed, time) = outcome.map_err(|cause| Problem::internal(format!("on a worker, {cause}")))?;
                        let found: Option<Vec<_>> = packed.into_iter().map(Portable::unpack).collect();
                        let found = found.filter(|found| found.len() == directions.len());
                        let found = found.ok_or_else(|| Problem::internal("a worker's answers do not fit their slice"))?;
                        return Ok(Ok((found, time)));
                    }
                    cancelled = cancellation(control) => return Ok(Err(cancelled)),
                    lease = self.recall(&offer), if self.work.runner.config.threads > 0 => lease?,
                }
            }
        };
        let oracle = self.oracle.clone();
        let slice = move |control: &Control| {
            let start = Instant::now();
            Ok((
                oracle.track(&directions, &options, control)?,
                start.elapsed(),
            ))
        };
        lease.run(control, slice).await
    }

    async fn export(&self) -> Result<Arc<Export>, Problem> {
        let oracle = self.oracle.clone();
        let exporting = move || Ok(Arc::new(Export::from(oracle.to_json()?)));
        let export = self
            .export
            .get_or_try_init(async || tokio::task::spawn_blocking(exporting).await?);
        export.await.cloned()
    }

    /// A local thread for a slice that no worker holds, so that jobs end even with no worker.
    async fn recall(&self, offer: &Offer<'_>) -> Result<Lease, Problem> {
        loop {
            let lease = self.work.lease(Priority::Bulk).await?;
            if offer.recall() {
                return Ok(lease);
            }
            drop(lease);
            sleep(CHECK_INTERVAL).await;
        }
    }
}

pub async fn cancellation(control: &Control) -> Cancelled {
    loop {
        if let Err(cancelled) = control.check() {
            return cancelled;
        }
        sleep(CHECK_INTERVAL).await;
    }
}
