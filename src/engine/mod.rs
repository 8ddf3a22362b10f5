//! The mathematics, all of it synchronous. It knows nothing of HTTP, jobs or storage.
//!
//! Each module uses only those before it: `arith`, `system`, `track`, `witness`, `oracle`,
//! `tropical`, `polytope`, `inquiry`, `interpolate`.

pub mod arith;
pub mod control;
pub mod inquiry;
pub mod interpolate;
pub mod limits;
pub mod oracle;
pub mod polytope;
pub mod system;
pub mod track;
pub mod tropical;
pub mod witness;
