//! What the commands share: the log, the runtime and the signals that stop them.

use std::io;
use std::num::NonZeroUsize;

use clap::{Args, ValueEnum};
use tokio::runtime::Runtime;
use tracing::level_filters::LevelFilter;

/// Threads for the network and storage, which need few however many track.
const MAX_IO_THREADS: usize = 8;

#[derive(Clone, Copy, ValueEnum)]
enum LogFormat {
    Text,
    Json,
}

#[derive(Args)]
pub struct LogFlags {
    /// off, error, warn, info, or debug, which logs every request
    #[arg(long, env = "NEWTON_ORACLE_LOG", value_name = "LEVEL")]
    #[arg(default_value = "info")]
    log: LevelFilter,
    /// The form of the log's lines, on stderr
    #[arg(long, env = "NEWTON_ORACLE_LOG_FORMAT", value_name = "FORMAT")]
    #[arg(default_value = "text")]
    log_format: LogFormat,
}

impl LogFlags {
    pub fn start(&self) {
        let log = tracing_subscriber::fmt()
            .with_max_level(self.log)
            .with_target(false)
            // Reporting that the log cannot be written, as on a full disk, would panic.
            .log_internal_errors(false)
            .with_writer(io::stderr);
        match self.log_format {
            LogFormat::Text => log.init(),
            LogFormat::Json => log
                .json()
                .flatten_event(true)
                .with_current_span(false)
                .init(),
        }
        std::panic::set_hook(Box::new(|panic| {
            tracing::error!(cause = ?panic.to_string(), "panicked");
        }));
    }
}

/// For a command with no log of its own, so that the cause of a fault is not lost.
pub fn log_warnings() {
    let (log, log_format) = (LevelFilter::WARN, LogFormat::Text);
    LogFlags { log, log_format }.start();
}

pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, NonZeroUsize::get)
}

pub fn runtime() -> io::Result<Runtime> {
    tokio::runtime::Builder::new_multi_thread()
        .worker_threads(cores().min(MAX_IO_THREADS))
        // Parsing and tracking run on the blocking threads, and get the stack of a main thread.
        .thread_stack_size(8 << 20)
        .enable_all()
        .build()
}

pub fn block_on<T>(task: impl Future<Output = T>) -> io::Result<T> {
    let runtime = runtime()?;
    let outcome = runtime.block_on(task);
    // What the tracking threads still compute would not be stored.
    runtime.shutdown_background();
    Ok(outcome)
}

#[cfg(unix)]
pub fn stop_signal() -> io::Result<impl Future<Output = ()>> {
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
pub fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    let mut interrupt = tokio::signal::windows::ctrl_c()?;
    Ok(async move {
        interrupt.recv().await;
    })
}
