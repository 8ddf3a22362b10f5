//! Points on every component of a variety, equation by equation.
//!
//! This is the regenerative cascade of Hauenstein, Sommese and Wampler. The equations are mixed
//! at random, so that the first k of them cut out a smooth variety of codimension k away from X.
//! Its points on a general linear space are carried on to the next equation; those that land on X
//! include all points of X's components of codimension k.

use std::f64::consts::{LN_2, TAU};
use std::sync::Arc;

use super::index::PointIndex;
use super::model::Model;
use super::probe::Probe;
use super::survey::{Survey, WitnessError, all_arrived, twins_for};
use crate::engine::arith::C64;
use crate::engine::arith::big::Big;
use crate::engine::arith::exact::Exact;
use crate::engine::system::graph::{Graph, Node};
use crate::engine::track::{Drive, Outcome, Path, Shape, Snapshot, Tape};

/// A path that converges with winding number m is m times its rate from its limit.
const WINDING_BITS: u32 = 6;

/// A point of X that may be general on a component of the given codimension.
pub struct Candidate {
    /// Entries may be zero.
    pub point: Vec<Big>,
    pub codimension: usize,
    /// The paths that ended here, which bounds the multiplicity.
    pub paths: usize,
}

/// Where one unknown goes at the end of a path.
#[derive(Clone, Copy, PartialEq)]
enum Limit {
    Finite,
    Zero,
    Infinite,
    Unknown,
}

/// When a path has gone far enough. Sizes are in bits.
#[derive(Clone, Copy)]
struct Endgame {
    accuracy: f64,
    /// No finite solution is as large as this, nor as small.
    farthest: f64,
}

impl Endgame {
    fn limit(self, size: f64, rate: C64, noise: f64, lost_bits: f64) -> Limit {
        // A path that has lost this much precision is not heading for a regular point far away.
        let far = if lost_bits > self.accuracy / 2.0 {
            self.accuracy
        } else {
            self.farthest
        };
        let is_steady = rate.im.abs() < 1e-3 * rate.re.abs() && rate.re.abs() > 1e-4;
        if rate.norm().log2() < noise.max(-self.accuracy) {
            Limit::Finite
        } else if is_steady && size * rate.re.signum() > far {
            if size > 0.0 {
                Limit::Infinite
            } else {
                Limit::Zero
            }
        } else {
            Limit::Unknown
        }
    }

    fn is_over(self, seen: &Snapshot<'_>) -> bool {
        let limits = || {
            seen.point
                .iter()
                .zip(seen.rates)
                .map(|(&(_, size), &rate)| self.limit(size, rate, seen.noise, seen.lost_bits))
        };
        seen.time > 0.0
            && (limits().any(|limit| limit == Limit::Infinite)
                || limits().all(|limit| limit != Limit::Unknown))
    }

    /// None for a path that diverged.
    fn endpoint(self, path: &Path) -> Option<Vec<Big>> {
        let entry = |(value, rate): (&Big, &C64)| {
            if rate.norm() < 1e-6
                || value.log2().abs() < self.accuracy / 2.0
                || value.log2() * rate.re < 0.0
            {
                Some(value.clone())
            } else {
                (rate.re < 0.0).then(Big::default)
            }
        };
        path.point.iter().zip(&path.rates).map(entry).collect()
    }
}

struct Cascade {
    graph: Graph,
    unknowns: usize,
    equations: Vec<Node>,
    /// The mixed equations with their degrees.
    mixed: Vec<(Node, u64)>,
    /// Affine forms that are all one at the first point.
    forms: Vec<Node>,
}

impl Cascade {
    /// The mixed equations before `stage`, then `moving`, then the remaining slices.
    fn tape(&mut self, stage: usize, moving: Node, fixed: usize) -> Tape {
        let one = self.graph.integer(1);
        let mut rows: Vec<Node> = self.mixed[..stage]
            .iter()
            .map(|&(equation, _)| equation)
            .chain([moving])
            .collect();
        rows.extend(
            self.forms[stage + 1..]
                .iter()
                .map(|&form| self.graph.sub(form, one)),
        );
        Tape::new(
            &self.graph,
            &rows,
            Shape {
                unknowns: self.unknowns,
                drives: 1,
                fixed,
                rank: self.unknowns,
                wants_sensitivities: false,
            },
        )
    }
}

