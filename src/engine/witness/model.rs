//! A variety with its map, and the rewritings that keep its image.

use crate::engine::arith::exact::Exact;
use crate::engine::system::graph::{Graph, Node, Op};
use crate::engine::system::{Ratio, System};

#[derive(Clone, Debug)]
pub struct Model {
    pub graph: Graph,
    /// Of the graph's inputs.
    pub unknowns: Vec<String>,
    pub equations: Vec<Node>,
    /// These vanish too, but so does their gradient, so they are of no use in tracking.
    pub implied: Vec<Node>,
    pub map: Vec<Ratio>,
    pub divisors: Vec<Node>,
    pub had_repeated_factor: bool,
}

impl Model {
    pub fn new(system: &System) -> Self {
        let mut graph = system.graph.clone();
        let equations: Vec<Node> = system
            .equations
            .iter()
            .map(|&equation| graph.visible_radical(equation))
            .collect();
        let degrees = graph.degrees();
        let had_repeated_factor = equations
            .iter()
            .zip(&system.equations)
            .any(|(radical, given)| degrees[radical.index()] < degrees[given.index()]);
        Self {
            had_repeated_factor,
            graph,
            unknowns: system.variables.clone(),
            equations,
            implied: Vec::new(),
            map: system.map.clone(),
            divisors: system.divisors.clone(),
        }
    }

    /// The same variety with a map that returns its own unknowns.
    pub fn with_identity_map(&self) -> Self {
        let mut model = self.clone();
        let denominator = model.graph.integer(1);
        model.map = model
            .graph
            .inputs(0..self.unknowns.len())
            .into_iter()
            .map(|numerator| Ratio {
                numerator,
                denominator,
            })
            .collect();
        model
    }

    /// The unknown that a coordinate simply is, if any.
    pub fn plain_unknown(&self, ratio: Ratio) -> Option<usize> {
        match self.graph.op(ratio.numerator) {
            Op::Input(index) if self.graph.as_constant(ratio.denominator)?.is_one() => Some(*index),
            _ => None,
        }
    }

    pub fn map_nodes(&self) -> Vec<Node> {
        self.map
            .iter()
            .flat_map(|ratio| [ratio.numerator, ratio.denominator])
            .collect()
    }

    /// The model over `graph`, with `inputs` in the place of its unknowns.
    pub fn rewritten(&self, mut graph: Graph, inputs: &[Node], unknowns: Vec<String>) -> Self {
        let roots = [
            self.map_nodes(),
            self.divisors.clone(),
            self.equations.clone(),
        ]
        .concat();
        let mut map = graph.copy_from(&self.graph, &roots, inputs);
        let implied = graph.copy_from(&self.graph, &self.implied, inputs);
        let mut equations = map.split_off(roots.len() - self.equations.len());
        let divisors = map.split_off(2 * self.map.len());
        equations.retain(|&equation| !graph.is_zero(equation));
        let map = map
            .chunks(2)
            .map(|pair| Ratio {
                numerator: pair[0],
                denominator: pair[1],
            })
            .collect();
        Self {
            graph,
            unknowns,
            equations,
            implied,
            map,
            divisors,
            had_repeated_factor: self.had_repeated_factor,
        }
    }

    /// Inputs for a graph that has lost some unknowns, zero in their places, and the other names.
    fn remaining(
        &self,
        graph: &mut Graph,
        is_lost: impl Fn(usize) -> bool,
    ) -> (Vec<Node>, Vec<String>) {
        let mut names = Vec::new();
        let inputs = self.unknowns.iter().enumerate().map(|(index, name)| {
            if is_lost(index) {
                return graph.integer(0);
            }
            names.push(name.clone());
            graph.input(names.len() - 1)
        });
        (inputs.collect(), names)
    }

    /// Sets unknowns to zero, where they have no logarithm.
    pub fn without(&self, vanishing: &[bool]) -> Self {
        let mut graph = Graph::default();
        let (inputs, names) = self.remaining(&mut graph, |index| vanishing[index]);
        self.rewritten(graph, &inputs, names)
    }

    /// Solves every equation `c y - g(x)` for y. An unknown that is itself a coordinate stays if
    /// `spare_coordinates`: on a line its value is known exactly, while g(x) may cancel.
    pub fn with_graphs_substituted(mut self, spare_coordinates: bool) -> Self {
        while let Some((equation, unknown, coefficient)) = self.find_graph(spare_coordinates) {
            let solved = self.equations.remove(equation);
            let mut graph = Graph::default();
            let (mut inputs, names) = self.remaining(&mut graph, |index| index == unknown);
            let rest = graph.copy_from(&self.graph, &[solved], &inputs)[0];
            inputs[unknown] = graph.scale(coefficient, rest);
            self = self.rewritten(graph, &inputs, names);
        }
        self
    }

    /// An equation, an unknown, and the factor that takes the rest of the equation to the unknown.
    fn find_graph(&self, spare_coordinates: bool) -> Option<(usize, usize, Exact)> {
        let spared: Vec<usize> = self
            .map
            .iter()
            .filter(|_| spare_coordinates)
            .filter_map(|&ratio| self.plain_unknown(ratio))
            .collect();
        self.equations
            .iter()
            .enumerate()
            .find_map(|(index, &equation)| {
                let (unknown, coefficient) = self
                    .graph
                    .linear_inputs(equation)
                    .into_iter()
                    .find(|(unknown, _)| !spared.contains(unknown))?;
                Some((index, unknown, coefficient.neg().inverse()?))
            })
    }
}
