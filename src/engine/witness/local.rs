//! What X looks like at one point: smooth, non-reduced, or part of something larger.
//!
//! A non-reduced component is deflated (Leykin, Verschelde and Zhao) until its equations are
//! regular. Deflation has gone far enough when the point can move in all its tangent directions
//! (Hauenstein and Wampler, "Isosingular sets and deflation").

use super::model::Model;
use super::probe::Probe;
use super::survey::{Survey, WitnessError, twins_for};
use crate::engine::arith::C64;
use crate::engine::arith::big::Big;
use crate::engine::arith::random::Random;
use crate::engine::arith::twin::Twin;
use crate::engine::system::graph::{Graph, Node};

/// Each deflation may double the program, so one this large is given up.
const LARGEST_DEFLATION: usize = 200_000;
/// A user's point has at most the digits of a double, and must have six.
const GIVEN_ACCURACIES: [u32; 3] = [56, 46, 38];

/// A model at a general point of one of its regular components. No unknown vanishes there.
pub struct Germ {
    pub model: Model,
    pub rank: usize,
    pub point: Vec<Twin>,
    /// Equal for germs that have the same model.
    pub recipe: Vec<usize>,
}

/// The Jacobian in reduced echelon form.
struct Tangents {
    rows: Vec<Vec<Twin>>,
    pivots: Vec<(usize, usize)>,
    /// The equations whose gradient does not vanish.
    active: Vec<usize>,
}

impl Tangents {
    fn at(model: &Model, point: &[Twin], accuracy: u32) -> Self {
        let twins = twins_for(accuracy);
        let mut rows = Probe::new(&model.graph, model.equations.iter().copied(), point, twins)
            .jacobian(&model.equations);
        let active = (0..rows.len())
            .filter(|&row| !rows[row].iter().all(Twin::is_zero))
            .collect();
        let pivots = twins.reduce(&mut rows, point.len());
        Self {
            rows,
            pivots,
            active,
        }
    }
}

