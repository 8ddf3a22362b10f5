//! Each token's rate limit, with bursts of up to one second's requests.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::service::model::Owner;

pub const BURST: Duration = Duration::from_secs(1);

pub struct RateLimit {
    interval: Duration,
    /// When each owner's requests so far would have been paid off, at one an interval.
    paid_off: Mutex<HashMap<Owner, Instant>>,
}

impl RateLimit {
    pub fn new(per_second: u32) -> Self {
        Self {
            interval: BURST / per_second,
            paid_off: Mutex::default(),
        }
    }

    /// A refused request costs nothing.
    pub fn allows(&self, owner: &Owner, now: Instant) -> bool {
        let mut all = self.paid_off.lock().unwrap_or_else(PoisonError::into_inner);
        let paid_off = all.entry(owner.clone()).or_insert(now);
        let next = now.max(*paid_off) + self.interval;
        let is_allowed = next <= now + BURST;
        if is_allowed {
            *paid_off = next;
        }
        is_allowed
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_burst_is_followed_by_the_steady_rate_for_each_owner() {
        let (limit, start) = (RateLimit::new(10), Instant::now());
        let allowed = |owner: &str, milliseconds| {
            let now = start + Duration::from_millis(milliseconds);
            (0..100)
                .filter(|_| limit.allows(&owner.into(), now))
                .count()
        };
        assert_eq!(allowed("a", 0), 10);
        assert_eq!(allowed("b", 0), 10);
        assert_eq!(allowed("a", 250), 2);
        assert_eq!(allowed("a", 60_000), 10);
    }
}
