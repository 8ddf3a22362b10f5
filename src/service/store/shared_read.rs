//! Letting simultaneous requests share a read, although none may see anything older than itself.

use std::hash::Hash;
use std::num::NonZeroUsize;
use std::time::Instant;

use lru::LruCache;
use tokio::sync::Mutex;

use super::Result;

const KEYS_KEPT: NonZeroUsize = NonZeroUsize::new(64).unwrap();

/// For each key, the latest value and when its read began.
pub struct SharedRead<K, V>(Mutex<LruCache<K, (Instant, V)>>);

impl<K: Hash + Eq, V> Default for SharedRead<K, V> {
    fn default() -> Self {
        Self(Mutex::new(LruCache::new(KEYS_KEPT)))
    }
}

impl<K: Hash + Eq, V: Clone> SharedRead<K, V> {
    /// The value of `read`, or of one for the same key that began after this call did.
    pub async fn get(&self, key: K, read: impl Future<Output = Result<V>>) -> Result<V> {
        let asked = Instant::now();
        let mut latest = self.0.lock().await;
        if let Some((_, value)) = latest.get(&key).filter(|(began, _)| *began > asked) {
            return Ok(value.clone());
        }
        let began = Instant::now();
        let value = read.await?;
        latest.put(key, (began, value.clone()));
        Ok(value)
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;
    use std::time::Duration;

    use super::*;

    #[tokio::test]
    async fn calls_share_only_a_read_that_began_after_them() {
        let (shared, reads) = (SharedRead::default(), Cell::new(0));
        let get = async || {
            let read = async {
                reads.set(reads.get() + 1);
                tokio::time::sleep(Duration::from_millis(1)).await;
                Ok(reads.get())
            };
            shared.get((), read).await.unwrap()
        };
        assert_eq!(tokio::join!(biased; get(), get(), get()), (1, 2, 2));
        assert_eq!(get().await, 3);
    }
}
