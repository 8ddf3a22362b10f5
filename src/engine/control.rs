//! How a caller steers a long computation: threads, pausing, cancelling and progress.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::{Duration, Instant};

/// A pause ends by itself, so that long prompt work cannot hold up what it paused.
const LONGEST_PAUSE: Duration = Duration::from_millis(100);
const PAUSE_TICK: Duration = Duration::from_micros(200);

/// Holds a computation at its next step for a moment. Clones are the same switch.
#[derive(Clone, Debug, Default)]
pub struct Pause(Arc<AtomicBool>);

impl PartialEq for Pause {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Pause {
    pub fn set(&self, is_paused: bool) {
        self.0.store(is_paused, Ordering::Relaxed);
    }

    pub fn is_set(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    fn wait(&self) {
        let start = Instant::now();
        while self.is_set() && start.elapsed() < LONGEST_PAUSE {
            std::thread::sleep(PAUSE_TICK);
        }
        self.set(false);
    }
}

/// Clones share the cancel flag and the path counter. No result depends on `threads`.
#[derive(Clone, Debug)]
pub struct Control {
    threads: usize,
    lanes: bool,
    cancelled: Arc<AtomicBool>,
    paths: Arc<AtomicU64>,
    pause: Option<Pause>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the computation was cancelled")]
pub struct Cancelled;

impl Default for Control {
    fn default() -> Self {
        Self {
            threads: 1,
            lanes: true,
            cancelled: Arc::default(),
            paths: Arc::default(),
            pause: None,
        }
    }
}

impl Control {
    /// The same control for a call that may use this many threads, its own included.
    pub fn with_threads(&self, threads: usize) -> Self {
        Self {
            threads: threads.max(1),
            ..self.clone()
        }
    }

    /// The same control for tracking one path at a time, as on a processor without SIMD.
    pub fn without_lanes(&self) -> Self {
        Self {
            lanes: false,
            ..self.clone()
        }
    }

    /// The same control with a cancel flag of its own, for a part that may be stopped alone.
    pub fn detached(&self) -> Self {
        Self {
            cancelled: Arc::default(),
            ..self.clone()
        }
    }

    /// The same control for a call that heeds this switch. Its checks may then block.
    pub fn with_pause(self, pause: Option<Pause>) -> Self {
        Self { pause, ..self }
    }

    pub fn uses_lanes(&self) -> bool {
        self.lanes
    }

    pub fn threads(&self) -> usize {
        self.threads
    }

    /// Takes effect at the tracker's next step.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    pub fn check(&self) -> Result<(), Cancelled> {
        if let Some(pause) = self.pause.as_ref().filter(|pause| pause.is_set()) {
            pause.wait();
        }
        if self.cancelled.load(Ordering::Relaxed) {
            Err(Cancelled)
        } else {
            Ok(())
        }
    }

    /// Stretches of path finished so far: the only progress that a registration can know.
    pub fn paths_tracked(&self) -> u64 {
        self.paths.load(Ordering::Relaxed)
    }

    pub(crate) fn count_paths(&self, count: usize) {
        self.paths.fetch_add(count as u64, Ordering::Relaxed);
    }
}
