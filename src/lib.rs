//! Newton polytopes of hypersurfaces that are known only as images of maps.

#[doc(hidden)]
pub mod engine;
