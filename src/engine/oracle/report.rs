//! What a query returns: the answer, and how it was reached. All floats here are finite.

use dashu_ratio::RBig;
use serde::{Deserialize, Serialize};

use super::edge::Edge;
use super::prospect::Prospect;
use crate::engine::arith::C64;
use crate::engine::track::{Failure, Work};

#[derive(Clone, Debug, PartialEq)]
pub struct Report {
    pub answer: Answer,
    pub summary: Summary,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    Vertex,
    Face,
    EntirePolytope,
    Undecided,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[serde(rename_all = "snake_case")]
pub enum Reason {
    #[error("the paths had not settled at the last checkpoint; raise or drop `max_tracks`")]
    MaxTracks,
    #[error(
        "a path needed more precision than `max_precision_bits`; raise it, or ask a direction further from the walls of the normal fan"
    )]
    PrecisionLimit,
    #[error(
        "a path ran out of steps on every line tried; raise `tracker.max_steps`, or register with another seed"
    )]
    StepLimit,
    #[error(
        "the evidence disagreed with itself on every line tried; register again with another seed"
    )]
    Inconsistent,
}

impl From<Failure> for Reason {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::PrecisionLimit => Self::PrecisionLimit,
            Failure::StepLimit => Self::StepLimit,
            Failure::NoSolution => Self::Inconsistent,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Answer {
    pub kind: Kind,
    /// The face's least exponent of each coordinate, then of the homogenising variable.
    pub beta: Option<Vec<u32>>,
    pub support: Option<RBig>,
    /// A vertex of the face, if ties were to be broken and could be.
    pub vertex: Option<Vec<u32>>,
    pub reason: Option<Reason>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Summary {
    /// A short direction that exposes the same face. Empty if nothing was tracked.
    pub tracked_direction: Vec<String>,
    /// Zero for the registered line, more for fresh ones.
    pub attempt: u32,
    pub checkpoints: u32,
    pub log_t: f64,
    pub epsilon: f64,
    /// The work includes repeated attempts and the breaking of ties.
    pub steps: u64,
    pub rejected_steps: u64,
    pub evaluations: u64,
    /// Complex multiply-adds, at any precision.
    pub products: u64,
    pub precision_bits: u32,
    pub evidence: Evidence,
    pub paths: Vec<PathSummary>,
    pub notes: Vec<String>,
    /// With `reads_edges`, if the face was shown to be one.
    pub edge: Option<Edge>,
    /// With `reads_edges`.
    pub prospects: Vec<Prospect>,
}

impl Summary {
    pub fn add_path(&mut self, work: Work) {
        self.steps += u64::from(work.steps);
        self.rejected_steps += u64::from(work.rejected_steps);
        self.evaluations += u64::from(work.evaluations);
        self.products += work.products;
        self.precision_bits = self.precision_bits.max(work.most_bits);
    }

    pub fn add_work(&mut self, other: &Self) {
        self.steps += other.steps;
        self.rejected_steps += other.rejected_steps;
        self.evaluations += other.evaluations;
        self.products += other.products;
        self.precision_bits = self.precision_bits.max(other.precision_bits);
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Evidence {
    /// `y_i ∂f/∂y_i / f` at the last checkpoint. It tends to a point of the face's affine hull.
    pub gradient: Vec<C64>,
    /// A term that would change the answer has a coefficient this many digits below the others.
    pub digits: f64,
    pub digits_required: f64,
    /// Whether counting the paths by their fates gives the same beta as the gradient.
    pub fates_agree: bool,
    pub equations_checked: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Fate {
    Target(usize),
    Infinity,
    /// At rest away from the targets: a root of the face's polynomial.
    Elsewhere,
    Unsettled,
    Failed,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PathSummary {
    pub fate: Fate,
    pub end: C64,
    /// Of the distance from the nearest target. None for a path that is at it exactly.
    pub log10_offset: Option<f64>,
    /// d log(offset) / d log t.
    pub rate: f64,
    pub log_t: f64,
    pub steps: u32,
    pub precision_bits: u32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Paths {
    pub targets: Vec<C64>,
    pub epsilon: f64,
    pub paths: Vec<SampledPath>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SampledPath {
    pub fate: Fate,
    pub samples: Vec<Sample>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sample {
    pub log_t: f64,
    pub s: C64,
}
