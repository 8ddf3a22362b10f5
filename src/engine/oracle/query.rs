//! Tracking many directions at once on one line, from checkpoint to checkpoint.

use std::f64::consts::LN_2;
use std::sync::{Mutex, PoisonError};

use super::edge::{Edge, Glimpse};
use super::finding::{Face, Finding};
use super::flat::{self, Flat};
use super::homotopy::{Trail, clamped};
use super::horizon::Horizon;
use super::hypersurface::Hypersurface;
use super::jumps;
use super::options::QueryOptions;
use super::reading::{Reader, Reading, Sighting, approach, is_approaching};
use super::report::{Fate, Reason, Sample, Summary};
use super::shorten::Course;
use super::turn::Turn;
use crate::engine::arith::C64;
use crate::engine::control::{Cancelled, Control};
use crate::engine::track::{Outcome, Snapshot, Tracker};

/// Lines tried for one direction.
pub const ATTEMPTS: u32 = 4;
/// The first checkpoint is where the coordinates have moved apart by this power of e.
const FIRST_SPREAD: f64 = 24.0;
/// Time grows between checkpoints by a factor in this range: more while tracking is cheap.
const GROWTH: (f64, f64) = (1.2, 3.0);
/// Lost bits grow about as the time does, and by this many between checkpoints.
const STRETCH_BITS: f64 = 60.0;
/// A turn is looked for when the way straight on is heading for more lost bits than this.
const TURNING_BITS: f64 = 130.0;
/// The share of its precision that a path can lose and still be tracked.
const TRACKABLE: f64 = 0.8;
/// A run that has no evidence yet is taken to need at least this share of its time again.
const BLIND_WAIT: f64 = 0.6;
/// Checkpoints spent on an edge's ends once the face is known.
const EDGE_WAITS: u32 = 2;

pub struct Query<'c> {
    pub course: &'c Course,
    pub trails: Vec<Trail>,
    pub sightings: Vec<Sighting>,
    pub reading: Reading,
    pub time: f64,
    next_time: f64,
    pub checkpoints: u32,
    pub doubt: Option<&'static str>,
    pub face: Option<Result<Face, Reason>>,
    pub turn: Option<Turn>,
    pub edge: Option<Edge>,
    edge_waits: u32,
    patience: f64,
}

