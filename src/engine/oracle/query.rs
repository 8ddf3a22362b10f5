//! One direction's run: at each checkpoint, whether it has its answer and how far to go on.

use super::depths::Depths;
use super::edge::{Edge, Glimpse};
use super::finding::Face;
use super::flat::{self, Flat};
use super::homotopy::Trail;
use super::horizon::Horizon;
use super::hypersurface::Hypersurface;
use super::lineality::Equation;
use super::options::QueryOptions;
use super::reading::{Reader, Reading, Sighting};
use super::report::Reason;
use super::shorten::Course;
use super::sounding;
use super::turn::{Turn, may_be_bold};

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

impl<'c> Query<'c> {
    pub fn new(
        course: &'c Course,
        trails: Vec<Trail>,
        options: &QueryOptions,
        patience: f64,
    ) -> Self {
        Self {
            course,
            trails,
            sightings: Vec::new(),
            reading: Reading::default(),
            time: 0.0,
            next_time: options
                .step_resolution
                .map_or(FIRST_SPREAD / course.spread(), f64::ln),
            checkpoints: 0,
            doubt: None,
            face: None,
            turn: None,
            edge: None,
            edge_waits: 0,
            patience,
        }
    }

    /// Reads a checkpoint, and sets either the face or the next checkpoint.
    pub fn judge(
        &mut self,
        hypersurface: &Hypersurface,
        options: &QueryOptions,
        depths: &mut Depths<'_>,
        horizon: Horizon,
    ) {
        let earlier_time = std::mem::replace(&mut self.time, self.next_time);
        self.checkpoints += 1;
        if let Some(failure) = self.trails.iter().find_map(|trail| trail.path.failure()) {
            self.face = Some(Err(failure.into()));
            return;
        }
        let reader = Reader {
            line: &hypersurface.homotopy.line,
            course: self.course,
            horizon,
            epsilon: options.epsilon,
            hyperplanes: &hypersurface.document.hyperplanes,
            time: self.time,
            reads_edges: options.reads_edges,
        };
        let earlier = std::mem::replace(&mut self.reading, reader.read(&self.sightings));
        depths.note(
            self.time,
            &self.sightings,
            &self.reading,
            reader.hyperplanes,
        );
        if self.read_edge(&reader) == Reached::NotYet {
            return;
        }
        let sounded_at = self.sound(&reader, &hypersurface.lineality.equations, depths);
        let has_reopened = depths.reopen(&mut self.sightings);
        let is_done = self.reading.is_conclusive
            && sounded_at.is_none()
            && !has_reopened
            && self.checkpoints >= options.min_tracks.unwrap_or(0);
        if is_done {
            self.face = Some(self.read_face(hypersurface));
            return;
        }
        let is_doomed = options
            .precision_cap
            .is_some_and(|cap| self.is_doomed(&earlier, earlier_time, cap));
        let is_too_far = self.time > self.course.farthest_time(hypersurface.degree());
        let reason = if self.checkpoints >= options.most_tracks() {
            Some(Reason::MaxTracks)
        } else if has_reopened {
            // Paths taken up again have first to catch up with the others.
            let is_hopeless = is_too_far || is_doomed && !self.reading.is_conclusive;
            is_hopeless.then_some(Reason::PrecisionLimit)
        } else if !self.reading.is_conclusive && self.is_stuck(&reader) {
            Some(Reason::Inconsistent)
        } else if is_too_far {
            Some(Reason::PrecisionLimit)
        } else {
            self.turn = self.find_turn(&reader, may_be_bold(options));
            (self.turn.is_some() || is_doomed).then_some(Reason::PrecisionLimit)
        };
        if let Some(reason) = reason {
            self.face = Some(Err(reason));
            return;
        }
        let mut awaited = None;
        if !has_reopened {
            reader.retire_resting(&mut self.sightings);
            awaited = sounded_at;
        }
        self.next_time = match options.step_resolution {
            Some(factor) => self.time + factor.ln(),
            None => awaited.unwrap_or_else(|| self.adaptive_time(&earlier, earlier_time)),
        };
    }

    /// For a conclusive reading.
    fn read_face(&self, hypersurface: &Hypersurface) -> Result<Face, Reason> {
        let reading = &self.reading;
        let face = Face {
            beta: reading.beta.iter().map(|&count| count as u32).collect(),
            level: reading.level,
        };
        let fits = hypersurface.lineality.holds_at(&reading.gradient);
        fits.then_some(face).ok_or(Reason::Inconsistent)
    }

    pub fn resume(&mut self) -> impl Iterator<Item = &mut Trail> {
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

    fn is_exhausted(&self) -> bool {
        self.sightings.iter().all(|path| path.retired.is_some())
    }

    /// Whether tracking on cannot mend a reading that is not conclusive.
    fn is_stuck(&self, reader: &Reader<'_>) -> bool {
        self.is_exhausted() || !reader.resting_beyond_retired(&self.sightings).is_empty()
    }

    /// Sets the edge, or else the time at which it should be established.
    fn read_edge(&mut self, reader: &Reader<'_>) -> Reached {
        self.edge = None;
        let reading = &self.reading;
        let is_face = reading.is_conclusive && reading.level.is_some();
        let weight = reader.edge_weight(reading.lost_bits).filter(|_| is_face);
        match weight.and_then(|weight| Glimpse::find(reader, &self.sightings, reading, weight)) {
            Some(seen) if seen.evidence >= seen.required => self.edge = Some(seen.edge),
            Some(seen) if !self.is_exhausted() && self.edge_waits < EDGE_WAITS => {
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

    /// For a face, the time to go on to, unless every goal is sounded deep enough. The ends of an
    /// edge vouch for its counts.
    fn sound(
        &self,
        reader: &Reader<'_>,
        equations: &[Equation],
        depths: &mut Depths<'_>,
    ) -> Option<f64> {
        let is_face = self.reading.is_conclusive && self.reading.level.is_some();
        if self.edge.is_some() || !is_face && !self.is_stuck(reader) {
            return None;
        }
        for path in reader.resting_beyond_retired(&self.sightings) {
            depths.deepen(path.goal, path.depth);
        }
        let mut progress = 1.0_f64;
        for sounding in sounding::take(reader, equations, &self.sightings, &self.reading) {
            depths.deepen(sounding.goal, sounding.extra);
            progress = progress.min(sounding.progress);
        }
        (is_face && progress < 1.0).then(|| 1.03 * self.time / progress.max(1.0 / GROWTH.1))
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
        let rivals = flat.rivals(reader, &self.sightings)?;
        Turn::new(
            (flat, &rivals),
            self.course,
            self.time,
            lost_bits,
            may_be_bold,
        )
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
