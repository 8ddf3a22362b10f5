//! A child process with its log. It is killed when this is dropped.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

/// Only a broken test waits this long.
pub const PATIENCE: Duration = Duration::from_secs(300);

pub struct Running {
    child: Child,
    log: Mutex<Receiver<String>>,
}

impl Running {
    pub fn start(command: &mut Command) -> Self {
        let spawned = command
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn();
        let mut child = spawned.unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
        let lines = BufReader::new(child.stderr.take().unwrap()).lines();
        let (sender, log) = channel();
        std::thread::spawn(move || {
            lines.map_while(Result::ok).try_for_each(|line| {
                eprintln!("{line}");
                sender.send(line)
            })
        });
        Self {
            child,
            log: Mutex::new(log),
        }
    }

    /// The next line of the log that contains `text`.
    pub fn await_log(&self, text: &str) -> String {
        let log = self.log.lock().unwrap();
        let mut lines = std::iter::from_fn(|| log.recv_timeout(PATIENCE).ok());
        lines
            .find(|line| line.contains(text))
            .unwrap_or_else(|| panic!("no {text:?} in the log"))
    }

    /// The first line on stdout.
    pub fn printed(&mut self) -> String {
        let output = BufReader::new(self.child.stdout.take().unwrap());
        output.lines().next().unwrap().unwrap()
    }

    #[cfg(unix)]
    pub fn signal(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.child.id());
        assert!(
            Command::new("sh")
                .args(["-c", &kill])
                .status()
                .unwrap()
                .success()
        );
    }

    #[cfg(unix)]
    pub fn exit_code(&mut self) -> Option<i32> {
        self.child.wait().unwrap().code()
    }

    /// Kills it, and returns the part of the log that was not read.
    pub fn kill(&mut self) -> String {
        // It may have exited already.
        let _ = self.child.kill();
        let _ = self.child.wait();
        let log = self
            .log
            .get_mut()
            .unwrap_or_else(|poisoned| poisoned.into_inner());
        Vec::from_iter(log.iter()).join("\n")
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.kill();
    }
}
