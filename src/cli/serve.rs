//! `newton-oracle serve`.

use std::io;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, value_parser};
use tracing::level_filters::LevelFilter;

use crate::engine::limits::Limits;
use crate::service::{self, Config, ServeError};

/// Threads for HTTP and storage, which need few however many track.
const MAX_IO_THREADS: usize = 8;

#[derive(Args)]
pub struct Flags {
    /// Address to listen on; port 0 picks a free port
    #[arg(long, env = "NEWTON_ORACLE_LISTEN", value_name = "ADDRESS")]
    #[arg(default_value = "127.0.0.1:8080")]
    listen: String,
    /// SQLite file, created if missing
    #[arg(long, env = "NEWTON_ORACLE_DATABASE", value_name = "FILE")]
    #[arg(default_value = "newton-oracle.db")]
    database: PathBuf,
    /// Threads that track paths [default: one for each core]
    #[arg(long, env = "NEWTON_ORACLE_THREADS", value_name = "N")]
    #[arg(value_parser = value_parser!(u16).range(1..))]
    threads: Option<u16>,
    /// off, error, warn, info, or debug, which logs every request
    #[arg(long, env = "NEWTON_ORACLE_LOG", value_name = "LEVEL")]
    #[arg(default_value = "info")]
    log: LevelFilter,
    #[command(flatten)]
    limits: LimitFlags,
}

#[derive(Args)]
#[command(next_help_heading = "Limits")]
struct LimitFlags {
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

pub fn run(flags: Flags) -> Result<(), ServeError> {
    tracing_subscriber::fmt()
        .with_max_level(flags.log)
        .with_target(false)
        .with_writer(io::stderr)
        .init();
    let cores = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
    let limits = flags.limits;
    let config = Config {
        listen: flags.listen,
        database: flags.database,
        threads: flags.threads.map_or(cores, usize::from),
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
    let runtime = tokio::runtime::Builder::new_multi_thread()
        .worker_threads(cores.min(MAX_IO_THREADS))
        // Parsing and tracking run on the blocking threads, and get the stack of a main thread.
        .thread_stack_size(8 << 20)
        .enable_all()
        .build()?;
    let outcome = runtime.block_on(async { service::serve(config, stop_signal()?).await });
    // What the tracking threads still compute would not be stored.
    runtime.shutdown_background();
    outcome
}

#[cfg(unix)]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let mut terminate = signal(SignalKind::terminate())?;
    let mut interrupt = signal(SignalKind::interrupt())?;
    Ok(async move {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
    })
}

#[cfg(windows)]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    let mut interrupt = tokio::signal::windows::ctrl_c()?;
    Ok(async move {
        interrupt.recv().await;
    })
}
