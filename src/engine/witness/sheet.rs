//! From the user's system to regular equations and general points for each part of X.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::local::Germ;
use super::model::Model;
use super::probe::Probe;
use super::survey::{Survey, WitnessError, twins_for};
use crate::engine::arith::C64;
use crate::engine::arith::big::Big;
use crate::engine::arith::exact::Exact;
use crate::engine::arith::twin::Twin;
use crate::engine::system::Ratio;
use crate::engine::system::graph::{Graph, Node, Op};

/// The graph of the map over a part of X. Its inputs are the hidden unknowns, then the coordinates.
#[derive(Clone, Debug)]
pub struct Incidence {
    pub graph: Graph,
    pub hidden: Vec<String>,
    pub coordinates: usize,
    /// More than `rank` of them if X is no complete intersection.
    pub equations: Vec<Node>,
    /// Tell X from the other solutions of `equations`. They are not stored.
    pub implied: Vec<Node>,
    pub rank: usize,
}

/// Components of X that have the same regular equations and images of the same shape.
#[derive(Clone, Debug)]
pub struct Sheet {
    pub incidence: Arc<Incidence>,
    pub image_dimension: usize,
    /// The coordinates that are zero on the whole image.
    pub vanishing: Vec<usize>,
    /// At least one general point on each component.
    pub seeds: Vec<Vec<Big>>,
}

/// The sums that are coordinates. Such a sum may cancel, but on a line its value is known exactly.
fn coordinates_by_node(graph: &Graph, map: &[Ratio], values: &[Node]) -> BTreeMap<Node, Node> {
    let is_sum = |ratio: &Ratio| {
        matches!(graph.op(ratio.numerator), Op::Add(..) | Op::Sub(..))
            && graph
                .as_constant(ratio.denominator)
                .is_some_and(Exact::is_one)
    };
    let sums = map.iter().zip(values).filter(|(ratio, _)| is_sum(ratio));
    sums.map(|(ratio, &value)| (ratio.numerator, value))
        .collect()
}

impl Incidence {
    /// Also returns which unknowns of the model are hidden.
    fn new(model: &Model, rank: usize) -> (Self, Vec<usize>) {
        let plain: Vec<Option<usize>> = model
            .map
            .iter()
            .map(|&ratio| model.plain_unknown(ratio))
            .collect();
        let coordinate_of = |unknown: usize| plain.iter().position(|&plain| plain == Some(unknown));
        let hidden: Vec<usize> = (0..model.unknowns.len())
            .filter(|&unknown| coordinate_of(unknown).is_none())
            .collect();
        let mut graph = Graph::default();
        let place = |unknown| {
            coordinate_of(unknown).map_or(
                hidden.partition_point(|&other| other < unknown),
                |coordinate| hidden.len() + coordinate,
            )
        };
        let inputs: Vec<Node> = (0..model.unknowns.len())
            .map(|unknown| graph.input(place(unknown)))
            .collect();
        let Model {
            mut graph,
            equations,
            implied,
            map,
            ..
        } = model.rewritten(graph, &inputs, Vec::new());
        let values = graph.inputs(hidden.len()..hidden.len() + map.len());
        let stand_ins = coordinates_by_node(&graph, &map, &values);
        let mut equations = graph.with_stand_ins(&equations, &stand_ins);
        let parts: Vec<Node> = map
            .iter()
            .flat_map(|ratio| [ratio.numerator, ratio.denominator])
            .collect();
        let parts = graph.with_stand_ins(&parts, &stand_ins);
        let mut rank = rank;
        for (&[numerator, denominator], value) in parts.as_chunks().0.iter().zip(values) {
            let product = graph.mul(denominator, value);
            if product != numerator {
                equations.push(graph.sub(numerator, product));
                rank += 1;
            }
        }
        let names = hidden
            .iter()
            .map(|&unknown| model.unknowns[unknown].clone())
            .collect();
        (
            Self {
                graph,
                hidden: names,
                coordinates: model.map.len(),
                equations,
                implied,
                rank,
            },
            hidden,
        )
    }

    pub fn dimension(&self) -> usize {
        self.hidden.len() + self.coordinates - self.rank
    }

    /// The coordinates of one of its points.
    pub fn image<'p>(&self, point: &'p [Big]) -> &'p [Big] {
        &point[self.hidden.len()..]
    }
}

