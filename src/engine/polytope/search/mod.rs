//! The search for a whole polytope, as a state machine between the caller and an oracle.
//!
//! A vertex is *closed* when every ray of its normal cone among the known vertices is confirmed:
//! the oracle's support there is the vertex's own value. These cones cover all directions, so once
//! one vertex of each orbit is closed, the known vertices are all there are. A ray that is not
//! confirmed leads to a new vertex.

mod agenda;
mod corner;
mod crowd;
mod ledger;
mod plan;
mod probe;
mod report;

use dashu_int::IBig;

use self::agenda::{Agenda, LeadState};
use self::ledger::Ledger;
use self::plan::{Pace, Step};
use self::probe::Prober;
pub use self::report::{Found, Provenance};
use super::answer::{Answer, Setting};
use super::error::PolytopeError;
use super::group::Group;
use super::space::Equation;
use super::vector::Vector;
use crate::engine::control::Control;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    /// The support, and the vertex if the exposed face happens to be one.
    Support,
    /// Also one vertex of the exposed face, whatever its dimension.
    Vertex,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Question {
    pub direction: Vec<IBig>,
    pub need: Need,
    /// Given when an earlier answer had the support but no vertex. Any vertex with this value will
    /// do, and is a new one.
    pub support: Option<IBig>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Call [`Search::next`], even if it gave nothing last time.
    Working,
    /// Nothing can be done until an outstanding question is answered.
    Waiting,
    Complete,
    /// All that is left hangs on undecided answers, or on normal cones with over 100,000 rays.
    Stalled,
    /// The answers are inconsistent, or the polytope is too large. Every call gives that error.
    Failed,
}

/// Counts for a progress report; all are at hand without any work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    pub vertices: usize,
    pub vertex_orbits: usize,
    pub closed_orbits: usize,
    pub postponed_orbits: usize,
    pub asked: u64,
    pub outstanding: usize,
}

/// The same calls in the same order give the same questions. The result, once complete, does not
/// depend on the order, apart from its tags.
pub struct Search<T> {
    ledger: Ledger<T>,
    agenda: Agenda,
    prober: Prober,
    pace: Pace,
    /// The facts before this one were compared with the finished polytope.
    audited: usize,
    /// Something was learnt since the blocked corners were last tried.
    has_news: bool,
    asked: u64,
    failure: Option<PolytopeError>,
}

impl<T: Clone> Search<T> {
    /// `equations` must span all linear equations of the polytope over the rationals. Each symmetry
    /// is a permutation of the coordinates; only the caller can verify that it is a true one.
    pub fn new(
        coordinates: usize,
        degree: u64,
        equations: &[Equation],
        symmetries: &[Vec<usize>],
    ) -> Result<Self, PolytopeError> {
        let setting = Setting::new(coordinates, degree, equations)?;
        let group = Group::generate(&setting.space, symmetries)?;
        Ok(Self {
            ledger: Ledger::new(setting, group),
            agenda: Agenda::default(),
            prober: Prober::new(),
            pace: Pace::default(),
            audited: 0,
            has_news: false,
            asked: 0,
            failure: None,
        })
    }

    /// Takes the answer for any direction, asked or not, in any order. Every question handed out
    /// must come back here, if only as `Undecided`. That postpones it; an undecided answer that was
    /// not asked for, such as a replayed one, is ignored.
    pub fn record(
        &mut self,
        direction: &[IBig],
        answer: &Answer,
        tag: T,
    ) -> Result<(), PolytopeError> {
        self.check_sound()?;
        let direction = self.ledger.setting.direction(direction)?;
        let outcome = self.absorb(&direction, answer, tag.clone());
        if matches!(outcome, Err(PolytopeError::Inconsistent(_))) && self.ledger.suspects.is_empty()
        {
            self.ledger.suspects.push(tag);
        }
        self.note_failure(outcome)
    }

    /// Up to `max` questions, none of them outstanding or symmetric to one that is. A call stops
    /// after some tens of milliseconds of work, or one normal cone if that takes longer, so it may
    /// give fewer or none: see [`Self::status`]. A cancelled call loses nothing.
    pub fn next(&mut self, max: usize, control: &Control) -> Result<Vec<Question>, PolytopeError> {
        self.check_sound()?;
        let mut questions = Vec::new();
        match self.plan(max, &mut questions, control) {
            Err(PolytopeError::Cancelled(_)) if !questions.is_empty() => {}
            outcome => self.note_failure(outcome)?,
        }
        self.asked += questions.len() as u64;
        Ok(questions)
    }

    pub fn status(&self) -> Status {
        if self.failure.is_some() {
            Status::Failed
        } else if self.is_all_closed() {
            if self.audited == self.ledger.facts.len() {
                Status::Complete
            } else {
                Status::Working
            }
        } else if !matches!(self.step(), Step::Rest) {
            Status::Working
        } else if self.agenda.outstanding > 0 {
            Status::Waiting
        } else {
            Status::Stalled
        }
    }

