//! A polytope search put to the numerical oracle, cheap questions first. The caller tracks.
//!
//! Every question becomes a plain query. Both ends of an edge are read from its own run, and a
//! larger face is followed down to its edges. Failing that, its direction is tilted less and less,
//! and each vertex met on the way counts. The vertices that runs glimpse are asked for before the
//! search's own questions. Those that need much precision wait until little else is left.

mod descent;
mod prospects;
mod translate;

use std::collections::VecDeque;

use dashu_int::IBig;

use descent::{Descent, Descents};
use prospects::Prospects;
use translate::signed;
pub use translate::{from_deduction, to_exact};

use crate::engine::arith::C64;
use crate::engine::arith::random::Random;
use crate::engine::control::Control;
use crate::engine::oracle::{
    self, Direction, Edge, Hypersurface, Kind, Prospect, QueryOptions, Reason,
};
use crate::engine::polytope::{Answer, Equation, Need, PolytopeError, Question, Search, Status};
use crate::engine::track::RUNGS;

/// After these only the hypersurface's own limit holds.
const CAPS: [u32; 5] = [RUNGS[3], RUNGS[4], RUNGS[5], RUNGS[6], RUNGS[8]];
/// The next cap comes early once this share of about so many latest questions was too dear.
const WASTEFUL_SHARE: f64 = 1.0 / 3.0;
const RECENT_QUESTIONS: f64 = 128.0;
/// Each round halves the tilt, and exponents have at most 24 bits.
const TILT_ROUNDS: u32 = 40;
/// A tilt may fall near a wall by chance, so a face is given up only after this many undecided.
const TILT_MISSES: u32 = 3;

/// A face whose support is known, and which wants a vertex.
struct Tie {
    direction: Vec<IBig>,
    support: IBig,
    round: u32,
    misses: u32,
}

/// What a run showed beside its answer.
#[derive(Default)]
pub struct Hints {
    pub gradient: Vec<C64>,
    pub prospects: Vec<Prospect>,
}

/// A direction to track. It must come back to [`Inquiry::record`], unless the inquiry ends.
pub struct Errand {
    pub direction: Direction,
    purpose: Purpose,
}

enum Purpose {
    Question,
    Tilt(Tie),
    FollowUp(Descent),
}

/// `T` is what the caller knows an answer by.
pub struct Inquiry<T> {
    search: Search<T>,
    ties: VecDeque<Tie>,
    descents: Descents,
    prospects: Prospects,
    /// How many of both are being tracked. Until they are back no tie is tilted: they may end it.
    following: usize,
    unsent: Vec<Errand>,
    random: Random,
    degree: usize,
    /// An index into `CAPS`.
    level: usize,
    /// Some question was postponed because of the present cap.
    has_deferred: bool,
    /// A moving average of the share of such questions.
    deferred_share: f64,
}

impl<T: Clone + Default> Inquiry<T> {
    /// The caller verifies the symmetries, with [`Hypersurface::invariance`].
    pub fn new(
        hypersurface: &Hypersurface,
        symmetries: &[Vec<usize>],
    ) -> Result<Self, PolytopeError> {
        let equations = hypersurface.polytope_equations().iter();
        let equations: Vec<_> = equations
            .map(|equation| Equation {
                normal: equation.normal.clone(),
                offset: equation.offset,
            })
            .collect();
        let (coordinates, degree) = (hypersurface.coordinates().len(), hypersurface.degree());
        Ok(Self {
            search: Search::new(coordinates, degree as u64, &equations, symmetries)?,
            ties: VecDeque::new(),
            descents: Descents::default(),
            prospects: Prospects::default(),
            following: 0,
            unsent: Vec::new(),
            random: Random::new(0, 0),
            degree,
            level: 0,
            has_deferred: false,
            deferred_share: 0.0,
        })
    }

    pub fn search(&self) -> &Search<T> {
        &self.search
    }

