//! A system laid out for the lanes: a flat list of operations on numbered slots.

use std::ops::Range;
use std::sync::OnceLock;

use super::ladder::RUNGS;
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Add,
    Sub,
    Mul,
    /// A product whose first factor does not change along a path.
    Scale,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Instruction {
    pub kind: Kind,
    pub left: usize,
    pub right: usize,
    pub slot: usize,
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
        self.prediction
            + iterations as usize * self.iteration
            + order * self.per_order
            + order * order / 2 * self.products
    }
}

#[derive(Debug)]
pub struct Tape {
    pub(super) cost: Cost,
    pub(super) shape: Shape,
    pub(super) instructions: Vec<Instruction>,
    /// The instructions that depend on an unknown.
    pub(super) linear: Vec<Instruction>,
    /// Whether a slot depends on an unknown.
    pub(super) live: Vec<bool>,
    pub(super) outputs: Vec<usize>,
    /// For each output, the live instructions that it depends on, last first.
    pub(super) cones: Vec<Vec<u32>>,
    constants: Vec<Exact>,
    rounded: [OnceLock<Vec<Big>>; RUNGS.len()],
}

impl Tape {
    pub fn new(graph: &Graph, equations: &[Node], shape: Shape) -> Self {
        let nodes = graph.reachable(equations.iter().copied());
        let constants: Vec<Exact> = nodes
            .iter()
            .filter_map(|&node| graph.as_constant(node).cloned())
            .collect();
        let mut next_constant = shape.unknowns + shape.drives + shape.fixed;
        let leaves = next_constant + constants.len();
        let mut live: Vec<bool> = (0..leaves).map(|slot| slot < shape.unknowns).collect();
        let mut moving: Vec<bool> = (0..leaves)
            .map(|slot| slot < shape.unknowns + shape.drives)
            .collect();
        let mut slots = vec![0; graph.size()];
        let mut instructions = Vec::new();
        for node in nodes {
            let (mut kind, a, b) = match *graph.op(node) {
                Op::Input(index) => {
                    slots[node.index()] = index;
                    continue;
                }
                Op::Constant(_) => {
                    slots[node.index()] = next_constant;
                    next_constant += 1;
                    continue;
                }
                Op::Add(a, b) => (Kind::Add, a, b),
                Op::Sub(a, b) => (Kind::Sub, a, b),
                Op::Mul(a, b) => (Kind::Mul, a, b),
            };
            let (mut left, mut right) = (slots[a.index()], slots[b.index()]);
            if kind == Kind::Mul && !(moving[left] && moving[right]) {
                kind = Kind::Scale;
                if moving[left] {
                    (left, right) = (right, left);
                }
            }
            slots[node.index()] = live.len();
            instructions.push(Instruction {
                kind,
                left,
                right,
                slot: live.len(),
            });
            live.push(live[left] || live[right]);
            moving.push(moving[left] || moving[right]);
        }
        let outputs: Vec<usize> = equations.iter().map(|node| slots[node.index()]).collect();
        let linear: Vec<Instruction> = instructions
            .iter()
            .copied()
            .filter(|step| live[step.slot])
            .collect();
        let cones: Vec<Vec<u32>> = outputs
            .iter()
            .map(|&output| cone(&linear, output, live.len()))
            .collect();

        let iteration = 2 * instructions.len()
            + cones.iter().map(Vec::len).sum::<usize>()
            + shape.rank.pow(2) * (shape.unknowns / 3 + 1);
        let cost = Cost {
            iteration,
            // Twenty products for each exponential.
            prediction: 20 * (shape.unknowns + shape.drives),
            per_order: instructions.len()
                + 2 * linear.len()
                + shape.rank * shape.unknowns
                + 4 * shape.unknowns,
            products: instructions
                .iter()
                .filter(|step| step.kind == Kind::Mul)
                .count()
                + shape.unknowns,
        };
        Self {
            cost,
            shape,
            instructions,
            linear,
            live,
            outputs,
            cones,
            constants,
            rounded: Default::default(),
        }
    }

    pub(super) fn slots(&self) -> usize {
        self.live.len()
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

fn cone(linear: &[Instruction], output: usize, slots: usize) -> Vec<u32> {
    let mut needed = vec![false; slots];
    needed[output] = true;
    let mut cone = Vec::new();
    for (index, step) in linear.iter().enumerate().rev() {
        if needed[step.slot] {
            needed[step.left] = true;
            needed[step.right] = true;
            cone.push(index as u32);
        }
    }
    cone
}
