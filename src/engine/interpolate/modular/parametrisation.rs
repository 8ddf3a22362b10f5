//! A hypersurface as the image of a whole space, whose points can be had without solving anything.

use rand_chacha::rand_core::Rng;

use crate::engine::limits::Limits;
use crate::engine::system::graph::{Graph, Node, Op};
use crate::engine::system::modular::PrimeField;
use crate::engine::system::{Source, compile};
use crate::engine::witness::Model;

pub struct Parametrisation {
    graph: Graph,
    parameters: usize,
    /// The numerator and the denominator of each coordinate in turn.
    map: Vec<Node>,
}

impl Parametrisation {
    /// There is one if every equation can be solved for an unknown, as those of a discriminant can.
    pub fn find(source: &Source, limits: &Limits) -> Option<Self> {
        let model = Model::new(&compile(source, limits).ok()?).with_graphs_substituted(false);
        model.equations.is_empty().then(|| Self {
            map: model.map_nodes(),
            parameters: model.unknowns.len(),
            graph: model.graph,
        })
    }

    pub fn is_real(&self) -> bool {
        let nodes = self.graph.reachable(self.map.iter().copied());
        nodes.into_iter().all(|node| match self.graph.op(node) {
            Op::Constant(value) => value.im.is_zero(),
            _ => true,
        })
    }

    /// A random point of the image. None if it met a pole, or the prime divides a denominator.
    pub fn sample(&self, field: PrimeField, generator: &mut impl Rng) -> Option<Vec<u64>> {
        let parameters = field.random_point(self.parameters, generator);
        let values = field.evaluate(&self.graph, &self.map, &parameters)?;
        let quotient = |&[above, below]: &[u64; 2]| Some(field.mul(above, field.inverse(below)?));
        values.as_chunks().0.iter().map(quotient).collect()
    }
}
