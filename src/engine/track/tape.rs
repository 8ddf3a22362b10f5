//! A system laid out for the lanes: a flat list of short sums of products on numbered slots.

use std::ops::Range;
use std::sync::OnceLock;

use super::ladder::RUNGS;
use super::sweep::{Link, Sweep};
use crate::engine::arith::big::Big;
use crate::engine::arith::exact::Exact;
use crate::engine::system::graph::{Graph, Node, Op};

/// The graph's inputs are the unknowns, then the drives, then the fixed parameters.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub unknowns: usize,
    pub drives: usize,
    pub fixed: usize,
    /// The rank of the Jacobian along the paths.
    pub rank: usize,
    pub wants_sensitivities: bool,
}

/// A longer sum takes several slots, since the upper rungs lose bits with its length.
const MOST_TERMS: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// The right operand alone.
    Plain,
    Mul,
    /// A product whose left factor does not change along a path.
    Scale,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Term {
    pub kind: Kind,
    pub is_negated: bool,
    pub left: usize,
    pub right: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Instruction {
    pub slot: usize,
    pub terms: Range<usize>,
}

/// A term with two factors that move.
#[derive(Clone, Copy, Debug)]
pub(super) struct Product {
    pub term: usize,
    pub factors: [usize; 2],
    /// Of its sum, in which it may be the first product.
    pub slot: usize,
    pub is_first: bool,
}

/// Counts of complex multiply-adds.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cost {
    iteration: usize,
    prediction: usize,
    per_order: usize,
    products: usize,
}

impl Cost {
    pub fn of_step(self, order: usize, iterations: u32) -> usize {
        self.prediction + iterations as usize * self.iteration + self.of_series(order)
    }

    pub fn of_series(self, order: usize) -> usize {
        order * self.per_order + order * order.saturating_sub(1) / 2 * self.products
    }
}

#[derive(Debug)]
pub struct Tape {
    pub(super) cost: Cost,
    pub(super) shape: Shape,
    pub(super) instructions: Vec<Instruction>,
    pub(super) terms: Vec<Term>,
    pub(super) products: Vec<Product>,
    pub(super) outputs: Vec<usize>,
    /// A target for each instruction, which gives its value.
    pub(super) values: Sweep,
    /// From changes of the unknowns and drives to those of all slots.
    pub(super) forward: Sweep,
    /// From weights of the outputs back to the drives, if sensitivities are wanted.
    pub(super) backward: Sweep,
    /// From each output back to the unknowns.
    pub(super) rows: Vec<Sweep>,
    slots: usize,
    constants: Vec<Exact>,
    rounded: [OnceLock<Vec<Big>>; RUNGS.len()],
}

/// Gives slots to the nodes of a graph. What only one sum uses becomes part of that sum.
struct Layout {
    /// For each node, the terms that it is the sum of, until it has a slot.
    loose: Vec<Vec<Term>>,
    instructions: Vec<Instruction>,
    terms: Vec<Term>,
    /// Whether a slot depends on an unknown, and whether on an unknown or a drive.
    live: Vec<bool>,
    moving: Vec<bool>,
}

impl Term {
    fn plain(slot: usize) -> Self {
        Self {
            kind: Kind::Plain,
            is_negated: false,
            left: slot,
            right: slot,
        }
    }
}

impl Layout {
    fn slot(&mut self, node: Node) -> usize {
        let terms = &mut self.loose[node.index()];
        if !matches!(
            terms[..],
            [Term {
                kind: Kind::Plain,
                ..
            }]
        ) {
            let (slot, first) = (self.live.len(), self.terms.len());
            for marks in [&mut self.live, &mut self.moving] {
                marks.push(
                    terms
                        .iter()
                        .any(|term| marks[term.left] || marks[term.right]),
                );
            }
            self.terms.append(terms);
            self.instructions.push(Instruction {
                slot,
                terms: first..self.terms.len(),
            });
            terms.push(Term::plain(slot));
        }
        terms[0].right
    }

    fn product(&mut self, a: Node, b: Node) -> Term {
        let (a, b) = (self.slot(a), self.slot(b));
        let (kind, left, right) = match (self.moving[a], self.moving[b]) {
            (true, true) => (Kind::Mul, a, b),
            (true, false) => (Kind::Scale, b, a),
            (false, _) => (Kind::Scale, a, b),
        };
        Term {
            kind,
            is_negated: false,
            left,
            right,
        }
    }

    /// Only one operand may be a sum, so that each term is still weighed against those before it.
    fn sum(&mut self, operands: [Node; 2], is_difference: bool) -> Vec<Term> {
        let [mut long, mut short] = [(operands[0], false), (operands[1], is_difference)];
        let length = |(node, _): (Node, bool)| self.loose[node.index()].len();
        if length(long) < length(short) {
            (long, short) = (short, long);
        }
        let mut terms = Vec::new();
        for ((node, is_negated), room) in [(long, MOST_TERMS - 1), (short, 1)] {
            if self.loose[node.index()].len() > room {
                self.slot(node);
            }
            let own = &mut self.loose[node.index()];
            terms.extend(own.iter().map(|term| Term {
                is_negated: term.is_negated != is_negated,
                ..*term
            }));
            if own.len() > 1 {
                *own = Vec::new();
            }
        }
        terms
    }

