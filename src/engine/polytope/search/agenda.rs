//! What to do next: which corner to survey and which direction to ask. It only orders the work;
//! no result rests on it.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap, HashMap};

use dashu_int::IBig;

use super::Need;
use crate::engine::polytope::vector::Vector;

/// The first survey of a corner gives up past this many rays. Each level allows four times more.
const FIRST_RAY_LIMIT: usize = 512;
const LAST_LEVEL: u32 = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Queued,
    /// For this many leads to be settled, or for one to change the cone.
    Waiting(usize),
    /// Only postponed directions are open, or the cone is too large.
    Blocked,
    Closed,
}

struct CornerState {
    stage: Stage,
    surveys: u32,
    level: u32,
    neighbours: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum LeadState {
    Queued,
    Asked,
    Postponed,
}

/// A direction worth asking.
pub(super) struct Lead {
    pub need: Need,
    pub state: LeadState,
    pub is_probe: bool,
    /// The largest known value when the lead was made. Once that is passed, the lead is stale.
    pub height: Option<IBig>,
    /// Its place in the queue, while it is there.
    ticket: (u64, u64),
    /// Corners, each with its number of surveys when it began to wait.
    waiting: Vec<(usize, u32)>,
}

#[derive(Default)]
pub(super) struct Agenda {
    pub closed: usize,
    pub outstanding: usize,
    corners: Vec<CornerState>,
    /// Small cones first, then the least surveyed, then the newest, which lie at the frontier.
    corner_queue: BinaryHeap<(Reverse<(u32, u32)>, usize)>,
    blocked: Vec<usize>,
    leads: HashMap<Vector, Lead>,
    /// By the bits of the price, which are ordered as it is, and then by age.
    lead_queue: BTreeMap<(u64, u64), Vector>,
    tickets: u64,
}

impl Agenda {
    pub fn add_corner(&mut self) {
        self.corners.push(CornerState {
            stage: Stage::Queued,
            surveys: 0,
            level: 0,
            neighbours: Vec::new(),
        });
        self.enqueue(self.corners.len() - 1);
    }

    fn enqueue(&mut self, orbit: usize) {
        let corner = &mut self.corners[orbit];
        corner.stage = Stage::Queued;
        self.corner_queue
            .push((Reverse((corner.level, corner.surveys)), orbit));
    }

    pub fn is_closed(&self, orbit: usize) -> bool {
        self.corners[orbit].stage == Stage::Closed
    }

    /// The next corner, and whether its cone has proved large.
    pub fn next_corner(&self) -> Option<(usize, bool)> {
        self.corner_queue
            .peek()
            .map(|&(Reverse((level, _)), orbit)| (orbit, level > 0))
    }

    pub fn neighbours(&self, orbit: usize) -> &[usize] {
        &self.corners[orbit].neighbours
    }

    pub fn ray_limit(&self, orbit: usize) -> usize {
        FIRST_RAY_LIMIT << (2 * self.corners[orbit].level)
    }

    /// Takes the next corner off the queue. One of `close`, `wait`, `deepen` and `block` follows.
    pub fn finish_survey(&mut self, neighbours: Vec<usize>) {
        if let Some((_, orbit)) = self.corner_queue.pop() {
            self.corners[orbit].surveys += 1;
            self.corners[orbit].neighbours = neighbours;
        }
    }

    pub fn close(&mut self, orbit: usize) {
        self.corners[orbit].stage = Stage::Closed;
        self.corners[orbit].neighbours = Vec::new();
        self.closed += 1;
    }

    /// Each key must be a lead that is not postponed.
    pub fn wait(&mut self, orbit: usize, keys: &[Vector]) {
        let corner = &mut self.corners[orbit];
        corner.stage = Stage::Waiting(keys.len());
        for key in keys {
            if let Some(lead) = self.leads.get_mut(key) {
                lead.waiting.push((orbit, corner.surveys));
            }
        }
    }

    /// Queues the corner again with room for more rays.
    pub fn deepen(&mut self, orbit: usize) {
        if self.corners[orbit].level == LAST_LEVEL {
            return self.block(orbit);
        }
        self.corners[orbit].level += 1;
        self.enqueue(orbit);
    }

    pub fn block(&mut self, orbit: usize) {
        self.corners[orbit].stage = Stage::Blocked;
        self.blocked.push(orbit);
    }

    pub fn blocked(&self) -> usize {
        self.blocked.len()
    }

    pub fn unblock(&mut self) {
        for orbit in std::mem::take(&mut self.blocked) {
            self.enqueue(orbit);
        }
    }

    pub fn lead(&self, key: &Vector) -> Option<&Lead> {
        self.leads.get(key)
    }

    /// Queues the direction unless it is a lead already. The lowest price is asked first.
    pub fn offer(&mut self, key: &Vector, need: Need, height: Option<IBig>, price: f64) {
        if let Some(lead) = self.leads.get_mut(key) {
            lead.height = height;
            return;
        }
        self.tickets += 1;
        let ticket = (price.to_bits(), self.tickets);
        self.lead_queue.insert(ticket, key.clone());
        let lead = Lead {
            need,
            state: LeadState::Queued,
            is_probe: false,
            height,
            ticket,
            waiting: Vec::new(),
        };
        self.leads.insert(key.clone(), lead);
    }

    /// The queued lead with the lowest price.
    pub fn cheapest(&self) -> Option<(Vector, f64)> {
        let first = self.lead_queue.first_key_value();
        first.map(|(&(price, _), key)| (key.clone(), f64::from_bits(price)))
    }

    pub fn mark_asked(&mut self, key: &Vector, is_probe: bool) {
        if let Some(lead) = self.leads.get_mut(key) {
            (lead.state, lead.is_probe) = (LeadState::Asked, is_probe);
            self.lead_queue.remove(&lead.ticket);
            self.outstanding += 1;
        }
    }

    /// Forgets the lead. With `changes_cones`, its corners stop waiting for their other leads.
    pub fn settle(&mut self, key: &Vector, changes_cones: bool) {
        if let Some(lead) = self.leads.remove(key) {
            self.outstanding -= usize::from(lead.state == LeadState::Asked);
            self.lead_queue.remove(&lead.ticket);
            self.release(lead.waiting, changes_cones);
        }
    }

    /// Keeps the lead, so that it is not asked again.
    pub fn postpone(&mut self, key: &Vector) {
        if let Some(lead) = self.leads.get_mut(key) {
            self.outstanding -= usize::from(lead.state == LeadState::Asked);
            lead.state = LeadState::Postponed;
            let waiting = std::mem::take(&mut lead.waiting);
            self.release(waiting, false);
        }
    }

    pub fn forget_postponed(&mut self) {
        self.leads
            .retain(|_, lead| lead.state != LeadState::Postponed);
        self.unblock();
    }

    fn release(&mut self, waiting: Vec<(usize, u32)>, at_once: bool) {
        for (orbit, surveys) in waiting {
            let corner = &mut self.corners[orbit];
            match corner.stage {
                Stage::Waiting(_) if corner.surveys != surveys => {}
                Stage::Waiting(left) if left > 1 && !at_once => {
                    corner.stage = Stage::Waiting(left - 1)
                }
                Stage::Waiting(_) => self.enqueue(orbit),
                _ => {}
            }
        }
    }
}
