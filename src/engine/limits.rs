//! Bounds on what one request may ask of the engine.

/// Each field is also a command-line flag of the same name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Limits {
    /// Variables, and separately coordinates.
    pub max_variables: u64,
    pub max_nesting: u64,
    pub max_exponent: u64,
    /// Decimal digits in a constant, powers included.
    pub max_digits: u64,
    pub max_degree: u64,
    /// Paths tracked in one registration.
    pub max_paths: u64,
    pub max_precision_bits: u64,
    /// Lattice points that a polynomial is interpolated on.
    pub max_monomials: u64,
    /// Coordinate projections in one test of tropical membership.
    pub max_projections: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            max_variables: 1_000,
            max_nesting: 500,
            max_exponent: 100_000,
            max_digits: 10_000,
            max_degree: 10_000,
            max_paths: 1_000_000,
            max_precision_bits: 4_096,
            max_monomials: 20_000,
            max_projections: 500,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{what} is {value}, above the limit of {limit}; the server's {flag} raises it")]
pub struct LimitExceeded {
    pub what: &'static str,
    /// Saturates at `u64::MAX`.
    pub value: u64,
    pub limit: u64,
    pub flag: &'static str,
}

impl LimitExceeded {
    pub fn check(
        what: &'static str,
        value: u64,
        limit: u64,
        flag: &'static str,
    ) -> Result<(), Self> {
        if value <= limit {
            return Ok(());
        }
        Err(Self {
            what,
            value,
            limit,
            flag,
        })
    }
}
