//! Settling a contradiction: every ray involved is tracked again, with more evidence.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::pool::Priority;
use super::{Subject, Work};
use crate::engine::control::Control;
use crate::engine::oracle::ledger::Ray;
use crate::engine::oracle::{Answer, Kind, Reason};
use crate::service::model::{Options, direction_from_text};
use crate::service::problem::Problem;
use crate::service::slice::Oracle;
use crate::service::store::{Asking, Dispute, StoreError, Verdict};

const RECHECKED: &str = "An answer on this ray was in a contradiction, so it was tracked again.";

/// Each round puts more of the finitely many stored rays in doubt, so the loop ends.
pub async fn settle(
    work: &Work,
    subject: &Arc<Subject>,
    asking: Asking,
    dispute: Dispute,
) -> Result<(), Problem> {
    let Dispute {
        queries,
        rivals: mut doubted,
    } = dispute;
    let count = queries.len().max(1) as u64;
    let contradictions = work.runner.metrics.contradictions.inc_by(count) + count;
    doubted.extend(
        queries
            .iter()
            .map(|query| Ray::of(&query.direction).to_string()),
    );
    tracing::warn!(
        hypersurface = %subject.handle.id,
        rays = doubted.len(),
        contradictions,
        "answers contradict each other; tracking them again"
    );
    let mut verdicts = BTreeMap::new();
    while !doubted.is_empty() {
        for ray in doubted {
            let verdict = track_again(work, subject.clone(), &ray).await?;
            verdicts.insert(ray, verdict);
        }
        withdraw_contradictions(&mut verdicts, asking.degree);
        let store = &work.runner.store;
        match store
            .settle(work.job.handle(), asking, queries.clone(), verdicts.clone())
            .await
        {
            Ok(corrected) => {
                let undecided = verdicts.values().filter(|v| v.claim().is_none()).count();
                tracing::warn!(corrected, undecided, "the contradiction is settled");
                return Ok(());
            }
            Err(StoreError::Contradicted(rays)) => {
                let rays = rays.into_iter().filter(|ray| !verdicts.contains_key(ray));
                doubted = rays.collect::<BTreeSet<_>>();
            }
            Err(error) => return Err(error.into()),
        }
    }
    Err(Problem::internal(
        "a contradiction remains that no stored answer accounts for",
    ))
}

async fn track_again(work: &Work, subject: Arc<Subject>, ray: &str) -> Result<Verdict, Problem> {
    let ray = direction_from_text(ray).ok_or(StoreError::Unreadable("ray"))?;
    let directions = [ray.clone()];
    let slice = move |control: &Control| {
        subject
            .hypersurface
            .track(&directions, &Options::for_recheck(), control)
    };
    let lease = work.lease(Priority::Prompt).await?.widen();
    let found = lease.run(work.live.control(), slice).await??.pop();
    let (answer, mut tracking) =
        found.ok_or_else(|| Problem::internal("a slice gave no answer"))?;
    tracking.rechecked = true;
    tracking.notes.push(RECHECKED.into());
    Ok(Verdict {
        ray,
        answer,
        tracking,
    })
}

/// Nothing tells which of two rechecked answers is the false one, so neither stands.
fn withdraw_contradictions(verdicts: &mut BTreeMap<String, Verdict>, degree: u64) {
    let claims: Vec<_> = verdicts.values().map(Verdict::claim).collect();
    for (verdict, claim) in verdicts.values_mut().zip(&claims) {
        let Some(claim) = claim else { continue };
        let mut others = claims.iter().flatten();
        if !claim.is_coherent(degree) || others.any(|other| claim.contradicts(other, degree)) {
            verdict.answer = Answer {
                kind: Kind::Undecided,
                beta: None,
                support: None,
                vertex: None,
                reason: Some(Reason::Inconsistent),
            };
        }
    }
}

#[cfg(test)]
mod tests {
    use uuid::Uuid;

