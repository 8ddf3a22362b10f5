//! A worker: it keeps nothing but some witness sets, and serves every server on its broker.

use std::any::Any;
use std::num::NonZeroUsize;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use async_nats::RequestErrorKind;
use async_nats::jetstream::consumer::PullConsumer;
use async_nats::jetstream::{AckKind, Message};
use futures_util::StreamExt;
use lru::LruCache;
use tokio::sync::OnceCell;
use tokio::task::{JoinSet, spawn_blocking};
use tokio::time::sleep;
use uuid::Uuid;

use super::broker::{Broker, BrokerAddress, BrokerError};
use super::protocol::{
    self, Call, Fingerprint, HEARTBEAT, Outcome, Piece, Reply, Task, Ticket, Verb,
};
use crate::engine::control::Control;
use crate::engine::oracle::Hypersurface;
use crate::engine::tropical::{Projections, Variety};
use crate::service::model::direction_from_text;
use crate::service::slice::{Oracle, OracleKind, Portable};

const ORACLES_KEPT: NonZeroUsize = NonZeroUsize::new(32).unwrap();
/// How long one request for a ticket stands.
const PULL_TIME: Duration = Duration::from_secs(2);

type Shared = Arc<dyn Any + Send + Sync>;

struct Worker {
    broker: Broker,
    oracles: Mutex<LruCache<Fingerprint, Arc<OnceCell<Shared>>>>,
}

/// Why work on a slice ends early.
enum Break {
    /// The server does not want it from us, or is gone.
    Unwanted,
    Unreachable(String),
    OtherVersion(String),
    /// It would go the same on any worker, so the server is told.
    Failed(String),
}

fn failed(cause: impl ToString) -> Break {
    Break::Failed(cause.to_string())
}

/// Works until `stop` resolves. The slices in hand then go to other workers.
pub async fn work(
    address: &BrokerAddress,
    threads: usize,
    stop: impl Future<Output = ()>,
) -> Result<(), BrokerError> {
    let worker = Arc::new(Worker {
        broker: Broker::connect(address).await?,
        oracles: Mutex::new(LruCache::new(ORACLES_KEPT)),
    });
    tracing::info!(threads, "waiting for slices");
    let mut loops = JoinSet::new();
    for _ in 0..threads {
        loops.spawn(worker.clone().draw_tickets());
    }
    tokio::select! {
        Some(Ok(version)) = loops.join_next() => Err(BrokerError::Version(version)),
        () = stop => Ok(()),
    }
}

async fn draw(queue: &PullConsumer) -> Result<Option<Message>, async_nats::Error> {
    let pull = queue.batch().max_messages(1).expires(PULL_TIME);
    pull.messages().await?.next().await.transpose()
}

impl Worker {
    /// Ends only with the version of a server that has turned us away.
    async fn draw_tickets(self: Arc<Self>) -> String {
        loop {
            // A queue that is gone may look like an empty one, so it is looked up after each lull.
            let queue = match self.broker.queue().await {
                Ok(queue) => queue,
                Err(error) => {
                    tracing::warn!(%error, "waiting for the work queue");
                    sleep(HEARTBEAT).await;
                    continue;
                }
            };
            loop {
                match draw(&queue).await {
                    Ok(Some(message)) => {
                        if let Some(version) = self.redeem(&message).await {
                            return version;
                        }
                    }
                    Ok(None) => break,
                    Err(error) => {
                        tracing::warn!(%error, "cannot draw a ticket");
                        break sleep(HEARTBEAT).await;
                    }
                }
            }
        }
    }

    async fn redeem(&self, message: &Message) -> Option<String> {
        let outcome = match serde_json::from_slice(&message.payload) {
            Ok(ticket) => {
                let holder = Uuid::now_v7();
                Claim {
                    worker: self,
                    ticket,
                    holder,
                }
                .see_through(message)
                .await
            }
            Err(_) => Err(Break::Unwanted),
        };
        let (answer, version) = match outcome {
            Ok(()) | Err(Break::Unwanted) => (AckKind::Ack, None),
            Err(Break::OtherVersion(version)) => (AckKind::Nak(None), Some(version)),
            Err(Break::Unreachable(cause) | Break::Failed(cause)) => {
                tracing::warn!(cause, "gave up a slice");
                return None;
            }
        };
        // A ticket that is not acknowledged only comes again.
        let _ = message.ack_with(answer).await;
        version
    }
}

struct Claim<'a> {
    worker: &'a Worker,
    ticket: Ticket,
    holder: Uuid,
}

