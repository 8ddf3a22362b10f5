//! Polynomials as a straight-line program with shared subexpressions. Nothing is ever expanded.

use std::collections::HashMap;

use crate::engine::arith::exact::Exact;

/// A polynomial of a [`Graph`]. Operands always come before the nodes that use them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node(u32);

impl Node {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Constant(Box<Exact>),
    Input(usize),
    Add(Node, Node),
    Sub(Node, Node),
    /// A constant factor comes first.
    Mul(Node, Node),
}

/// Folding stops at constants this long, so that repeated squaring cannot fill the memory.
const LONGEST_FOLDED_BITS: usize = 1 << 16;

#[derive(Clone, Debug, Default)]
pub struct Graph {
    ops: Vec<Op>,
    known: HashMap<Op, Node>,
}

impl Graph {
    pub fn size(&self) -> usize {
        self.ops.len()
    }

    pub fn op(&self, node: Node) -> &Op {
        &self.ops[node.index()]
    }

    pub fn as_constant(&self, node: Node) -> Option<&Exact> {
        match self.op(node) {
            Op::Constant(value) => Some(value),
            _ => None,
        }
    }

    pub fn is_zero(&self, node: Node) -> bool {
        self.as_constant(node).is_some_and(Exact::is_zero)
    }

    pub fn constant(&mut self, value: Exact) -> Node {
        self.intern(Op::Constant(Box::new(value)))
    }

    pub fn integer(&mut self, value: i64) -> Node {
        self.constant(Exact::real(value))
    }

    pub fn input(&mut self, index: usize) -> Node {
        self.intern(Op::Input(index))
    }

    pub fn add(&mut self, a: Node, b: Node) -> Node {
        if let Some((x, y)) = self.foldable(a, b) {
            return self.constant(x.add(y));
        }
        if self.is_zero(a) || self.is_zero(b) {
            return if self.is_zero(a) { b } else { a };
        }
        if a == b {
            let two = self.integer(2);
            return self.mul(two, a);
        }
        match (self.negated(a), self.negated(b)) {
            (_, Some(b)) => self.sub(a, b),
            (Some(a), None) => self.sub(b, a),
            (None, None) => self.intern(Op::Add(a.min(b), a.max(b))),
        }
    }

    pub fn sub(&mut self, a: Node, b: Node) -> Node {
        if let Some((x, y)) = self.foldable(a, b) {
            return self.constant(x.add(&y.neg()));
        }
        if a == b {
            self.integer(0)
        } else if self.is_zero(b) {
            a
        } else if self.is_zero(a) {
            self.neg(b)
        } else if let Some(b) = self.negated(b) {
            self.add(a, b)
        } else {
            self.intern(Op::Sub(a, b))
        }
    }

    pub fn neg(&mut self, a: Node) -> Node {
        let minus_one = self.integer(-1);
        self.mul(minus_one, a)
    }

    pub fn mul(&mut self, a: Node, b: Node) -> Node {
        if let Some((x, y)) = self.foldable(a, b) {
            return self.constant(x.mul(y));
        }
        let (a, b) = if self.as_constant(b).is_some() {
            (b, a)
        } else {
            (a, b)
        };
        let Some(factor) = self.as_constant(a) else {
            return self.intern(Op::Mul(a.min(b), a.max(b)));
        };
        if factor.is_zero() || self.is_zero(b) {
            return self.integer(0);
        }
        if factor.is_one() {
            return b;
        }
        if let Op::Mul(inner, rest) = *self.op(b)
            && let Some((x, y)) = self.foldable(a, inner)
        {
            let product = self.constant(x.mul(y));
            return self.mul(product, rest);
        }
        self.intern(Op::Mul(a, b))
    }

    pub fn pow(&mut self, base: Node, exponent: u64) -> Node {
        match exponent {
            0 => self.integer(1),
            1 => base,
            _ => {
                let half = self.pow(base, exponent / 2);
                let square = self.mul(half, half);
                if exponent % 2 == 1 {
                    self.mul(square, base)
                } else {
                    square
                }
            }
        }
    }

    /// The nodes that `roots` depend on, operands first.
    pub fn reachable(&self, roots: impl IntoIterator<Item = Node>) -> Vec<Node> {
        let mut needed = vec![false; self.size()];
        for root in roots {
            needed[root.index()] = true;
        }
        for (index, op) in self.ops.iter().enumerate().rev() {
            if let (true, Op::Add(a, b) | Op::Sub(a, b) | Op::Mul(a, b)) = (needed[index], op) {
                needed[a.index()] = true;
                needed[b.index()] = true;
            }
        }
        (0..self.size() as u32)
            .map(Node)
            .filter(|node| needed[node.index()])
            .collect()
    }

    /// An upper bound on the total degree of every node, by [`Node::index`]. It saturates.
    pub fn degrees(&self) -> Vec<u64> {
        let mut degrees: Vec<u64> = Vec::with_capacity(self.size());
        for op in &self.ops {
            degrees.push(match op {
                Op::Constant(_) => 0,
                Op::Input(_) => 1,
                Op::Add(a, b) | Op::Sub(a, b) => degrees[a.index()].max(degrees[b.index()]),
                Op::Mul(a, b) => degrees[a.index()].saturating_add(degrees[b.index()]),
            });
        }
        degrees
    }

    fn foldable(&self, a: Node, b: Node) -> Option<(&Exact, &Exact)> {
        let (x, y) = (self.as_constant(a)?, self.as_constant(b)?);
        (x.bits() + y.bits() <= LONGEST_FOLDED_BITS).then_some((x, y))
    }

    fn negated(&self, node: Node) -> Option<Node> {
        match *self.op(node) {
            Op::Mul(factor, rest) if self.as_constant(factor)?.neg().is_one() => Some(rest),
            _ => None,
        }
    }

    fn intern(&mut self, op: Op) -> Node {
        let next = Node(self.ops.len() as u32);
        *self.known.entry(op).or_insert_with_key(|op| {
            self.ops.push(op.clone());
            next
        })
    }
}
