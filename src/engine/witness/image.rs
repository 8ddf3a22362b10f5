//! What can be asked of a known component of an image: its points, its tangents, its projections.

use super::local::Germ;
use super::model::Model;
use super::monodromy::Component;
use super::probe::Probe;
use super::section::{Section, Slice};
use super::sheet::Sheet;
use super::survey::{Survey, WitnessError, twins_for};
use crate::engine::arith::big::Big;
use crate::engine::arith::twin::Twin;
use crate::engine::system::Ratio;

impl Survey<'_> {
    /// Whether a witness point reaches `point` as its slice moves there. A point that the
    /// component only closes in on slowly may be missed.
    pub fn contains(
        &mut self,
        component: &Component,
        slice: &Slice,
        point: &[Big],
    ) -> Result<bool, WitnessError> {
        let identity = self.accuracy.identity;
        let section = Section::new(component.incidence.clone(), slice.through(point), false);
        let mut paths: Vec<_> = component
            .points
            .iter()
            .map(|start| {
                section
                    .approach(start.clone(), 0.0, 2 * identity + 16)
                    .with_accuracy(identity + 8)
            })
            .collect();
        self.track(&section.tape, &mut paths)?;
        let is_there = |end: &[Big]| end.iter().zip(point).all(|(a, b)| a.agrees(b, identity));
        Ok(paths.iter().any(|path| {
            path.failure().is_none() && is_there(component.incidence.image(&path.point))
        }))
    }

    /// Vectors that span the conormal spaces of the component, in logarithmic coordinates.
    pub fn conormals(
        &mut self,
        component: &Component,
        slice: &Slice,
    ) -> Result<Vec<Vec<Twin>>, WitnessError> {
        let (incidence, accuracy) = (&component.incidence, self.accuracy.fine);
        let (hidden, twins) = (incidence.hidden.len(), twins_for(accuracy));
        let section = Section::new(incidence.clone(), slice.clone(), false);
        // Each general point enlarges the span until it is whole, which takes at most this many.
        let mut paths: Vec<_> = component
            .points
            .iter()
            .cycle()
            .take(component.dimension + 1)
            .map(|point| {
                let shift: Vec<Big> = slice.rows.iter().map(|_| self.random.big()).collect();
                section
                    .translation(point.clone(), &shift, 1.0)
                    .with_accuracy(accuracy)
            })
            .collect();
        self.track_all(&section.tape, &mut paths, "sampling the variety")?;
        let mut conormals = Vec::new();
        for path in paths {
            self.check()?;
            let point = self.measured(&path.point, accuracy);
            let mut rows = Probe::new(
                &incidence.graph,
                incidence.equations.iter().copied(),
                &point,
                twins,
            )
            .jacobian(&incidence.equations);
            let pivots = twins.reduce(&mut rows, hidden);
            let free = (0..rows.len()).filter(|&row| pivots.iter().all(|pivot| pivot.0 != row));
            conormals.extend(free.map(|row| {
                rows[row]
                    .iter()
                    .zip(&point)
                    .skip(hidden)
                    .map(|(entry, value)| twins.mul(entry, value))
                    .collect()
            }));
        }
        Ok(conormals)
    }

    /// The component's image under Laurent monomials in its coordinates, which have these names.
    pub fn project(
        &mut self,
        component: &Component,
        names: &[String],
        monomials: &[&[i64]],
    ) -> Result<Sheet, WitnessError> {
        let incidence = &component.incidence;
        let mut graph = incidence.graph.clone();
        let coordinates =
            graph.inputs(incidence.hidden.len()..incidence.hidden.len() + names.len());
        let mut ratio = |exponents: &[i64]| {
            let [numerator, denominator] = [1, -1].map(|sign: i64| {
                coordinates.iter().zip(exponents).fold(
                    graph.integer(1),
                    |product, (&base, exponent)| {
                        let power = graph.pow(base, (sign * exponent).max(0) as u64);
                        graph.mul(product, power)
                    },
                )
            });
            Ratio {
                numerator,
                denominator,
            }
        };
        let map = monomials.iter().map(|exponents| ratio(exponents)).collect();
        let germ = Germ {
            model: Model {
                graph,
                unknowns: [&incidence.hidden, names].concat(),
                equations: incidence.equations.clone(),
                implied: incidence.implied.clone(),
                map,
                divisors: Vec::new(),
                had_repeated_factor: false,
            },
            rank: incidence.rank,
            point: component.points[0]
                .iter()
                .cloned()
                .map(Twin::exactly)
                .collect(),
            recipe: Vec::new(),
        };
        Ok(self.sort_by_image(&[germ])?.swap_remove(0))
    }
}
