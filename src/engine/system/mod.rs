//! From the user's text to polynomials in a straight-line program with exact constants.

mod bounds;
mod calculus;
mod compile;
mod declarations;
mod fault;
pub mod files;
pub mod graph;
pub mod height;
pub mod modular;
mod rational;
mod source;
mod syntax;

pub use compile::compile;
pub use source::{Image, Source, SourceError};

use graph::{Graph, Node};

/// A rational function, not necessarily in lowest terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ratio {
    pub numerator: Node,
    pub denominator: Node,
}

/// A variety X with a map from it. Input `i` of the graph is variable `i`.
#[derive(Clone, Debug)]
pub struct System {
    pub graph: Graph,
    pub variables: Vec<String>,
    /// The numerators of the equations.
    pub equations: Vec<Node>,
    /// One entry for each coordinate; a kept variable is its input over one.
    pub map: Vec<Ratio>,
    /// The non-constant polynomials that anything was divided by. X excludes their zeros.
    pub divisors: Vec<Node>,
    pub coordinates: Vec<String>,
}
