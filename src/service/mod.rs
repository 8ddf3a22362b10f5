//! The HTTP service around the engine. It does no mathematics of its own.
//!
//! Each module uses only those before it: `config`, `problem`, `model`, `store`, `jobs`,
//! `render`, `api`.

mod api;
mod config;
mod jobs;
mod model;
mod problem;
mod render;
mod store;

use std::io;
use std::path::PathBuf;
use std::time::Duration;

use axum::serve::ListenerExt;
use tokio::net::TcpListener;
use tokio::sync::oneshot;

pub use config::Config;

use crate::engine::track::instruction_set;
use jobs::Runner;
use store::{Store, StoreError};

/// How long open requests may take to end once the server is told to stop.
const DRAIN_TIME: Duration = Duration::from_secs(5);

#[derive(Debug, thiserror::Error)]
pub enum ServeError {
    #[error("cannot listen on {address:?}: {cause}; --listen sets the address")]
    Listen { address: String, cause: io::Error },
    #[error("cannot use the database {path:?}: {cause}; --database sets the file")]
    Database { path: PathBuf, cause: StoreError },
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// Serves until `stop` resolves. Unfinished jobs stay stored, and go on at the next start.
pub async fn serve(config: Config, stop: impl Future<Output = ()>) -> Result<(), ServeError> {
    let listener = TcpListener::bind(&config.listen).await;
    let listener = listener.map_err(|cause| ServeError::Listen {
        address: config.listen.clone(),
        cause,
    })?;
    let address = listener.local_addr()?;
    let unusable = |cause| ServeError::Database {
        path: config.database.clone(),
        cause,
    };
    let store = Store::open(&config.database).await.map_err(unusable)?;
    let runner = Runner::start(store, config.clone())
        .await
        .map_err(unusable)?;

    let on_loopback = address.ip().to_canonical().is_loopback();
    if !on_loopback {
        tracing::warn!(
            "{address} is not loopback and the server has no access control: \
             whoever reaches it can run jobs, and read and delete everything"
        );
    }
    tracing::info!(
        database = ?config.database,
        threads = config.threads,
        simd = instruction_set(),
        "listening on http://{address}"
    );

    let listener = listener.tap_io(|connection| {
        if let Err(error) = connection.set_nodelay(true) {
            tracing::debug!(%error, "cannot set TCP_NODELAY");
        }
    });
    let (drain, draining) = oneshot::channel::<()>();
    let server = axum::serve(listener, api::router(runner.clone(), on_loopback))
        .with_graceful_shutdown(async move { draining.await.unwrap_or_default() });
    let server = tokio::spawn(server.into_future());

    stop.await;
    tracing::info!("stopping");
    drop(drain);
    runner.halt_all();
    if tokio::time::timeout(DRAIN_TIME, server).await.is_err() {
        tracing::warn!("closing connections that did not end in time");
    }
    runner.store().close().await;
    Ok(())
}
