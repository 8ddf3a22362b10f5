//! Membership in the tropical variety of an image, in the max convention.
//!
//! A [`Variety`] is registered once. [`Variety::degenerate`] decides membership from its own
//! witness points. [`Projections`] is the second method: it registers the variety's coordinate
//! projections as hypersurfaces, after a [`MonomialChange`], and asks the oracle about each.

mod change;
mod degeneration;
mod fate;
mod membership;
mod projections;
mod register;
mod variety;

pub use change::{ChangeChoice, MonomialChange};
pub use membership::{InitialPoint, Membership};
pub use projections::{ProjectedMembership, Projection, ProjectionSet, Projections};
pub use register::VarietyRegistration;
pub use variety::{Variety, VarietyComponent, VarietyWitnessSet};
