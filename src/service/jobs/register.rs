//! The job that registers a hypersurface, from a system or from an exported witness set.

use super::Work;
use super::pool::Priority;
use crate::engine::control::Control;
use crate::engine::limits::Limits;
use crate::engine::oracle::Hypersurface;
use crate::service::model::{Geometry, Origin};
use crate::service::problem::Problem;
use crate::service::store::Document;

pub async fn run(work: Work) -> Result<(), Problem> {
    let Work {
        runner, job, live, ..
    } = &work;
    let input = runner.store.document(job.handle(), Document::Input).await?;
    let limits = runner.config.limits.clone();
    let lease = work.lease(Priority::Prompt).await?.widen();
    let slice = move |control: &Control| register(&input, &limits, control);
    let hypersurface = lease.run(live.control(), slice).await??;

    let geometry = serde_json::to_string(&Geometry::from(&hypersurface));
    let witness_set = serde_json::to_string(&hypersurface.export());
    let found = (
        Document::WitnessSet,
        witness_set.map_err(Problem::internal)?,
    );
    runner
        .store
        .complete(job.handle(), geometry.map_err(Problem::internal)?, found)
        .await?;
    tracing::info!(degree = hypersurface.degree(), "registered");
    runner.subjects.keep(job, hypersurface).await?;
    Ok(())
}

fn register(input: &str, limits: &Limits, control: &Control) -> Result<Hypersurface, Problem> {
    match serde_json::from_str(input).map_err(Problem::internal)? {
        Origin::System(registration) => Ok(Hypersurface::register(&registration, limits, control)?),
        Origin::WitnessSet(witness_set) => Hypersurface::import(&witness_set, limits, control)
            .map_err(|error| Problem::from(error).at("/witness_set")),
    }
}
