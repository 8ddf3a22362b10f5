//! The declared names, and what a word that is none of them may still mean.

use std::collections::{HashMap, HashSet};

use super::word::pieces;
use crate::engine::system::fault::quote;

pub const IMAGINARY_UNITS: [&str; 5] = ["I", "i", "ii", "im", "ⅈ"];

/// Never read as products, even if all their letters are variables.
const FUNCTIONS_AND_CONSTANTS: &[&str] = &[
    "sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "asin", "acos", "atan",
    "exp", "log", "ln", "sqrt", "cbrt", "abs", "conj", "det", "diff", "min", "max", "mod", "pow",
    "sum", "pi", "π", "inf", "nan",
];

pub fn is_reserved(word: &str) -> bool {
    let mut reserved = FUNCTIONS_AND_CONSTANTS.iter();
    reserved.any(|name| name.eq_ignore_ascii_case(word))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    Variable(usize),
    Definition(usize),
    ImaginaryUnit,
}

/// One factor of a word: `x2y` has x with the exponent 2, and y with none.
pub type Factor = (Meaning, Option<u64>);

/// All names are in canonical spelling. Definitions are entered before any expression is read, so
/// that one used too early is reported and not taken for a product.
#[derive(Debug, Default)]
pub struct Names {
    meanings: HashMap<String, Meaning>,
    initials: HashSet<char>,
    /// Of the names with several letters: beside `dx`, the word `dy` may well be a slip.
    long_initials: HashSet<char>,
    /// Some name has a digit, or some variable more than one character: `x3` may well be a slip.
    digits_are_indices: bool,
}

impl Names {
    /// Returns the earlier meaning if the name is taken.
    pub fn declare(&mut self, name: String, meaning: Meaning) -> Option<Meaning> {
        self.initials.extend(name.chars().next());
        if pieces(&name).nth(1).is_some() {
            self.long_initials.extend(name.chars().next());
        }
        self.digits_are_indices |= match meaning {
            Meaning::Variable(_) => name.chars().nth(1).is_some(),
            _ => name.contains(|c: char| c.is_ascii_digit()),
        };
        self.meanings.insert(name, meaning)
    }

    pub fn get(&self, name: &str) -> Option<Meaning> {
        self.meanings.get(name).copied()
    }

    pub fn any_starts_with(&self, initial: char) -> bool {
        self.initials.contains(&initial)
    }

    /// The factors of a word, or why it has no safe reading.
    pub fn read(&self, word: &str) -> Result<Vec<Factor>, String> {
        if let Some(meaning) = self.get(word) {
            return Ok(vec![(meaning, None)]);
        }
        let quoted = quote(word);
        if word == "im" && self.get("i").and(self.get("m")).is_some() {
            return Err("`im` could be i*m or the imaginary unit; write `i*m` or `ii`".into());
        }
        if IMAGINARY_UNITS.contains(&word) {
            return Ok(vec![(Meaning::ImaginaryUnit, None)]);
        }
        let stem = word.split(['(', '[']).next().unwrap_or(word);
        if is_reserved(stem) {
            return Err(format!(
                "{} is not supported: an expression is a rational function of the variables, \
                 with rational or complex rational constants",
                quote(stem)
            ));
        }
        let unknown = || format!("{quoted} is not one of the variables or definitions");
        let mut factors: Vec<Factor> = Vec::new();
        for piece in pieces(word) {
            let factor = self.read_piece(piece).ok_or_else(unknown)?;
            let doubled = factors.iter().any(|(meaning, _)| *meaning == factor.0);
            if doubled || piece.starts_with(|c| self.long_initials.contains(&c)) {
                return Err(format!("{}; for a product, write `*`", unknown()));
            }
            factors.push(factor);
        }
        Ok(factors)
    }

    fn read_piece(&self, piece: &str) -> Option<Factor> {
        if let Some(meaning) = self.get(piece) {
            return Some((meaning, None));
        }
        // Singular's short form, which never shows an exponent of 0 or 1.
        let letter = piece.trim_end_matches(|c: char| c.is_ascii_digit());
        let digits = &piece[letter.len()..];
        let variable @ Meaning::Variable(_) = self.get(letter)? else {
            return None;
        };
        let is_power = !self.digits_are_indices && digits != "1" && !digits.starts_with('0');
        is_power.then(|| (variable, Some(digits.parse().unwrap_or(u64::MAX))))
    }
}
