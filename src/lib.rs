//! Newton polytopes of hypersurfaces that are known only as images of maps.
//!
//! The product is the `newton-oracle` program and its HTTP interface, which `openapi.yaml`
//! describes. The library offers only the program's entry point.

mod cli;
#[doc(hidden)]
pub mod engine;
mod service;

pub use cli::run;
