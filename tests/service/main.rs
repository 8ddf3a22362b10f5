//! The service as a client sees it: each test starts the real program on a fresh database.

mod artifacts;
mod contradictions;
mod hypersurfaces;
mod jobs;
mod polynomials;
mod polytopes;
mod problems;
mod process;
mod queries;
mod server;
mod sextic;
