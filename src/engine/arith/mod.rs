//! Numbers: exact constants, the precision ladder in SIMD lanes, and small dense linear algebra.
//!
//! `big` and `twin` serve the bookkeeping between paths; all else serves the tracker's step.

pub mod big;
pub mod elementary;
pub mod exact;
pub mod expansion;
pub mod lu;
pub mod pack;
pub mod random;
pub mod rough;
pub mod scalar;
pub mod twin;
pub mod wide;

#[cfg(test)]
mod tests;

pub type C64 = num_complex::Complex64;
