//! The service as a client sees it: each test starts the real program on a fresh database.

mod access;
mod artifacts;
#[cfg(unix)]
mod cluster;
mod commands;
mod compatibility;
mod contradictions;
mod durability;
mod hypersurfaces;
mod jobs;
mod limits;
mod memberships;
mod monitoring;
mod polynomials;
mod polytopes;
mod problems;
mod process;
mod queries;
mod server;
mod sextic;
mod uploads;
mod varieties;
