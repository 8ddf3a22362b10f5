//! The limits that bear on a system's text, each with its wording and its flag.

use crate::engine::limits::{LimitExceeded, Limits};

type Checked = Result<(), LimitExceeded>;

/// A system may take this many operations for each variable that it may have.
const OPERATIONS_PER_VARIABLE: u64 = 5_600;

impl Limits {
    pub(super) fn check_operations(&self, count: usize) -> Checked {
        let what = "the number of operations that reading the system has taken";
        let variables = self.max_variables.max(Self::default().max_variables);
        let limit = variables.saturating_mul(OPERATIONS_PER_VARIABLE);
        LimitExceeded::check(what, count as u64, limit, "--max-variables")
    }

    pub(super) fn check_count(&self, what: &'static str, count: usize) -> Checked {
        LimitExceeded::check(what, count as u64, self.max_variables, "--max-variables")
    }

    pub(super) fn check_nesting(&self, depth: usize) -> Checked {
        let what = "the nesting of brackets and powers";
        LimitExceeded::check(what, depth as u64, self.max_nesting, "--max-nesting")
    }

    pub(super) fn check_exponent(&self, size: u64) -> Checked {
        // A size that has saturated must not pass, whatever the limit.
        let limit = self.max_exponent.min(u64::MAX - 1);
        LimitExceeded::check("an exponent", size, limit, "--max-exponent")
    }

    pub(super) fn check_digits(&self, digits: u64) -> Checked {
        let what = "the number of digits in a constant";
        LimitExceeded::check(what, digits, self.max_digits, "--max-digits")
    }

    pub(super) fn check_expression_degree(&self, degree: u64) -> Checked {
        if degree <= self.max_exponent {
            return Ok(());
        }
        Err(self.expression_degree_exceeded(degree))
    }

    pub(super) fn expression_degree_exceeded(&self, degree: u64) -> LimitExceeded {
        LimitExceeded {
            what: "the degree of an expression",
            value: degree,
            limit: self.max_exponent,
            flag: "--max-exponent",
        }
    }
}
