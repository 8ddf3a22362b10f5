//! The HTTP service around the engine. It does no mathematics of its own.
//!
//! Each module uses only those before it: `config`, `problem`, `metrics`, `model`, `store`,
//! `slice`, `cluster`, `jobs`, `render`, `web`, `api`, `connections`, `embedded`.

mod api;
mod cluster;
mod config;
mod connections;
mod embedded;
mod jobs;
mod metrics;
mod model;
mod problem;
mod render;
mod slice;
mod store;
mod web;

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use tokio::net::TcpListener;

pub use api::split_list;
pub use cluster::{BrokerAddress, work};
pub use config::{Config, Door};
pub use embedded::Embedded;
pub use store::{StoreError, Tokens, back_up};

use crate::engine::track::instruction_set;
use cluster::{BrokerError, Dispatcher};
use jobs::Runner;
use metrics::Metrics;
use store::Store;

/// How long open requests may take to end once the server is told to stop.
const DRAIN_TIME: Duration = Duration::from_secs(5);
/// The name of the token that a server makes for itself.
const FIRST_TOKEN: &str = "first";

#[derive(Debug, thiserror::Error)]
pub enum ServeError {
    #[error("cannot listen on {address:?}: {cause}; --listen sets the address")]
    Listen { address: String, cause: io::Error },
    #[error("cannot use the database {path:?}: {cause}; --database sets the file")]
    Database { path: PathBuf, cause: StoreError },
    #[error(transparent)]
    Broker(#[from] BrokerError),
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// Serves until `stop` resolves. Unfinished jobs stay stored, and go on at the next start.
pub async fn serve(
    config: Config,
    door: Door,
    broker: Option<BrokerAddress>,
    stop: impl Future<Output = ()>,
) -> Result<(), ServeError> {
    let listener = TcpListener::bind(&door.listen).await;
    let listener = listener.map_err(|cause| ServeError::Listen {
        address: door.listen.clone(),
        cause,
    })?;
    let address = listener.local_addr()?;
    let unusable = |cause| ServeError::Database {
        path: config.database.clone(),
        cause,
    };
    let metrics = Arc::<Metrics>::default();
    let store = Store::open(&config.database, metrics.clone()).await;
    let store = store.map_err(unusable)?;
    let cluster = match &broker {
        Some(address) => Some(Dispatcher::start(address, metrics.clone()).await?),
        None => None,
    };

    let on_loopback = address.ip().to_canonical().is_loopback();
    if !on_loopback && !store.token_census().await.map_err(unusable)?.any_valid {
        if door.open {
            tracing::warn!(
                "{address} is not loopback and the server is open: \
                 whoever reaches it can run jobs, and read and delete everything"
            );
        } else {
            let secret = store.create_token(FIRST_TOKEN).await.map_err(unusable)?;
            // On stdout, to keep it out of the log.
            writeln!(
                io::stdout(),
                "Created the token {FIRST_TOKEN:?}, shown only now: {secret}"
            )?;
        }
    }
    let runner = Runner::start(store, config.clone(), metrics, cluster).await;
    let runner = runner.map_err(unusable)?;
    tracing::info!(
        database = ?config.database,
        threads = config.threads,
        simd = instruction_set(),
        "listening on http://{address}"
    );

    let router = api::router(runner.clone(), door, on_loopback);
    let open = connections::accept(listener, router, config.timeout, stop).await;
    tracing::info!("stopping");
    runner.halt_all();
    if tokio::time::timeout(DRAIN_TIME, open.shutdown())
        .await
        .is_err()
    {
        tracing::warn!("closing connections that did not end in time");
    }
    runner.store().close().await;
    Ok(())
}
