//! The vertices that earlier runs have glimpsed, to be asked for cheapest first.

use std::collections::{BTreeMap, HashSet};

use dashu_int::IBig;

use crate::engine::oracle::{Direction, Prospect};
use crate::engine::polytope::Search;

/// A query costs about the square of its lost bits, and these.
const BASE_BITS: u64 = 30;
/// Beyond these a prospect is tried at the following spreads, which cost about as many.
const DEAR_BITS: u32 = 100;
/// With small integer entries no lead is below one.
const SHORT_SPREADS: std::ops::RangeInclusive<i64> = 6..=20;
/// Some tens of megabytes. The dearest are dropped.
const MOST_ENTRIES: usize = 2_000_000;

#[derive(Default)]
pub struct Prospects {
    /// By price, and then by age.
    queue: BTreeMap<(u64, u64), Prospect>,
    tickets: u64,
    /// Each is asked for once under each cap: it may be an inner term, and never become known.
    tried: HashSet<Vec<i64>>,
}

fn price(lost_bits: u32, new_vertices: usize) -> u64 {
    (u64::from(lost_bits.min(1 << 16)) + BASE_BITS).pow(2) / new_vertices as u64
}

impl Prospects {
    fn price<T: Clone>(&self, prospect: &Prospect, search: &Search<T>) -> Option<u64> {
        let is_new =
            |vertex: &&Vec<i64>| !search.has_vertex(vertex) && !self.tried.contains(*vertex);
        let new = prospect.vertices.iter().filter(is_new).count();
        (new > 0).then(|| price(prospect.lost_bits, new))
    }

    pub fn extend<T: Clone>(&mut self, prospects: Vec<Prospect>, search: &Search<T>) {
        for prospect in prospects {
            if let Some(price) = self.price(&prospect, search) {
                if self.queue.len() * 3 * prospect.direction.len() > MOST_ENTRIES {
                    self.queue.pop_last();
                }
                self.tickets += 1;
                self.queue.insert((price, self.tickets), prospect);
            }
        }
    }

    pub fn forget_tries(&mut self) {
        self.tried.clear();
    }

    /// Whether some may be worth asking under this cap on the precision.
    pub fn has_any(&self, cap: u32) -> bool {
        self.queue
            .keys()
            .next()
            .is_some_and(|&(listed, _)| listed <= price(cap, 1))
    }

    pub fn next<T: Clone>(&mut self, search: &Search<T>, cap: u32) -> Option<Direction> {
        while self.has_any(cap) {
            let ((listed, ticket), prospect) = self.queue.pop_first()?;
            match self.price(&prospect, search) {
                None => {}
                Some(price) if price > listed => drop(self.queue.insert((price, ticket), prospect)),
                Some(_) => {
                    let is_dear = prospect.lost_bits > DEAR_BITS;
                    let short = is_dear.then(|| shortened(&prospect, search)).flatten();
                    self.tried.extend(prospect.vertices);
                    return Some(Direction::from_integers(
                        &short.unwrap_or(prospect.direction),
                    ));
                }
            }
        }
        None
    }
}

/// A rounded direction in which the prospect is still ahead of all known vertices.
fn shortened<T: Clone>(prospect: &Prospect, search: &Search<T>) -> Option<Vec<i64>> {
    let entries = || prospect.direction.iter().copied();
    let own_spread = entries().max()? - entries().min()?;
    let rounded = |spread: i64| -> Vec<i64> {
        let scale = spread as f64 / own_spread as f64;
        entries()
            .map(|entry| (entry as f64 * scale).round() as i64)
            .collect()
    };
    let is_ahead = |direction: &Vec<i64>| {
        let value = |vertex: &Vec<i64>| {
            vertex
                .iter()
                .zip(direction)
                .map(|(a, b)| a * b)
                .sum::<i64>()
        };
        let support = prospect.vertices.iter().map(value).max().unwrap_or(0);
        let direction: Vec<IBig> = direction.iter().copied().map(IBig::from).collect();
        search.falls_short(&direction, &support.into())
    };
    SHORT_SPREADS
        .take_while(|&spread| spread < own_spread)
        .map(rounded)
        .find(is_ahead)
}
