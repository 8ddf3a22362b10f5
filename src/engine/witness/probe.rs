//! Values, gradients and ranks at one point, with all that is noise recognised as zero.

use crate::engine::arith::big::Big;
use crate::engine::arith::twin::{Twin, Twins};
use crate::engine::system::graph::{Graph, Node, Op};

pub struct Probe<'g> {
    graph: &'g Graph,
    twins: Twins,
    unknowns: usize,
    values: Vec<Twin>,
}

impl<'g> Probe<'g> {
    /// Evaluates `roots`, and so all that they depend on.
    pub fn new(
        graph: &'g Graph,
        roots: impl IntoIterator<Item = Node>,
        point: &[Twin],
        twins: Twins,
    ) -> Self {
        let mut values = vec![Twin::default(); graph.size()];
        for node in graph.reachable(roots) {
            values[node.index()] = match *graph.op(node) {
                Op::Constant(ref value) => twins.constant(value),
                Op::Input(index) => point[index].clone(),
                Op::Add(a, b) => twins.add(&values[a.index()], &values[b.index()]),
                Op::Sub(a, b) => twins.sub(&values[a.index()], &values[b.index()]),
                Op::Mul(a, b) => twins.mul(&values[a.index()], &values[b.index()]),
            };
        }
        Self {
            graph,
            twins,
            unknowns: point.len(),
            values,
        }
    }

    pub fn value(&self, node: Node) -> &Twin {
        &self.values[node.index()]
    }

    pub fn all_vanish(&self, nodes: &[Node]) -> bool {
        nodes.iter().all(|&node| self.value(node).is_zero())
    }

    pub fn jacobian(&self, roots: &[Node]) -> Vec<Vec<Twin>> {
        roots.iter().map(|&root| self.gradient(root)).collect()
    }

    pub fn gradient(&self, root: Node) -> Vec<Twin> {
        let twins = self.twins;
        let mut gradient = vec![Twin::default(); self.unknowns];
        let mut adjoints = std::collections::BTreeMap::from([(root, Twin::exactly(Big::one()))]);
        while let Some((node, adjoint)) = adjoints.pop_last() {
            let shares = match *self.graph.op(node) {
                Op::Constant(_) => continue,
                Op::Input(index) => {
                    gradient[index] = adjoint;
                    continue;
                }
                Op::Add(a, b) => [(a, adjoint.clone()), (b, adjoint)],
                Op::Sub(a, b) => [(b, adjoint.neg()), (a, adjoint)],
                Op::Mul(a, b) => [
                    (a, twins.mul(&adjoint, self.value(b))),
                    (b, twins.mul(&adjoint, self.value(a))),
                ],
            };
            for (operand, share) in shares.into_iter().filter(|(_, share)| !share.is_zero()) {
                let sum = adjoints.entry(operand).or_default();
                *sum = twins.add(sum, &share);
            }
        }
        gradient
    }
}
