//! What one attempt found for one direction, with the summary of its paths.

use std::f64::consts::LN_10;

use super::attempt::Attempt;
use super::hypersurface::Hypersurface;
use super::prospect;
use super::query::Query;
use super::report::{Evidence, Fate, PathSummary, Reason, Summary};
use super::turn::Turn;
use crate::engine::arith::C64;

/// The face of a tracked direction.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Face {
    pub beta: Vec<u32>,
    /// The tracked direction's value on it. None for a vertex.
    pub level: Option<i64>,
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub face: Result<Face, Reason>,
    /// Why the face should be found once more on another line.
    pub doubt: Option<&'static str>,
    pub summary: Summary,
    /// Set in the place of a face, where another direction will show that for less.
    pub turn: Option<Turn>,
}

impl Attempt<'_> {
    pub fn report(&self, query: Query<'_>) -> Finding {
        let prospects = if self.options.reads_edges {
            prospect::find(
                &self.hypersurface.homotopy.line,
                &self.hypersurface.document.hyperplanes,
                &query,
            )
        } else {
            Vec::new()
        };
        let Query {
            course,
            trails,
            sightings,
            reading,
            time,
            checkpoints,
            mut doubt,
            face,
            turn,
            edge,
            ..
        } = query;
        let Hypersurface {
            homotopy,
            document,
            lineality,
            ..
        } = self.hypersurface;
        let face = face.unwrap_or(Err(Reason::Inconsistent));
        if self.number == 0
            && homotopy.prescribed.is_some()
            && face.as_ref().is_ok_and(|face| face.level.is_some())
        {
            doubt = Some("a prescribed line may be special for a face");
        }
        let finite = |value: f64| {
            if value.is_finite() {
                value.clamp(-1e300, 1e300)
            } else {
                0.0
            }
        };
        let tracked =
            trails
                .iter()
                .zip(&sightings)
                .enumerate()
                .map(|(index, (trail, sighting))| PathSummary {
                    fate: if trail.path.failure().is_some() {
                        Fate::Failed
                    } else {
                        reading.fates.get(index).copied().unwrap_or(Fate::Unsettled)
                    },
                    end: sighting.position,
                    log10_offset: Some(finite(sighting.log_offset / LN_10)),
                    rate: finite(sighting.rate.re),
                    log_t: trail.path.time,
                    steps: trail.path.work.steps,
                    precision_bits: trail.path.work.most_bits,
                });
        let still = document.hyperplanes.iter().map(|&i| PathSummary {
            fate: Fate::Target(i),
            end: homotopy.line.targets[i],
            log10_offset: None,
            rate: 0.0,
            log_t: 0.0,
            steps: 0,
            precision_bits: 0,
        });
        let mut summary = Summary {
            tracked_direction: course.direction.iter().map(ToString::to_string).collect(),
            attempt: self.number,
            checkpoints,
            log_t: time,
            epsilon: self.hypersurface.epsilon(self.options),
            evidence: Evidence {
                gradient: reading
                    .gradient
                    .iter()
                    .map(|entry| C64::new(finite(entry.re), finite(entry.im)))
                    .collect(),
                digits: finite(reading.evidence / LN_10).clamp(0.0, 1e9),
                digits_required: reading.required / LN_10,
                fates_agree: reading.fates_agree,
                equations_checked: if face.is_ok() {
                    lineality.equations.len()
                } else {
                    0
                },
            },
            paths: tracked.chain(still).collect(),
            edge: edge.filter(|_| face.is_ok() && doubt.is_none()),
            prospects,
            ..Summary::default()
        };
        trails
            .iter()
            .for_each(|trail| summary.add_path(trail.path.work));
        Finding {
            face,
            doubt,
            summary,
            turn,
        }
    }
}
