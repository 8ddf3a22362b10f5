//! The commands for users. They speak the HTTP interface, with or without a socket.
//!
//! Each module uses only those before it: `failure`, `interrupt`, `transport`, `post`, `progress`,
//! `session`, `subject`, `questions`, `wording`, `output`, `commands`.

mod commands;
mod failure;
mod interrupt;
mod output;
mod post;
mod progress;
mod questions;
mod session;
mod subject;
mod transport;
mod wording;

use std::io::ErrorKind;
use std::process::ExitCode;

pub use commands::Command;

use super::process::{self, runtime};
use failure::{FAILED, Failure, INCONCLUSIVE, INTERRUPTED};
use output::{IsConclusive, Output};
use session::Session;
use transport::Transport;

pub fn run(command: Command) -> ExitCode {
    let output = Output {
        json: command.common().json,
    };
    let failure = match perform(&command, output) {
        Ok(true) => return ExitCode::SUCCESS,
        Ok(false) => return INCONCLUSIVE.into(),
        // The reader, such as `head`, has seen enough.
        Err(Failure::Output(cause)) if cause.kind() == ErrorKind::BrokenPipe => {
            return ExitCode::SUCCESS;
        }
        Err(failure) => failure,
    };
    if let Failure::Problem(problem) = &failure
        && output.json
    {
        // The exit code and stderr say the same.
        let _ = output::print(&problem.json);
    }
    output::remark("error", &failure.to_string());
    if interrupt::is_asked() {
        INTERRUPTED
    } else {
        FAILED
    }
    .into()
}

fn perform(command: &Command, output: Output) -> Result<IsConclusive, Failure> {
    process::log_warnings();
    let unable = |cause| format!("cannot start: {cause}");
    let runtime = runtime().map_err(unable)?;
    interrupt::listen(runtime.handle()).map_err(unable)?;
    let session = Session::new(Transport::open(&command.common().place, runtime.handle())?);
    let outcome = command.perform(&session, output);
    drop(session);
    runtime.shutdown_background();
    outcome
}
