//! Path tracking: predictor, corrector, and the control of step and precision.
//!
//! A [`Tape`] is a polynomial system in unknowns and parameters. Each moving parameter is a
//! [`Drive`], an exponential in the path's time, and unknowns are predicted and corrected
//! relatively, in logarithmic coordinates. This module knows nothing of lines or polytopes.

mod evaluate;
mod forecast;
mod fraction;
mod kernel;
mod ladder;
mod lanes;
mod newton;
mod pace;
mod path;
mod settings;
mod sweep;
mod tape;

#[cfg(test)]
mod tests;

pub use ladder::{MOST_BITS, Observer, RUNGS, Tracker, instruction_set};
pub use path::{Drive, Failure, Outcome, Path, Snapshot, Work};
pub use settings::TrackerSettings;
pub use tape::{Shape, Tape};
