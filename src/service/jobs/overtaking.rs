//! Pausing a running slice of bulk work, so that prompt work need not wait for its end.

use std::time::{Duration, Instant};

use crate::engine::control::Pause;

/// A slice may be paused for this long, and for half of its time beyond that.
const GRACE: Duration = Duration::from_millis(10);

struct Running {
    pause: Pause,
    since: Instant,
    paused: Duration,
}

/// The bulk slices that are being tracked.
#[derive(Default)]
pub struct BulkSlices(Vec<Running>);

impl BulkSlices {
    pub fn begin(&mut self) -> Pause {
        let pause = Pause::default();
        self.0.push(Running {
            pause: pause.clone(),
            since: Instant::now(),
            paused: Duration::ZERO,
        });
        pause
    }

    pub fn end(&mut self, pause: &Pause) {
        self.0.retain(|slice| slice.pause != *pause);
    }

    /// A slice that has not had its share of pauses yet.
    pub fn patient(&self) -> Option<Pause> {
        let is_patient = |slice: &&Running| slice.paused < GRACE + slice.since.elapsed() / 2;
        self.0
            .iter()
            .find(is_patient)
            .map(|slice| slice.pause.clone())
    }

    pub fn resume(&mut self, pause: &Pause, after: Duration) {
        pause.set(false);
        if let Some(slice) = self.0.iter_mut().find(|slice| slice.pause == *pause) {
            slice.paused += after;
        }
    }
}
