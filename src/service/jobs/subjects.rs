//! The hypersurfaces and varieties in use, restored from their stored witness sets.

use std::num::NonZeroUsize;
use std::sync::{Arc, PoisonError};

use lru::LruCache;
use tokio::sync::{Mutex, OnceCell};
use uuid::Uuid;

use super::Runner;
use crate::engine::oracle::Hypersurface;
use crate::engine::tropical::{Projections, Variety};
use crate::service::model::{
    Handle, Job, JobKind, MonomialChange, Options, RegistrationSpec, Status,
};
use crate::service::problem::Problem;
use crate::service::slice::Oracle;
use crate::service::store::{Asking, Document};

const SUBJECTS_KEPT: NonZeroUsize = NonZeroUsize::new(32).unwrap();
const CHANGES_KEPT: NonZeroUsize = NonZeroUsize::new(4).unwrap();

/// A finished registration, ready for questions.
pub trait Registered: Sized {
    const KIND: JobKind;
    type Oracle: Oracle;

    fn new(handle: Handle, name: Option<String>, oracle: Arc<Self::Oracle>) -> Self;
}

pub struct Subject {
    pub handle: Handle,
    pub name: Option<String>,
    pub hypersurface: Arc<Hypersurface>,
}

impl Registered for Subject {
    const KIND: JobKind = JobKind::Hypersurface;
    type Oracle = Hypersurface;

    fn new(handle: Handle, name: Option<String>, hypersurface: Arc<Hypersurface>) -> Self {
        Self {
            handle,
            name,
            hypersurface,
        }
    }
}

impl Subject {
    pub fn asking(&self, options: Options) -> Asking {
        Asking {
            subject: self.handle,
            is_tropical: false,
            degree: self.hypersurface.degree() as u64,
            options,
        }
    }
}

type ProjectionsCell = Arc<OnceCell<Arc<Projections>>>;

pub struct VarietySubject {
    pub handle: Handle,
    pub name: Option<String>,
    pub variety: Arc<Variety>,
    projections: std::sync::Mutex<LruCache<MonomialChange, ProjectionsCell>>,
}

impl Registered for VarietySubject {
    const KIND: JobKind = JobKind::Variety;
    type Oracle = Variety;

    fn new(handle: Handle, name: Option<String>, variety: Arc<Variety>) -> Self {
        let projections = LruCache::new(CHANGES_KEPT).into();
        Self {
            handle,
            name,
            variety,
            projections,
        }
    }
}

impl VarietySubject {
    pub fn asking(&self, options: Options) -> Asking {
        Asking {
            subject: self.handle,
            is_tropical: true,
            degree: self.variety.degree() as u64,
            options,
        }
    }

    pub(super) fn projections(&self, change: &MonomialChange) -> ProjectionsCell {
        let mut kept = self
            .projections
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        kept.get_or_insert_ref(change, Arc::default).clone()
    }
}

pub struct Subjects<S> {
    kept: Mutex<LruCache<Uuid, Arc<S>>>,
    /// Held while one is restored, so that a burst of requests restores it once.
    restoring: Mutex<()>,
}

impl<S> Default for Subjects<S> {
    fn default() -> Self {
        Self {
            kept: Mutex::new(LruCache::new(SUBJECTS_KEPT)),
            restoring: Mutex::new(()),
        }
    }
}

impl<S: Registered> Subjects<S> {
    async fn get(&self, id: Uuid) -> Option<Arc<S>> {
        self.kept.lock().await.get(&id).cloned()
    }

    pub(super) async fn keep(&self, job: &Job, oracle: S::Oracle) -> Result<Arc<S>, Problem> {
        let name = job.spec::<RegistrationSpec>()?.name;
        let subject = Arc::new(S::new(job.handle(), name, Arc::new(oracle)));
        self.kept.lock().await.put(job.id, subject.clone());
        Ok(subject)
    }

    pub(super) async fn forget(&self, id: Uuid) {
        let _restoring = self.restoring.lock().await;
        self.kept.lock().await.pop(&id);
    }

    async fn find(&self, runner: &Runner, id: Uuid) -> Result<Arc<S>, Problem> {
        if let Some(subject) = self.get(id).await {
            return Ok(subject);
        }
        let _restoring = self.restoring.lock().await;
        if let Some(subject) = self.get(id).await {
            return Ok(subject);
        }
        let job = runner
            .store
            .job(id)
            .await?
            .filter(|job| job.kind == S::KIND);
        let job = job.ok_or_else(|| Problem::not_found(S::KIND, id))?;
        if job.status != Status::Done {
            return Err(runner.as_of_now(job).not_ready());
        }
        let document = runner
            .store
            .document(job.handle(), Document::WitnessSet)
            .await?;
        let restoring = tokio::task::spawn_blocking(move || S::Oracle::from_json(&document));
        self.keep(&job, restoring.await??).await
    }
}

impl Runner {
    /// The hypersurface with this id, if its registration is done.
    pub async fn subject(&self, id: Uuid) -> Result<Arc<Subject>, Problem> {
        self.subjects.find(self, id).await
    }

    /// The variety with this id, if its registration is done.
    pub async fn variety(&self, id: Uuid) -> Result<Arc<VarietySubject>, Problem> {
        self.varieties.find(self, id).await
    }
}
