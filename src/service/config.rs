//! The settings of one server. The command line documents each and gives its default.

use std::path::PathBuf;
use std::time::Duration;

use axum::http::HeaderValue;

use crate::engine::limits::Limits;

/// What holds with or without a socket.
#[derive(Clone, Debug)]
pub struct Config {
    pub database: PathBuf,
    /// Zero leaves all slices to the workers.
    pub threads: usize,
    /// How long a connection or a request's body may stall.
    pub timeout: Duration,
    pub max_body_bytes: u64,
    pub max_batch: u64,
    pub max_waiting: u64,
    pub max_job_time: Duration,
    pub limits: Limits,
}

/// Where a server listens, and whom it lets in.
pub struct Door {
    pub listen: String,
    pub open: bool,
    pub origins: Vec<HeaderValue>,
    pub max_requests_per_second: u32,
}
