//! New polynomials from old ones: substitution, derivatives and visible factors.

use std::collections::{BTreeMap, BTreeSet};

use super::graph::{Graph, Node, Op};
use crate::engine::arith::exact::Exact;

impl Graph {
    /// Copies `roots` from another graph, with `inputs[i]` in the place of its input `i`.
    pub fn copy_from(&mut self, other: &Graph, roots: &[Node], inputs: &[Node]) -> Vec<Node> {
        let mut copies = vec![self.integer(0); other.size()];
        for node in other.reachable(roots.iter().copied()) {
            copies[node.index()] = match *other.op(node) {
                Op::Constant(ref value) => self.constant((**value).clone()),
                Op::Input(index) => inputs[index],
                Op::Add(a, b) => self.add(copies[a.index()], copies[b.index()]),
                Op::Sub(a, b) => self.sub(copies[a.index()], copies[b.index()]),
                Op::Mul(a, b) => self.mul(copies[a.index()], copies[b.index()]),
            };
        }
        roots.iter().map(|root| copies[root.index()]).collect()
    }

    /// The `roots` computed anew, with each operand that has a stand-in replaced by it.
    pub fn with_stand_ins(
        &mut self,
        roots: &[Node],
        stand_ins: &BTreeMap<Node, Node>,
    ) -> Vec<Node> {
        let mut copies = vec![self.integer(0); self.size()];
        for node in self.reachable(roots.iter().copied()) {
            let copy = |operand: Node| *stand_ins.get(&operand).unwrap_or(&copies[operand.index()]);
            copies[node.index()] = match *self.op(node) {
                Op::Constant(_) | Op::Input(_) => node,
                Op::Add(a, b) => self.add(copy(a), copy(b)),
                Op::Sub(a, b) => self.sub(copy(a), copy(b)),
                Op::Mul(a, b) => self.mul(copy(a), copy(b)),
            };
        }
        roots.iter().map(|root| copies[root.index()]).collect()
    }

    pub fn inputs(&mut self, range: std::ops::Range<usize>) -> Vec<Node> {
        range.map(|index| self.input(index)).collect()
    }

    pub fn scale(&mut self, factor: Exact, node: Node) -> Node {
        let factor = self.constant(factor);
        self.mul(factor, node)
    }

    pub fn combination(&mut self, terms: impl IntoIterator<Item = (Exact, Node)>) -> Node {
        terms
            .into_iter()
            .fold(self.integer(0), |sum, (factor, node)| {
                let term = self.scale(factor, node);
                self.add(sum, term)
            })
    }

    /// The derivatives of `roots` when input `i` changes by `direction[i]`.
    pub fn derivatives(&mut self, roots: &[Node], direction: &[Node]) -> Vec<Node> {
        let zero = self.integer(0);
        let mut changes = vec![zero; self.size()];
        for node in self.reachable(roots.iter().copied()) {
            changes[node.index()] = match *self.op(node) {
                Op::Constant(_) => zero,
                Op::Input(index) => direction[index],
                Op::Add(a, b) => self.add(changes[a.index()], changes[b.index()]),
                Op::Sub(a, b) => self.sub(changes[a.index()], changes[b.index()]),
                Op::Mul(a, b) => {
                    let (left, right) = (
                        self.mul(changes[a.index()], b),
                        self.mul(a, changes[b.index()]),
                    );
                    self.add(left, right)
                }
            };
        }
        roots.iter().map(|root| changes[root.index()]).collect()
    }

    /// The inputs that `roots` depend on, in order.
    pub fn support(&self, roots: impl IntoIterator<Item = Node>) -> BTreeSet<usize> {
        let input = |node| {
            if let Op::Input(index) = *self.op(node) {
                Some(index)
            } else {
                None
            }
        };
        self.reachable(roots)
            .into_iter()
            .filter_map(input)
            .collect()
    }

    /// The inputs that occur in `root` only in a term `c x`, each with its constant c.
    pub fn linear_inputs(&self, root: Node) -> Vec<(usize, Exact)> {
        let mut weights = BTreeMap::from([(root, Exact::real(1))]);
        let (mut linear, mut products) = (Vec::new(), Vec::new());
        while let Some((node, weight)) = weights.pop_last() {
            let mut pass = |operand: Node, weight: Exact| {
                let sum = weights.entry(operand).or_default();
                *sum = sum.add(&weight);
            };
            match *self.op(node) {
                Op::Constant(_) => {}
                Op::Input(index) => linear.push((index, weight)),
                Op::Add(a, b) => [a, b]
                    .into_iter()
                    .for_each(|operand| pass(operand, weight.clone())),
                Op::Sub(a, b) => {
                    pass(b, weight.neg());
                    pass(a, weight);
                }
                Op::Mul(a, b) => match self.as_constant(a) {
                    Some(factor) => pass(b, weight.mul(factor)),
                    None => products.push(node),
                },
            }
        }
        let nonlinear = self.support(products);
        linear.retain(|(index, weight)| !weight.is_zero() && !nonlinear.contains(index));
        linear
    }

    /// The product of the distinct factors that `root` is written with. It has the same zeros.
    pub fn visible_radical(&mut self, root: Node) -> Node {
        let (mut pending, mut radical) = (BTreeSet::from([root]), self.integer(1));
        while let Some(node) = pending.pop_last() {
            match *self.op(node) {
                Op::Mul(a, b) => pending.extend([a, b]),
                Op::Constant(ref value) if !value.is_zero() => {}
                _ => radical = self.mul(radical, node),
            }
        }
        radical
    }
}
