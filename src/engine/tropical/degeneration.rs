//! Following the points of `t^-ω X` on one slice as t grows, for many directions at once.
//!
//! Their limits are the points of the initial variety on the slice. So ω is in the tropical variety
//! exactly when some path stays in the torus.

use std::f64::consts::{LN_2, LN_10, TAU};
use std::sync::{Arc, Mutex, PoisonError};

use super::fate::{Judge, Verdict};
use super::membership::{InitialPoint, Membership};
use super::variety::Variety;
use crate::engine::arith::C64;
use crate::engine::arith::big::Big;
use crate::engine::arith::random::Random;
use crate::engine::control::{Cancelled, Control};
use crate::engine::oracle::{
    Course, Fate, Horizon, PathSummary, QueryOptions, Reason, Summary, clamped,
};
use crate::engine::track::{Failure, Outcome, Path, Snapshot, Tracker};

/// Without `step_resolution`, the first checkpoint is where the coordinates have moved apart by
/// this power of e, and each later one is `GROWTH` times as far.
const FIRST_SPREAD: f64 = 24.0;
const GROWTH: f64 = 8.0;
/// The radius drawn round a coordinate's zero when the query names none.
const DRAWN_EPSILON: f64 = 0.1;

/// The witness points on the slices, scaled by `exp(origin)`.
#[derive(Debug)]
pub struct Start {
    origin: Vec<C64>,
    /// Each with the number of its section.
    points: Vec<(usize, Vec<Big>)>,
    /// The largest absolute logarithm of a coordinate.
    depth: f64,
}

impl Start {
    pub fn new(origin: Vec<C64>, points: Vec<(usize, Vec<Big>)>) -> Self {
        let coordinates = points
            .iter()
            .flat_map(|(_, point)| &point[point.len() - origin.len()..]);
        let depth = coordinates
            .map(|value| value.ln().abs())
            .fold(0.0, f64::max);
        Self {
            origin,
            points,
            depth,
        }
    }

    pub fn images(&self) -> impl Iterator<Item = &[Big]> {
        self.points
            .iter()
            .map(|(_, point)| &point[point.len() - self.origin.len()..])
    }
}

/// The time and the coordinates after each step of one path.
pub type Record = Vec<(f64, Vec<C64>)>;

/// One attempt at some directions.
pub struct Attempt<'a> {
    pub variety: &'a Variety,
    pub options: &'a QueryOptions,
    pub control: &'a Control,
    pub number: u32,
    /// For the paths of a single direction.
    pub recorder: Option<&'a Mutex<Vec<Record>>>,
}

struct Query<'c> {
    course: &'c Course,
    paths: Vec<Path>,
    time: f64,
    checkpoints: u32,
    /// Why it was given up.
    reason: Option<Reason>,
}

impl Query<'_> {
    fn is_open(&self) -> bool {
        self.reason.is_none()
            && self
                .paths
                .iter()
                .any(|path| path.outcome == Outcome::Arrived)
    }
}

impl Variety {
    /// Where each coordinate's zero is drawn. Neighbours are about three apart.
    pub(super) fn targets(&self) -> Vec<C64> {
        let n = self.coordinates().len();
        (0..n)
            .map(|k| C64::from_polar((n as f64 / 2.0).max(2.0), TAU * k as f64 / n as f64))
            .collect()
    }

    pub(super) fn epsilon(options: &QueryOptions) -> f64 {
        options.epsilon.unwrap_or(DRAWN_EPSILON)
    }

    fn launch(&self, start: &Start, rates: &[C64], end: f64) -> Vec<Path> {
        let drives: Vec<_> = self
            .sections
            .iter()
            .map(|section| section.torus_drives(&start.origin, rates.iter().copied()))
            .collect();
        start
            .points
            .iter()
            .map(|(section, point)| {
                self.sections[*section].path(point.clone(), drives[*section].clone(), end)
            })
            .collect()
    }

