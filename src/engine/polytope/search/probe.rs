//! Short random directions, which find the first vertices.
//!
//! While few vertices are known, the inner hull has very many facets and their normals are long.
//! Probes need no hull. They are used while they find new orbits more cheaply than facet normals.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::crowd::approach_crowd;
use super::ledger::Ledger;
use crate::engine::polytope::membership::positive_combination;
use crate::engine::polytope::vector::Vector;

/// Smaller entries tie too often, and larger ones track slowly.
const MAX_ENTRY: i64 = 7;
/// Directions drawn before all are taken to be known.
const DRAWS: usize = 16;
/// Ends probing even where all other questions are very long.
const LEAST_YIELD: f64 = 0.05;

pub(super) struct Prober {
    random: ChaCha8Rng,
    /// A moving average of the share of probes that found a new orbit.
    recent_yield: f64,
    pub outstanding: usize,
}

impl Prober {
    pub fn new() -> Self {
        Self {
            random: ChaCha8Rng::seed_from_u64(0),
            recent_yield: 1.0,
            outstanding: 0,
        }
    }

    /// None once probing has all but stopped paying.
    pub fn recent_yield(&self) -> Option<f64> {
        (self.recent_yield > LEAST_YIELD).then_some(self.recent_yield)
    }

    pub fn report<T>(&mut self, found_orbit: bool, ledger: &Ledger<T>) {
        // Short while the polytope may be small, and long enough later to outlast bad luck.
        let dimension = ledger.setting.space.dimension();
        let memory = dimension.max(ledger.orbits.len() / 4).clamp(2, 128) as f64;
        self.recent_yield += (f64::from(u8::from(found_orbit)) - self.recent_yield) / memory;
    }

    /// The key of a direction whose answer does not follow, and the work spent on finding it.
    pub fn draw<T: Clone>(
        &mut self,
        ledger: &Ledger<T>,
        is_taken: impl Fn(&Vector) -> bool,
        is_closed: impl Fn(usize) -> bool,
    ) -> (Option<Vector>, u64) {
        let (space, cloud) = (&ledger.setting.space, &ledger.cloud);
        let mut work = 0;
        for _ in 0..DRAWS {
            let entry = |_| i64::from(self.random.next_u32()) % (2 * MAX_ENTRY + 1) - MAX_ENTRY;
            let mut entries: Vec<i64> = (0..space.coordinates()).map(entry).collect();
            work += approach_crowd(&mut entries, cloud, space.dimension(), MAX_ENTRY);
            work += 4 * (cloud.scan_work() + ledger.group.elements.len() as u64);
            let ray = space.ray(&Vector::from_small(&entries));
            let key = ledger.key(&ray);
            let follows = |&vertex: &usize| {
                is_closed(ledger.origins[vertex].orbit) || is_implied(ledger, vertex, &ray)
            };
            let is_known = || {
                cloud
                    .top(&ray)
                    .iter()
                    .flat_map(|top| top.points.first())
                    .any(follows)
            };
            if !(ray.is_zero() || ledger.fact(&key).is_some() || is_taken(&key) || is_known()) {
                return (Some(key), work);
            }
        }
        (None, work)
    }
}

fn is_implied<T>(ledger: &Ledger<T>, vertex: usize, ray: &Vector) -> bool {
    let origin = ledger.origins[vertex];
    let element = &ledger.group.elements[origin.element];
    let known = ledger.orbits[origin.orbit].rays.iter();
    let known: Vec<Vector> = known.map(|ray| ray.gathered(element)).collect();
    positive_combination(&known.iter().collect::<Vec<_>>(), ray).is_some()
}
