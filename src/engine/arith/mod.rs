//! Numbers: exact constants, the precision ladder in SIMD lanes, and small dense linear algebra.

pub mod exact;

pub type C64 = num_complex::Complex64;