fn root_of_unity(turn: u64, order: u64, bits: u32) -> Big {
    let mut root = Big::from_c64(C64::cis(TAU * turn as f64 / order as f64));
    let inverse_order = Big::from_exact(&Exact::real(order), bits).recip(bits);
    for _ in 0..=(bits / 32).max(1).ilog2() {
        let mut power = Big::one();
        for bit in (0..=order.ilog2()).rev() {
            power = power.mul(&power, bits);
            if order >> bit & 1 == 1 {
                power = power.mul(&root, bits);
            }
        }
        root = root.sub(
            &root
                .mul(&power.sub(&Big::one(), bits), bits)
                .mul(&inverse_order, bits),
            bits,
        );
    }
    root
}

impl Survey<'_> {
    /// Candidates in the unknowns of `model`, accurate to [`super::survey::Accuracy::endpoint`].
    pub(super) fn cascade(&mut self, model: &Model) -> Result<Vec<Candidate>, WitnessError> {
        // A modulus of one keeps high powers at a general point moderate.
        let general: Vec<Big> = model
            .unknowns
            .iter()
            .map(|_| self.random.unit())
            .map(|z| Big::from_c64(z / z.norm_sqr().sqrt()))
            .collect();
        let point = self.measured(&general, self.accuracy.fine);
        let probe = Probe::new(
            &model.graph,
            model.equations.iter().copied(),
            &point,
            twins_for(self.accuracy.fine),
        );
        let equations: Vec<Node> = model
            .equations
            .iter()
            .copied()
            .filter(|&equation| !probe.value(equation).is_zero())
            .collect();
        if equations.is_empty() {
            return Ok(vec![Candidate {
                point: general,
                codimension: 0,
                paths: 1,
            }]);
        }
        if equations
            .iter()
            .any(|&equation| model.graph.as_constant(equation).is_some())
        {
            return Ok(Vec::new());
        }
        let used: Vec<usize> = model
            .graph
            .support(equations.iter().copied())
            .into_iter()
            .collect();
        let start: Vec<Big> = used
            .iter()
            .map(|&unknown| general[unknown].clone())
            .collect();
        let mut cascade = self.prepare(model, &equations, &used, &start);
        let bezout = cascade
            .mixed
            .iter()
            .fold(1.0, |product, &(_, degree)| product * degree as f64);
        let accuracy = f64::from(self.accuracy.endpoint + WINDING_BITS);
        let endgame = Endgame {
            accuracy,
            farthest: accuracy + (bezout * f64::from(self.scale.height + 1)).min(1e5),
        };

        let (mut carried, mut candidates) = (vec![start], Vec::new());
        for stage in 0..cascade.mixed.len() {
            let starts = self.regenerate(&mut cascade, stage, &carried)?;
            let endpoints = self.intersect(&mut cascade, stage, starts, endgame)?;
            carried.clear();
            for (point, paths) in endpoints {
                let measured = self.measured(&point, self.accuracy.endpoint);
                let probe = Probe::new(
                    &cascade.graph,
                    cascade.equations.iter().copied(),
                    &measured,
                    twins_for(self.accuracy.endpoint),
                );
                if probe.all_vanish(&cascade.equations) {
                    let mut whole = general.clone();
                    for (&unknown, value) in used.iter().zip(point) {
                        whole[unknown] = value;
                    }
                    candidates.push(Candidate {
                        point: whole,
                        codimension: stage + 1,
                        paths,
                    });
                } else if paths > 1
                    || stage + 1 == cascade.equations.len()
                    || point.iter().any(Big::is_zero)
                {
                    return Err(WitnessError::Numerical(
                        "a path of the start system strayed".into(),
                    ));
                } else {
                    carried.push(point);
                }
            }
        }
        Ok(candidates)
    }

    fn prepare(
        &mut self,
        model: &Model,
        equations: &[Node],
        used: &[usize],
        start: &[Big],
    ) -> Cascade {
        let mut graph = Graph::default();
        let unknowns = graph.inputs(0..used.len());
        let inputs: Vec<Node> = (0..model.unknowns.len())
            .map(|unknown| unknowns[used.binary_search(&unknown).unwrap_or(0)])
            .collect();
        let mut equations = graph.copy_from(&model.graph, equations, &inputs);
        let degrees = graph.degrees();
        equations.sort_by_key(|equation| std::cmp::Reverse(degrees[equation.index()]));
        let mixed = (0..equations.len().min(used.len()))
            .map(|stage| {
                let others = graph.combination(
                    equations[stage + 1..]
                        .iter()
                        .map(|&equation| (self.random.exact(), equation)),
                );
                (
                    graph.add(equations[stage], others),
                    degrees[equations[stage].index()].max(1),
                )
            })
            .collect();
        // Triangular forms give as general a flag of linear spaces as dense ones.
        let forms = (1..=used.len())
            .map(|length| {
                let weights: Vec<Exact> = (0..length)
                    .map(|index| {
                        if index + 1 == length {
                            self.random.exact()
                        } else {
                            self.random
                                .big()
                                .shifted(-i64::from(length.ilog2() / 2))
                                .to_exact()
                        }
                    })
                    .collect();
                let offset = weights
                    .iter()
                    .zip(start)
                    .fold(Exact::real(1), |sum, (weight, value)| {
                        sum.add(&weight.mul(&value.to_exact()).neg())
                    });
                let (linear, offset) = (
                    graph.combination(weights.into_iter().zip(unknowns.iter().copied())),
                    graph.constant(offset),
                );
                graph.add(linear, offset)
            })
            .collect();
        Cascade {
            graph,
            unknowns: used.len(),
            equations,
            mixed,
            forms,
        }
    }

    /// Copies each point to the parallel slices where the stage's form is a root of unity.
    fn regenerate(
        &mut self,
        cascade: &mut Cascade,
        stage: usize,
        points: &[Vec<Big>],
    ) -> Result<Vec<Path>, WitnessError> {
        let degree = cascade.mixed[stage].1;
        self.reserve(degree.saturating_mul(2 * points.len() as u64))?;
        let [remainder, root] = [0, 1].map(|index| cascade.graph.input(cascade.unknowns + index));
        let level = cascade.graph.add(root, remainder);
        let moving = cascade.graph.sub(cascade.forms[stage], level);
        let bits = self.accuracy.endpoint + 64;
        let mut paths = Vec::new();
        for turn in 0..degree {
            let root = root_of_unity(turn, degree, bits);
            let drives: Arc<[Drive]> = Arc::new([Drive {
                factor: Big::one().sub(&root, bits),
                origin: C64::ZERO,
                rate: -C64::ONE,
            }]);
            let (fixed, end): (Arc<[Big]>, f64) = (
                Arc::new([root]),
                if turn == 0 {
                    0.0
                } else {
                    f64::from(bits) * LN_2
                },
            );
            paths.extend(
                points
                    .iter()
                    .map(|point| Path::new(point.clone(), drives.clone(), fixed.clone(), end)),
            );
        }
        self.track_all(
            &cascade.tape(stage, moving, 1),
            &mut paths,
            "building a start system",
        )?;
        Ok(paths)
    }

    /// Deforms the parallel slices into the stage's equation g, along g + σ (form^degree - 1) as σ
    /// falls to zero. Returns the finite endpoints, each with the number of paths that reach it.
    fn intersect(
        &mut self,
        cascade: &mut Cascade,
        stage: usize,
        starts: Vec<Path>,
        endgame: Endgame,
    ) -> Result<Vec<(Vec<Big>, usize)>, WitnessError> {
        let (equation, degree) = cascade.mixed[stage];
        let graph = &mut cascade.graph;
        let (sigma, one, power) = (
            graph.input(cascade.unknowns),
            graph.integer(1),
            graph.pow(cascade.forms[stage], degree),
        );
        let slices = graph.sub(power, one);
        let weighted = graph.mul(sigma, slices);
        let moving = graph.add(equation, weighted);
        let (phase, accuracy) = (self.random.big(), self.accuracy.endpoint);
        let mut paths: Vec<Path> = starts
            .into_iter()
            .map(|start| {
                let point = self.measured(&start.point, accuracy);
                let size = Probe::new(graph, [equation], &point, twins_for(accuracy))
                    .value(equation)
                    .fine
                    .ln()
                    .max(-1e4);
                // At time zero σ is as large as g; before that the slices hold the point in place.
                let drive = Drive {
                    factor: phase.clone(),
                    origin: C64::new(size.round(), 0.0),
                    rate: -C64::ONE,
                };
                let lead = ((16.0 + 2.0 * start.lost_bits()) * LN_2).round();
                start
                    .redirected(Arc::new([drive]), Arc::new([]), -lead, 1e12)
                    .with_accuracy(accuracy + 2 * WINDING_BITS)
            })
            .collect();
        self.observe(&cascade.tape(stage, moving, 0), &mut paths, &|seen| {
            endgame.is_over(seen)
        })?;
        all_arrived(&paths, "solving the equations")?;
        if paths.iter().any(|path| path.outcome != Outcome::Stopped) {
            return Err(WitnessError::Numerical(
                "a path of the start system did not settle".into(),
            ));
        }
        let (mut index, mut endpoints) = (PointIndex::new(accuracy - 8), Vec::new());
        for point in paths.iter().filter_map(|path| endgame.endpoint(path)) {
            match index.insert(&point) {
                (_, true) => endpoints.push((point, 1)),
                (known, false) => endpoints[known].1 += 1,
            }
        }
        Ok(endpoints)
    }
}
