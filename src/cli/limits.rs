//! The flags that bound the work.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, value_parser};

use crate::engine::limits::Limits;
use crate::service::Config;

pub const HEADING: &str = "Limits";

#[derive(Args)]
#[command(next_help_heading = HEADING)]
pub struct LimitFlags {
    /// Seconds that a connection may idle or stall
    #[arg(long, env = "NEWTON_ORACLE_TIMEOUT_SECONDS", value_name = "N")]
    #[arg(default_value_t = 120, value_parser = value_parser!(u32).range(1..))]
    timeout_seconds: u32,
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

impl LimitFlags {
    pub fn config(&self, database: PathBuf, threads: usize) -> Config {
        Config {
            database,
            threads,
            timeout: Duration::from_secs(self.timeout_seconds.into()),
            max_body_bytes: self.max_body_bytes,
            max_batch: self.max_batch,
            max_waiting: self.max_waiting,
            max_job_time: Duration::from_secs(self.max_job_seconds.into()),
            limits: Limits {
                max_variables: self.max_variables,
                max_nesting: self.max_nesting,
                max_exponent: self.max_exponent,
                max_digits: self.max_digits,
                max_degree: self.max_degree,
                max_paths: self.max_paths,
                max_precision_bits: self.max_precision_bits,
                max_monomials: self.max_monomials,
                max_projections: self.max_projections,
            },
        }
    }
}
