//! The command line: flags, logging, signals and exit codes.

mod backup;
mod process;
mod serve;
mod token;
mod worker;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, Parser, Subcommand};

type Outcome = Result<(), Box<dyn Error>>;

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
    Serve(Box<serve::Flags>),
    /// Track slices for the servers on a NATS broker
    Worker(worker::Flags),
    /// Create, list and revoke access tokens; a running server follows at once
    Token(token::Flags),
    /// Copy the database, also while a server is using it
    Backup(backup::Flags),
}

#[derive(Args)]
struct Database {
    /// SQLite file
    #[arg(long = "database", env = "NEWTON_ORACLE_DATABASE", value_name = "FILE")]
    #[arg(default_value = "newton-oracle.db")]
    path: PathBuf,
}

impl Database {
    /// For commands to which a new, empty database would give a misleading result.
    fn existing(&self) -> Result<&Path, String> {
        let path = &self.path;
        if !path.exists() {
            return Err(format!(
                "there is no database {path:?}; --database sets the file"
            ));
        }
        Ok(path)
    }
}

/// Runs the program on the arguments of this process.
pub fn run() -> ExitCode {
    let arguments = Arguments::parse();
    let outcome = match arguments.command {
        Some(Command::Serve(flags)) => serve::run(*flags),
        Some(Command::Worker(flags)) => worker::run(flags),
        Some(Command::Token(flags)) => token::run(flags),
        Some(Command::Backup(flags)) => backup::run(flags),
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
