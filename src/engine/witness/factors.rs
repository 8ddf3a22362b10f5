//! Making the factors of a map unknowns of their own.
//!
//! Where a coordinate tends to zero or infinity, so does one of its factors, mostly by cancelling.
//! Computed from the unknowns, it loses a bit for each bit that it shrinks. As an unknown it is
//! tracked by its logarithm and loses none.

use std::collections::{BTreeMap, BTreeSet};

use super::model::Model;
use crate::engine::system::graph::{Graph, Node, Op};

/// With more, the larger linear systems would cost more than the bits do.
const MOST_FACTORS: usize = 16;

/// The sums that `root` is a product of, and the products on the way to them.
fn factorise(graph: &Graph, root: Node, sums: &mut BTreeSet<Node>, products: &mut BTreeSet<Node>) {
    let mut waiting = vec![root];
    while let Some(node) = waiting.pop() {
        match *graph.op(node) {
            Op::Mul(a, b) if products.insert(node) => waiting.extend([a, b]),
            Op::Add(..) | Op::Sub(..) => drop(sums.insert(node)),
            _ => {}
        }
    }
}

/// A multiple of one sum is no product: the coordinate itself stands for it.
fn is_product(graph: &Graph, mut node: Node) -> bool {
    while let Op::Mul(a, b) = *graph.op(node) {
        match (graph.as_constant(a), graph.as_constant(b)) {
            (None, None) => return true,
            (Some(_), _) => node = b,
            _ => node = a,
        }
    }
    false
}

impl Model {
    /// Also returns the factors, whose unknowns and equations follow the others in this order.
    pub fn with_lifted_factors(&self) -> (Self, Vec<Node>) {
        let (mut sums, mut products) = (BTreeSet::new(), BTreeSet::new());
        for ratio in &self.map {
            factorise(&self.graph, ratio.denominator, &mut sums, &mut products);
            if is_product(&self.graph, ratio.numerator) {
                factorise(&self.graph, ratio.numerator, &mut sums, &mut products);
            } else {
                // Its sum gets no unknown for its sake, but must use one that another entry gives it.
                factorise(
                    &self.graph,
                    ratio.numerator,
                    &mut BTreeSet::new(),
                    &mut products,
                );
            }
        }
        let mut model = self.clone();
        if sums.len() > MOST_FACTORS {
            return (model, Vec::new());
        }
        let mut replaced = BTreeMap::new();
        for (number, &sum) in sums.iter().enumerate() {
            let unknown = model.graph.input(model.unknowns.len());
            model.unknowns.push(format!("factor {}", number + 1));
            model.equations.push(model.graph.sub(sum, unknown));
            replaced.insert(sum, unknown);
        }
        // Operands come before their products.
        for product in products {
            if let Op::Mul(a, b) = *self.graph.op(product) {
                let [a, b] =
                    [a, b].map(|operand| replaced.get(&operand).copied().unwrap_or(operand));
                replaced.insert(product, model.graph.mul(a, b));
            }
        }
        for node in model
            .map
            .iter_mut()
            .flat_map(|ratio| [&mut ratio.numerator, &mut ratio.denominator])
        {
            *node = replaced.get(node).copied().unwrap_or(*node);
        }
        (model, sums.into_iter().collect())
    }
}