#[derive(PartialEq)]
enum Reached {
    NotYet,
    AllThereIs,
}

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
                trails
                    .iter_mut()
                    .enumerate()
                    .for_each(|(index, trail)| trail.path.label = index);
                let next_time = self
                    .options
                    .step_resolution
                    .map_or(FIRST_SPREAD / course.spread(), f64::ln);
                Query {
                    course,
                    trails,
                    sightings: Vec::new(),
                    reading: Reading::default(),
                    time: 0.0,
                    next_time,
                    checkpoints: 0,
                    doubt: None,
                    face: None,
                    turn: None,
                    edge: None,
                    edge_waits: 0,
                    patience: patience.map_or(f64::INFINITY, |bits| bits[number]),
                }
            })
            .collect();

        // A retired path's share is off by about its distance from its goal; all must stay unseen.
        let margin = (4.0 * self.hypersurface.degree() as f64).ln();
        let least_depth = self
            .options
            .epsilon
            .map_or(0.0, |epsilon| radius.ln().abs() - epsilon.ln() + 1.0);
        let is_deep = |goal: Fate, depth: f64, rate: C64, lost_bits: f64| {
            depth >= least_depth.max(horizon.depth(lost_bits) + margin)
                && is_approaching(goal, rate)
        };
        let stop = |chart: usize, seen: &Snapshot<'_>| {
            let (offset, rate) = (
                seen.point[seen.point.len() - 1],
                seen.rates[seen.rates.len() - 1],
            );
            self.record(
                seen.label,
                seen.time,
                homotopy.line.targets[chart] + clamped(offset),
            );
            // With a bit to spare, for the mantissa and for the second look at the checkpoint.
            let (goal, depth) = approach(&homotopy.line, *radius, chart, offset.1 * LN_2);
            is_deep(goal, depth - 1.0, rate, seen.lost_bits)
        };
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
            homotopy.advance(tracker, active, &stop)?;
            for (query, departure) in queries
                .iter_mut()
                .filter(|query| query.face.is_none())
                .zip(departures)
            {
                let suspects = self.look(query, is_deep);
                self.repeat(query, &departure, &suspects, tracker)?;
                self.judge(query, horizon);
            }
        }
        Ok(queries
            .into_iter()
            .map(|query| self.report(query))
            .collect())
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
    fn look(
        &self,
        query: &mut Query<'_>,
        is_deep: impl Fn(Fate, f64, C64, f64) -> bool,
    ) -> Vec<usize> {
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
                        if trail.path.outcome == Outcome::Stopped
                            || is_deep(
                                sighting.goal,
                                sighting.depth,
                                sighting.rate,
                                sighting.lost_bits,
                            )
                        {
                            sighting.retire_at_goal();
                        }
                        sighting
                    }),
            );
        }
        let is_thorough = !self.hypersurface.lineality.tells_goals_apart;
        jumps::suspects(&query.sightings, &earlier, homotopy.line.base, is_thorough)
    }

    fn judge(&self, query: &mut Query<'_>, horizon: Horizon) {
        let (options, hypersurface) = (self.options, self.hypersurface);
        let earlier_time = std::mem::replace(&mut query.time, query.next_time);
        query.checkpoints += 1;
        if let Some(failure) = query.trails.iter().find_map(|trail| trail.path.failure()) {
            query.face = Some(Err(failure.into()));
            return;
        }
        let reader = Reader {
            line: &hypersurface.homotopy.line,
            course: query.course,
            horizon,
            epsilon: options.epsilon,
            hyperplanes: &hypersurface.document.hyperplanes,
            time: query.time,
            reads_edges: options.reads_edges,
        };
        let earlier = std::mem::replace(&mut query.reading, reader.read(&query.sightings));
        let is_exhausted = query
            .sightings
            .iter()
            .all(|sighting| sighting.retired.is_some());
        if query.read_edge(&reader, !is_exhausted) == Reached::NotYet {
            return;
        }
        let reading = &query.reading;
        if reading.is_conclusive && query.checkpoints >= options.min_tracks.unwrap_or(0) {
            let face = Face {
                beta: reading.beta.iter().map(|&count| count as u32).collect(),
                level: reading.level,
            };
            query.face = Some(if hypersurface.lineality.holds_at(&reading.gradient) {
                Ok(face)
            } else {
                Err(Reason::Inconsistent)
            });
        } else if query.checkpoints >= options.most_tracks() {
            query.face = Some(Err(Reason::MaxTracks));
        } else if !reading.is_conclusive
            && (is_exhausted || reader.has_retired_too_soon(&query.sightings))
        {
            query.face = Some(Err(Reason::Inconsistent));
        } else if query.time > query.course.farthest_time(hypersurface.degree()) {
            query.face = Some(Err(Reason::PrecisionLimit));
        } else if let Some(turn) = query.find_turn(&reader, self.may_be_bold()) {
            (query.face, query.turn) = (Some(Err(Reason::PrecisionLimit)), Some(turn));
        } else if options
            .precision_cap
            .is_some_and(|cap| query.is_doomed(&earlier, earlier_time, cap))
        {
            query.face = Some(Err(Reason::PrecisionLimit));
        } else {
            reader.retire_resting(&mut query.sightings);
            query.next_time = options.step_resolution.map_or_else(
                || query.adaptive_time(&earlier, earlier_time),
                |factor| query.time + factor.ln(),
            );
        }
    }
}

