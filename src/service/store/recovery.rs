//! Getting over a full disk and over crashes.

use super::{Result, Store};
use crate::service::model::Job;

/// Enough that the probe does not fit into the slack of a full file.
const PROBE_BYTES: u32 = 1 << 16;

impl Store {
    /// Succeeds if the disk takes a write. All writes queued earlier have then ended.
    pub async fn probe(&self) -> Result<()> {
        let replace = sqlx::query("REPLACE INTO probe VALUES (1, randomblob(?))");
        self.writes.execute(replace.bind(PROBE_BYTES)).await?;
        self.writes.clear_fault();
        Ok(())
    }

    /// Whether the database can be read, and written as far as is known.
    pub async fn check(&self) -> Result<()> {
        let select = sqlx::query("SELECT 1 FROM jobs LIMIT 1");
        select.fetch_optional(&self.readers).await?;
        if self.writes.has_fault() {
            self.probe().await?;
        }
        Ok(())
    }

    /// The count stands only if the server dies before the job stores anything.
    pub async fn count_attempt(&self, job: &Job) -> Result<()> {
        let update = sqlx::query("UPDATE jobs SET attempts = ? WHERE key = ?");
        self.writes
            .execute(update.bind(job.attempts + 1).bind(job.key))
            .await
    }

    pub(super) async fn forget_attempts(&self) -> Result<()> {
        let update = "UPDATE jobs SET attempts = 0 WHERE status = 'queued' AND attempts > 0";
        self.writes.execute(sqlx::query(update)).await
    }
}
