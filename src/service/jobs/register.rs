//! The job that registers a hypersurface or a variety, from a system or an exported witness set.

use serde::Serialize;

use super::Work;
use super::pool::Priority;
use super::subjects::{Registered, Subjects};
use crate::engine::control::Control;
use crate::engine::limits::Limits;
use crate::engine::oracle::{Hypersurface, RegisterError};
use crate::engine::tropical::Variety;
use crate::service::model::{Geometry, Origin, VarietyGeometry};
use crate::service::problem::Problem;
use crate::service::slice::Oracle;
use crate::service::store::Document;

enum Found {
    Hypersurface(Box<Hypersurface>),
    Variety(Box<Variety>),
}

pub async fn run(work: Work) -> Result<(), Problem> {
    let Work {
        runner, job, live, ..
    } = &work;
    let input = runner.store.document(job.handle(), Document::Input).await?;
    let limits = runner.config.limits.clone();
    let lease = work.lease(Priority::Prompt).await?.widen();
    let slice = move |control: &Control| register(&input, &limits, control);
    match lease.run(live.control(), slice).await?? {
        Found::Hypersurface(found) => {
            keep(&work, &runner.subjects, Geometry::from(&*found), *found).await
        }
        Found::Variety(found) => {
            keep(
                &work,
                &runner.varieties,
                VarietyGeometry::from(&*found),
                *found,
            )
            .await
        }
    }
}

async fn keep<S: Registered>(
    Work { runner, job, .. }: &Work,
    subjects: &Subjects<S>,
    geometry: impl Serialize,
    oracle: S::Oracle,
) -> Result<(), Problem> {
    let geometry = serde_json::to_string(&geometry).map_err(Problem::internal)?;
    let found = (Document::WitnessSet, oracle.to_json()?);
    runner.store.complete(job.handle(), geometry, found).await?;
    tracing::info!("registered");
    subjects.keep(job, oracle).await?;
    Ok(())
}

fn register(input: &str, limits: &Limits, control: &Control) -> Result<Found, Problem> {
    let in_document = |error: RegisterError| Problem::from(error).at("/witness_set");
    Ok(
        match serde_json::from_str(input).map_err(Problem::internal)? {
            Origin::System(asked) => {
                Found::Hypersurface(Hypersurface::register(&asked, limits, control)?.into())
            }
            Origin::WitnessSet(given) => Found::Hypersurface(
                Hypersurface::import(&given, limits, control)
                    .map_err(in_document)?
                    .into(),
            ),
            Origin::Variety(asked) => {
                Found::Variety(Variety::register(&asked, limits, control)?.into())
            }
            Origin::VarietyWitnessSet(given) => Found::Variety(
                Variety::import(&given, limits, control)
                    .map_err(in_document)?
                    .into(),
            ),
        },
    )
}
