//! An image cut by a linear space that can be translated, and scaled by the torus.

use std::f64::consts::LN_2;
use std::sync::Arc;

use super::line::SliceLine;
use super::sheet::Incidence;
use crate::engine::arith::C64;
use crate::engine::arith::big::Big;
use crate::engine::arith::exact::Exact;
use crate::engine::arith::random::Random;
use crate::engine::system::graph::{Graph, Node};
use crate::engine::track::{Drive, Path, Shape, Tape};

/// Translations are exact up to this many bits, which no rung exceeds.
const EXACT_BITS: u32 = 4400;

/// The linear space `rows · z = offsets`, with entries that are exact in binary.
#[derive(Clone, Debug)]
pub struct Slice {
    pub rows: Vec<Vec<Big>>,
    pub offsets: Vec<Big>,
    pub(super) line: Option<SliceLine>,
}

impl Slice {
    pub fn new(rows: Vec<Vec<Big>>, offsets: Vec<Big>) -> Self {
        let line = None;
        Self {
            rows,
            offsets,
            line,
        }
    }

    pub fn random(equations: usize, coordinates: usize, random: &mut Random) -> Self {
        let rows = (0..equations)
            .map(|_| (0..coordinates).map(|_| random.big()).collect())
            .collect();
        Self::new(rows, (0..equations).map(|_| random.big()).collect())
    }

    /// The line `z_i = a_i (s - targets_i)`.
    pub fn line(a: &[C64], targets: &[C64]) -> Self {
        let (a, targets): (Vec<Big>, Vec<Big>) = a
            .iter()
            .zip(targets)
            .map(|(&a, &target)| (Big::from_c64(a), Big::from_c64(target)))
            .unzip();
        let equation = |i: usize| {
            let mut row = vec![Big::default(); a.len()];
            (row[0], row[i]) = (a[i].neg(), a[0].clone());
            (
                row,
                a[0].mul(&a[i], EXACT_BITS)
                    .mul(&targets[0].sub(&targets[i], EXACT_BITS), EXACT_BITS),
            )
        };
        let (rows, offsets) = (1..a.len()).map(equation).unzip();
        let line = Some(SliceLine { a, targets });
        Self {
            rows,
            offsets,
            line,
        }
    }

    /// The parallel slice through a point.
    pub fn through(&self, z: &[Big]) -> Self {
        let offsets = self
            .offsets
            .iter()
            .zip(self.excess(z))
            .map(|(offset, excess)| offset.add(&excess, EXACT_BITS));
        Self::new(self.rows.clone(), offsets.collect())
    }

    /// The parallel slice whose offsets are greater by `factor` times `shift`.
    pub(super) fn translated(&self, shift: &[Big], factor: &Big) -> Self {
        let bits = EXACT_BITS + factor.length() as u32;
        let moved = |(offset, shift): (&Big, &Big)| offset.add(&shift.mul(factor, bits), bits);
        let offsets = self.offsets.iter().zip(shift).map(moved);
        Self::new(self.rows.clone(), offsets.collect())
    }

    /// By how much a point misses each equation.
    pub fn excess(&self, z: &[Big]) -> Vec<Big> {
        self.excess_to(z, EXACT_BITS)
    }

    pub(super) fn excess_to(&self, z: &[Big], bits: u32) -> Vec<Big> {
        let dot = |row: &[Big], offset: &Big| {
            row.iter()
                .zip(z)
                .fold(offset.neg(), |sum, (a, b)| sum.add(&a.mul(b, bits), bits))
        };
        self.rows
            .iter()
            .zip(&self.offsets)
            .map(|(row, offset)| dot(row, offset))
            .collect()
    }
}

/// The unknowns are the hidden ones, then z. The point of the image is `y_i = T_i z_i`, where
/// `rows · z = B + G`. The drives are T and G, and B is fixed.
#[derive(Debug)]
pub struct Section {
    pub tape: Tape,
    pub slice: Slice,
    pub incidence: Arc<Incidence>,
    offsets: Arc<[Big]>,
}

