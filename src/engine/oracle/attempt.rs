//! Tracking many directions at once on one line, from checkpoint to checkpoint.

use std::f64::consts::LN_2;
use std::sync::{Mutex, PoisonError};

use super::depths::{Circles, Depths};
use super::finding::Finding;
use super::homotopy::{Trail, clamped};
use super::horizon::Horizon;
use super::hypersurface::Hypersurface;
use super::jumps;
use super::options::QueryOptions;
use super::query::Query;
use super::reading::{Sighting, approach, is_approaching};
use super::report::{Sample, Summary};
use super::shorten::Course;
use crate::engine::arith::C64;
use crate::engine::control::{Cancelled, Control};
use crate::engine::track::{Outcome, Snapshot, Tracker};

/// Lines tried for one direction.
pub const ATTEMPTS: u32 = 4;

/// One attempt at some directions.
pub struct Attempt<'a> {
    pub hypersurface: &'a Hypersurface,
    pub options: &'a QueryOptions,
    pub control: &'a Control,
    pub number: u32,
    /// Collects the positions of each path of a single direction.
    pub recorder: Option<&'a Mutex<Vec<Vec<Sample>>>>,
}

impl Attempt<'_> {
    /// With `patience`, a course ends in a turn where it can, once it has lost so many bits.
    pub fn run(
        &self,
        courses: &[&Course],
        patience: Option<&[f64]>,
    ) -> Result<Vec<Finding>, Cancelled> {
        if courses.is_empty() {
            return Ok(Vec::new());
        }
        let Hypersurface {
            homotopy,
            document,
            radius,
            spacing,
            ..
        } = self.hypersurface;
        let settings = self.options.tracker(
            &document.tracker,
            self.number > 0 || self.recorder.is_some(),
        );
        let tracker = Tracker {
            settings: &settings,
            control: self.control,
        };
        let start = match homotopy.start(
            self.number,
            Tracker {
                settings: &document.tracker.plain(),
                ..tracker
            },
        )? {
            Ok(start) => start,
            Err(failure) => {
                return Ok(vec![
                    Finding {
                        face: Err(failure.into()),
                        doubt: None,
                        turn: None,
                        summary: Summary {
                            attempt: self.number,
                            ..Summary::default()
                        }
                    };
                    courses.len()
                ]);
            }
        };
        let horizon = Horizon::new(
            document.scale,
            self.hypersurface.degree(),
            self.tilt(),
            self.options,
        )
        .more_patient(self.number % ATTEMPTS);
        let mut queries: Vec<Query<'_>> = courses
            .iter()
            .enumerate()
            .map(|(number, course)| {
                let mut trails = start.launch(course.rates.iter().map(|&rate| C64::from(rate)));
                for (index, trail) in trails.iter_mut().enumerate() {
                    trail.path.label = index * courses.len() + number;
                }
                let patience = patience.map_or(f64::INFINITY, |bits| bits[number]);
                Query::new(course, trails, self.options, patience)
            })
            .collect();

        let circles = Circles {
            line: &homotopy.line,
            radius: *radius,
            spacing: *spacing,
        };
        let depths = Depths::new(circles, horizon, &start.positions(&homotopy.line));
        let mut depths = vec![depths; courses.len()];
        while queries.iter().any(|query| query.face.is_none()) {
            let departures: Vec<Vec<Trail>> = queries
                .iter()
                .filter(|query| query.face.is_none())
                .map(|query| query.trails.clone())
                .collect();
            let active = queries
                .iter_mut()
                .filter(|query| query.face.is_none())
                .flat_map(Query::resume)
                .collect();
            homotopy.advance(tracker, active, &|chart, seen| {
                self.stops(&depths, chart, seen)
            })?;
            let open = queries
                .iter_mut()
                .zip(&mut depths)
                .filter(|(query, _)| query.face.is_none());
            for ((query, depths), departure) in open.zip(departures) {
                let suspects = self.look(query, depths);
                self.repeat(query, &departure, &suspects, tracker)?;
                query.judge(self.hypersurface, self.options, depths, horizon);
            }
        }
        Ok(queries
            .into_iter()
            .map(|query| self.report(query))
            .collect())
    }

    /// Sees a path after a step. Its label tells its query, which has one of the `depths`.
    fn stops(&self, depths: &[Depths<'_>], chart: usize, seen: &Snapshot<'_>) -> bool {
        let (line, last) = (&self.hypersurface.homotopy.line, seen.point.len() - 1);
        let offset = seen.point[last];
        self.record(
            seen.label / depths.len(),
            seen.time,
            line.targets[chart] + clamped(offset),
        );
        let (goal, depth) = approach(line, self.hypersurface.radius, chart, offset.1 * LN_2);
        let (depths, rate) = (&depths[seen.label % depths.len()], seen.rates[last]);
        let required = depths.required(goal, seen.time, seen.lost_bits);
        // With a bit to spare, for the mantissa and for the second look at the checkpoint.
        self.is_deep(depth - 1.0, required)
            && is_approaching(goal, rate)
            && depths.is_steady(rate, seen.acceleration)
    }

    fn is_deep(&self, depth: f64, required: f64) -> bool {
        let for_epsilon = |epsilon: f64| self.hypersurface.radius.ln().abs() - epsilon.ln() + 1.0;
        depth >= required && depth >= self.options.epsilon.map_or(0.0, for_epsilon)
    }

    /// The user's own line need not pass the base point on the unit torus.
    fn tilt(&self) -> f64 {
        let homotopy = &self.hypersurface.homotopy;
        let prescribed = homotopy
            .prescribed
            .iter()
            .flatten()
            .filter(|_| self.number == 0);
        prescribed
            .zip(&homotopy.line.a)
            .map(|(own, general)| (own / general).norm().ln().abs())
            .fold(0.0, f64::max)
    }

    fn record(&self, path: usize, log_t: f64, s: C64) {
        if let Some(recorder) = self.recorder {
            let samples = &mut recorder.lock().unwrap_or_else(PoisonError::into_inner)[path];
            if samples.last().is_none_or(|last| last.log_t < log_t) {
                samples.push(Sample { log_t, s });
            }
        }
    }

    /// Tracks some paths again from the last checkpoint, with shorter steps.
    fn repeat(
        &self,
        query: &mut Query<'_>,
        departure: &[Trail],
        suspects: &[usize],
        tracker: Tracker<'_>,
    ) -> Result<(), Cancelled> {
        let homotopy = &self.hypersurface.homotopy;
        let mut again: Vec<Trail> = suspects
            .iter()
            .map(|&index| {
                let mut trail = departure[index].clone();
                trail.path.resume(query.trails[index].path.time);
                trail
            })
            .collect();
        let settings = &tracker.settings.clone().cautious();
        homotopy.advance(
            Tracker {
                settings,
                ..tracker
            },
            again.iter_mut().collect(),
            &|_, _| false,
        )?;
        if !suspects.iter().zip(&again).all(|(&index, again)| {
            jumps::is_repeated(&query.trails[index], again, &homotopy.line.targets)
        }) {
            query.doubt = Some("two paths came together suddenly");
        }
        Ok(())
    }

    /// Takes new sightings of the paths that have moved, and returns those that may have jumped.
    fn look(&self, query: &mut Query<'_>, depths: &Depths<'_>) -> Vec<usize> {
        let Hypersurface {
            homotopy, radius, ..
        } = self.hypersurface;
        let earlier = std::mem::take(&mut query.sightings);
        for (index, trail) in query.trails.iter().enumerate() {
            query.sightings.push(
                earlier
                    .get(index)
                    .filter(|sighting| sighting.retired.is_some())
                    .cloned()
                    .unwrap_or_else(|| {
                        let mut sighting = Sighting::new(homotopy, *radius, trail);
                        self.record(index, trail.path.time, sighting.position);
                        let required =
                            depths.required(sighting.goal, sighting.time, sighting.lost_bits);
                        let has_arrived = self.is_deep(sighting.depth, required)
                            && sighting.is_approaching()
                            && depths.is_steady(sighting.rate, trail.path.acceleration);
                        if trail.path.outcome == Outcome::Stopped || has_arrived {
                            sighting.retire_at_goal();
                        }
                        sighting
                    }),
            );
        }
        let is_thorough = !self.hypersurface.lineality.tells_goals_apart;
        jumps::suspects(&query.sightings, &earlier, homotopy.line.base, is_thorough)
    }
}