    /// `paths` are those of whole launches, one after another.
    fn advance(
        &self,
        tracker: Tracker<'_>,
        paths: &mut [&mut Path],
        stop: &(dyn Fn(&Snapshot<'_>) -> bool + Sync),
    ) -> Result<(), Cancelled> {
        for (number, section) in self.sections.iter().enumerate() {
            let own = paths
                .iter_mut()
                .zip(self.registered.points.iter().cycle())
                .filter(|(_, (own, _))| *own == number);
            tracker.observe(&section.tape, own.map(|(path, _)| &mut **path), stop)?;
        }
        Ok(())
    }

    /// Attempt zero has the registered slices.
    fn start(
        &self,
        attempt: u32,
        control: &Control,
    ) -> Result<Result<Arc<Start>, Failure>, Cancelled> {
        if attempt == 0 {
            return Ok(Ok(self.registered.clone()));
        }
        let fresh = || self.fresh.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(start) = fresh().get(&attempt) {
            return Ok(start.clone());
        }
        let mut random = Random::new(self.document.seed, 10_000 + u64::from(attempt));
        let origin: Vec<C64> = self
            .coordinates()
            .iter()
            .map(|_| C64::new(0.3 * random.signed(), 3.0 * random.signed()))
            .collect();
        let mut paths = self.launch(&self.registered, &origin, 1.0);
        let tracker = Tracker {
            settings: &self.document.tracker.plain().cautious(),
            control,
        };
        self.advance(tracker, &mut paths.iter_mut().collect::<Vec<_>>(), &|_| {
            false
        })?;
        let start = match paths.iter().find_map(Path::failure) {
            Some(failure) => Err(failure),
            None => {
                let points = self
                    .registered
                    .points
                    .iter()
                    .zip(paths)
                    .map(|((section, _), path)| (*section, path.point));
                Ok(Arc::new(Start::new(origin, points.collect())))
            }
        };
        fresh().insert(attempt, start.clone());
        Ok(start)
    }
}

impl Attempt<'_> {
    pub fn run(&self, courses: &[&Course]) -> Result<Vec<Membership>, Cancelled> {
        let (variety, options) = (self.variety, self.options);
        let start = match variety.start(self.number, self.control)? {
            Ok(start) => start,
            Err(failure) => {
                let summary = Summary {
                    attempt: self.number,
                    ..Summary::default()
                };
                return Ok(vec![
                    Membership::unknown(failure.into(), summary);
                    courses.len()
                ]);
            }
        };
        // The second slice confirms a "no" as a matter of course, so only later ones are a retry.
        let settings = options.tracker(
            &variety.document.tracker,
            self.number > 1 || self.recorder.is_some(),
        );
        let tracker = Tracker {
            settings: &settings,
            control: self.control,
        };
        let (judge, count) = (self.judge(&start), start.points.len());
        let mut queries: Vec<Query<'_>> = courses
            .iter()
            .enumerate()
            .map(|(number, &course)| {
                let mut paths = variety.launch(
                    &start,
                    &course.rates.iter().map(C64::from).collect::<Vec<_>>(),
                    0.0,
                );
                for (index, path) in paths.iter_mut().enumerate() {
                    (path.label, path.outcome) = (number * count + index, Outcome::Arrived);
                }
                Query {
                    course,
                    paths,
                    time: 0.0,
                    checkpoints: 0,
                    reason: None,
                }
            })
            .collect();
        let verdicts: Vec<Mutex<Option<Verdict>>> = (0..courses.len() * count)
            .map(|_| Mutex::default())
            .collect();
        let mut checkpoint = 0;
        while queries.iter().any(Query::is_open) {
            checkpoint += 1;
            let stop = |seen: &Snapshot<'_>| {
                self.record(seen);
                let is_exact = courses[seen.label / count].constant.is_some();
                let verdict = judge
                    .verdict(seen, is_exact)
                    .filter(|_| checkpoint >= options.min_tracks.unwrap_or(0));
                *verdicts[seen.label]
                    .lock()
                    .unwrap_or_else(PoisonError::into_inner) = verdict;
                verdict.is_some()
            };
            let mut paths = Vec::new();
            for query in queries.iter_mut().filter(|query| query.is_open()) {
                self.resume(query);
                paths.extend(&mut query.paths);
            }
            variety.advance(tracker, &mut paths, &stop)?;
            for query in queries.iter_mut().filter(|query| query.is_open()) {
                if checkpoint >= options.most_tracks() {
                    query.reason = Some(Reason::MaxTracks);
                } else if query.time > query.course.farthest_time(count) {
                    query.reason = Some(Reason::PrecisionLimit);
                }
            }
        }
        let verdicts: Vec<Option<Verdict>> = verdicts
            .into_iter()
            .map(|verdict| verdict.into_inner().unwrap_or_else(PoisonError::into_inner))
            .collect();
        Ok(queries
            .iter()
            .zip(verdicts.chunks(count))
            .map(|(query, verdicts)| self.report(query, verdicts, &start))
            .collect())
    }

