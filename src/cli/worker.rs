//! `newton-oracle worker`.

use std::path::PathBuf;

use clap::{Args, value_parser};

use super::Outcome;
use super::process::{LogFlags, block_on, cores, stop_signal};
use crate::service::{self, BrokerAddress};

#[derive(Args)]
pub struct BrokerFlags {
    /// NATS server through which workers get slices: nats://[USER:PASSWORD@]HOST:PORT or tls://...
    #[arg(
        long,
        env = "NEWTON_ORACLE_NATS",
        value_name = "URL",
        hide_env_values = true
    )]
    nats: Option<String>,
    /// NATS credentials file, with a JWT and an NKey seed
    #[arg(
        long,
        env = "NEWTON_ORACLE_NATS_CREDENTIALS",
        value_name = "FILE",
        requires = "nats"
    )]
    nats_credentials: Option<PathBuf>,
}

impl BrokerFlags {
    pub fn address(self) -> Option<BrokerAddress> {
        let credentials = self.nats_credentials;
        self.nats.map(|url| BrokerAddress { url, credentials })
    }
}

#[derive(Args)]
pub struct Flags {
    #[command(flatten)]
    broker: BrokerFlags,
    /// Slices to track at once [default: one for each core]
    #[arg(long, env = "NEWTON_ORACLE_THREADS", value_name = "N")]
    #[arg(value_parser = value_parser!(u16).range(1..))]
    threads: Option<u16>,
    #[command(flatten)]
    log: LogFlags,
}

pub fn run(flags: Flags) -> Outcome {
    flags.log.start();
    let address = flags
        .broker
        .address()
        .ok_or("a worker needs --nats URL, as its server has")?;
    let threads = flags.threads.map_or_else(cores, usize::from);
    block_on(async { Ok(service::work(&address, threads, stop_signal()?).await?) })?
}
