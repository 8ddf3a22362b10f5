//! The server's side: offering slices, and answering the workers' calls about them.

use std::collections::HashMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use async_nats::Subscriber;
use async_nats::connection::State;
use futures_util::StreamExt;
use tokio::sync::oneshot;
use tokio::time::sleep;
use uuid::Uuid;

use super::broker::{Broker, BrokerAddress, BrokerError};
use super::protocol::{
    self, Call, Export, HEARTBEAT, LEASE, Outcome, Piece, Reply, Task, Ticket, Verb,
};
use crate::service::metrics::Metrics;

/// A slice that nobody has held for this long may have lost its ticket.
const REPUBLISH_AFTER: Duration = Duration::from_secs(10);
/// A slice that has outlived this many holders is likely what killed them.
const MAX_CLAIMS: u32 = 10;

struct Entry {
    task: Vec<u8>,
    oracle: Arc<Export>,
    on_claim: Option<Box<dyn FnOnce() + Send>>,
    claims: u32,
    /// With the time of its last call.
    holder: Option<(Uuid, Instant)>,
    written: Vec<u8>,
    done: oneshot::Sender<Vec<u8>>,
}

impl Entry {
    fn is_held_within(&self, time: Duration) -> bool {
        self.holder.is_some_and(|(_, heard)| heard.elapsed() < time)
    }
}

pub struct Dispatcher {
    broker: Broker,
    subject: String,
    metrics: Arc<Metrics>,
    next_slice: AtomicU64,
    open: Mutex<HashMap<u64, Entry>>,
}

impl Dispatcher {
    pub async fn start(
        address: &BrokerAddress,
        metrics: Arc<Metrics>,
    ) -> Result<Arc<Self>, BrokerError> {
        let broker = Broker::connect(address).await?;
        let subject = format!("newton-oracle.servers.{}", Uuid::now_v7());
        let calls = broker.client.subscribe(subject.clone()).await;
        let calls = calls.map_err(|error| BrokerError::Queue(error.into()))?;
        let dispatcher = Arc::new(Self {
            broker,
            subject,
            metrics,
            next_slice: AtomicU64::new(0),
            open: Mutex::default(),
        });
        tokio::spawn(dispatcher.clone().take_calls(calls));
        Ok(dispatcher)
    }

    fn open(&self) -> MutexGuard<'_, HashMap<u64, Entry>> {
        self.open.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn is_connected(&self) -> bool {
        self.broker.client.connection_state() == State::Connected
    }

    /// Those that are offered or held.
    pub fn slices(&self) -> usize {
        self.open().len()
    }

    /// Nothing is published before `Offer::outcome` is awaited.
    pub fn offer(
        &self,
        task: &Task,
        oracle: Arc<Export>,
        on_claim: impl FnOnce() + Send + 'static,
    ) -> (Offer<'_>, oneshot::Receiver<Vec<u8>>) {
        let slice = self.next_slice.fetch_add(1, Ordering::Relaxed);
        let (done, written) = oneshot::channel();
        let entry = Entry {
            task: protocol::to_bytes(task),
            oracle,
            on_claim: Some(Box::new(on_claim)),
            claims: 0,
            holder: None,
            written: Vec::new(),
            done,
        };
        self.open().insert(slice, entry);
        (
            Offer {
                dispatcher: self,
                slice,
            },
            written,
        )
    }

    async fn take_calls(self: Arc<Self>, mut calls: Subscriber) {
        while let Some(message) = calls.next().await {
            let reply = match protocol::open(&message.payload) {
                Ok(call) => self.answer(call),
                Err(version) => {
                    tracing::warn!(version, "turned away a worker of another version");
                    None
                }
            };
            let Some(inbox) = message.reply else { continue };
            let replying = self
                .broker
                .client
                .publish(inbox, protocol::seal(&reply).into());
            if let Err(error) = replying.await {
                tracing::warn!(%error, "cannot answer a worker");
            }
        }
    }

    fn answer(
        &self,
        Call {
            slice,
            holder,
            verb,
        }: Call,
    ) -> Reply {
        let (mut open, size) = (self.open(), self.broker.piece_bytes());
        let entry = open.get_mut(&slice)?;
        if matches!(verb, Verb::Claim) && !entry.is_held_within(LEASE) {
            if entry.claims == MAX_CLAIMS {
                open.remove(&slice);
                return None;
            }
            match entry.on_claim.take() {
                Some(on_claim) => on_claim(),
                None => _ = self.metrics.redelivered_slices.inc(),
            }
            entry.claims += 1;
            entry.written.clear();
        } else if entry.holder?.0 != holder {
            return None;
        }
        entry.holder = Some((holder, Instant::now()));
        Some(match verb {
            Verb::Claim => Piece::of(&entry.task, 0, size),
            Verb::ReadTask { offset } => Piece::of(&entry.task, offset, size),
            Verb::ReadOracle { offset } => Piece::of(entry.oracle.json.as_bytes(), offset, size),
            Verb::Beat => Piece::default(),
            Verb::Write(piece) => {
                entry.written.extend(piece.bytes);
                if piece.is_last {
                    let entry = open.remove(&slice)?;
                    self.metrics.remote_slices.inc();
                    // The job may just have ended.
                    let _ = entry.done.send(entry.written);
                }
                Piece::default()
            }
        })
    }
}

/// Dropping it withdraws the slice, which its holder learns at the next heartbeat.
pub struct Offer<'a> {
    dispatcher: &'a Dispatcher,
    slice: u64,
}

impl Offer<'_> {
    pub async fn outcome(&self, written: oneshot::Receiver<Vec<u8>>) -> Outcome {
        let written = tokio::select! {
            written = written => written,
            never = self.keep_published() => match never {},
        };
        let written =
            written.map_err(|_| format!("{MAX_CLAIMS} workers were lost on one slice"))?;
        postcard::from_bytes(&written)
            .map_err(|error| format!("its outcome cannot be read: {error}"))?
    }

    async fn keep_published(&self) -> std::convert::Infallible {
        let Dispatcher {
            broker, subject, ..
        } = self.dispatcher;
        let ticket = Ticket {
            server: subject.clone(),
            slice: self.slice,
        };
        loop {
            if self.is_held_within(REPUBLISH_AFTER) || !self.dispatcher.is_connected() {
                sleep(HEARTBEAT).await;
            } else if let Err(error) = broker.publish(&ticket).await {
                tracing::debug!(%error, "cannot publish a ticket");
                if let Err(error) = broker.queue().await {
                    tracing::warn!(%error, "slices cannot reach the workers");
                }
                sleep(HEARTBEAT).await;
            } else {
                sleep(REPUBLISH_AFTER).await;
            }
        }
    }

    fn is_held_within(&self, time: Duration) -> bool {
        let open = self.dispatcher.open();
        open.get(&self.slice)
            .is_none_or(|entry| entry.is_held_within(time))
    }

    /// Takes the slice back, unless a live worker holds it or has finished it.
    pub fn recall(&self) -> bool {
        let mut open = self.dispatcher.open();
        let is_free = open
            .get(&self.slice)
            .is_some_and(|entry| !entry.is_held_within(LEASE));
        is_free && open.remove(&self.slice).is_some()
    }
}

impl Drop for Offer<'_> {
    fn drop(&mut self) {
        self.dispatcher.open().remove(&self.slice);
    }
}
