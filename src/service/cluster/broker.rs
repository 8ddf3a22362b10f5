//! The connection to NATS, and the work queue on it.

use std::path::PathBuf;
use std::time::Duration;

use async_nats::jetstream::consumer::{PullConsumer, pull};
use async_nats::jetstream::{self, stream};
use async_nats::{Client, ConnectOptions, ServerAddr};
use percent_encoding::percent_decode_str;

use super::protocol::{LEASE, Ticket};

const STREAM: &str = "newton-oracle";
const TICKETS: &str = "newton-oracle.tickets";
const CONSUMER: &str = "workers";
/// Clears the queue of tickets that no worker came for.
const TICKET_LIFE: Duration = Duration::from_secs(60);
/// Of all workers together.
const MAX_THREADS: i64 = 1 << 16;
/// Room in a message for all but a piece of data.
const ENVELOPE_BYTES: usize = 256;

pub struct BrokerAddress {
    /// It may hold a password or a token, so it is never shown.
    pub url: String,
    pub credentials: Option<PathBuf>,
}

#[derive(Debug, thiserror::Error)]
pub enum BrokerError {
    #[error("--nats is no address of a NATS server; write it like nats://USER:PASSWORD@HOST:4222")]
    Address,
    #[error("cannot read --nats-credentials: {0}")]
    Credentials(std::io::Error),
    #[error("cannot connect to NATS: {0}; check --nats and its credentials")]
    Connect(async_nats::ConnectError),
    #[error("cannot use the work queue: {0}; NATS needs JetStream, as with nats-server -js")]
    Queue(async_nats::Error),
    #[error("the server has version {0}, and takes only workers of that version")]
    Version(String),
}

#[derive(Clone)]
pub struct Broker {
    pub client: Client,
    jetstream: jetstream::Context,
}

impl Broker {
    /// It reconnects by itself, but a first failure is more likely a mistake and is reported.
    pub async fn connect(address: &BrokerAddress) -> Result<Self, BrokerError> {
        let server: ServerAddr = address.url.parse().map_err(|_| BrokerError::Address)?;
        let decoded = |text| percent_decode_str(text).decode_utf8_lossy().into_owned();
        let mut options = match (server.username(), server.password()) {
            (Some(user), Some(password)) => {
                ConnectOptions::with_user_and_password(decoded(user), decoded(password))
            }
            (Some(token), None) => ConnectOptions::with_token(decoded(token)),
            (None, _) => ConnectOptions::new(),
        };
        if let Some(file) = &address.credentials {
            options = options
                .credentials_file(file)
                .await
                .map_err(BrokerError::Credentials)?;
        }
        let client = options
            .connect(server)
            .await
            .map_err(BrokerError::Connect)?;
        let jetstream = jetstream::new(client.clone());
        let broker = Self { client, jetstream };
        broker.queue().await?;
        Ok(broker)
    }

    /// Creates the queue if need be. It lives in memory, so it goes when NATS restarts.
    pub async fn queue(&self) -> Result<PullConsumer, BrokerError> {
        let stream = stream::Config {
            name: STREAM.into(),
            subjects: vec![TICKETS.into()],
            retention: stream::RetentionPolicy::WorkQueue,
            storage: stream::StorageType::Memory,
            max_age: TICKET_LIFE,
            ..Default::default()
        };
        let consumer = pull::Config {
            durable_name: Some(CONSUMER.into()),
            // After the server has given up on the holder, so that the next claim succeeds.
            ack_wait: LEASE + Duration::from_secs(1),
            max_waiting: MAX_THREADS,
            max_ack_pending: MAX_THREADS,
            ..Default::default()
        };
        let creating = async {
            let stream = self.jetstream.get_or_create_stream(stream).await?;
            Ok(stream.get_or_create_consumer(CONSUMER, consumer).await?)
        };
        creating.await.map_err(BrokerError::Queue)
    }

    pub async fn publish(&self, ticket: &Ticket) -> Result<(), async_nats::Error> {
        let payload = serde_json::to_vec(ticket)?.into();
        self.jetstream.publish(TICKETS, payload).await?.await?;
        Ok(())
    }

    /// The most data that one message may carry.
    pub fn piece_bytes(&self) -> usize {
        self.client
            .max_payload()
            .saturating_sub(ENVELOPE_BYTES)
            .max(1)
    }
}
