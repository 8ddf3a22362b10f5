//! Makes random problems whose answers are known by construction, and compares.
//!
//! `cargo run --release --example soak -- --problems 1000 --queries 100`

mod disguises;
mod hypersurfaces;
mod memberships;
mod sparse;
mod tally;
mod tame;
mod varieties;

use std::process::ExitCode;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use clap::Parser;
use tally::Tally;

#[derive(Parser)]
struct Arguments {
    /// How many problems to make.
    #[arg(long, default_value_t = 1000)]
    problems: u64,
    /// How many directions to ask of each.
    #[arg(long, default_value_t = 100)]
    queries: usize,
    /// The seed of the first problem. A miss names its seed, so it can be run alone.
    #[arg(long, default_value_t = 1)]
    first_seed: u64,
    /// Test tropical membership on varieties, not the oracle on hypersurfaces.
    #[arg(long)]
    tropical: bool,
    /// Make hypersurfaces with high powers, whose constants are all units.
    #[arg(long, conflicts_with = "tropical")]
    tame: bool,
    /// Set aside the queries that need more precision; at 4096 one can take minutes.
    #[arg(long, default_value_t = 774)]
    max_bits: u32,
    /// Problems at once; by default one for each core.
    #[arg(long)]
    threads: Option<usize>,
}

pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let threads = arguments
        .threads
        .or(std::thread::available_parallelism().ok().map(usize::from))
        .unwrap_or(1);
    let (next, total, start) = (
        AtomicU64::new(0),
        Mutex::new(Tally::default()),
        Instant::now(),
    );
    let (queries, max_bits) = (arguments.queries, arguments.max_bits);
    let check = |seed| match (arguments.tropical, arguments.tame) {
        (true, _) => memberships::check(seed, queries, max_bits),
        (_, true) => hypersurfaces::check(tame::random_problem, seed, queries, max_bits),
        _ => hypersurfaces::check(disguises::random_problem, seed, queries, max_bits),
    };
    let work = || {
        while let Some(number) =
            Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&number| number < arguments.problems)
        {
            let tally = check(arguments.first_seed + number);
            *total.lock().expect("no thread panics while adding") += tally;
        }
    };
    std::thread::scope(|scope| (0..threads).for_each(|_| drop(scope.spawn(work))));
    let total = total.into_inner().expect("no thread panicked");
    println!(
        "{} problems in {:.0?}: {total}",
        arguments.problems,
        start.elapsed()
    );
    if total.is_all_right() {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    }
}
