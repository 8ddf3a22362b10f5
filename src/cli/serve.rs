//! `newton-oracle serve`.

use axum::http::{HeaderValue, Uri};
use clap::builder::BoolishValueParser;
use clap::{Args, value_parser};

use super::limits::{HEADING, LimitFlags};
use super::process::{LogFlags, block_on, cores, stop_signal};
use super::worker::BrokerFlags;
use super::{Database, Outcome};
use crate::service::{self, Door};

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
    /// Requests with one token
    #[arg(long, env = "NEWTON_ORACLE_MAX_REQUESTS_PER_SECOND", value_name = "N", help_heading = HEADING)]
    #[arg(default_value_t = 20_000, value_parser = value_parser!(u32).range(1..))]
    max_requests_per_second: u32,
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
    let threads = flags.threads.map_or_else(cores, usize::from);
    let config = flags.limits.config(flags.database.path, threads);
    let door = Door {
        listen: flags.listen,
        open: flags.open,
        origins: flags.allow_origin,
        max_requests_per_second: flags.max_requests_per_second,
    };
    block_on(async { Ok(service::serve(config, door, broker, stop_signal()?).await?) })?
}