impl Section {
    pub fn new(incidence: Arc<Incidence>, slice: Slice, wants_sensitivities: bool) -> Self {
        let (hidden, n, k) = (
            incidence.hidden.len(),
            incidence.coordinates,
            slice.rows.len(),
        );
        let mut graph = Graph::default();
        let all = graph.inputs(0..hidden + 2 * n + 2 * k);
        let (z, torus, translations) = (
            &all[hidden..][..n],
            &all[hidden + n..][..n],
            &all[hidden + 2 * n..],
        );
        let inputs: Vec<Node> = all[..hidden]
            .iter()
            .copied()
            .chain(z.iter().zip(torus).map(|(&z, &t)| graph.mul(t, z)))
            .collect();
        let mut equations = graph.copy_from(&incidence.graph, &incidence.equations, &inputs);
        for (index, row) in slice.rows.iter().enumerate() {
            let form = graph.combination(
                row.iter()
                    .map(Big::to_exact)
                    .zip(z.iter().copied())
                    .filter(|(entry, _): &(Exact, Node)| !entry.is_zero()),
            );
            let level = graph.add(translations[index], translations[k + index]);
            equations.push(graph.sub(form, level));
        }
        let shape = Shape {
            unknowns: hidden + n,
            drives: n + k,
            fixed: k,
            rank: incidence.rank + k,
            wants_sensitivities,
        };
        Self {
            tape: Tape::new(&graph, &equations, shape),
            offsets: slice.offsets.clone().into(),
            slice,
            incidence,
        }
    }

    /// Drives that take T from `exp(from)` to `exp(from + rates * time)`.
    pub fn torus_drives(&self, from: &[C64], rates: impl IntoIterator<Item = C64>) -> Arc<[Drive]> {
        let torus = from.iter().zip(rates).map(|(&origin, rate)| Drive {
            factor: Big::one(),
            origin,
            rate,
        });
        torus
            .chain(self.offsets.iter().map(|_| Drive::still(Big::default())))
            .collect()
    }

    pub fn path(&self, point: Vec<Big>, drives: Arc<[Drive]>, end: f64) -> Path {
        Path::new(point, drives, self.offsets.clone(), end)
    }

    /// A path that only refines a point on the slice itself.
    pub fn refinement(&self, point: Vec<Big>, accuracy: u32) -> Path {
        let still = vec![C64::ZERO; self.incidence.coordinates];
        self.path(point, self.torus_drives(&still, still.clone()), 0.0)
            .with_accuracy(accuracy)
    }

    fn translation_drives(&self, factors: &[Big], rate: C64) -> Arc<[Drive]> {
        let torus = (0..self.incidence.coordinates).map(|_| Drive::still(Big::one()));
        torus
            .chain(factors.iter().map(|factor| Drive {
                factor: factor.clone(),
                origin: C64::ZERO,
                rate,
            }))
            .collect()
    }

    /// From any point of the image to the slice, until the rest of the way is below `2^-bits`.
    /// A `twist` makes the way a spiral.
    pub fn approach(&self, point: Vec<Big>, twist: f64, bits: u32) -> Path {
        let excess = self.slice.excess(self.incidence.image(&point));
        let distance = excess.iter().map(Big::ln).fold(0.0, f64::max);
        let end = if excess.is_empty() {
            0.0
        } else {
            (distance + f64::from(bits) * LN_2).ceil()
        };
        self.path(
            point,
            self.translation_drives(&excess, C64::new(-1.0, twist)),
            end,
        )
    }

    /// From the slice to its translate by `(exp(time) - 1) shift`.
    pub fn translation(&self, point: Vec<Big>, shift: &[Big], end: f64) -> Path {
        let fixed = self
            .offsets
            .iter()
            .zip(shift)
            .map(|(offset, shift)| offset.sub(shift, EXACT_BITS))
            .collect();
        Path::new(point, self.translation_drives(shift, C64::ONE), fixed, end)
    }
}