    fn products(&self) -> Vec<Product> {
        let mut products: Vec<Product> = Vec::new();
        for Instruction { slot, terms } in &self.instructions {
            for term in terms.clone().filter(|&i| self.terms[i].kind == Kind::Mul) {
                products.push(Product {
                    term,
                    factors: [self.terms[term].left, self.terms[term].right],
                    slot: *slot,
                    is_first: products.last().is_none_or(|last| last.slot != *slot),
                });
            }
        }
        products
    }

    /// The sweeps for the values and for their changes.
    fn sweeps(&self) -> [Sweep; 2] {
        let (mut values, mut forward) = (Sweep::default(), Sweep::default());
        for Instruction { slot, terms } in &self.instructions {
            let link = |index: usize, side: usize| Link {
                weight: (2 * index + side) as u32,
                source: [self.terms[index].right, self.terms[index].left][side] as u32,
                is_plain: self.terms[index].kind == Kind::Plain,
            };
            let mut links: Vec<Link> = terms.clone().map(|index| link(index, 0)).collect();
            values.push(*slot, &links);
            if self.moving[*slot] {
                links.retain(|link| self.moving[link.source as usize]);
                let products = terms.clone().filter(|&i| self.terms[i].kind == Kind::Mul);
                links.extend(products.map(|index| link(index, 1)));
                forward.push(*slot, &links);
            }
        }
        [values, forward]
    }
}

fn count_uses(graph: &Graph, nodes: &[Node], roots: &[Node]) -> Vec<u32> {
    let mut uses = vec![0; graph.size()];
    for &node in nodes {
        if let Op::Add(a, b) | Op::Sub(a, b) | Op::Mul(a, b) = *graph.op(node) {
            uses[a.index()] += 1;
            uses[b.index()] += 1;
        }
    }
    roots.iter().for_each(|root| uses[root.index()] += 1);
    uses
}

impl Tape {
    pub fn new(graph: &Graph, equations: &[Node], shape: Shape) -> Self {
        let nodes = graph.reachable(equations.iter().copied());
        let uses = count_uses(graph, &nodes, equations);
        let constants: Vec<Exact> = nodes
            .iter()
            .filter_map(|&node| graph.as_constant(node).cloned())
            .collect();
        let mut constant_slots = shape.unknowns + shape.drives + shape.fixed..;
        let leaves = 0..constant_slots.start + constants.len();
        let below = |end: usize| leaves.clone().map(|slot| slot < end).collect();
        let mut layout = Layout {
            loose: vec![Vec::new(); graph.size()],
            instructions: Vec::new(),
            terms: Vec::new(),
            live: below(shape.unknowns),
            moving: below(shape.unknowns + shape.drives),
        };
        for node in nodes {
            layout.loose[node.index()] = match *graph.op(node) {
                Op::Input(index) => vec![Term::plain(index)],
                Op::Constant(_) => constant_slots.next().map(Term::plain).into_iter().collect(),
                Op::Add(a, b) => layout.sum([a, b], false),
                Op::Sub(a, b) => layout.sum([a, b], true),
                Op::Mul(a, b) => vec![layout.product(a, b)],
            };
            if uses[node.index()] > 1 {
                layout.slot(node);
            }
        }
        let outputs: Vec<usize> = equations.iter().map(|&node| layout.slot(node)).collect();
        let [values, forward] = layout.sweeps();
        let rows: Vec<Sweep> = outputs
            .iter()
            .map(|&output| forward.transposed(&[output], &layout.live, false))
            .collect();
        let roots = &outputs[..if shape.wants_sensitivities {
            outputs.len()
        } else {
            0
        }];
        let products = layout.products();
        let eliminated =
            |k: usize| outputs.len().saturating_sub(k + 1) * shape.unknowns.saturating_sub(k);
        let solve = shape.rank * shape.unknowns;
        let cost = Cost {
            iteration: values.links.len()
                + rows.iter().map(|row| row.links.len()).sum::<usize>()
                + (0..shape.rank).map(eliminated).sum::<usize>()
                + solve,
            // Twenty products for each exponential.
            prediction: 20 * (shape.unknowns + shape.drives),
            per_order: 2 * forward.links.len() + solve + 3 * shape.unknowns,
            products: products.len() + shape.unknowns,
        };
        Self {
            cost,
            shape,
            backward: forward.transposed(roots, &layout.moving, true),
            slots: layout.live.len(),
            instructions: layout.instructions,
            terms: layout.terms,
            products,
            outputs,
            values,
            forward,
            rows,
            constants,
            rounded: Default::default(),
        }
    }

    /// The order of the series where a path ends.
    pub(super) fn final_order(&self) -> usize {
        1 + usize::from(self.shape.wants_sensitivities)
    }

    pub(super) fn slots(&self) -> usize {
        self.slots
    }

    pub(super) fn drive_slots(&self) -> Range<usize> {
        self.shape.unknowns..self.shape.unknowns + self.shape.drives
    }

    /// The slots after the fixed parameters hold these.
    pub(super) fn constants(&self, rung: usize) -> &[Big] {
        self.rounded[rung].get_or_init(|| {
            self.constants
                .iter()
                .map(|value| Big::from_exact(value, RUNGS[rung] + 48))
                .collect()
        })
    }
}
