//! How wild a system's constants are. It decides how small a thing may be and still matter.

use dashu_base::EstimatedLog2;

use super::graph::{Graph, Node, Op};
use crate::engine::arith::big::Big;

/// Sizes in bits of a polynomial with its denominators cleared, estimated without expanding it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Height {
    /// Of the largest product of constants in any term.
    pub constants: f64,
    /// What collecting like terms can add to that.
    pub terms: f64,
}

#[derive(Clone, Copy, Default)]
struct Sizes {
    largest: f64,
    denominator: f64,
    terms: f64,
}

pub fn heights(graph: &Graph, roots: &[Node]) -> Vec<Height> {
    let mut sizes = vec![Sizes::default(); graph.size()];
    for node in graph.reachable(roots.iter().copied()) {
        sizes[node.index()] = match *graph.op(node) {
            Op::Constant(ref value) if !value.is_zero() => {
                let denominator = value.re.denominator().max(value.im.denominator());
                Sizes {
                    largest: Big::from_exact(value, 53).log2(),
                    denominator: denominator.log2_bounds().1.into(),
                    terms: 0.0,
                }
            }
            Op::Constant(_) | Op::Input(_) => Sizes::default(),
            Op::Add(a, b) | Op::Sub(a, b) => {
                let (a, b) = (sizes[a.index()], sizes[b.index()]);
                let terms =
                    a.terms.max(b.terms) + (1.0 + (-(a.terms - b.terms).abs()).exp2()).log2();
                Sizes {
                    largest: a.largest.max(b.largest),
                    denominator: a.denominator.max(b.denominator),
                    terms,
                }
            }
            Op::Mul(a, b) => {
                let (a, b) = (sizes[a.index()], sizes[b.index()]);
                Sizes {
                    largest: a.largest + b.largest,
                    denominator: a.denominator + b.denominator,
                    terms: a.terms + b.terms,
                }
            }
        };
    }
    let height = |sizes: Sizes| Height {
        constants: (sizes.largest.max(0.0) + sizes.denominator),
        terms: sizes.terms,
    };
    roots
        .iter()
        .map(|root| height(sizes[root.index()]))
        .collect()
}
