//! The settings of one server. The command line documents each and gives its default.

use std::path::PathBuf;
use std::time::Duration;

use axum::http::HeaderValue;

use crate::engine::limits::Limits;

#[derive(Clone, Debug)]
pub struct Config {
    pub listen: String,
    pub database: PathBuf,
    /// Zero leaves all slices to the workers.
    pub threads: usize,
    pub open: bool,
    pub origins: Vec<HeaderValue>,
    pub timeout: Duration,
    pub max_requests_per_second: u32,
    pub max_body_bytes: u64,
    pub max_batch: u64,
    pub max_waiting: u64,
    pub max_job_time: Duration,
    pub limits: Limits,
}
