//! The graph of slices that monodromy sends points along, and the groups of the points that met.

use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::sync::Arc;

use super::index::PointIndex;
use super::line::SliceLine;
use super::section::Section;
use super::trace::{self, Bend};
use crate::engine::arith::C64;
use crate::engine::arith::big::Big;
use crate::engine::track::{Drive, Path, Tape};

const MOST_GROUPS_TO_COMBINE: usize = 12;
/// Between stations further out a coordinate may shrink a long way, and needs its own unknown.
const NEAR_STATION: f64 = 1.0;

/// An edge, the end that it is crossed from, and the point's number there.
pub type Crossing = (usize, usize, usize);

pub struct Station {
    /// The logarithm of the torus element.
    pub origin: Vec<C64>,
    pub index: PointIndex,
    pub points: Vec<Vec<Big>>,
    /// Each point's number in the union-find forest.
    pub members: Vec<usize>,
}

pub struct Edge {
    pub ends: [usize; 2],
    /// How often it goes round each coordinate hyperplane.
    pub windings: Vec<f64>,
    /// Which points at each end have been across.
    pub crossed: [Vec<bool>; 2],
}

pub struct Network<'s> {
    pub section: &'s Section,
    pub condensed: Option<(&'s SliceLine, Tape)>,
    pub identity: u32,
    pub stations: Vec<Station>,
    pub edges: Vec<Edge>,
    pub parents: Vec<usize>,
    /// Indexed by the roots of the forest.
    pub finished: Vec<bool>,
    /// For the first points of the first station.
    pub bends: Vec<Bend>,
}

impl Network<'_> {
    fn root(&mut self, mut member: usize) -> usize {
        while self.parents[member] != member {
            self.parents[member] = self.parents[self.parents[member]];
            member = self.parents[member];
        }
        member
    }

    pub fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.root(a), self.root(b));
        self.parents[a.max(b)] = a.min(b);
    }

    pub fn add_station(&mut self, origin: Vec<C64>) {
        self.stations.push(Station {
            origin,
            index: PointIndex::new(self.identity - 8),
            points: Vec::new(),
            members: Vec::new(),
        });
    }

    /// The point's number at the station.
    pub fn arrive(&mut self, station: usize, point: Vec<Big>) -> usize {
        let station = &mut self.stations[station];
        let (number, is_new) = station.index.insert(self.section.incidence.image(&point));
        if is_new {
            station.points.push(point);
            station.members.push(self.parents.len());
            self.parents.push(self.parents.len());
            self.finished.push(false);
        }
        number
    }

    /// The points of the first station, by group.
    pub fn groups(&mut self) -> BTreeMap<usize, Vec<usize>> {
        let mut groups: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for number in 0..self.stations[0].points.len() {
            groups
                .entry(self.root(self.stations[0].members[number]))
                .or_default()
                .push(number);
        }
        groups
    }

    /// The crossings still to make. Each edge is crossed one way at a time,
    /// since a crossing also settles its reverse.
    pub fn crossings(&mut self) -> Vec<Crossing> {
        let mut crossings = Vec::new();
        for edge in 0..self.edges.len() {
            let waiting = [0, 1].map(|end| {
                let station = self.edges[edge].ends[end];
                let count = self.stations[station].points.len();
                self.edges[edge].crossed[end].resize(count, false);
                let waits = |number: &usize| {
                    let root = self.root(self.stations[station].members[*number]);
                    !self.edges[edge].crossed[end][*number] && !self.finished[root]
                };
                (0..count).filter(waits).collect::<Vec<usize>>()
            });
            let end = usize::from(waiting[1].len() > waiting[0].len());
            crossings.extend(waiting[end].iter().map(|&number| (edge, end, number)));
        }
        crossings
    }

    /// The stations that a crossing goes from and to.
    fn ends(&self, (edge, end, _): Crossing) -> [&Station; 2] {
        [end, 1 - end].map(|end| &self.stations[self.edges[edge].ends[end]])
    }

    pub fn is_near(&self, crossing: Crossing) -> bool {
        let mut origins = self
            .ends(crossing)
            .into_iter()
            .flat_map(|station| &station.origin);
        origins.all(|origin| origin.re.abs() <= NEAR_STATION)
    }

    pub fn departure(&self, crossing @ (edge, end, number): Crossing) -> Path {
        let [from, to] = self.ends(crossing);
        let rates = (to
            .origin
            .iter()
            .zip(&from.origin)
            .zip(&self.edges[edge].windings))
        .map(|((to, from), turns)| to - from + C64::new(0.0, TAU * turns * [1.0, -1.0][end]));
        let drives = self.section.torus_drives(&from.origin, rates);
        let path = self.section.path(from.points[number].clone(), drives, 1.0);
        path.with_accuracy(self.identity)
    }

    /// At rest at the station that a crossing goes to.
    pub fn arrival_drives(&self, crossing: Crossing) -> Arc<[Drive]> {
        let origin = &self.ends(crossing)[1].origin;
        self.section
            .torus_drives(origin, origin.iter().map(|_| C64::ZERO))
    }

    /// Refines a point at that station.
    pub fn arrival(&self, crossing: Crossing, point: Vec<Big>) -> Path {
        self.section
            .path(point, self.arrival_drives(crossing), 0.0)
            .with_accuracy(self.identity)
    }

    pub fn residual(&self, numbers: &[usize], accuracy: u32) -> f64 {
        trace::residual(numbers.iter().map(|&number| &self.bends[number]), accuracy)
    }

    pub fn is_complete(&self, numbers: &[usize], accuracy: u32) -> bool {
        trace::is_complete(numbers.iter().map(|&number| &self.bends[number]), accuracy)
    }

    /// Joins the smallest set of unfinished groups that passes the trace test, if one does.
    pub fn combine(&mut self, open: &[(usize, Vec<usize>)], accuracy: u32) -> bool {
        let mut subsets: Vec<Vec<usize>> = vec![(0..open.len()).collect()];
        if open.len() <= MOST_GROUPS_TO_COMBINE {
            subsets = (1..1usize << open.len())
                .map(|set| (0..open.len()).filter(|k| set >> k & 1 == 1).collect())
                .collect();
            subsets.sort_by_key(Vec::len);
        }
        let passes = |subset: &Vec<usize>| {
            self.is_complete(
                &subset
                    .iter()
                    .flat_map(|&k| open[k].1.iter().copied())
                    .collect::<Vec<_>>(),
                accuracy,
            )
        };
        let Some(subset) = subsets.into_iter().find(passes) else {
            return false;
        };
        for &k in &subset {
            self.join(open[subset[0]].0, open[k].0);
        }
        true
    }
}
