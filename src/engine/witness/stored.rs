//! A component as it is stored and exported.
//!
//! It holds its own regular equations, so it opens whatever a later version would derive from
//! the user's system. Numbers are decimal text of any length.

use std::sync::Arc;

use dashu_base::{Abs, Sign};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use serde::{Deserialize, Serialize};

use super::monodromy::Component;
use super::sheet::Incidence;
use crate::engine::arith::big::Big;
use crate::engine::arith::exact::Exact;
use crate::engine::system::graph::{Graph, Node, Op};

/// Bounds on text that claims to be ours, so that reading it takes little time and memory.
const LONGEST_NUMBER: usize = 50_000;
const LARGEST_EXPONENT: u32 = 100_000;

/// Operands are the numbers of earlier steps.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Step {
    Constant(String, String),
    Input(usize),
    Add(usize, usize),
    Sub(usize, usize),
    Mul(usize, usize),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct StoredComponent {
    dimension: usize,
    trace_residual: f64,
    /// The entries of a point are these unknowns, then the coordinates.
    hidden: Vec<String>,
    points: Vec<Vec<[String; 2]>>,
    program: Vec<Step>,
    equations: Vec<usize>,
    rank: usize,
}

/// Both parts with about `bits` bits of the modulus.
pub fn print_number(value: &Big, bits: u32) -> [String; 2] {
    let last_place =
        ((value.log2().max(-1e6) - f64::from(bits)) * std::f64::consts::LOG10_2).floor() as isize;
    let Exact { re, im } = value.to_exact();
    [re, im].map(|part| {
        let scaled = (part * RBig::from(10).pow(-last_place)).round();
        let (sign, digits) = (
            if scaled.sign() == Sign::Negative {
                "-"
            } else {
                ""
            },
            scaled.abs().to_string(),
        );
        format!(
            "{sign}{}.{}0e{}",
            &digits[..1],
            &digits[1..],
            last_place + digits.len() as isize - 1
        )
    })
}

pub fn parse_number([re, im]: &[String; 2]) -> Option<Big> {
    let part = |text: &str| {
        let (mantissa, exponent) = text
            .split_once('e')
            .filter(|_| text.len() <= LONGEST_NUMBER)?;
        let (whole, fraction) = mantissa.split_once('.')?;
        let exponent = exponent
            .parse::<i32>()
            .ok()
            .filter(|exponent| exponent.unsigned_abs() <= LARGEST_EXPONENT)?;
        Some(
            RBig::from(format!("{whole}{fraction}").parse::<IBig>().ok()?)
                * RBig::from(10).pow(exponent as isize - fraction.len() as isize),
        )
    };
    Some(Big::from_exact(
        &Exact {
            re: part(re)?,
            im: part(im)?,
        },
        (re.len().max(im.len()) * 10 / 3) as u32,
    ))
}

fn parse_fraction(text: &str) -> Option<RBig> {
    let (numerator, denominator) = Some(text)
        .filter(|text| text.len() <= LONGEST_NUMBER)
        .map(|text| text.split_once('/').unwrap_or((text, "1")))?;
    Some(RBig::from_parts(
        numerator.parse().ok()?,
        denominator
            .parse::<UBig>()
            .ok()
            .filter(|denominator| !denominator.is_zero())?,
    ))
}

impl StoredComponent {
    pub fn new(component: &Component, bits: u32) -> Self {
        let Incidence {
            graph,
            hidden,
            equations,
            rank,
            ..
        } = &*component.incidence;
        let nodes = graph.reachable(equations.iter().copied());
        let number = |node: Node| nodes.partition_point(|&other| other < node);
        let step = |&node: &Node| match *graph.op(node) {
            Op::Constant(ref value) => Step::Constant(value.re.to_string(), value.im.to_string()),
            Op::Input(index) => Step::Input(index),
            Op::Add(a, b) => Step::Add(number(a), number(b)),
            Op::Sub(a, b) => Step::Sub(number(a), number(b)),
            Op::Mul(a, b) => Step::Mul(number(a), number(b)),
        };
        Self {
            dimension: component.dimension,
            trace_residual: component.trace_residual,
            hidden: hidden.clone(),
            points: component
                .points
                .iter()
                .map(|point| {
                    point
                        .iter()
                        .map(|value| print_number(value, bits))
                        .collect()
                })
                .collect(),
            program: nodes.iter().map(step).collect(),
            equations: equations.iter().copied().map(number).collect(),
            rank: *rank,
        }
    }

    /// Whether the two have the same equations, and so can share their tapes.
    pub fn has_incidence_of(&self, other: &Self) -> bool {
        (&self.hidden, &self.program, &self.equations, self.rank)
            == (&other.hidden, &other.program, &other.equations, other.rank)
    }

    /// Checks the form of everything, but not the mathematics.
    pub fn open(&self, coordinates: usize) -> Result<Component, &'static str> {
        let width = self.hidden.len() + coordinates;
        let (mut graph, mut nodes) = (Graph::default(), Vec::new());
        let earlier = |nodes: &[Node], number: usize| {
            nodes
                .get(number)
                .copied()
                .ok_or("its program uses a step before making it")
        };
        for step in &self.program {
            nodes.push(match *step {
                Step::Constant(ref re, ref im) => {
                    let (re, im) = parse_fraction(re)
                        .zip(parse_fraction(im))
                        .ok_or("a constant is no fraction")?;
                    graph.constant(Exact { re, im })
                }
                Step::Input(index) if index < width => graph.input(index),
                Step::Input(_) => return Err("its program uses an unknown that it lacks"),
                Step::Add(a, b) => graph.add(earlier(&nodes, a)?, earlier(&nodes, b)?),
                Step::Sub(a, b) => graph.sub(earlier(&nodes, a)?, earlier(&nodes, b)?),
                Step::Mul(a, b) => graph.mul(earlier(&nodes, a)?, earlier(&nodes, b)?),
            });
        }
        let equations: Vec<Node> = self
            .equations
            .iter()
            .map(|&number| earlier(&nodes, number))
            .collect::<Result<_, _>>()?;
        if self.rank > equations.len()
            || self.dimension > coordinates
            || self.rank + self.dimension > width
        {
            return Err("its rank does not fit its equations and its dimension");
        }
        let entry = |text| {
            parse_number(text)
                .filter(|value| !value.is_zero())
                .ok_or("an entry of a point is zero or not of the form 1.5e-3")
        };
        let points: Vec<Vec<Big>> = self
            .points
            .iter()
            .map(|point| point.iter().map(entry).collect())
            .collect::<Result<_, _>>()?;
        if points.is_empty() || points.iter().any(|point| point.len() != width) {
            return Err("it has no points, or one of the wrong length");
        }
        let incidence = Arc::new(Incidence {
            graph,
            hidden: self.hidden.clone(),
            coordinates,
            equations,
            implied: Vec::new(),
            rank: self.rank,
        });
        Ok(Component {
            incidence,
            dimension: self.dimension,
            points,
            trace_residual: self.trace_residual,
        })
    }
}
