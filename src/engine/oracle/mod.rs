//! The numerical oracle of Hauenstein and Sottile ("Newton polytopes and witness sets").
//!
//! The hypersurface f = 0 meets the line `y_i = t^ω_i a_i (s - γ_i)` in `degree` points s(t). As t
//! grows, as many of them tend to the target γ_i as the face exposed by ω has factors y_i. Time is
//! log t throughout. Storage and the reuse of answers are left to the service.

mod answer;
mod attempt;
mod depths;
mod detour;
mod direction;
mod edge;
mod finding;
mod flat;
mod growth;
mod homotopy;
mod horizon;
mod hypersurface;
mod jumps;
pub mod ledger;
mod line;
mod lineality;
mod options;
mod prospect;
mod query;
mod reading;
mod register;
mod report;
mod shorten;
mod sounding;
mod symmetry;
mod turn;
mod verify;
mod witness_set;
mod witness_view;

pub use direction::{Direction, DirectionError, Entry};
pub use edge::Edge;
pub use hypersurface::{ComponentInfo, Hypersurface};
pub use line::{Line, LineChoice};
pub use lineality::Equation;
pub use options::{OptionError, QueryOptions};
pub use prospect::Prospect;
pub use register::{RegisterError, Registration};
pub use report::{
    Answer, Evidence, Fate, Kind, PathSummary, Paths, Reason, Report, Sample, SampledPath, Summary,
};
pub use symmetry::Invariance;
pub use witness_set::WitnessSet;
pub use witness_view::WitnessView;

// What tropical membership shares with the oracle.
pub(super) use answer::PATHS_AT_ONCE;
pub(super) use attempt::ATTEMPTS;
pub(super) use direction::primitive;
pub(super) use homotopy::clamped;
pub(super) use horizon::Horizon;
pub(super) use lineality::{Lineality, echelon, integer_kernel};
pub(super) use reading::is_approaching;
pub(super) use shorten::Course;
pub(super) use verify::{open_components, verify_points};
