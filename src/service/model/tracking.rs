//! How an answer was tracked. One of these is stored for each query, so it is stored compactly.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::engine::arith::C64;
use crate::engine::oracle::{Edge, Fate, Prospect, Summary};

/// The first byte of a stored record. The rest is positional: a change to the fields or
/// variants in this file needs a new format, and a reader for this one.
const FORMAT: u8 = 1;

/// A complex number as `[re, im]`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Complex([f64; 2]);

pub fn complex(value: &C64) -> Complex {
    Complex([value.re, value.im])
}

impl From<Complex> for C64 {
    fn from(Complex([re, im]): Complex) -> Self {
        Self::new(re, im)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Tracking {
    /// This query's share of the time of its slice.
    pub seconds: f64,
    /// True if a contradiction had it tracked again, with the oracle's own options.
    pub rechecked: bool,
    /// The short direction that exposes the same face; empty if nothing had to be tracked.
    pub tracked_direction: Vec<String>,
    /// 0 for the registered line, more for fresh lines.
    pub attempt: u32,
    pub checkpoints: u32,
    /// How far the paths were tracked, as the natural logarithm of t.
    pub log_t: f64,
    /// The radius in force around each target.
    pub epsilon: f64,
    pub steps: u64,
    pub rejected_steps: u64,
    pub evaluations: u64,
    /// The most that any path used.
    pub precision_bits: u32,
    pub evidence: Evidence,
    pub paths: Vec<PathEnd>,
    pub notes: Vec<String>,
    /// Not stored: a search stores the ends that it needs as answers.
    #[serde(skip)]
    pub edge: Option<Edge>,
    #[serde(skip)]
    pub prospects: Vec<Prospect>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Evidence {
    /// The logarithmic gradient of the equation at the end, which tends to the vertex.
    pub gradient: Vec<Complex>,
    pub digits: f64,
    pub digits_required: f64,
    /// Whether counting the paths by their fates gives `beta` too.
    pub fates_agree: bool,
    /// How many linear equations of the polytope the answer was checked against.
    pub equations_checked: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct PathEnd {
    pub fate: PathFate,
    /// For the fate `target`: the index of its coordinate.
    pub target: Option<usize>,
    /// The last value of s.
    pub end: Complex,
    /// Of the distance to the target, or of |s| on the way to infinity.
    pub log10_offset: Option<f64>,
    /// d log(offset) / d log t.
    pub rate: f64,
    pub log_t: f64,
    pub steps: u32,
    pub precision_bits: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum PathFate {
    Target,
    Infinity,
    Elsewhere,
    Unsettled,
    Failed,
}

impl PathFate {
    /// The fate, and its target if it has one.
    pub fn split(fate: &Fate) -> (Self, Option<usize>) {
        match *fate {
            Fate::Target(index) => (Self::Target, Some(index)),
            Fate::Infinity => (Self::Infinity, None),
            Fate::Elsewhere => (Self::Elsewhere, None),
            Fate::Unsettled => (Self::Unsettled, None),
            Fate::Failed => (Self::Failed, None),
        }
    }
}

impl Tracking {
    pub fn new(summary: Summary, seconds: f64) -> Self {
        let paths = summary.paths.iter().map(|path| {
            let (fate, target) = PathFate::split(&path.fate);
            PathEnd {
                fate,
                target,
                end: complex(&path.end),
                log10_offset: path.log10_offset,
                rate: path.rate,
                log_t: path.log_t,
                steps: path.steps,
                precision_bits: path.precision_bits,
            }
        });
        Self {
            seconds,
            rechecked: false,
            tracked_direction: summary.tracked_direction,
            attempt: summary.attempt,
            checkpoints: summary.checkpoints,
            log_t: summary.log_t,
            epsilon: summary.epsilon,
            steps: summary.steps,
            rejected_steps: summary.rejected_steps,
            evaluations: summary.evaluations,
            precision_bits: summary.precision_bits,
            evidence: Evidence {
                gradient: summary.evidence.gradient.iter().map(complex).collect(),
                digits: summary.evidence.digits,
                digits_required: summary.evidence.digits_required,
                fates_agree: summary.evidence.fates_agree,
                equations_checked: summary.evidence.equations_checked,
            },
            paths: paths.collect(),
            notes: summary.notes,
            edge: summary.edge,
            prospects: summary.prospects,
        }
    }
}

/// For a `Tracking`, or a list of them.
pub fn tracking_to_bytes(tracking: &impl Serialize) -> Vec<u8> {
    postcard::to_extend(tracking, vec![FORMAT]).expect("plain data fits a growing buffer")
}

pub fn tracking_from_bytes<T: DeserializeOwned>(bytes: &[u8]) -> Option<T> {
    postcard::from_bytes(bytes.strip_prefix(&[FORMAT])?).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stored_format_stays_readable() {
        let float = |value: f64| value.to_le_bytes().to_vec();
        let stored = [
            vec![1],
            float(0.5),
            vec![0, 1, 1, b'7', 2, 3],
            float(4.0),
            float(0.25),
            vec![5, 6, 7, 53, 0],
            float(8.0),
            float(9.0),
            vec![1, 10, 1, 1, 0],
            float(11.0),
            float(12.0),
            vec![0],
            float(13.0),
            float(14.0),
            vec![15, 106, 0],
        ]
        .concat();
        let tracking: Tracking = tracking_from_bytes(&stored).unwrap();
        assert_eq!(tracking_to_bytes(&tracking), stored);
        let expected = serde_json::json!({
            "seconds": 0.5, "rechecked": false, "tracked_direction": ["7"], "attempt": 2,
            "checkpoints": 3, "log_t": 4.0, "epsilon": 0.25, "steps": 5, "rejected_steps": 6,
            "evaluations": 7, "precision_bits": 53, "notes": [],
            "evidence": {"gradient": [], "digits": 8.0, "digits_required": 9.0,
                "fates_agree": true, "equations_checked": 10},
            "paths": [{"fate": "infinity", "target": null, "end": [11.0, 12.0],
                "log10_offset": null, "rate": 13.0, "log_t": 14.0, "steps": 15,
                "precision_bits": 106}],
        });
        assert_eq!(serde_json::to_value(tracking).unwrap(), expected);
    }
}
