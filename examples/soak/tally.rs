//! Counting the verdicts.

use std::fmt;
use std::ops::AddAssign;

#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub right: u64,
    /// Confident and false.
    pub wrong: u64,
    pub undecided: u64,
    /// Undecided because they need more than `--max-bits`.
    pub set_aside: u64,
    /// Registrations that gave an error.
    pub failed: u64,
    /// Right by degeneration, and true by projections though no member. That method allows it.
    pub false_positives: u64,
}

impl Tally {
    pub fn show_if_missed(self, seed: u64, registration: &impl serde::Serialize) -> Self {
        if !self.is_all_right() {
            println!(
                "seed {seed}: {}",
                serde_json::to_string(registration).expect("a registration is plain data")
            );
        }
        self
    }

    pub fn is_all_right(self) -> bool {
        self.wrong + self.undecided + self.failed == 0
    }
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.right += other.right;
        self.wrong += other.wrong;
        self.undecided += other.undecided;
        self.set_aside += other.set_aside;
        self.failed += other.failed;
        self.false_positives += other.false_positives;
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            right,
            wrong,
            undecided,
            set_aside,
            failed,
            false_positives,
        } = self;
        write!(
            out,
            "{right} right, {wrong} wrong, {undecided} undecided, {failed} failed"
        )?;
        if *set_aside > 0 {
            write!(out, "; {set_aside} set aside for their precision")?;
        }
        if *false_positives > 0 {
            write!(
                out,
                "; {false_positives} false positives of the projections"
            )?;
        }
        Ok(())
    }
}
