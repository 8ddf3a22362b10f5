//! Interpolation on polytopes that are known beforehand, so that no oracle query takes part.

mod catalogue;
mod coefficients;
mod exports;
mod problem;
mod refusals;
#[path = "../common/systems.rs"]
mod systems;