    /// To track the latest errands with.
    pub fn options(&self) -> QueryOptions {
        QueryOptions {
            precision_cap: CAPS.get(self.level).copied(),
            // It may cost a question its answer, so only while that will be asked again.
            reads_edges: self.level < CAPS.len(),
            ..QueryOptions::default()
        }
    }

    pub fn status(&self) -> Status {
        match self.search.status() {
            Status::Waiting | Status::Stalled if self.has_own_errands() => Status::Working,
            Status::Stalled if self.following > 0 => Status::Waiting,
            Status::Stalled if self.has_deferred => Status::Working,
            status => status,
        }
    }

    fn has_own_errands(&self) -> bool {
        let may_tilt = !self.ties.is_empty() && self.following == 0;
        may_tilt
            || !self.unsent.is_empty()
            || !self.descents.is_empty()
            || self.prospects.has_any(self.cap())
    }

    fn cap(&self) -> u32 {
        self.options().precision_cap.unwrap_or(u32::MAX)
    }

    /// Takes an answer that no errand asked for, such as a stored one.
    pub fn learn(
        &mut self,
        direction: &Direction,
        answer: &oracle::Answer,
        tag: T,
    ) -> Result<(), PolytopeError> {
        match to_exact(direction, answer) {
            (_, Answer::Undecided) => Ok(()),
            (ray, answer) => self.search.record(&ray, &answer, tag),
        }
    }

    /// Up to `max` errands. Like [`Search::next`], it may give none while the status is `Working`.
    pub fn next(&mut self, max: usize, control: &Control) -> Result<Vec<Errand>, PolytopeError> {
        if !self.unsent.is_empty() {
            return Ok(self.unsent.drain(..max.min(self.unsent.len())).collect());
        }
        if self.search.status() == Status::Complete {
            return Ok(Vec::new());
        }
        let follow_up = |(direction, descent)| Errand {
            direction,
            purpose: Purpose::FollowUp(descent),
        };
        let (search, cap) = (&self.search, self.cap());
        let descents = std::iter::from_fn(|| self.descents.next(search));
        let prospects = std::iter::from_fn(|| self.prospects.next(search, cap));
        let follow_ups = descents.chain(prospects.map(|direction| (direction, Descent::default())));
        let mut errands: Vec<Errand> = follow_ups.take(max).map(follow_up).collect();
        self.following += errands.len();
        let search = &mut self.search;
        self.ties
            .retain(|tie| !search.withdraw_if_attained(&tie.direction));
        let may_tilt = self.following == 0;
        let is_stalled = self.has_deferred && may_tilt && self.search.status() == Status::Stalled;
        if is_stalled || self.deferred_share > WASTEFUL_SHARE && self.level + 1 < CAPS.len() {
            (self.has_deferred, self.deferred_share) = (false, 0.0);
            self.level += 1;
            self.prospects.forget_tries();
            self.search.retry_postponed();
        }
        let promised = errands.len() + if may_tilt { self.ties.len() } else { 0 };
        let questions = match self.search.next(max.saturating_sub(promised), control) {
            Err(PolytopeError::Cancelled(_)) if !errands.is_empty() => Vec::new(),
            questions => questions?,
        };
        for question in questions {
            match question {
                Question {
                    direction,
                    need: Need::Vertex,
                    support: Some(support),
                } => {
                    self.ties.push_back(Tie {
                        direction,
                        support,
                        round: 0,
                        misses: 0,
                    });
                }
                Question { direction, .. } => {
                    errands.push(Errand {
                        direction: Direction::from_big(&direction),
                        purpose: Purpose::Question,
                    });
                }
            }
        }
        while may_tilt
            && errands.len() < max
            && let Some(tie) = self.ties.pop_front()
        {
            errands.extend(self.tilt(tie)?);
        }
        Ok(errands)
    }

    /// For errands that cannot be run now. `next` gives them again.
    pub fn put_back(&mut self, errands: Vec<Errand>) {
        self.unsent.extend(errands);
    }

