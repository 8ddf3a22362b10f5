//! The choice of questions: the lowest expected cost for each new vertex comes first.

use super::agenda::LeadState;
use super::corner::{OpenRay, survey};
use super::{Need, Question, Search};
use crate::engine::control::Control;
use crate::engine::polytope::error::PolytopeError;
use crate::engine::polytope::vector::Vector;

/// Roughly the machine operations in one call.
const CALL_WORK: u64 = 50_000_000;
/// The cheapest open rays of a corner that become leads. The cone changes before more are needed.
const LEADS_PER_CORNER: usize = 12;
/// A question costs twice the least at this spread. Turning keeps the growth about linear.
const DOUBLING_SPREAD: f64 = 24.0;
/// In this dimension a corner's ray takes two questions for each new vertex.
const DOUBLING_DIMENSION: f64 = 6.0;
/// Corners surveyed before a question is asked, and before one that is dearer than usual.
const SURVEYS: (u32, u32) = (1, 4);
/// Questions spent on a first vertex before the oracle is taken to be unable to give one.
const FIRST_TRIES: usize = 32;
/// On the scale of [`Search::price`], for a probe's spread of about 12.
const PROBE_PRICE: f64 = 1.5;

pub(super) enum Step {
    Probe,
    Survey(usize),
    /// A lead's key and price.
    Ask(Vector, f64),
    Drop(Vector),
    Unblock,
    Rest,
}

/// Keeps the polyhedral work in proportion to the questions.
#[derive(Default)]
pub(super) struct Pace {
    pub first_tries: usize,
    surveys_since_question: u32,
    /// A moving average of the logarithm of the price.
    usual_log_price: f64,
}

impl<T: Clone> Search<T> {
    pub(super) fn plan(
        &mut self,
        max: usize,
        questions: &mut Vec<Question>,
        control: &Control,
    ) -> Result<(), PolytopeError> {
        let mut work = 0;
        while questions.len() < max && work < CALL_WORK {
            control.check()?;
            work += self.ledger.cloud.scan_work();
            if self.is_all_closed() {
                if self.audited == self.ledger.facts.len() {
                    break;
                }
                self.ledger.audit(self.audited)?;
                self.audited += 1;
                continue;
            }
            match self.step() {
                Step::Probe => work += self.probe(questions),
                Step::Survey(orbit) => work += self.survey_corner(orbit, control)?,
                Step::Drop(key) => self.agenda.settle(&key, true),
                Step::Ask(key, price) => {
                    self.pace.note_question(price);
                    questions.push(self.ask(&key, false));
                }
                Step::Unblock => {
                    self.has_news = false;
                    self.agenda.unblock();
                }
                Step::Rest => break,
            }
        }
        Ok(())
    }

    pub(super) fn step(&self) -> Step {
        let dimension = self.ledger.setting.space.dimension();
        let orbits = self.ledger.orbits.len();
        // Few probes are out at a time while the polytope may yet turn out small.
        let has_room = self.prober.outstanding < dimension.max(1) + orbits;
        let cheapest = self.agenda.cheapest();
        if orbits == 0 && cheapest.is_none() {
            let may_try = has_room && self.pace.first_tries < FIRST_TRIES.max(2 * dimension);
            return if may_try { Step::Probe } else { Step::Rest };
        }
        let corner = self.agenda.next_corner();
        if let Some((orbit, false)) = corner
            && cheapest
                .as_ref()
                .is_none_or(|(_, price)| self.pace.should_survey(*price))
        {
            return Step::Survey(orbit);
        }
        let probe_price = self
            .prober
            .recent_yield()
            .filter(|_| orbits > 0)
            .map(|share| PROBE_PRICE / share);
        let prefers_probe = probe_price.is_some_and(|probe| match &cheapest {
            Some((_, price)) => probe < *price,
            None => corner.is_some(),
        });
        match (cheapest, corner) {
            (Some((key, _)), _) if self.is_stale(&key) => Step::Drop(key),
            _ if prefers_probe && has_room => Step::Probe,
            _ if prefers_probe => Step::Rest,
            (Some((key, price)), _) => Step::Ask(key, price),
            (None, Some((orbit, _))) => Step::Survey(orbit),
            _ if self.has_news && self.agenda.blocked() > 0 && self.agenda.outstanding == 0 => {
                Step::Unblock
            }
            _ => Step::Rest,
        }
    }

