//! Counting the verdicts.

use std::fmt;
use std::ops::AddAssign;

#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub right: u64,
    /// Confident and false.
    pub wrong: u64,
    pub undecided: u64,
    /// Registrations that gave an error.
    pub failed: u64,
}

impl Tally {
    pub fn is_all_right(self) -> bool {
        self.wrong + self.undecided + self.failed == 0
    }
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.right += other.right;
        self.wrong += other.wrong;
        self.undecided += other.undecided;
        self.failed += other.failed;
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            right,
            wrong,
            undecided,
            failed,
        } = self;
        write!(
            out,
            "{right} right, {wrong} wrong, {undecided} undecided, {failed} failed"
        )
    }
}
