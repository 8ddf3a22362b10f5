//! The options of a query.

use serde::{Deserialize, Serialize};

use crate::engine::track::TrackerSettings;

/// Every checkpoint costs each path a step, and paths have a limit on those.
const MOST_TRACKS: u32 = 10_000;

/// Options can ask for more evidence than the defaults do, never for less.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct QueryOptions {
    /// Digits of evidence beyond those that the size of the input calls for.
    pub certainty: Option<u32>,
    /// A path counts for a target only once it is this near, and for infinity beyond its inverse.
    pub epsilon: Option<f64>,
    pub min_tracks: Option<u32>,
    pub max_tracks: Option<u32>,
    /// The factor by which t grows between checkpoints.
    pub step_resolution: Option<f64>,
    pub break_ties: bool,
    /// Above zero: on lines not used before, and with more evidence.
    pub scrutiny: u32,
    /// Gives up, with no second line, once a path needs more bits. For callers with other
    /// questions to ask in the meantime.
    pub precision_cap: Option<u32>,
    /// Tracks a face that looks like an edge a little further, to establish both its ends.
    pub reads_edges: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{field}` {message}")]
pub struct OptionError {
    pub field: &'static str,
    pub message: String,
}

impl QueryOptions {
    pub fn most_tracks(&self) -> u32 {
        self.max_tracks.unwrap_or(MOST_TRACKS)
    }

    /// The registered settings as one attempt uses them.
    pub fn tracker(&self, registered: &TrackerSettings, is_cautious: bool) -> TrackerSettings {
        let mut settings = registered.clone();
        if let Some(cap) = self.precision_cap {
            settings.max_precision_bits = Some(cap.min(settings.precision_limit()));
        }
        if is_cautious {
            settings.cautious()
        } else {
            settings
        }
    }

    pub fn validate(&self) -> Result<(), OptionError> {
        let tracks = format!("must lie between 1 and {MOST_TRACKS}");
        let is_count =
            |tracks: Option<u32>| tracks.is_none_or(|tracks| (1..=MOST_TRACKS).contains(&tracks));
        let checks = [
            (
                "certainty",
                self.certainty
                    .is_none_or(|digits| (1..=300).contains(&digits)),
                "must lie between 1 and 300 digits",
            ),
            (
                "epsilon",
                self.epsilon
                    .is_none_or(|epsilon| (1e-300..=1e6).contains(&epsilon)),
                "must lie between 1e-300 and 1e6",
            ),
            (
                "min_tracks",
                is_count(self.min_tracks.map(|tracks| tracks.max(1))),
                &tracks,
            ),
            ("max_tracks", is_count(self.max_tracks), &tracks),
            (
                "min_tracks",
                self.min_tracks
                    .zip(self.max_tracks)
                    .is_none_or(|(least, most)| least <= most),
                "must not exceed `max_tracks`",
            ),
            (
                "step_resolution",
                self.step_resolution
                    .is_none_or(|factor| factor.is_finite() && factor > 1.0),
                "must be greater than 1",
            ),
        ];
        match checks.into_iter().find(|&(_, holds, _)| !holds) {
            Some((field, _, message)) => Err(OptionError {
                field,
                message: message.into(),
            }),
            None => Ok(()),
        }
    }
}
