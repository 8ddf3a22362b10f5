//! `newton-oracle serve`.

use std::time::Duration;

use axum::http::{HeaderValue, Uri};
use clap::builder::BoolishValueParser;
use clap::{Args, value_parser};

use super::process::{LogFlags, block_on, cores, stop_signal};
use super::worker::BrokerFlags;
use super::{Database, Outcome};
use crate::engine::limits::Limits;
use crate::service::{self, Config};

#[derive(Args)]
pub struct Flags {
    /// Address to listen on; port 0 picks a free port
    #[arg(long, env = "NEWTON_ORACLE_LISTEN", value_name = "ADDRESS")]
    #[arg(default_value = "127.0.0.1:8080")]
    listen: String,
    #[command(flatten)]
    database: Database,
    /// Threads that track paths; 0 leaves all queries to workers [default: one for each core]
    #[arg(long, env = "NEWTON_ORACLE_THREADS", value_name = "N")]
    threads: Option<u16>,
    #[command(flatten)]
    broker: BrokerFlags,
    /// Ask for no token while none is valid, even beyond loopback
    #[arg(long, env = "NEWTON_ORACLE_OPEN", value_parser = BoolishValueParser::new())]
    open: bool,
    /// Origins whose pages may call the server, such as https://example.org
    #[arg(long, env = "NEWTON_ORACLE_ALLOW_ORIGIN", value_name = "ORIGIN,...")]
    #[arg(value_delimiter = ',', value_parser = origin)]
    allow_origin: Vec<HeaderValue>,
    #[command(flatten)]
    log: LogFlags,
    #[command(flatten)]
    limits: LimitFlags,
}

#[derive(Args)]
#[command(next_help_heading = "Limits")]
struct LimitFlags {
    /// Seconds that a connection may idle or stall
    #[arg(long, env = "NEWTON_ORACLE_TIMEOUT_SECONDS", value_name = "N")]
    #[arg(default_value_t = 120, value_parser = value_parser!(u32).range(1..))]
    timeout_seconds: u32,
    /// Requests with one token
    #[arg(long, env = "NEWTON_ORACLE_MAX_REQUESTS_PER_SECOND", value_name = "N")]
    #[arg(default_value_t = 20_000, value_parser = value_parser!(u32).range(1..))]
    max_requests_per_second: u32,
    /// Bytes in a request body
    #[arg(long, env = "NEWTON_ORACLE_MAX_BODY_BYTES", value_name = "N")]
    #[arg(default_value_t = 16 << 20)]
    max_body_bytes: u64,
    /// Directions in a batch
    #[arg(long, env = "NEWTON_ORACLE_MAX_BATCH", value_name = "N")]
    #[arg(default_value_t = 100_000)]
    max_batch: u64,
    /// Unanswered directions in all jobs, past which the server is busy
    #[arg(long, env = "NEWTON_ORACLE_MAX_WAITING", value_name = "N")]
    #[arg(default_value_t = 1_000_000)]
    max_waiting: u64,
    /// Seconds that a job may run
    #[arg(long, env = "NEWTON_ORACLE_MAX_JOB_SECONDS", value_name = "N")]
    #[arg(default_value_t = 3600, value_parser = value_parser!(u32).range(1..))]
    max_job_seconds: u32,
    /// Variables, and separately coordinates
    #[arg(long, env = "NEWTON_ORACLE_MAX_VARIABLES", value_name = "N")]
    #[arg(default_value_t = Limits::default().max_variables)]
    max_variables: u64,
    /// Depth of brackets in an expression
    #[arg(long, env = "NEWTON_ORACLE_MAX_NESTING", value_name = "N")]
    #[arg(default_value_t = Limits::default().max_nesting)]
    max_nesting: u64,
    /// An exponent in an expression
    #[arg(long, env = "NEWTON_ORACLE_MAX_EXPONENT", value_name = "N")]
    #[arg(default_value_t = Limits::default().max_exponent)]
    max_exponent: u64,
    /// Decimal digits in a constant, powers included
    #[arg(long, env = "NEWTON_ORACLE_MAX_DIGITS", value_name = "N")]
    #[arg(default_value_t = Limits::default().max_digits)]
    max_digits: u64,
    /// Degree of a hypersurface
    #[arg(long, env = "NEWTON_ORACLE_MAX_DEGREE", value_name = "N")]
    #[arg(default_value_t = Limits::default().max_degree)]
    max_degree: u64,
    /// Paths tracked in one registration
    #[arg(long, env = "NEWTON_ORACLE_MAX_PATHS", value_name = "N")]
    #[arg(default_value_t = Limits::default().max_paths)]
    max_paths: u64,
    /// Working precision
    #[arg(long, env = "NEWTON_ORACLE_MAX_PRECISION_BITS", value_name = "N")]
    #[arg(default_value_t = Limits::default().max_precision_bits)]
    #[arg(value_parser = value_parser!(u64).range(53..=u64::from(u32::MAX)))]
    max_precision_bits: u64,
    /// Monomials to interpolate a polynomial on
    #[arg(long, env = "NEWTON_ORACLE_MAX_MONOMIALS", value_name = "N")]
    #[arg(default_value_t = Limits::default().max_monomials)]
    max_monomials: u64,
    /// Coordinate projections in one test of tropical membership
    #[arg(long, env = "NEWTON_ORACLE_MAX_PROJECTIONS", value_name = "N")]
    #[arg(default_value_t = Limits::default().max_projections)]
    max_projections: u64,
}

/// As a browser sends it.
fn origin(text: &str) -> Result<HeaderValue, &'static str> {
    let is_origin = |uri: Uri| {
        let parts = uri.scheme().zip(uri.authority());
        parts.is_some_and(|(scheme, authority)| format!("{scheme}://{authority}") == text)
    };
    HeaderValue::try_from(text.to_ascii_lowercase())
        .ok()
        .filter(|_| text.parse().is_ok_and(is_origin))
        .ok_or("expected a scheme and a host with no path, such as https://example.org")
}

pub fn run(flags: Flags) -> Outcome {
    flags.log.start();
    let broker = flags.broker.address();
    if flags.threads == Some(0) && broker.is_none() {
        return Err("with --threads 0 only workers track; give --nats, or some threads".into());
    }
    let limits = flags.limits;
    let config = Config {
        listen: flags.listen,
        database: flags.database.path,
        threads: flags.threads.map_or_else(cores, usize::from),
        open: flags.open,
        origins: flags.allow_origin,
        timeout: Duration::from_secs(limits.timeout_seconds.into()),
        max_requests_per_second: limits.max_requests_per_second,
        max_body_bytes: limits.max_body_bytes,
        max_batch: limits.max_batch,
        max_waiting: limits.max_waiting,
        max_job_time: Duration::from_secs(limits.max_job_seconds.into()),
        limits: Limits {
            max_variables: limits.max_variables,
            max_nesting: limits.max_nesting,
            max_exponent: limits.max_exponent,
            max_digits: limits.max_digits,
            max_degree: limits.max_degree,
            max_paths: limits.max_paths,
            max_precision_bits: limits.max_precision_bits,
            max_monomials: limits.max_monomials,
            max_projections: limits.max_projections,
        },
    };
    block_on(async { Ok(service::serve(config, broker, stop_signal()?).await?) })?
}
