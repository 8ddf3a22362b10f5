//! How a caller steers a long computation: threads, cancelling and progress.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

/// Clones share the cancel flag and the path counter. No result depends on `threads`.
#[derive(Clone, Debug)]
pub struct Control {
    threads: usize,
    lanes: bool,
    cancelled: Arc<AtomicBool>,
    paths: Arc<AtomicU64>,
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
