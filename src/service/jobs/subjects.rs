//! The hypersurfaces in use, restored from their stored witness sets.

use std::num::NonZeroUsize;
use std::sync::Arc;

use lru::LruCache;
use tokio::sync::Mutex;
use uuid::Uuid;

use super::Runner;
use crate::engine::oracle::Hypersurface;
use crate::service::model::{Handle, HypersurfaceSpec, Job, JobKind, Options, Status};
use crate::service::problem::Problem;
use crate::service::store::{Asking, Document};

const SUBJECTS_KEPT: NonZeroUsize = NonZeroUsize::new(32).unwrap();

pub struct Subject {
    pub handle: Handle,
    pub name: Option<String>,
    pub hypersurface: Hypersurface,
}

impl Subject {
    pub fn asking(&self, options: Options) -> Asking {
        Asking {
            subject: self.handle,
            degree: self.hypersurface.degree() as u64,
            options,
        }
    }
}

pub struct Subjects {
    kept: Mutex<LruCache<Uuid, Arc<Subject>>>,
    /// Held while one is restored, so that a burst of requests restores it once.
    restoring: Mutex<()>,
}

impl Default for Subjects {
    fn default() -> Self {
        Self {
            kept: Mutex::new(LruCache::new(SUBJECTS_KEPT)),
            restoring: Mutex::new(()),
        }
    }
}

impl Subjects {
    async fn get(&self, id: Uuid) -> Option<Arc<Subject>> {
        self.kept.lock().await.get(&id).cloned()
    }

    pub(super) async fn keep(
        &self,
        job: &Job,
        hypersurface: Hypersurface,
    ) -> Result<Arc<Subject>, Problem> {
        let subject = Arc::new(Subject {
            handle: job.handle(),
            name: job.spec::<HypersurfaceSpec>()?.name,
            hypersurface,
        });
        self.kept.lock().await.put(job.id, subject.clone());
        Ok(subject)
    }

    pub(super) async fn forget(&self, id: Uuid) {
        let _restoring = self.restoring.lock().await;
        self.kept.lock().await.pop(&id);
    }
}

impl Runner {
    /// The hypersurface with this id, if its registration is done.
    pub async fn subject(&self, id: Uuid) -> Result<Arc<Subject>, Problem> {
        if let Some(subject) = self.subjects.get(id).await {
            return Ok(subject);
        }
        let _restoring = self.subjects.restoring.lock().await;
        if let Some(subject) = self.subjects.get(id).await {
            return Ok(subject);
        }
        let job = self
            .store
            .job(id)
            .await?
            .filter(|job| job.kind == JobKind::Hypersurface);
        let job = job.ok_or_else(|| Problem::not_found(JobKind::Hypersurface, id))?;
        if job.status != Status::Done {
            return Err(self.as_of_now(job).not_ready());
        }
        let document = self
            .store
            .document(job.handle(), Document::WitnessSet)
            .await?;
        let restoring = tokio::task::spawn_blocking(move || {
            let witness_set = serde_json::from_str(&document).map_err(Problem::internal)?;
            Hypersurface::restore(&witness_set).map_err(Problem::internal)
        });
        self.subjects.keep(&job, restoring.await??).await
    }
}
