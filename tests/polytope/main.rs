//! Exact polyhedra, the search and deduction, against known polytopes and simulated oracles.

mod catalogue;
mod deduction;
mod discriminant;
mod exports;
mod hulls;
mod oracle;
mod search;
