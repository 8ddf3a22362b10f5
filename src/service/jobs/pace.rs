//! How many directions go into the next slice.

use std::time::Duration;

/// Long enough to fill lanes and share a commit, short enough not to hold up a single query.
const SLICE_TIME: Duration = Duration::from_millis(30);
const MAX_SLICE: usize = 1024;
/// One quick slice may be luck, so the size grows by steps. It shrinks at once.
const MAX_GROWTH: usize = 4;

pub struct Pace {
    size: usize,
    slice_time: Duration,
}

impl Default for Pace {
    fn default() -> Self {
        Self::aiming_at(SLICE_TIME)
    }
}

impl Pace {
    pub fn aiming_at(slice_time: Duration) -> Self {
        Self {
            size: 1,
            slice_time,
        }
    }

    pub fn size(&self) -> usize {
        self.size
    }

    pub fn observe(&mut self, directions: usize, time: Duration) {
        let fitting = self.slice_time.as_nanos() * directions as u128 / time.as_nanos().max(1);
        let ceiling = (MAX_GROWTH * directions).max(self.size).min(MAX_SLICE);
        self.size = fitting.clamp(1, ceiling as u128) as usize;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_size_follows_the_time_of_a_query() {
        let mut pace = Pace::default();
        let mut after = |each: Duration| {
            pace.observe(pace.size(), each * pace.size() as u32);
            pace.size()
        };
        let quick = Duration::from_micros(100);
        assert_eq!([quick; 6].map(&mut after), [4, 16, 64, 256, 300, 300]);
        assert_eq!(after(Duration::ZERO), MAX_SLICE);
        assert_eq!(after(Duration::from_secs(2)), 1);
    }
}