    use super::*;
    use crate::engine::limits::Limits;
    use crate::engine::oracle::{Direction, Hypersurface, Registration};
    use crate::engine::system::Source;
    use crate::service::model::{AnswerKind, Handle, JobKind, QueryResult};
    use crate::service::store::{Created, NewJob, Page, Store, Tracked};

    const RAYS: [[i64; 2]; 3] = [[-1, -1], [1, 1], [1, 2]];

    /// True verdicts on `RAYS`, except that the last shows the inner point (1, 4).
    fn falsified_verdicts() -> Vec<Verdict> {
        let source = Source {
            variables: vec!["x".into(), "y".into()],
            equations: vec!["x^2*y^4 + x^4 + y^4 + y^2 + x".into()],
            ..Source::default()
        };
        let registration = Registration {
            source,
            ..Registration::default()
        };
        let control = Control::default();
        let curve = Hypersurface::register(&registration, &Limits::default(), &control).unwrap();
        let rays = RAYS.map(|ray| Direction::from_integers(&ray));
        let found = curve
            .track(&rays, &Options::default().for_engine(), &control)
            .unwrap();
        let verdict = |(ray, (answer, tracking))| Verdict {
            ray,
            answer,
            tracking,
        };
        let mut verdicts: Vec<_> = rays.into_iter().zip(found).map(verdict).collect();
        verdicts[2].answer.beta = Some(vec![1, 4, 1]);
        verdicts[2].answer.support = Some(9.into());
        verdicts
    }

    async fn create(
        store: &Store,
        kind: JobKind,
        questions: Option<(Asking, Vec<String>)>,
    ) -> Handle {
        let job = NewJob {
            id: Uuid::now_v7(),
            kind,
            spec: serde_json::to_string(&Options::default()).unwrap(),
            input: None,
            questions,
            idempotency: None,
        };
        match store.create(job, "".into()).await.unwrap() {
            Created::Pending(job) => job.handle(),
            _ => panic!("the job has work to do"),
        }
    }

    /// No request can make the engine repeat a mistake, so this plays the steps of `settle`.
    #[tokio::test]
    async fn answers_that_still_disagree_both_become_inconsistent() {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::open(&folder.path().join("test.db"), Arc::default())
            .await
            .unwrap();
        let subject = create(&store, JobKind::Hypersurface, None).await;
        let asking = Asking {
            subject,
            is_tropical: false,
            degree: 6,
            options: Options::default(),
        };
        let rays = RAYS.map(|[x, y]| format!("{x},{y}"));
        let batch = create(&store, JobKind::Batch, Some((asking, rays.to_vec()))).await;

        let verdicts = falsified_verdicts();
        let queries = store
            .unanswered(batch, 0, 3)
            .await
            .unwrap()
            .into_iter()
            .zip(&verdicts);
        let answers =
            queries.map(|(query, found)| Tracked::new(query, &found.answer, &found.tracking));
        let dispute = store
            .record(batch, asking, answers.collect())
            .await
            .unwrap();
        assert_eq!(Vec::from_iter(dispute.rivals), ["1,1"]);

        let mut verdicts = rays.into_iter().zip(verdicts).collect();
        withdraw_contradictions(&mut verdicts, 6);
        assert_eq!(
            store
                .settle(batch, asking, dispute.queries, verdicts)
                .await
                .unwrap(),
            1
        );
        let page = Page {
            after: Uuid::nil(),
            limit: 3,
        };
        let stored = store
            .queries::<QueryResult>(subject, page)
            .await
            .unwrap()
            .into_iter();
        let outcomes = stored.map(|query| (query.result.unwrap().kind, query.corrections.len()));
        assert_eq!(
            outcomes.collect::<Vec<_>>(),
            [
                (AnswerKind::Vertex, 0),
                (AnswerKind::Undecided, 1),
                (AnswerKind::Undecided, 0)
            ]
        );
    }
}