impl Survey<'_> {
    /// None for a point that is not general on a component of the given dimension.
    pub(super) fn germ(
        &mut self,
        point: Vec<Twin>,
        accuracy: u32,
        dimension: usize,
        paths: usize,
    ) -> Result<Option<Germ>, WitnessError> {
        let vanishing: Vec<bool> = point.iter().map(Twin::is_zero).collect();
        let mut model = self.model.without(&vanishing);
        let mut point: Vec<Twin> = point.into_iter().filter(|value| !value.is_zero()).collect();
        let mut recipe: Vec<usize> = vanishing.iter().copied().map(usize::from).collect();
        for depth in 0.. {
            self.check()?;
            let tangents = Tangents::at(&model, &point, accuracy);
            let rank = tangents.pivots.len();
            let freedom = point.len() - rank;
            if freedom < dimension {
                break;
            }
            let is_plain = depth == 0 && freedom == dimension && !vanishing.contains(&true);
            if is_plain && paths > 1 {
                return Err(WitnessError::Numerical(
                    "two paths of the start system reached one regular point".into(),
                ));
            }
            if is_plain
                || self
                    .moved(&model, &tangents, &point, accuracy / 2, paths)?
                    .is_some()
            {
                if freedom > dimension {
                    break;
                }
                let is_idle = |row: &usize| !tangents.active.contains(row);
                model.implied = (0..model.equations.len())
                    .filter(is_idle)
                    .map(|row| model.equations[row])
                    .collect();
                model.equations = tangents
                    .active
                    .iter()
                    .map(|&row| model.equations[row])
                    .collect();
                recipe.extend([usize::MAX, rank].into_iter().chain(tangents.active));
                return Ok(Some(Germ {
                    model,
                    rank,
                    point,
                    recipe,
                }));
            }
            // Each deflation lowers the multiplicity, and as many paths as that end on a component.
            if depth + 1 >= paths {
                break;
            }
            if model.graph.size() > LARGEST_DEFLATION {
                return Err(WitnessError::Numerical(format!(
                    "a component of multiplicity up to {paths} could not be deflated; give reduced equations"
                )));
            }
            recipe.push(usize::MAX);
            recipe.extend(deflate(
                &mut model,
                &mut point,
                &tangents,
                accuracy,
                &mut Random::new(self.seed, 1000 + depth as u64),
            ));
        }
        Ok(None)
    }

    /// A point `2^-distance` away that solves the pivot equations, if it solves the others too.
    fn moved(
        &mut self,
        model: &Model,
        tangents: &Tangents,
        point: &[Twin],
        distance: u32,
        multiplicity: usize,
    ) -> Result<Option<(Vec<Twin>, u32)>, WitnessError> {
        // An equation that vanishes to order m is violated by 2^(-m distance).
        let accuracy = (distance * (multiplicity.min(64) as u32 + 1) + self.accuracy.endpoint)
            .max(self.accuracy.fine)
            .min(self.tracker().settings.precision_limit() * 3 / 4);
        let nudged = point
            .iter()
            .map(|value| {
                value.fine.mul(
                    &Big::one().add(&self.random.big().shifted(-i64::from(distance)), accuracy),
                    accuracy,
                )
            })
            .collect();
        let rows: Vec<Node> = tangents
            .pivots
            .iter()
            .map(|&(row, _)| model.equations[row])
            .collect();
        let Some(moved) = self
            .refine(&model.graph, &rows, rows.len(), vec![nudged], accuracy)?
            .pop()
            .flatten()
        else {
            return Err(WitnessError::Numerical(
                "Newton's method failed next to a point of X".into(),
            ));
        };
        let probe = Probe::new(
            &model.graph,
            model.equations.iter().copied(),
            &moved,
            twins_for(accuracy),
        );
        Ok(probe
            .all_vanish(&model.equations)
            .then_some((moved, accuracy)))
    }

    /// A general point of the component through the user's point, in the unknowns of the model,
    /// with its accuracy and the component's dimension.
    pub(super) fn general_point_near(
        &mut self,
        given: &[C64],
    ) -> Result<(Vec<Twin>, u32, usize), WitnessError> {
        // Logarithmic coordinates cannot leave zero, so such unknowns are moved to one.
        let mut graph = Graph::default();
        let (mut inputs, one) = (graph.inputs(0..given.len()), graph.integer(1));
        for (input, _) in inputs
            .iter_mut()
            .zip(given)
            .filter(|(_, value)| **value == C64::ZERO)
        {
            *input = graph.sub(*input, one);
        }
        let model = self.original.with_identity_map().rewritten(
            graph,
            &inputs,
            self.original.unknowns.clone(),
        );
        let start: Vec<Big> = given
            .iter()
            .map(|&value| {
                if value == C64::ZERO {
                    Big::one()
                } else {
                    Big::from_c64(value)
                }
            })
            .collect();
        let mut failing = 0;
        for accuracy in GIVEN_ACCURACIES {
            let point = self.measured(&start, accuracy);
            let probe = Probe::new(
                &model.graph,
                model.equations.iter().copied(),
                &point,
                twins_for(accuracy),
            );
            if let Some(equation) = model
                .equations
                .iter()
                .position(|&equation| !probe.value(equation).is_zero())
            {
                failing = equation + 1;
                continue;
            }
            let tangents = Tangents::at(&model, &point, accuracy);
            let distance = 12 << self.attempt;
            let Some((moved, accuracy)) = self.moved(&model, &tangents, &point, distance, 32)?
            else {
                return Err(WitnessError::Point("the equations are singular at the point, so it may lie on several components; give a smooth point of reduced equations, or none".into()));
            };
            let probe = Probe::new(&model.graph, model.map_nodes(), &moved, twins_for(accuracy));
            let kept = model
                .unknowns
                .iter()
                .zip(&model.map)
                .filter(|(name, _)| self.model.unknowns.contains(name));
            return Ok((
                kept.map(|(_, ratio)| probe.value(ratio.numerator).clone())
                    .collect(),
                accuracy,
                given.len() - tangents.pivots.len(),
            ));
        }
        Err(WitnessError::Point(format!(
            "the point is not on X: it does not solve equation {failing} to six digits"
        )))
    }
}

/// Adds the equations' derivatives along a random tangent vector, whose dependent entries become
/// unknowns. Returns what tells this deflation from others.
fn deflate(
    model: &mut Model,
    point: &mut Vec<Twin>,
    tangents: &Tangents,
    accuracy: u32,
    random: &mut Random,
) -> Vec<usize> {
    let twins = twins_for(accuracy);
    let weights: Vec<Big> = point.iter().map(|_| random.big()).collect();
    let free: Vec<usize> = (0..point.len())
        .filter(|&column| tangents.pivots.iter().all(|pivot| pivot.1 != column))
        .collect();
    let mut direction: Vec<Node> = weights
        .iter()
        .map(|weight| model.graph.constant(weight.to_exact()))
        .collect();
    let (mut pivots, mut recipe) = (tangents.pivots.clone(), Vec::new());
    pivots.sort_by_key(|pivot| pivot.1);
    for (row, column) in pivots {
        let terms = free.iter().map(|&other| {
            twins.mul(
                &tangents.rows[row][other],
                &Twin::exactly(weights[other].clone()),
            )
        });
        let multiplier = terms.fold(Twin::default(), |sum, term| twins.sub(&sum, &term));
        recipe.extend([column, usize::from(multiplier.is_zero())]);
        direction[column] = if multiplier.is_zero() {
            model.graph.integer(0)
        } else {
            model.unknowns.push(format!("multiplier {}", point.len()));
            point.push(multiplier);
            model.graph.input(point.len() - 1)
        };
    }
    let derivatives = model.graph.derivatives(&model.equations, &direction);
    model.equations.extend(
        derivatives
            .into_iter()
            .filter(|&derivative| !model.graph.is_zero(derivative)),
    );
    recipe
}
