//! Ctrl-C: the first cancels the job that is being waited for, and any other ends the process.

use std::io;
use std::sync::atomic::{AtomicU8, Ordering};

use tokio::runtime::Handle;

use super::failure::INTERRUPTED;
use crate::cli::process::stop_signal;

const IDLE: u8 = 0;
const WORKING: u8 = 1;
const ASKED_TO_STOP: u8 = 2;

static STATE: AtomicU8 = AtomicU8::new(IDLE);

pub fn listen(runtime: &Handle) -> io::Result<()> {
    let _context = runtime.enter();
    let mut signal = stop_signal()?;
    runtime.spawn(async move {
        loop {
            signal.await;
            match stop_signal() {
                Ok(next) if STATE.swap(ASKED_TO_STOP, Ordering::SeqCst) == WORKING => signal = next,
                _ => std::process::exit(INTERRUPTED.into()),
            }
        }
    });
    Ok(())
}

pub fn is_asked() -> bool {
    STATE.load(Ordering::SeqCst) == ASKED_TO_STOP
}

/// While this lives, its holder answers Ctrl-C.
pub struct Working;

impl Working {
    pub fn begin() -> Self {
        STATE.fetch_max(WORKING, Ordering::SeqCst);
        Self
    }
}

impl Drop for Working {
    fn drop(&mut self) {
        // A request to stop stands.
        let _ = STATE.compare_exchange(WORKING, IDLE, Ordering::SeqCst, Ordering::SeqCst);
    }
}
