//! The job that interpolates the polynomial.
//!
//! After a restart it finds the polytope, or the search for it, stored. The interpolation itself
//! starts again, and the hypersurface's seed makes it end the same.

use uuid::Uuid;

use super::pool::Priority;
use super::{Runner, Subject, Work};
use crate::engine::control::Control;
use crate::engine::interpolate::{InterpolateError, Progress, check_monomial_count, interpolate};
use crate::engine::limits::Limits;
use crate::engine::polytope::{LATTICE_WORK, LatticeError, Polytope};
use crate::service::model::{InterpolationProgress, Job, JobKind, Options, PolynomialResult};
use crate::service::problem::{Code, Problem};
use crate::service::store::{Document, Idempotency, NewJob};

pub async fn run(work: Work) -> Result<(), Problem> {
    let Work {
        runner, job, live, ..
    } = &work;
    let subject = runner.subject(job.subject()?.id).await?;
    let polytope = work.complete_polytope(&subject).await?;
    let (limits, watched) = (runner.config.limits.clone(), live.clone());
    let interpolating = move |control: &Control| {
        let hypersurface = &subject.hypersurface;
        let (points, vertices) = (monomials(&polytope, &limits, control)?, polytope.vertices);
        let report = |progress: Progress| watched.set_interpolation(progress.into());
        let found = interpolate(hypersurface, &points, &vertices, &limits, control, &report)?;
        tracing::info!(
            terms = found.terms.len(),
            exact = found.is_exact(),
            "interpolated"
        );
        let result = PolynomialResult::new(found, hypersurface.coordinates());
        serde_json::to_string(&result).map_err(Problem::internal)
    };
    let lease = work.lease(Priority::Bulk).await?.widen();
    let result = lease.run(live.control(), interpolating).await??;
    let found = (Document::Polynomial, result);
    Ok(runner
        .store
        .complete(job.handle(), "{}".into(), found)
        .await?)
}

fn monomials(
    polytope: &Polytope,
    limits: &Limits,
    control: &Control,
) -> Result<Vec<Vec<i64>>, Problem> {
    match polytope.lattice_points(limits.max_monomials, LATTICE_WORK, control) {
        Ok(points) => Ok(points),
        Err(LatticeError::Cancelled(cancelled)) => Err(cancelled.into()),
        Err(LatticeError::Invalid(error)) => Err(error.into()),
        Err(error) => {
            if let LatticeError::TooMany { count, .. } = error {
                check_monomial_count(count, limits)?;
            }
            let vertices = polytope.vertices.len();
            let detail = format!(
                "the polytope has too many monomials to list: it has {vertices} vertices, and {error}"
            );
            Err(Problem::new(Code::LimitExceeded, detail))
        }
    }
}

impl From<InterpolateError> for Problem {
    fn from(error: InterpolateError) -> Self {
        match error {
            InterpolateError::Limit(limit) => limit.into(),
            InterpolateError::Cancelled(cancelled) => cancelled.into(),
            _ => Self::new(Code::NumericalFailure, error),
        }
    }
}

impl Runner {
    /// `None` unless the job is interpolating.
    pub fn interpolation(&self, job: &Job) -> Option<InterpolationProgress> {
        let live = self.live.get(job.id).filter(|_| !job.status.has_ended());
        live?.interpolation()
    }
}

impl Subject {
    /// An interpolation to submit.
    pub fn interpolation(&self, idempotency: Option<Idempotency>) -> NewJob {
        NewJob {
            id: Uuid::now_v7(),
            kind: JobKind::Polynomial,
            spec: "{}".into(),
            input: None,
            questions: Some((self.asking(Options::default()), Vec::new())),
            idempotency,
        }
    }
}