    pub fn progress(&self) -> Progress {
        Progress {
            vertices: self.ledger.cloud.points.len(),
            vertex_orbits: self.ledger.orbits.len(),
            closed_orbits: self.agenda.closed,
            postponed_orbits: self.agenda.blocked(),
            asked: self.asked,
            outstanding: self.agenda.outstanding,
        }
    }

    /// Lets postponed questions be asked again, for instance of an oracle with wider limits.
    pub fn retry_postponed(&mut self) {
        self.agenda.forget_postponed();
        self.pace.first_tries = 0;
    }

    /// Takes back a question for a vertex, if another answer has shown one on its face since.
    pub fn withdraw_if_attained(&mut self, direction: &[IBig]) -> bool {
        let ray = self.ledger.setting.space.ray(&Vector::from_big(direction));
        let key = self.ledger.key(&ray);
        let is_attained = self.ledger.fact(&key).is_some_and(|fact| fact.attained);
        if is_attained {
            self.agenda.settle(&key, true);
        }
        is_attained
    }

    /// Whether the direction's support is known: by an answer, a symmetry or a closed vertex.
    pub fn knows(&self, direction: &[IBig]) -> bool {
        let ledger = &self.ledger;
        let ray = ledger.setting.space.ray(&Vector::from_big(direction));
        let is_closed = |&vertex: &usize| self.agenda.is_closed(ledger.origins[vertex].orbit);
        ray.is_zero()
            || ledger.fact(&ledger.key(&ray)).is_some()
            || ledger
                .cloud
                .top(&ray)
                .is_some_and(|top| top.points.iter().any(is_closed))
    }

    /// Whether no known vertex reaches this support, in a direction that was not asked yet.
    pub fn falls_short(&self, direction: &[IBig], support: &IBig) -> bool {
        let (ledger, direction) = (&self.ledger, Vector::from_big(direction));
        let key = ledger.key(&ledger.setting.space.ray(&direction));
        let top = ledger.cloud.top(&direction);
        ledger.fact(&key).is_none() && top.is_none_or(|top| top.value < *support)
    }

    pub fn has_vertex(&self, point: &[i64]) -> bool {
        self.ledger.cloud.find(point).is_some()
    }

    /// After an `Inconsistent` error, the answers involved, as far as they can be singled out.
    pub fn suspects(&self) -> &[T] {
        &self.ledger.suspects
    }

    /// All that is known, at any stage. Pass a fresh control to report on a cancelled search.
    pub fn result(&self, control: &Control) -> Result<Found<T>, PolytopeError> {
        if let Some(error @ PolytopeError::Inconsistent(_)) = &self.failure {
            return Err(error.clone());
        }
        report::report(&self.ledger, self.status() == Status::Complete, control)
    }

    fn is_all_closed(&self) -> bool {
        self.agenda.closed > 0 && self.agenda.closed == self.ledger.orbits.len()
    }

    fn check_sound(&self) -> Result<(), PolytopeError> {
        self.failure.clone().map_or(Ok(()), Err)
    }

    fn note_failure(&mut self, outcome: Result<(), PolytopeError>) -> Result<(), PolytopeError> {
        if let Err(error @ (PolytopeError::Inconsistent(_) | PolytopeError::TooLarge { .. })) =
            &outcome
        {
            self.failure = Some(error.clone());
        }
        outcome
    }

    fn absorb(&mut self, direction: &Vector, answer: &Answer, tag: T) -> Result<(), PolytopeError> {
        let reading = self.ledger.setting.read(direction, answer)?;
        let key = self.ledger.key(&self.ledger.setting.space.ray(direction));
        let (decided, orbits) = (reading.is_some(), self.ledger.orbits.len());
        if let Some(reading) = reading {
            self.ledger.learn(reading, tag)?;
            self.has_news = true;
            // The answer may have told more about a direction that was audited already.
            if let Some(fact) = self
                .ledger
                .fact_index(&key)
                .filter(|&fact| fact < self.audited)
            {
                self.ledger.audit(fact)?;
            }
        }
        let found_orbit = self.ledger.orbits.len() > orbits;
        if found_orbit {
            self.agenda.add_corner();
        }

        let asked = self
            .agenda
            .lead(&key)
            .filter(|lead| lead.state == LeadState::Asked);
        let (need, is_probe) = (
            asked.map(|lead| lead.need),
            asked.is_some_and(|lead| lead.is_probe),
        );
        let lacks_vertex = match self.ledger.fact(&key) {
            Some(fact) => !fact.attained,
            None => self.ledger.orbits.is_empty(),
        };
        if is_probe {
            self.prober.outstanding -= 1;
            self.prober.report(found_orbit, &self.ledger);
        }
        let wanted_vertex = self
            .agenda
            .lead(&key)
            .is_some_and(|lead| lead.need == Need::Vertex);
        if !decided || (lacks_vertex && wanted_vertex) {
            if need.is_some() {
                self.agenda.postpone(&key);
            }
        } else {
            self.agenda.settle(&key, found_orbit);
            if lacks_vertex {
                let price = self.price(&key, Need::Vertex, 1);
                self.agenda.offer(&key, Need::Vertex, None, price);
            }
        }
        Ok(())
    }
}
