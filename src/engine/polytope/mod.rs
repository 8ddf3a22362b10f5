//! Exact polyhedra, and the way from an oracle's answers to a whole Newton polytope.
//!
//! Nothing here tracks a path: answers come in as plain data, under the max convention. Floats only
//! propose; integer arithmetic settles every result.
//!
//! | to | use |
//! | --- | --- |
//! | find the polytope by asking an oracle | [`Search`] |
//! | answer a direction from earlier answers | [`Deducer`] |
//! | get facets from points | [`Polytope::hull`] |
//! | count or list lattice points | [`Polytope::count_lattice_points`], [`Polytope::lattice_points`] |
//! | write a file for another program | [`export`] |
//!
//! Directions are integer vectors: clear a rational direction's denominators, and scale its support
//! by the same factor. A tag is whatever the caller knows an answer by, such as a query's id.
//!
//! ```
//! use newton_oracle::engine::control::Control;
//! use newton_oracle::engine::polytope::{Answer, IBig, Search, Status};
//!
//! // The oracle of x + x^4: a segment on the line.
//! let oracle = |direction: &[IBig]| {
//!     let end = if direction[0] > IBig::ZERO { 4 } else { 1 };
//!     Answer::Vertex { support: &direction[0] * end, vertex: vec![end] }
//! };
//! let control = Control::default();
//! let mut search = Search::new(1, 4, &[], &[])?;
//! // After a restart, `record` every stored answer here, in any order.
//! while search.status() == Status::Working {
//!     for question in search.next(16, &control)? {
//!         search.record(&question.direction, &oracle(&question.direction), "a tag")?;
//!     }
//! }
//! let found = search.result(&control)?;
//! assert!(found.complete);
//! assert_eq!(found.polytope.vertices, [[1], [4]]);
//! # Ok::<(), newton_oracle::engine::polytope::PolytopeError>(())
//! ```

mod answer;
mod cloud;
mod cone;
mod deduce;
mod error;
mod export;
mod group;
mod hull;
mod lattice;
mod lll;
mod membership;
mod search;
mod space;
mod vector;

pub use answer::Answer;
pub use dashu_int::IBig;
pub use deduce::{Deducer, Deduction, Exposed, Grounds};
pub use error::PolytopeError;
pub use export::{Format, export};
pub use hull::{Inequality, Polytope};
pub use lattice::{LATTICE_WORK, LatticeError};
pub use search::{Found, Need, Progress, Provenance, Question, Search, Status};
pub use space::Equation;
