//! The command line: flags, logging, signals and exit codes.

mod serve;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// A numerical oracle for Newton polytopes. With no subcommand, it serves.
#[derive(Parser)]
#[command(version, args_conflicts_with_subcommands = true)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    serve: serve::Flags,
}

#[derive(Subcommand)]
enum Command {
    /// Serve the HTTP interface
    Serve(serve::Flags),
}

/// Runs the program on the arguments of this process.
pub fn run() -> ExitCode {
    let arguments = Arguments::parse();
    let outcome = match arguments.command {
        Some(Command::Serve(flags)) => serve::run(flags),
        None => serve::run(arguments.serve),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