    /// The expected cost of a new vertex. Breaking a tie takes twice the spread, and often finds one
    /// at once. A corner's ray exposes a face more often the higher the dimension, and with more
    /// ties than a simplex has it is likely a true facet, whose answer only confirms.
    pub(super) fn price(&self, key: &Vector, need: Need, ties: usize) -> f64 {
        let space = &self.ledger.setting.space;
        let length = space.spread(key).min(1e50) / DOUBLING_SPREAD;
        let dimension = space.dimension().max(1) as f64;
        let questions = 1.0 + (dimension / DOUBLING_DIMENSION).powi(2);
        match need {
            Need::Vertex => (1.0 + 2.0 * length) * questions.sqrt(),
            Need::Support => (1.0 + length) * questions * (ties as f64 / dimension).max(1.0),
        }
    }

    fn probe(&mut self, questions: &mut Vec<Question>) -> u64 {
        let agenda = &self.agenda;
        let (mut key, work) = self.prober.draw(
            &self.ledger,
            |key| agenda.lead(key).is_some(),
            |orbit| agenda.is_closed(orbit),
        );
        let space = &self.ledger.setting.space;
        let mut need = Need::Support;
        if self.ledger.orbits.is_empty() {
            self.pace.first_tries += 1;
            if space.dimension() == 0 {
                need = Need::Vertex;
                let zero = Vector::from_small(&vec![0; space.coordinates()]);
                key = self.agenda.lead(&zero).is_none().then_some(zero);
            }
        }
        match key {
            Some(key) => {
                self.agenda.offer(&key, need, None, 0.0);
                self.prober.outstanding += 1;
                questions.push(self.ask(&key, true));
            }
            None => self.prober.report(false, &self.ledger),
        }
        work
    }

    fn ask(&mut self, key: &Vector, is_probe: bool) -> Question {
        self.agenda.mark_asked(key, is_probe);
        let space = &self.ledger.setting.space;
        let direction = space.short_direction(key);
        let fact = self.ledger.fact(key);
        Question {
            need: self
                .agenda
                .lead(key)
                .map_or(Need::Support, |lead| lead.need),
            support: fact.and_then(|fact| space.convert(key, key, &fact.support, &direction)),
            direction: direction.entries().into_owned(),
        }
    }

    /// Whether what was learnt since the lead was made has taken away its point.
    fn is_stale(&self, key: &Vector) -> bool {
        if let Some(fact) = self.ledger.fact(key) {
            return fact.attained;
        }
        let height = self.agenda.lead(key).and_then(|lead| lead.height.as_ref());
        height
            .zip(self.ledger.cloud.top(key))
            .is_some_and(|(height, top)| top.value > *height)
    }

    fn survey_corner(&mut self, orbit: usize, control: &Control) -> Result<u64, PolytopeError> {
        let (hints, limit) = (self.agenda.neighbours(orbit), self.agenda.ray_limit(orbit));
        let found = survey(&self.ledger, orbit, hints, limit, control)?;
        self.pace.surveys_since_question += 1;
        self.agenda.finish_survey(found.neighbours);
        for fact in found.facets {
            self.ledger.facts[fact].is_facet = true;
        }
        let is_closed = found.open.is_empty();
        let keys = self.offer_cheapest(found.open);
        if !keys.is_empty() {
            self.agenda.wait(orbit, &keys);
        } else if found.truncated {
            self.agenda.deepen(orbit);
        } else if is_closed {
            self.agenda.close(orbit);
        } else {
            self.agenda.block(orbit);
        }
        Ok(found.work)
    }

    fn offer_cheapest(&mut self, open: Vec<OpenRay>) -> Vec<Vector> {
        let mut priced = Vec::new();
        for OpenRay { key, height, ties } in open {
            if self
                .agenda
                .lead(&key)
                .is_none_or(|lead| lead.state != LeadState::Postponed)
            {
                let need = self
                    .ledger
                    .fact(&key)
                    .map_or(Need::Support, |_| Need::Vertex);
                priced.push((self.price(&key, need, ties), key, need, height));
            }
        }
        priced.sort_by(|a, b| a.0.total_cmp(&b.0).then_with(|| a.1.cmp(&b.1)));
        priced.dedup_by(|a, b| a.1 == b.1);
        priced.truncate(LEADS_PER_CORNER);
        let mut keys = Vec::new();
        for (price, key, need, height) in priced {
            // One new vertex often refutes several rays of a corner, so other corners go first.
            self.agenda
                .offer(&key, need, Some(height), price * (keys.len() + 1) as f64);
            keys.push(key);
        }
        keys
    }
}

impl Pace {
    fn should_survey(&self, price: f64) -> bool {
        let is_dear = price.ln() > self.usual_log_price;
        self.surveys_since_question < if is_dear { SURVEYS.1 } else { SURVEYS.0 }
    }

    fn note_question(&mut self, price: f64) {
        self.surveys_since_question = 0;
        self.usual_log_price += (price.ln() - self.usual_log_price) / 32.0;
    }
}