impl Survey<'_> {
    /// All of X, or only its component through `point`.
    pub fn sheets(&mut self, point: Option<&[C64]>) -> Result<Vec<Sheet>, WitnessError> {
        let mut general = Vec::new();
        if let Some(given) = point {
            let (point, accuracy, dimension) = self.general_point_near(given)?;
            // The point is still close to a special one, where much is small without being zero.
            self.accuracy.fine = accuracy;
            general.push((point, accuracy, dimension, 1));
        } else {
            let mut small = self.model.with_identity_map();
            if self.scale.is_direct {
                // Its solutions on a line are all the witness points. A graph would give only one.
                self.accuracy.relax_trace();
            } else {
                small = small.with_graphs_substituted(false);
            }
            for candidate in self.cascade(&small)? {
                let accuracy = if candidate.codimension == 0 {
                    self.accuracy.fine
                } else {
                    self.accuracy.endpoint
                };
                let measured = self.measured(&candidate.point, accuracy);
                let lifted = Probe::new(
                    &small.graph,
                    small.map_nodes(),
                    &measured,
                    twins_for(accuracy),
                );
                let point = small
                    .map
                    .iter()
                    .map(|ratio| lifted.value(ratio.numerator).clone())
                    .collect();
                general.push((
                    point,
                    accuracy,
                    small.unknowns.len() - candidate.codimension,
                    candidate.paths,
                ));
            }
        }
        let mut families: BTreeMap<Vec<usize>, Vec<Germ>> = BTreeMap::new();
        for (point, accuracy, dimension, paths) in general {
            let divisors = &self.model.divisors;
            let probe = Probe::new(
                &self.model.graph,
                divisors.iter().copied(),
                &point,
                twins_for(accuracy),
            );
            if divisors
                .iter()
                .any(|&divisor| probe.value(divisor).is_zero())
            {
                self.has_poles = true;
            } else if let Some(germ) = self.germ(point, accuracy, dimension, paths)? {
                self.is_non_reduced |= paths > 1;
                families.entry(germ.recipe.clone()).or_default().push(germ);
            }
        }
        let mut sheets = Vec::new();
        for germs in families.into_values() {
            sheets.extend(self.sort_by_image(&germs)?);
        }
        // Of two sheets with the same image, the first is the one that gets tracked.
        sheets.sort_by_key(|sheet| sheet.incidence.hidden.len());
        Ok(sheets)
    }

    /// Sorts germs with the same model into sheets.
    pub(super) fn sort_by_image(&mut self, germs: &[Germ]) -> Result<Vec<Sheet>, WitnessError> {
        let Germ { model, rank, .. } = &germs[0];
        let (lifted, factors) = model.with_lifted_factors();
        let (incidence, hidden) = Incidence::new(&lifted, rank + factors.len());
        let (incidence, twins) = (Arc::new(incidence), twins_for(self.accuracy.fine));
        let points = germs
            .iter()
            .map(|germ| germ.point.iter().map(|value| value.fine.clone()).collect())
            .collect();
        let mut seeds: BTreeMap<(usize, Vec<usize>), Vec<Vec<Big>>> = BTreeMap::new();
        for point in self.refine(
            &model.graph,
            &model.equations,
            *rank,
            points,
            self.accuracy.fine,
        )? {
            self.check()?;
            let mut point = point.ok_or_else(|| {
                WitnessError::Numerical("a point of X could not be refined".into())
            })?;
            let probe = Probe::new(&model.graph, model.map_nodes(), &point, twins);
            point.extend(factors.iter().map(|&factor| probe.value(factor).clone()));
            let image = model.map.iter().map(|ratio| {
                twins.mul(
                    probe.value(ratio.numerator),
                    &twins.recip(probe.value(ratio.denominator)),
                )
            });
            let seed: Vec<Twin> = hidden
                .iter()
                .map(|&unknown| point[unknown].clone())
                .chain(image)
                .collect();
            // The fibre's tangent space is the kernel of the derivatives by the hidden unknowns.
            let mut rows = Probe::new(
                &incidence.graph,
                incidence.equations.iter().copied(),
                &seed,
                twins,
            )
            .jacobian(&incidence.equations);
            rows.iter_mut().for_each(|row| row.truncate(hidden.len()));
            let fiber_dimension = hidden.len() - twins.reduce(&mut rows, hidden.len()).len();
            let image_dimension = incidence
                .dimension()
                .checked_sub(fiber_dimension)
                .filter(|&dimension| dimension <= model.map.len());
            let image_dimension = image_dimension.ok_or_else(|| {
                WitnessError::Numerical("the ranks at a point of X do not add up".into())
            })?;
            let vanishing = (0..model.map.len())
                .filter(|&coordinate| seed[hidden.len() + coordinate].is_zero())
                .collect();
            seeds
                .entry((image_dimension, vanishing))
                .or_default()
                .push(seed.into_iter().map(|value| value.fine).collect());
        }
        let sheet = |((image_dimension, vanishing), seeds)| Sheet {
            incidence: incidence.clone(),
            image_dimension,
            vanishing,
            seeds,
        };
        Ok(seeds.into_iter().map(sheet).collect())
    }
}
