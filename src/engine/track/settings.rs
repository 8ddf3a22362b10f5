//! What a user may set about tracking: the paper's NPConfigs.

use serde::{Deserialize, Serialize};

use super::MOST_BITS;
use crate::engine::arith::rough;
use crate::engine::limits::Limits;

/// No setting can make an answer wrong; a poor one costs time or leaves a query undecided.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct TrackerSettings {
    /// The largest relative error of a prediction. It tightens by itself where paths need it.
    pub tolerance: Option<f64>,
    /// The longest step in log t.
    pub max_step: Option<f64>,
    /// The steps allowed to one path.
    pub max_steps: Option<u32>,
    pub max_precision_bits: Option<u32>,
}

impl TrackerSettings {
    /// On failure, the field and what it must be.
    pub fn validate(&self, limits: &Limits) -> Result<(), (&'static str, String)> {
        let most_bits = most_bits(limits);
        if self
            .tolerance
            .is_some_and(|tolerance| !(1e-14..=1e-2).contains(&tolerance))
        {
            Err(("tolerance", "must lie between 1e-14 and 1e-2".into()))
        } else if self
            .max_step
            .is_some_and(|step| !(step.is_finite() && step > 0.0))
        {
            Err(("max_step", "must be positive".into()))
        } else if self.max_steps == Some(0) {
            Err(("max_steps", "must be at least 1".into()))
        } else if self
            .max_precision_bits
            .is_some_and(|bits| !(53..=most_bits).contains(&bits))
        {
            Err((
                "max_precision_bits",
                format!("must lie between 53 and the server's limit of {most_bits}"),
            ))
        } else {
            Ok(())
        }
    }

    /// The same settings with the precision never above the server's limit.
    pub fn within(&self, limits: &Limits) -> Self {
        let bits = self
            .max_precision_bits
            .unwrap_or(MOST_BITS)
            .min(most_bits(limits));
        Self {
            max_precision_bits: Some(bits),
            ..self.clone()
        }
    }

    /// For moving between slices, which the user's limits on steps are not meant for.
    pub fn plain(&self) -> Self {
        Self {
            max_precision_bits: self.max_precision_bits,
            ..Self::default()
        }
    }

    /// With shorter steps, against whatever went wrong before, or for a smooth picture.
    pub fn cautious(self) -> Self {
        Self {
            tolerance: Some(self.tolerance.unwrap_or(1.0).min(1e-7)),
            ..self
        }
    }

    pub(super) fn log2_tolerance(&self) -> f64 {
        self.tolerance.map_or(-11.0, rough::scalar_log2)
    }

    pub(super) fn step_limit(&self) -> u32 {
        self.max_steps.unwrap_or(20_000)
    }

    pub fn precision_limit(&self) -> u32 {
        self.max_precision_bits.unwrap_or(MOST_BITS)
    }
}

fn most_bits(limits: &Limits) -> u32 {
    limits.max_precision_bits.clamp(53, MOST_BITS.into()) as u32
}