    /// The next direction to try for a tie, unless the tie is over.
    fn tilt(&mut self, mut tie: Tie) -> Result<Option<Errand>, PolytopeError> {
        if self.search.withdraw_if_attained(&tie.direction) {
            return Ok(None);
        }
        // Each tilt is longer than the last, so under a cap one miss foretells more.
        let misses = if self.level < CAPS.len() {
            1
        } else {
            TILT_MISSES
        };
        while tie.round < TILT_ROUNDS && tie.misses < misses {
            // The reach grows too, so that ever fewer nudges tie.
            let reach = 1 + u64::from(tie.round);
            let weight = IBig::from(2) << tie.round as usize;
            let tilted = |entry: &IBig| entry * &weight + self.random.below(2 * reach + 1) - reach;
            let direction: Vec<IBig> = tie.direction.iter().map(tilted).collect();
            if !self.search.knows(&direction) {
                let direction = Direction::from_big(&direction);
                return Ok(Some(Errand {
                    direction,
                    purpose: Purpose::Tilt(tie),
                }));
            }
            tie.round += 1;
        }
        self.search
            .record(&tie.direction, &Answer::Undecided, T::default())?;
        Ok(None)
    }

    /// Makes an unknown end of the errand's edge the vertex of its answer. If both ends are
    /// unknown, returns a further errand that shows the other one, with its answer.
    pub fn use_edge(
        &self,
        errand: &Errand,
        answer: &mut oracle::Answer,
        edge: &Edge,
    ) -> Option<(Errand, oracle::Answer)> {
        let is_wanted = |&index: &usize| {
            answer.kind == Kind::Face && !self.search.has_vertex(&signed(&edge.ends[index]))
        };
        let wanted: Vec<usize> = (0..2).filter(is_wanted).collect();
        answer.vertex = Some(edge.ends[*wanted.first()?].clone());
        let (direction, answer) = edge.end(*wanted.get(1)?, &errand.direction, self.degree);
        Some((
            Errand {
                direction,
                purpose: Purpose::Question,
            },
            answer,
        ))
    }

    pub fn record(
        &mut self,
        errand: Errand,
        told: &oracle::Answer,
        hints: Hints,
        tag: T,
    ) -> Result<(), PolytopeError> {
        let was_deferred = is_deferred(told, &self.options());
        self.has_deferred |= was_deferred;
        self.deferred_share += (f64::from(was_deferred) - self.deferred_share) / RECENT_QUESTIONS;
        let (ray, answer) = to_exact(&errand.direction, told);
        let (tie, descent) = match errand.purpose {
            Purpose::Question => (None, Descent::default()),
            Purpose::Tilt(tie) => (Some(tie), Descent::default()),
            Purpose::FollowUp(descent) => {
                self.following -= 1;
                (None, descent)
            }
        };
        let exact = match &answer {
            Answer::Vertex { support, .. } | Answer::Face { support, .. } => {
                Some((&ray[..], support))
            }
            Answer::Support { .. } | Answer::Undecided => None,
        };
        self.descents.note(descent, exact, told, &hints.gradient);
        self.prospects.extend(hints.prospects, &self.search);
        let Some(mut tie) = tie else {
            return self.search.record(&ray, &answer, tag);
        };
        let height = |vertex: &[i64]| -> IBig {
            tie.direction
                .iter()
                .zip(vertex)
                .map(|(weight, &x)| weight * x)
                .sum()
        };
        match &answer {
            Answer::Undecided => {
                tie.misses += 1;
                self.ties.push_back(tie);
                return Ok(());
            }
            Answer::Vertex { vertex, .. } if height(vertex) == tie.support => {
                let found = Answer::Support {
                    support: tie.support,
                    vertex: Some(vertex.clone()),
                };
                self.search.record(&tie.direction, &found, tag.clone())?;
            }
            _ => {
                tie.round += 1;
                self.ties.push_back(tie);
            }
        }
        self.search.record(&ray, &answer, tag)
    }
}

/// Whether the answer says only that the question is too dear for now. It is not worth keeping.
pub fn is_deferred(answer: &oracle::Answer, options: &QueryOptions) -> bool {
    options.precision_cap.is_some() && answer.reason == Some(Reason::PrecisionLimit)
}
