//! The records that the service stores and shows.
//!
//! They mirror engine types on purpose: a change in the engine cannot alter the interface or
//! make a database unreadable.

mod answer;
mod hypersurface;
mod job;
mod polynomial;
mod polytope;
mod tracking;
mod variety;

pub use answer::{
    AnswerKind, AnswerSource, Correction, DirectionResult, Options, Query, QueryResult,
    direction_from_text, direction_to_text,
};
pub use hypersurface::{Geometry, Origin, RegistrationSpec};
pub use job::{Handle, Job, JobKind, Owner, Progress, Status};
pub use polynomial::{InterpolationProgress, PolynomialResult};
pub use polytope::{Budget, Ending, Grounds, PolytopeResult, PolytopeSpec, SearchProgress};
pub use tracking::{Complex, PathFate, Tracking, complex, tracking_from_bytes, tracking_to_bytes};
pub use variety::{
    MembershipResult, MembershipSpec, Method, MonomialChange, Procedure, VarietyGeometry,
};