    fn judge(&self, start: &Start) -> Judge {
        let degree = start.points.len();
        Judge {
            horizon: Horizon::new(self.variety.document.scale, degree, 0.0, self.options),
            // Where the slice puts the points at the start, it may put a resting one too.
            margin: (4.0 * degree as f64).ln() + degree.min(16) as f64 * LN_2 + start.depth,
            least_depth: self.options.epsilon.map_or(0.0, |epsilon| -epsilon.ln()),
            degree: self.variety.largest_degree() as f64,
            coordinates: start.origin.len(),
        }
    }

    fn resume(&self, query: &mut Query<'_>) {
        query.checkpoints += 1;
        query.time = match self.options.step_resolution {
            Some(factor) => query.time + factor.ln(),
            None if query.checkpoints <= self.options.min_tracks.unwrap_or(1) => {
                query.time + FIRST_SPREAD / query.course.spread() / f64::from(query.checkpoints)
            }
            None => GROWTH * query.time,
        };
        for path in query
            .paths
            .iter_mut()
            .filter(|path| path.outcome == Outcome::Arrived)
        {
            path.resume(query.time);
        }
    }

    fn record(&self, seen: &Snapshot<'_>) {
        if let Some(recorder) = self.recorder {
            let record = &mut recorder.lock().unwrap_or_else(PoisonError::into_inner)[seen.label];
            let coordinates = &seen.point[seen.point.len() - self.variety.coordinates().len()..];
            if record.last().is_none_or(|last| last.0 < seen.time) {
                record.push((
                    seen.time,
                    coordinates.iter().copied().map(clamped).collect(),
                ));
            }
        }
    }

    fn report(&self, query: &Query<'_>, verdicts: &[Option<Verdict>], start: &Start) -> Membership {
        let (n, targets) = (start.origin.len(), self.variety.targets());
        let mut summary = Summary {
            tracked_direction: query
                .course
                .direction
                .iter()
                .map(ToString::to_string)
                .collect(),
            attempt: self.number,
            checkpoints: query.checkpoints,
            log_t: query.paths.iter().map(|path| path.time).fold(0.0, f64::max),
            epsilon: Variety::epsilon(self.options),
            ..Summary::default()
        };
        let (mut settled, mut shown) = (Vec::new(), Vec::new());
        for (index, (path, verdict)) in query.paths.iter().zip(verdicts).enumerate() {
            let verdict = verdict.filter(|_| path.outcome == Outcome::Stopped);
            let coordinate = verdict.map_or(index % n, |verdict| verdict.coordinate);
            let place = path.point.len() - n + coordinate;
            let open_fate = if path.failure().is_some() {
                Fate::Failed
            } else {
                Fate::Unsettled
            };
            summary.add_path(path.work);
            summary.paths.push(PathSummary {
                fate: verdict.map_or(open_fate, |verdict| verdict.fate),
                end: targets[coordinate] + clamped(path.point[place].split()),
                log10_offset: Some(path.point[place].ln() / LN_10),
                rate: path.rates.get(place).map_or(0.0, |rate| rate.re),
                log_t: path.time,
                steps: path.work.steps,
                precision_bits: path.work.most_bits,
            });
            settled.extend(verdict.map(|verdict| (verdict, path)));
            shown.push(coordinate);
        }
        let resting: Vec<_> = settled
            .iter()
            .filter(|(verdict, _)| verdict.fate == Fate::Elsewhere)
            .collect();
        let best = resting
            .iter()
            .copied()
            .min_by(|a, b| a.0.error.total_cmp(&b.0.error));
        let weakest = || {
            settled
                .iter()
                .min_by(|a, b| a.0.evidence.total_cmp(&b.0.evidence))
        };
        if let Some((verdict, _)) = best.or_else(weakest) {
            summary.evidence.digits = verdict.evidence / LN_10;
            summary.evidence.digits_required = verdict.required / LN_10;
        }
        let is_whole = settled.len() == query.paths.len();
        summary.evidence.fates_agree = is_whole;
        let failure = query.paths.iter().find_map(Path::failure);
        let member = (best.is_some() || is_whole).then_some(best.is_some());
        Membership {
            member,
            reason: failure
                .map(Reason::from)
                .or(query.reason)
                .filter(|_| member.is_none()),
            paths_in_torus: resting.len(),
            initial_point: best.map(|(verdict, path)| {
                let coordinates = path.point[path.point.len() - n..].iter().zip(&start.origin);
                InitialPoint {
                    coordinates: coordinates
                        .map(|(value, origin)| clamped(value.split()) * origin.exp())
                        .collect(),
                    error: verdict.error,
                }
            }),
            shown_coordinates: shown,
            summary,
        }
    }
}
