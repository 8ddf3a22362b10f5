//! An image cut by a line, whose points have one unknown in the place of all the coordinates.

use std::sync::Arc;

use super::sheet::Incidence;
use crate::engine::arith::big::Big;
use crate::engine::system::graph::{Graph, Node};
use crate::engine::track::{Drive, Path, Shape, Tape};

/// A path keeps this many bits beyond those of its point through a change of unknowns.
const SPARE_BITS: u32 = 64;

/// The line `z_i = a_i (s - targets_i)`.
#[derive(Clone, Debug)]
pub struct SliceLine {
    pub a: Vec<Big>,
    pub targets: Vec<Big>,
}

/// The unknowns are the hidden ones and u; `y_i = T_i (u + d_i)` with drives T and fixed d.
pub fn line_tape(incidence: &Incidence, wants_sensitivities: bool) -> Tape {
    let (hidden, n) = (incidence.hidden.len(), incidence.coordinates);
    let mut graph = Graph::default();
    let all = graph.inputs(0..hidden + 1 + 2 * n);
    let coordinate = |i: usize| {
        let sum = graph.add(all[hidden], all[hidden + 1 + n + i]);
        graph.mul(all[hidden + 1 + i], sum)
    };
    let inputs: Vec<Node> = all[..hidden]
        .iter()
        .copied()
        .chain((0..n).map(coordinate))
        .collect();
    let equations = graph.copy_from(&incidence.graph, &incidence.equations, &inputs);
    let shape = Shape {
        unknowns: hidden + 1,
        drives: n,
        fixed: n,
        rank: incidence.rank,
        wants_sensitivities,
    };
    Tape::new(&graph, &equations, shape)
}

/// The nearest target of a point `z_i = a_i (s - targets_i)`, and the offset of s from it.
pub fn nearest_target(z: &[Big], a: &[Big]) -> (usize, Big) {
    let distance = |i: usize| z[i].log2() - a[i].log2();
    let nearest = (0..z.len()).min_by(|&i, &j| distance(i).total_cmp(&distance(j)));
    let nearest = nearest.unwrap_or(0);
    let bits = z[nearest].length() as u32 + SPARE_BITS;
    (nearest, z[nearest].div(&a[nearest], bits))
}

impl SliceLine {
    /// For [`line_tape`], from a path that moves this line by the torus. Its u is the offset from
    /// the nearest target.
    pub fn condense(&self, path: &Path) -> Path {
        let (hidden, z) = path.point.split_at(path.point.len() - self.a.len());
        let (nearest, offset) = nearest_target(z, &self.a);
        let difference = |other| self.targets[nearest].sub(other, 2 * SPARE_BITS);
        let drive = |(a, drive): (&Big, &Drive)| Drive {
            factor: a.clone(),
            ..*drive
        };
        let drives: Arc<[Drive]> = self.a.iter().zip(&*path.drives).map(drive).collect();
        let point = hidden.iter().cloned().chain([offset]).collect();
        Path::new(
            point,
            drives,
            self.targets.iter().map(difference).collect(),
            path.end,
        )
        .with_accuracy(path.accuracy)
    }

    /// The point of a condensed path with its coordinates. One that is small may have lost bits.
    pub fn expand(&self, path: &Path) -> Vec<Big> {
        let (hidden, offset) = path.point.split_at(path.point.len() - 1);
        let bits = offset[0].length() as u32 + SPARE_BITS;
        let coordinate =
            |(a, difference): (&Big, &Big)| a.mul(&offset[0].add(difference, bits), bits);
        let coordinates = self.a.iter().zip(&*path.fixed).map(coordinate);
        hidden.iter().cloned().chain(coordinates).collect()
    }
}
