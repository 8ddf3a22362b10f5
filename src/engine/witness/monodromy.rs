//! From one point of each component to all its points on a slice, grouped by component.
//!
//! Points travel along a growing graph of slices, each a scaling of the first by the torus, and
//! are recognised by their image (after Duff, Hill, Jensen, Lee, Leykin and Sommars). Points that
//! meet belong together, and a group is finished when it passes the trace test.

use std::sync::Arc;

use super::index::PointIndex;
use super::line::line_tape;
use super::network::{Crossing, Edge, Network};
use super::probe::Probe;
use super::section::{Section, Slice};
use super::sheet::{Incidence, Sheet};
use super::survey::{Survey, WitnessError, twins_for};
use crate::engine::arith::C64;
use crate::engine::arith::big::Big;
use crate::engine::limits::LimitExceeded;
use crate::engine::track::Path;

/// Slices in a row that may bring nothing new before an attempt is given up.
const PATIENCE: u32 = 48;
/// After this many, groups that only pass the trace test together are joined by it.
const PATIENCE_FOR_GROUPING: u32 = 10;
const PHASE_RANGE: f64 = 3.0;
/// With fewer coordinates, condensing them into one unknown saves nothing.
const LEAST_CONDENSED: usize = 4;

/// An irreducible component of the image, with one point of X over each of its points on a slice.
#[derive(Clone, Debug)]
pub struct Component {
    pub incidence: Arc<Incidence>,
    pub dimension: usize,
    pub points: Vec<Vec<Big>>,
    pub trace_residual: f64,
}

impl Component {
    pub fn fiber_dimension(&self) -> usize {
        self.incidence.dimension() - self.dimension
    }
}

