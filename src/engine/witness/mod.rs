//! Witness sets for the image of a variety, of any dimension.
//!
//! [`Survey::sheets`] finds a general point on every component of X, and [`Survey::components`]
//! completes these to the points where each component's image meets a [`Slice`]. What the images
//! are used for is left to the modules above.

mod cascade;
mod factors;
mod image;
mod index;
mod line;
mod local;
mod model;
mod monodromy;
mod network;
mod polish;
mod probe;
mod section;
mod sheet;
mod stored;
mod survey;
mod trace;

pub use index::PointIndex;
pub use line::{line_tape, nearest_target};
pub use model::Model;
pub use monodromy::Component;
pub use section::{Section, Slice};
pub use sheet::{Incidence, Sheet};
pub use stored::StoredComponent;
pub use survey::{Scale, Survey, WitnessError};