impl Query<'_> {
    fn resume(&mut self) -> impl Iterator<Item = &mut Trail> {
        let (sightings, end) = (&self.sightings, self.next_time);
        self.trails
            .iter_mut()
            .enumerate()
            .filter(|(index, _)| {
                sightings
                    .get(*index)
                    .is_none_or(|sighting| sighting.retired.is_none())
            })
            .map(move |(_, trail)| {
                trail.path.resume(end);
                trail
            })
    }

    /// Sets the edge, or else the time at which it should be established.
    fn read_edge(&mut self, reader: &Reader<'_>, may_wait: bool) -> Reached {
        let reading = &self.reading;
        let is_face = reading.is_conclusive && reading.level.is_some();
        let weight = reader.edge_weight(reading.lost_bits).filter(|_| is_face);
        match weight.and_then(|weight| Glimpse::find(reader.line, &self.sightings, reading, weight))
        {
            Some(seen) if seen.evidence >= seen.required => self.edge = Some(seen.edge),
            Some(seen) if may_wait && self.edge_waits < EDGE_WAITS => {
                // The terms below a face fall behind by at least a factor t.
                let slope = (seen.evidence / self.time).max(1.0);
                self.next_time = self.time + (seen.required + 0.5 - seen.evidence) / slope;
                self.edge_waits += 1;
                return Reached::NotYet;
            }
            _ => {}
        }
        Reached::AllThereIs
    }

    fn find_turn(&self, reader: &Reader<'_>, may_be_bold: bool) -> Option<Turn> {
        let Reading {
            evidence,
            required,
            lost_bits,
            ..
        } = self.reading;
        let is_far =
            lost_bits * required > TURNING_BITS * evidence.max(1.0) && evidence < 0.6 * required;
        let is_costly = reader.horizon.is_costly(lost_bits) && lost_bits >= self.patience;
        let required = reader.horizon.weight(lost_bits) + flat::MARGIN;
        let flat = (is_far && is_costly && self.doubt.is_none()).then(|| {
            Flat::find(
                reader.line,
                &self.sightings,
                &self.reading.gradient,
                required,
                self.reading.gradient.len(),
            )
        })??;
        Turn::new(flat, self.course, self.time, lost_bits, may_be_bold)
    }

    /// Whether the lost bits will pass the cap before the evidence suffices, if both go on as they
    /// did. The last stretch before the cap costs more than all before it.
    fn is_doomed(&self, earlier: &Reading, earlier_time: f64, cap: u32) -> bool {
        let Reading {
            evidence,
            required,
            lost_bits,
            ..
        } = self.reading;
        let stretch = self.time - earlier_time;
        let slope = (evidence - earlier.evidence) / stretch;
        // Evidence that has hardly begun to grow says little of its pace.
        let wait = if earlier.evidence > 1.0 && slope > 0.0 {
            (required - evidence) / slope
        } else {
            self.time * BLIND_WAIT * (1.0 - evidence / required)
        };
        let final_bits = lost_bits + wait * (lost_bits - earlier.lost_bits) / stretch;
        lost_bits > f64::from(cap) * TRACKABLE / 2.0 && final_bits > f64::from(cap) * TRACKABLE
    }

    /// Overshooting costs precision, so this aims at where the evidence will just suffice.
    fn adaptive_time(&self, earlier: &Reading, earlier_time: f64) -> f64 {
        let Reading {
            evidence,
            required,
            is_conclusive,
            ..
        } = self.reading;
        if is_conclusive {
            return self.time + 1.0 / self.course.spread();
        }
        let active = self
            .sightings
            .iter()
            .filter(|sighting| sighting.retired.is_none());
        let lost_bits = active
            .map(|sighting| sighting.lost_bits)
            .fold(1.0, f64::max);
        let longest = self.time * (1.0 + STRETCH_BITS / lost_bits).clamp(GROWTH.0, GROWTH.1);
        let slope = (evidence - earlier.evidence) / (self.time - earlier_time);
        if lost_bits > 12.0 && earlier.evidence > 0.0 && evidence < required && slope > 0.0 {
            longest.min(1.03 * self.time + (required - evidence) / slope)
        } else {
            longest
        }
    }
}
