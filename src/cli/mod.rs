//! The command line: flags, logging, signals and exit codes.

mod backup;
mod client;
mod limits;
mod process;
mod serve;
mod token;
mod worker;

use std::error::Error;
use std::ffi::OsString;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, CommandFactory, Parser, Subcommand};
use clap_complete::Shell;

type Outcome = Result<(), Box<dyn Error>>;

const EXAMPLES: &str = "\
Examples:
  newton-oracle                                  serve on 127.0.0.1:8080
  newton-oracle ask examples/sextic.json 3,2     one answer, with no server
  newton-oracle polytope curve.m2 --eliminate t  the whole polytope

Exit codes: 0 done, 1 failed, 2 wrong usage, 3 undecided or incomplete, 130 interrupted";

/// A numerical oracle for Newton polytopes. With no subcommand, it serves.
#[derive(Parser)]
#[command(version, args_conflicts_with_subcommands = true, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    serve: serve::Flags,
}

#[derive(Subcommand)]
enum Command {
    #[command(flatten)]
    Client(Box<client::Command>),
    /// Serve the HTTP interface
    #[command(after_help = "Example:\n  newton-oracle serve --listen 0.0.0.0:8080 --threads 8")]
    Serve(Box<serve::Flags>),
    /// Track slices for the servers on a NATS broker
    #[command(after_help = "Example:\n  newton-oracle worker --nats nats://127.0.0.1:4222")]
    Worker(worker::Flags),
    /// Create, list and revoke access tokens; a running server follows at once
    #[command(after_help = "Example:\n  newton-oracle token create laptop")]
    Token(token::Flags),
    /// Copy the database, also while a server is using it
    #[command(after_help = "Example:\n  newton-oracle backup copy.db")]
    Backup(backup::Flags),
    /// Print the script that completes these commands in a shell
    #[command(after_help = "Example:\n  source <(newton-oracle completions bash)")]
    Completions { shell: Shell },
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

/// No flag starts with a digit, so a space keeps `-1,2` from being read as one.
fn shield_negative(argument: OsString) -> OsString {
    let is_number = |rest: &str| rest.starts_with(|c: char| c.is_ascii_digit() || c == '.');
    match argument.to_str() {
        Some(text) if text.strip_prefix('-').is_some_and(is_number) => format!(" {text}").into(),
        _ => argument,
    }
}

fn print_completions(shell: Shell) -> Outcome {
    // The generator panics if it cannot write.
    let mut script = Vec::new();
    clap_complete::generate(
        shell,
        &mut Arguments::command(),
        "newton-oracle",
        &mut script,
    );
    Ok(io::stdout().write_all(&script)?)
}

/// Runs the program on the arguments of this process.
pub fn run() -> ExitCode {
    let arguments = Arguments::parse_from(std::env::args_os().map(shield_negative));
    let outcome = match arguments.command {
        Some(Command::Client(command)) => return client::run(*command),
        Some(Command::Completions { shell }) => print_completions(shell),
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
