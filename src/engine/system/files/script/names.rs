//! Names with their indices, and the small integers that indices and ranges are made of.

use std::borrow::Cow;

use super::scope::{SYMBOLS, Script, Value, check};
use crate::engine::system::fault::quote;
use crate::engine::system::files::Format;
use crate::engine::system::files::error::{Read, Refusal, refuse};
use crate::engine::system::files::phrase::Phrase;
use crate::engine::system::files::unknowns::not_rational;
use crate::engine::system::syntax::{canonical_name, is_reserved};

const LONGEST_INDEX: usize = 32;

const IRRATIONAL: &[&str] = &[
    "Pi",
    "pi",
    "π",
    "Infinity",
    "infinity",
    "Degree",
    "GoldenRatio",
    "EulerGamma",
    "Catalan",
];

pub struct Name {
    /// Canonical, with the indices worked out.
    pub key: String,
    pub stem: String,
    pub indices: Vec<i64>,
    /// The token after the name.
    pub next: usize,
}

/// The canonical spelling of a word.
pub fn spelling(phrase: Phrase<'_>, index: usize) -> Cow<'_, str> {
    let word = phrase.joined(index);
    if word.is_ascii() && !word.contains('\\') {
        return word;
    }
    // Mathematica's `\[Alpha]` and `\[CapitalOmega]`.
    let letter = |part: &str| {
        let Some((command, rest)) = part.split_once(']') else {
            return part.to_string();
        };
        let command = command
            .strip_prefix("Capital")
            .map_or(command.to_lowercase(), String::from);
        let greek = canonical_name(&format!("\\{}", command.replace("curly", "var")));
        greek.unwrap_or(format!("\\[{command}]")) + rest
    };
    let word: String = word.split("\\[").map(letter).collect();
    canonical_name(&word).unwrap_or(word).into()
}

pub fn joined_indices(indices: &[i64]) -> String {
    Vec::from_iter(indices.iter().map(i64::to_string)).join(",")
}

/// `x_1` or `x_(1,2)`.
pub fn subscripted(stem: &str, indices: &[i64]) -> String {
    match indices {
        [index] if *index >= 0 => format!("{stem}_{index}"),
        _ => format!("{stem}_({})", joined_indices(indices)),
    }
}

impl Script<'_> {
    pub fn bound(&self, phrase: Phrase, index: usize) -> Option<&Value> {
        let word = phrase.is_word(index).then(|| spelling(phrase, index))?;
        self.bindings.get(&*word)
    }

    /// Whether the token is one of the tool's `words` and the file has not bound it.
    pub fn is_built_in(&self, phrase: Phrase, index: usize, words: &[&str]) -> bool {
        phrase.is_any(index, words) && self.bound(phrase, index).is_none()
    }

    fn named_integer(&self, name: &str) -> Option<i64> {
        match self.bindings.get(name) {
            Some(&Value::Formula(formula)) => self.formulas[formula].integer,
            _ => name.parse().ok(),
        }
    }

    /// A sum of products of integers and of names for them.
    pub fn integer(&self, phrase: Phrase) -> Option<i64> {
        if phrase.len() > LONGEST_INDEX {
            return None;
        }
        let (mut sum, mut product, mut wants_operand) = (0i64, 1i64, true);
        for index in phrase.outer() {
            match (phrase.get(index), wants_operand) {
                ("-", true) => product = product.checked_neg()?,
                ("*", false) => wants_operand = true,
                (sign @ ("+" | "-"), false) => {
                    sum = sum.checked_add(product)?;
                    (product, wants_operand) = (if sign == "-" { -1 } else { 1 }, true);
                }
                (token, true) => {
                    let factor = match token {
                        "(" => self.integer(phrase.inside(index)),
                        _ => self.named_integer(token),
                    };
                    (product, wants_operand) = (product.checked_mul(factor?)?, false);
                }
                _ => return None,
            }
        }
        sum.checked_add(product).filter(|_| !wants_operand)
    }

    pub fn required_integer(&self, phrase: Phrase) -> Read<i64> {
        let message = || {
            format!(
                "{} is not an integer that is known without running the file",
                phrase.quoted()
            )
        };
        self.integer(phrase)
            .ok_or_else(|| Refusal::new(phrase.at(0), message()))
    }

    fn integers(&self, list: Phrase) -> Option<Vec<i64>> {
        if list.is_empty() || list.len() > LONGEST_INDEX {
            return None;
        }
        list.items().map(|item| self.integer(item)).collect()
    }

    pub fn name(&self, phrase: Phrase, index: usize) -> Name {
        let stem = spelling(phrase, index).into_owned();
        let mut name = Name {
            key: stem.clone(),
            stem,
            indices: Vec::new(),
            next: index + 1,
        };
        if self.format == Format::Macaulay2 {
            return self.with_subscript(name, phrase);
        }
        if name.stem == "Subscript"
            && phrase.get(index + 1) == "["
            && phrase.is_word(index + 2)
            && phrase.get(index + 3) == ","
            && let Some(indices) = self.integers(phrase.inside(index + 1).from(2))
        {
            name.key = subscripted(&spelling(phrase, index + 2), &indices);
            name.stem = name.key.clone();
            name.next = phrase.after(index + 1);
            return name;
        }
        while name.indices.len() < LONGEST_INDEX {
            let (open, close) = match phrase.get(name.next) {
                "[" => ('[', ']'),
                "(" if matches!(self.format, Format::Singular | Format::Bertini) => ('(', ')'),
                _ => break,
            };
            let inside = phrase.inside(name.next);
            let Some(indices) = self.integers(inside.enclosed(&["["]).unwrap_or(inside)) else {
                break;
            };
            // As part of a name, `01` is not `1`.
            let is_literal = inside.len() == 1 && inside.is_number(0);
            let written = if is_literal {
                inside.get(0).into()
            } else {
                joined_indices(&indices)
            };
            name.key += &format!("{open}{written}{close}");
            name.indices.extend(indices);
            name.next = phrase.after(name.next);
        }
        name
    }

    /// Macaulay2's `x_1`, `x_n`, `x_(1,2)` and `L#0`.
    fn with_subscript(&self, mut name: Name, phrase: Phrase) -> Name {
        let (stem, indices, next) = match name.key.split_once('_') {
            Some((stem, "")) if phrase.is_any(name.next, &["(", "{"]) => (
                stem,
                self.integers(phrase.inside(name.next)),
                phrase.after(name.next),
            ),
            Some((stem, subscript)) => (
                stem,
                self.named_integer(subscript).map(|i| vec![i]),
                name.next,
            ),
            None if phrase.get(name.next) == "#" => {
                let next = phrase.after(name.next + 1);
                (
                    &*name.key,
                    self.integers(phrase.slice(name.next + 1, next)),
                    next,
                )
            }
            None => return name,
        };
        name.stem = stem.into();
        if let Some(indices) = indices {
            name.key = subscripted(&name.stem, &indices);
            (name.indices, name.next) = (indices, next);
        }
        name
    }

    /// The position in a list that an index stands for.
    pub fn position(&self, index: i64) -> Option<usize> {
        let counts_from_zero = self.format.is_python() || self.format == Format::Macaulay2;
        usize::try_from(index.checked_sub(i64::from(!counts_from_zero))?).ok()
    }

    /// What the name that starts at this token stands for, and the token after it.
    pub fn lookup(&mut self, phrase: Phrase, index: usize) -> Read<Option<(Value, usize)>> {
        let is_indexed =
            phrase.is_any(index + 1, &["[", "(", "#", "{"]) || phrase.get(index).contains('_');
        if !is_indexed && let Some(value) = self.bound(phrase, index) {
            return known(value.clone()).map(|value| Some((value, index + 1)));
        }
        let name = self.name(phrase, index);
        let written = phrase.slice(index, name.next);
        let stem = self.bindings.get(&name.stem).cloned();
        let exact = self.bindings.get(&name.key).cloned();
        let value = match (stem.map(known).transpose()?, exact) {
            (Some(list @ Value::List(_)), exact)
                if !name.indices.is_empty() && (name.indices.len() == 1 || exact.is_none()) =>
            {
                self.element(list, &name.indices, written)?
            }
            (_, Some(exact)) => known(exact)?,
            (Some(Value::Ring(ring)), None)
                if self.format == Format::Macaulay2 && name.indices.len() == 1 =>
            {
                let variable = self
                    .position(name.indices[0])
                    .and_then(|i| self.rings[ring].variables.get(i));
                return Ok(variable.map(|&variable| (Value::Formula(variable), name.next)));
            }
            (Some(function @ Value::Function(..)), None) => return Ok(Some((function, index + 1))),
            (None, None) if self.has_free_names() => self.free_variable(&name, phrase, index)?,
            _ => return Ok(None),
        };
        Ok(Some((value, name.next)))
    }

    fn element(&self, mut value: Value, indices: &[i64], written: Phrase) -> Read<Value> {
        for &index in indices {
            let Value::List(list) = value else {
                return refuse(
                    written.at(0),
                    format!("{} has too many indices", written.quoted()),
                );
            };
            check(&self.lists[list].fault)?;
            if self.lists[list].is_computed {
                return refuse(
                    written.at(0),
                    format!(
                        "{} is the result of a computation, which is not run",
                        written.quoted()
                    ),
                );
            }
            let item = self
                .position(index)
                .and_then(|i| self.lists[list].items.get(i));
            let missing = || {
                Refusal::new(
                    written.at(0),
                    format!("{} is outside its list", written.quoted()),
                )
            };
            value = item.cloned().ok_or_else(missing)?;
        }
        Ok(value)
    }

    fn free_variable(&mut self, name: &Name, phrase: Phrase, index: usize) -> Read<Value> {
        let (at, stem) = (phrase.at(index), name.stem.as_str());
        let is_mathematica = self.format == Format::Mathematica;
        if name.key == "I" {
            return Ok(Value::ImaginaryUnit);
        }
        if !is_mathematica
            && [
                "mod",
                "and",
                "or",
                "not",
                "in",
                "minus",
                "union",
                "intersect",
                "assuming",
            ]
            .contains(&stem)
        {
            return refuse(at, format!("the operator `{stem}` is not supported"));
        }
        if IRRATIONAL.contains(&stem) || is_mathematica && name.key == "E" {
            return Err(not_rational(stem, at));
        }
        // Mathematica's own functions start with a capital, and `Sqrt[2]` looks like `x[2]`.
        let is_function = stem.starts_with(|c: char| c.is_ascii_uppercase())
            && (stem.len() > 2 || "DENIO".contains(stem) || stem == "Re" || stem == "Im");
        let is_applied = phrase.get(name.next) == "["
            || is_mathematica && is_function && !name.indices.is_empty()
            || !is_mathematica && phrase.get(name.next) == "(" && phrase.is_attached(name.next);
        if is_applied {
            return Err(self.unknown_name(phrase, index));
        }
        Ok(Value::Formula(self.add_variable(SYMBOLS, &name.key, at)?))
    }

    pub fn unknown_name(&self, phrase: Phrase, index: usize) -> Refusal {
        if let Err(refusal) = check(&self.rings[self.ring].fault) {
            return refusal;
        }
        let (at, name) = (phrase.at(index), self.name(phrase, index));
        if is_reserved(&name.stem) && !["sum", "det", "diff"].contains(&&*name.stem.to_lowercase())
        {
            return not_rational(&name.stem, at);
        }
        let is_call = phrase.is_any(name.next, &["(", "[", "."])
            || self.has_free_names()
            || self.format == Format::Macaulay2 && phrase.starts_operand(name.next);
        let message = if is_call {
            format!(
                "{} would have to be run, and files are only read; write out its result",
                quote(&name.stem)
            )
        } else {
            let written = phrase.slice(index, name.next).quoted();
            format!("{written} is not a variable and has no value at this point")
        };
        Refusal::new(at, message)
    }
}

fn known(value: Value) -> Read<Value> {
    match value {
        Value::Unknown(refusal) => Err(Refusal::clone(&refusal)),
        value => Ok(value),
    }
}
