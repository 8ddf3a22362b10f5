//! The service without a socket, for a command that works on the database itself.

use std::sync::Arc;

use axum::Router;
use axum::body::{Body, to_bytes};
use axum::http::{Request, Response};
use hyper::service::Service;
use hyper_util::service::TowerToHyperService;

use super::api;
use super::config::Config;
use super::jobs::Runner;
use super::metrics::Metrics;
use super::store::{Store, StoreError};

pub struct Embedded {
    runner: Arc<Runner>,
    routes: TowerToHyperService<Router>,
}

impl Embedded {
    /// Like a server, it goes on with the jobs that were left unfinished.
    pub async fn open(config: Config) -> Result<Self, StoreError> {
        let metrics = Arc::<Metrics>::default();
        let store = Store::open(&config.database, metrics.clone()).await?;
        let runner = Runner::start(store, config, metrics, None).await?;
        let routes = TowerToHyperService::new(api::unguarded_router(runner.clone()));
        Ok(Self { runner, routes })
    }

    pub async fn call(&self, request: Request<Vec<u8>>) -> Result<Response<Vec<u8>>, axum::Error> {
        let Ok(response) = self.routes.call(request.map(Body::from)).await;
        let (head, body) = response.into_parts();
        Ok(Response::from_parts(
            head,
            to_bytes(body, usize::MAX).await?.into(),
        ))
    }

    pub async fn close(&self) {
        self.runner.halt_all();
        self.runner.store().close().await;
    }
}