impl Claim<'_> {
    async fn call(&self, verb: Verb) -> Result<Piece, Break> {
        let call = Call {
            slice: self.ticket.slice,
            holder: self.holder,
            verb,
        };
        let client = &self.worker.broker.client;
        let reply = client.request(self.ticket.server.clone(), protocol::seal(&call).into());
        let reply = reply.await.map_err(|error| match error.kind() {
            RequestErrorKind::NoResponders => Break::Unwanted,
            _ => Break::Unreachable(error.to_string()),
        })?;
        let reply: Reply = protocol::open(&reply.payload).map_err(Break::OtherVersion)?;
        reply.ok_or(Break::Unwanted)
    }

    async fn read(&self, mut so_far: Piece, verb: fn(usize) -> Verb) -> Result<Vec<u8>, Break> {
        while !so_far.is_last {
            let piece = self.call(verb(so_far.bytes.len())).await?;
            so_far.bytes.extend(piece.bytes);
            so_far.is_last = piece.is_last;
        }
        Ok(so_far.bytes)
    }

    async fn see_through(&self, message: &Message) -> Result<(), Break> {
        let first = self.call(Verb::Claim).await?;
        tracing::debug!(slice = self.ticket.slice, "claimed a slice");
        let control = Control::default();
        let outcome: Outcome = tokio::select! {
            outcome = self.perform(first, &control) => match outcome {
                Err(Break::Failed(cause)) => Err(cause),
                outcome => outcome?,
            },
            cause = self.keep_alive(message) => {
                control.cancel();
                tracing::info!(slice = self.ticket.slice, "dropped a slice that is no longer wanted");
                return Err(cause);
            }
        };
        let (bytes, size) = (
            protocol::to_bytes(&outcome),
            self.worker.broker.piece_bytes(),
        );
        for offset in (0..bytes.len()).step_by(size) {
            self.call(Verb::Write(Piece::of(&bytes, offset, size)))
                .await?;
        }
        Ok(())
    }

    async fn keep_alive(&self, message: &Message) -> Break {
        loop {
            sleep(HEARTBEAT).await;
            // The broker may be back before the slice is done, so its absence ends nothing.
            let _ = message.ack_with(AckKind::Progress).await;
            match self.call(Verb::Beat).await {
                Ok(_) | Err(Break::Unreachable(_)) => {}
                Err(cause) => return cause,
            }
        }
    }

    async fn perform(&self, first: Piece, control: &Control) -> Result<Outcome, Break> {
        let task = self.read(first, |offset| Verb::ReadTask { offset }).await?;
        let task: Task = postcard::from_bytes(&task).map_err(failed)?;
        match task.kind {
            OracleKind::Hypersurface => self.track::<Hypersurface>(task, control).await,
            OracleKind::Variety => self.track::<Variety>(task, control).await,
            OracleKind::Projections => self.track::<Projections>(task, control).await,
        }
    }

    async fn track<O: Oracle>(&self, task: Task, control: &Control) -> Result<Outcome, Break> {
        let (oracle, control) = (self.oracle::<O>(task.oracle).await?, control.clone());
        let tracking = spawn_blocking(move || {
            let start = Instant::now();
            let directions = task.directions.iter().map(|text| direction_from_text(text));
            let directions: Vec<_> = directions
                .collect::<Option<_>>()
                .ok_or("a direction cannot be read")?;
            let found = oracle.track(&directions, &task.options, &control);
            let found = found.map_err(|cancelled| cancelled.to_string())?;
            let packed: Result<_, _> = found.into_iter().map(Portable::pack).collect();
            Ok((packed.map_err(|error| error.to_string())?, start.elapsed()))
        });
        tracking.await.map_err(failed)
    }

    async fn oracle<O: Oracle>(&self, fingerprint: Fingerprint) -> Result<Arc<O>, Break> {
        let cell = {
            let mut kept = self
                .worker
                .oracles
                .lock()
                .unwrap_or_else(PoisonError::into_inner);
            kept.get_or_insert(fingerprint, Arc::default).clone()
        };
        let fetching = async || {
            let json = self
                .read(Piece::default(), |offset| Verb::ReadOracle { offset })
                .await?;
            tracing::info!(bytes = json.len(), "fetched a witness set");
            let json = String::from_utf8(json).map_err(failed)?;
            let oracle = spawn_blocking(move || O::from_json(&json))
                .await
                .map_err(failed)?;
            Ok(Arc::new(oracle.map_err(|problem| failed(problem.detail))?) as Shared)
        };
        let oracle = cell.get_or_try_init(fetching).await?.clone();
        oracle
            .downcast()
            .map_err(|_| failed("a witness set is of another kind"))
    }
}
