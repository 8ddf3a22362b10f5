//! The job that tests directions for membership in a tropical variety.

use std::sync::Arc;

use super::answer::{Keeper, answer_all};
use super::pool::Priority;
use super::{Runner, VarietySubject, Work};
use crate::engine::control::Control;
use crate::engine::tropical::Projections;
use crate::service::model::{MembershipResult, MembershipSpec, MonomialChange, Tracking};
use crate::service::problem::Problem;
use crate::service::slice::Oracle;
use crate::service::store::{StoreError, Testing, Unanswered};

struct Memberships {
    runner: Arc<Runner>,
    testing: Testing,
}

impl<O: Oracle<Found = (MembershipResult, Vec<Tracking>)>> Keeper<O> for Memberships {
    async fn deduce(&self, queries: Vec<Unanswered>) -> Result<Vec<Unanswered>, Problem> {
        let store = &self.runner.store;
        Ok(store
            .reuse_memberships(self.testing.clone(), queries)
            .await?)
    }

    async fn record(&self, queries: Vec<Unanswered>, found: Vec<O::Found>) -> Result<(), Problem> {
        let recording = self
            .runner
            .store
            .record_memberships(self.testing.clone(), queries, found);
        let count = recording.await?;
        if count > 0 {
            let contradictions = self.runner.metrics.contradictions.inc_by(count) + count;
            let variety = self.testing.subject.id;
            tracing::warn!(%variety, contradictions, "memberships contradict each other");
        }
        Ok(())
    }
}

pub async fn run(work: Work) -> Result<(), Problem> {
    let subject = work.runner.variety(work.job.subject()?.id).await?;
    let spec: MembershipSpec = work.job.spec()?;
    let change = spec.procedure.monomial_change.clone();
    let keeper = Memberships {
        runner: work.runner.clone(),
        testing: Testing {
            job: work.job.handle(),
            subject: subject.handle,
            spec,
        },
    };
    let Some(change) = change else {
        return answer_all(work, subject.variety.clone(), keeper).await;
    };
    // Jobs that want the same projections wait for the first, and take over if that ends.
    let cell = subject.projections(&change);
    let projections =
        cell.get_or_try_init(
            async || match restore(&work.runner, &subject, &change).await? {
                Some(projections) => Ok(projections),
                None => register(&work, &subject, &change).await,
            },
        );
    let projections = projections.await?.clone();
    answer_all(work, projections, keeper).await
}

async fn restore(
    runner: &Runner,
    subject: &VarietySubject,
    change: &MonomialChange,
) -> Result<Option<Arc<Projections>>, Problem> {
    let Some(document) = runner.store.projections(subject.handle, change).await? else {
        return Ok(None);
    };
    let restoring = tokio::task::spawn_blocking(move || Projections::from_json(&document));
    Ok(Some(Arc::new(restoring.await??)))
}

async fn register(
    work: &Work,
    subject: &VarietySubject,
    change: &MonomialChange,
) -> Result<Arc<Projections>, Problem> {
    let (variety, limits) = (subject.variety.clone(), work.runner.config.limits.clone());
    let for_engine = change.clone().into();
    let registering = move |control: &Control| {
        let projections = Projections::register(&variety, &for_engine, &limits, control)?;
        Ok::<_, Problem>((projections.to_json()?, projections))
    };
    let lease = work.lease(Priority::Prompt).await?.widen();
    let (document, projections) = lease.run(work.live.control(), registering).await??;
    work.runner
        .store
        .keep_projections(subject.handle, change, document)
        .await?;
    tracing::info!(count = projections.iter().count(), "registered projections");
    Ok(Arc::new(projections))
}

impl Runner {
    /// The projections that an answered membership was tracked on.
    pub async fn projections(
        &self,
        subject: &VarietySubject,
        change: &MonomialChange,
    ) -> Result<Arc<Projections>, Problem> {
        let cell = subject.projections(change);
        let restoring = async || {
            Ok::<_, Problem>(
                restore(self, subject, change)
                    .await?
                    .ok_or(StoreError::Gone)?,
            )
        };
        cell.get_or_try_init(restoring).await.cloned()
    }
}