impl Survey<'_> {
    /// The distinct components in the images of `sheets`, which must be as many dimensions as the
    /// slice has equations, and outside the coordinate hyperplanes.
    pub fn components<'s>(
        &mut self,
        sheets: impl IntoIterator<Item = &'s Sheet>,
        slice: &Slice,
    ) -> Result<Vec<Component>, WitnessError> {
        let (mut components, mut known) = (Vec::new(), PointIndex::new(self.accuracy.identity - 8));
        for sheet in sheets {
            let section = Section::new(sheet.incidence.clone(), slice.clone(), false);
            let mut seeds = self.bring_to_slice(&section, &sheet.seeds)?;
            seeds.retain(|seed| known.find(sheet.incidence.image(seed)).is_none());
            for component in self.monodromy(&section, seeds)? {
                for point in &component.points {
                    self.check_implied(&sheet.incidence, point)?;
                    if !known.insert(sheet.incidence.image(point)).1 {
                        return Err(WitnessError::Numerical(
                            "two components share a witness point".into(),
                        ));
                    }
                }
                components.push(component);
            }
        }
        Ok(components)
    }

    /// A path may have strayed onto other solutions of the equations that are tracked.
    fn check_implied(&mut self, incidence: &Incidence, point: &[Big]) -> Result<(), WitnessError> {
        let (implied, accuracy) = (&incidence.implied, self.accuracy.fine);
        if implied.is_empty() {
            return Ok(());
        }
        let point = self.measured(point, accuracy);
        if Probe::new(
            &incidence.graph,
            implied.iter().copied(),
            &point,
            twins_for(accuracy),
        )
        .all_vanish(implied)
        {
            return Ok(());
        }
        Err(WitnessError::Numerical(
            "a witness point is not on X".into(),
        ))
    }

    fn bring_to_slice(
        &mut self,
        section: &Section,
        seeds: &[Vec<Big>],
    ) -> Result<Vec<Vec<Big>>, WitnessError> {
        let bits = self.accuracy.fine + 32;
        let mut paths: Vec<_> = seeds
            .iter()
            .map(|seed| {
                section
                    .approach(seed.clone(), 0.0, bits)
                    .with_accuracy(self.accuracy.identity)
            })
            .collect();
        self.track_all(&section.tape, &mut paths, "moving a point to the slice")?;
        Ok(paths.into_iter().map(|path| path.point).collect())
    }

    fn monodromy(
        &mut self,
        section: &Section,
        seeds: Vec<Vec<Big>>,
    ) -> Result<Vec<Component>, WitnessError> {
        let (identity, bits) = (self.accuracy.identity, self.accuracy.trace());
        let line = section.slice.line.as_ref();
        let line = line.filter(|line| line.a.len() >= LEAST_CONDENSED);
        let mut network = Network {
            section,
            condensed: line.map(|line| (line, line_tape(&section.incidence, false))),
            identity,
            stations: Vec::new(),
            edges: Vec::new(),
            parents: Vec::new(),
            finished: Vec::new(),
            bends: Vec::new(),
        };
        network.add_station(vec![C64::ZERO; section.incidence.coordinates]);
        for seed in seeds {
            network.arrive(0, seed);
        }
        let shift: Vec<Big> = section
            .slice
            .rows
            .iter()
            .map(|_| self.random.big())
            .collect();
        let (mut fruitless, mut radius) = (0, 0.5);
        loop {
            let before = (network.stations[0].points.len(), network.groups().len());
            self.circulate(&mut network)?;
            let measured = network.bends.len();
            network.bends.extend(self.bends(
                section,
                &mut network.stations[0].points[measured..],
                &shift,
            )?);
            let mut open = Vec::new();
            for (root, numbers) in network.groups() {
                network.finished[root] = network.is_complete(&numbers, bits);
                if !network.finished[root] {
                    open.push((root, numbers));
                }
            }
            if open.is_empty() {
                break;
            }
            if fruitless >= PATIENCE_FOR_GROUPING && network.combine(&open, bits) {
                network.edges.clear();
                continue;
            }
            if before != (network.stations[0].points.len(), network.groups().len()) {
                fruitless = 0;
            } else if network.stations.len() > 2 {
                fruitless += 1;
                // Wild constants put the branch points far out, the more so the more nearly a group
                // passes the trace test. Beyond them, start again nearby.
                let residual = |(_, numbers): &(usize, Vec<usize>)| network.residual(numbers, bits);
                let nearest = -open.iter().map(residual).fold(f64::MIN, f64::max) / 2.0;
                radius = if radius < f64::from(bits) {
                    (2.0 * radius).max(nearest.round())
                } else {
                    1.0
                };
            }
            if fruitless > PATIENCE {
                return Err(WitnessError::Numerical(
                    "monodromy stopped finding points before the trace test passed".into(),
                ));
            }
            self.extend(&mut network, radius);
        }
        let component = |numbers: Vec<usize>, network: &Network<'_>| Component {
            incidence: section.incidence.clone(),
            dimension: section.slice.rows.len(),
            points: numbers
                .iter()
                .map(|&number| network.stations[0].points[number].clone())
                .collect(),
            trace_residual: network.residual(&numbers, bits).exp2(),
        };
        Ok(network
            .groups()
            .into_values()
            .map(|numbers| component(numbers, &network))
            .collect())
    }

    /// Adds a slice, joined to the first and to the two latest.
    fn extend(&mut self, network: &mut Network<'_>, radius: f64) {
        let new = network.stations.len();
        // Some branch points are only met when all coordinates grow or shrink together.
        let common = (new.is_multiple_of(3) && radius > 1.0).then(|| self.random.signed());
        let origin = (0..network.section.incidence.coordinates)
            .map(|_| {
                C64::new(
                    radius * common.unwrap_or_else(|| self.random.signed()),
                    PHASE_RANGE * self.random.signed(),
                )
            })
            .collect();
        network.add_station(origin);
        for old in std::iter::once(0).chain(new.saturating_sub(2).max(1)..new) {
            // Points that crowd round a hyperplane are far from any branch point, and are only
            // permuted by going round the hyperplane itself.
            let mut windings = vec![0.0; network.section.incidence.coordinates];
            if old == 0 && new > 1 {
                let coordinate = self.random.below(windings.len() as u64) as usize;
                windings[coordinate] = self.random.signed().signum();
            }
            network.edges.push(Edge {
                ends: [old, new],
                windings,
                crossed: Default::default(),
            });
        }
    }

    fn cross(
        &mut self,
        network: &Network<'_>,
        crossings: &[Crossing],
    ) -> Result<Vec<Path>, WitnessError> {
        let section = network.section;
        let mut paths: Vec<Path> = crossings.iter().map(|&it| network.departure(it)).collect();
        if let Some((line, tape)) = &network.condensed {
            let (mut near, mut condensed) = (Vec::new(), Vec::new());
            for (path, &crossing) in paths.iter_mut().zip(crossings) {
                if network.is_near(crossing) {
                    condensed.push(line.condense(path));
                    near.push((path, crossing));
                }
            }
            self.tracker().track(tape, &mut condensed)?;
            for ((path, crossing), done) in near.into_iter().zip(condensed) {
                if done.failure().is_none() {
                    *path = network.arrival(crossing, line.expand(&done));
                }
            }
        }
        self.track(&section.tape, &mut paths)?;
        // A double misses 2π, so a path that winds ends next to its station.
        for (&crossing, path) in crossings.iter().zip(&mut paths) {
            let winds = network.edges[crossing.0]
                .windings
                .iter()
                .any(|&turns| turns != 0.0);
            if path.failure().is_none() && winds && path.end > 0.0 {
                let (drives, fixed) = (network.arrival_drives(crossing), path.fixed.clone());
                *path = path
                    .clone()
                    .redirected(drives, fixed, 0.0, 0.0)
                    .with_accuracy(network.identity);
            }
        }
        self.tracker().track(&section.tape, &mut paths)?;
        Ok(paths)
    }

    /// Sends points across the edges until all of unfinished groups have crossed all. A single loop
    /// finds its points one at a time and leaves the lanes idle, so it soon gives way to a new slice.
    fn circulate(&mut self, network: &mut Network<'_>) -> Result<(), WitnessError> {
        for round in 0.. {
            let crossings = network.crossings();
            let is_trickle = network.stations.len() == 3 && round >= 4 && crossings.len() < 4;
            if crossings.is_empty() || is_trickle {
                break;
            }
            self.reserve(crossings.len() as u64)?;
            let paths = self.cross(network, &crossings)?;
            for ((edge, end, number), path) in crossings.into_iter().zip(paths) {
                network.edges[edge].crossed[end][number] = true;
                if path.failure().is_none() {
                    let [from, to] = [end, 1 - end].map(|end| network.edges[edge].ends[end]);
                    let arrival = network.arrive(to, path.point);
                    let crossed = &mut network.edges[edge].crossed[1 - end];
                    crossed.resize(crossed.len().max(arrival + 1), false);
                    crossed[arrival] = true;
                    network.join(
                        network.stations[from].members[number],
                        network.stations[to].members[arrival],
                    );
                }
            }
            let degree = network.stations[0].points.len() as u64;
            LimitExceeded::check(
                "the degree found so far",
                degree,
                self.limits.max_degree,
                "--max-degree",
            )?;
        }
        Ok(())
    }
}
