//! A path between calls of the tracker: where it is, where it goes, and how it fared.

use std::sync::Arc;

use super::pace::Pace;
use crate::engine::arith::C64;
use crate::engine::arith::big::Big;

/// The parameter `factor * exp(origin + rate * time)`. It is the same number at every precision.
#[derive(Clone, Debug)]
pub struct Drive {
    pub factor: Big,
    pub origin: C64,
    pub rate: C64,
}

impl Drive {
    pub fn still(factor: Big) -> Self {
        Self {
            factor,
            origin: C64::ZERO,
            rate: C64::ZERO,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Failure {
    #[error("needed more precision than the limit allows")]
    PrecisionLimit,
    #[error("ran out of steps")]
    StepLimit,
    #[error("did not start at a regular solution")]
    NoSolution,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The next call of the tracker takes the path on.
    Pending,
    Arrived,
    /// The observer ended it early.
    Stopped,
    Failed(Failure),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Work {
    pub steps: u32,
    pub rejected_steps: u32,
    /// Of the system with its Jacobian.
    pub evaluations: u32,
    /// Complex multiply-adds, as if the Jacobian were dense.
    pub products: u64,
    pub most_bits: u32,
}

#[derive(Clone, Debug)]
pub struct Path {
    /// No entry is zero. After a failure this is the last good point.
    pub point: Vec<Big>,
    pub drives: Arc<[Drive]>,
    /// The parameters that do not move.
    pub fixed: Arc<[Big]>,
    pub time: f64,
    /// Equal to `time` for a mere refinement.
    pub end: f64,
    /// Correct bits wanted in the final point.
    pub accuracy: u32,
    /// The caller's own mark, which its observer gets to see.
    pub label: usize,
    pub outcome: Outcome,
    /// d log(unknown) / d time at the final point.
    pub rates: Vec<C64>,
    /// ∂ log(last unknown) / ∂ log(drive) at the final point, if the tape asks for it.
    pub sensitivities: Vec<Big>,
    /// The size of the derivative of the last rate, on the same condition.
    pub acceleration: f64,
    pub work: Work,
    pub(super) pace: Pace,
    pub(super) failed_starts: u32,
}

impl Path {
    pub fn new(point: Vec<Big>, drives: Arc<[Drive]>, fixed: Arc<[Big]>, end: f64) -> Self {
        Self {
            point,
            drives,
            fixed,
            time: 0.0,
            end,
            accuracy: 0,
            label: 0,
            outcome: Outcome::Pending,
            rates: Vec::new(),
            sensitivities: Vec::new(),
            acceleration: 0.0,
            work: Work::default(),
            pace: Pace::default(),
            failed_starts: 0,
        }
    }

    pub fn with_accuracy(self, accuracy: u32) -> Self {
        Self { accuracy, ..self }
    }

    /// The same point on another homotopy. What was learnt about its precision is kept.
    pub fn redirected(self, drives: Arc<[Drive]>, fixed: Arc<[Big]>, time: f64, end: f64) -> Self {
        Self {
            time,
            pace: self.pace.restarted(),
            ..Self::new(self.point, drives, fixed, end)
        }
    }

    pub fn resume(&mut self, end: f64) {
        self.end = end;
        self.outcome = Outcome::Pending;
    }

    pub fn failure(&self) -> Option<Failure> {
        match self.outcome {
            Outcome::Failed(failure) => Some(failure),
            _ => None,
        }
    }

    /// The bits that the conditioning of the path costs where it is now.
    pub fn lost_bits(&self) -> f64 {
        self.pace.lost_bits()
    }
}

/// What an observer sees after each step.
pub struct Snapshot<'a> {
    pub label: usize,
    pub time: f64,
    /// Each unknown as a mantissa near one and a binary exponent.
    pub point: &'a [(C64, f64)],
    pub rates: &'a [C64],
    /// As [`Path::acceleration`].
    pub acceleration: f64,
    pub lost_bits: f64,
    /// log2 of a bound on the rounding errors of the point and its rates.
    pub noise: f64,
}
