//! The variables of a file that lists them in one place, or not at all.

use std::collections::HashSet;

use super::draft::Passage;
use super::error::{Read, Refusal, refuse, some_of};
use super::phrase::Phrase;
use crate::engine::limits::Limits;
use crate::engine::system::fault::quote;
use crate::engine::system::syntax::{canonical_name, is_reserved, pieces};

pub fn check_count(count: usize, at: usize, limits: &Limits) -> Read<()> {
    let checked = limits.check_count("the number of variables", count);
    checked.map_err(|limit| Refusal::limit(at, limit))
}

/// Names with commas or spaces between them.
pub fn declared(list: Phrase, limits: &Limits) -> Read<Vec<Passage>> {
    let mut names = Vec::new();
    for index in (0..list.len()).filter(|&index| !list.is_any(index, &[",", ";"])) {
        if !list.is_word(index) {
            let message = format!(
                "expected the name of a variable, found {}",
                quote(list.get(index))
            );
            return refuse(list.at(index), message);
        }
        names.push(Passage::new(list.get(index), list.at(index)));
        check_count(names.len(), list.at(index), limits)?;
    }
    Ok(names)
}

/// Sorts by the alphabet, and x2 before x10.
pub fn sort_key(name: &str) -> (Vec<(String, u64)>, String) {
    let canonical = canonical_name(name).unwrap_or_default();
    let mut rest = canonical.as_str();
    let mut key = Vec::new();
    while !rest.is_empty() {
        let is_digit = |c: char| c.is_ascii_digit();
        let (letters, tail) = rest.split_at(rest.find(is_digit).unwrap_or(rest.len()));
        rest = tail.trim_start_matches(is_digit);
        let number = tail[..tail.len() - rest.len()].parse().unwrap_or(0);
        key.push((letters.to_lowercase(), number));
    }
    (key, canonical)
}

pub fn alphabetical_warning(variables: &[Passage]) -> String {
    let names = some_of(variables.iter().map(|name| quote(&name.text)));
    format!("The file does not list its variables; they were put in alphabetical order: {names}.")
}

pub fn not_rational(word: &str, at: usize) -> Refusal {
    let message = format!(
        "{} is not supported: an expression is a rational function of the variables, \
         with rational or complex rational constants",
        quote(word)
    );
    Refusal::new(at, message)
}

/// The distinct words of some polynomials.
#[derive(Default)]
pub struct Names<'a> {
    written: HashSet<&'a str>,
    canonical: HashSet<String>,
    found: Vec<(String, Passage)>,
}

impl<'a> Names<'a> {
    pub fn add(&mut self, phrase: Phrase<'a>, index: usize, limits: &Limits) -> Read<()> {
        let (word, at) = (phrase.get(index), phrase.at(index));
        if !self.written.insert(word) {
            return Ok(());
        }
        let name = canonical_name(word).unwrap_or_default();
        if self.canonical.insert(name.clone()) {
            // Products such as `xy` are not variables, and are counted out later.
            let count = self.found.len() + 1;
            check_count(count / 64, at, limits)?;
            self.found.push((name, Passage::new(word, at)));
        }
        Ok(())
    }

    pub fn in_order_of_appearance(self) -> Read<Vec<Passage>> {
        self.check_reserved()?;
        Ok(self.found.into_iter().map(|(_, name)| name).collect())
    }

    fn check_reserved(&self) -> Read<()> {
        for (name, written) in &self.found {
            let stem = name.split(['(', '[']).next().unwrap_or(name);
            if is_reserved(stem) {
                return Err(not_rational(stem, written.start()));
            }
        }
        Ok(())
    }

    /// The variables of a bare list, where `xy` may be a name or a product. `omits_stars` says that
    /// the list is not strict about writing `*`.
    pub fn inferred(self, omits_stars: bool, warnings: &mut Vec<String>) -> Read<Vec<Passage>> {
        self.check_reserved()?;
        let has = |name: &str| self.canonical.contains(name);
        let (mut variables, mut products) = (Vec::new(), Vec::new());
        for (name, written) in &self.found {
            let unclear = |readings: &str| {
                let message = format!(
                    "{} could be {readings}; list the variables on a first line such as `variables: x, y`",
                    quote(&written.text)
                );
                refuse(written.start(), message)
            };
            let letter = name.trim_end_matches(|c: char| c.is_ascii_digit());
            if matches!(name.as_str(), "i" | "I" | "ii" | "im" | "ⅈ") {
                if name == "i" && has("h") || name == "I" && has("S") || name == "I" && has("H") {
                    return unclear("a variable or the imaginary unit");
                }
                warnings.push(format!("{} was read as the imaginary unit.", quote(name)));
                continue;
            } else if pieces(name).nth(1).is_some()
                && canonical_name(&format!("\\{}", letter.trim_end_matches('_'))).is_none()
            {
                match (pieces(name).all(has), omits_stars) {
                    (true, true) => {
                        products.push(quote(&written.text));
                        continue;
                    }
                    (false, false) => {}
                    _ => return unclear("one name or a product"),
                }
            } else if omits_stars && letter != name && has(letter) && !has(&format!("{letter}1")) {
                return unclear("a name or a power that lost its `^`");
            }
            variables.push(written.clone());
        }
        if !products.is_empty() {
            warnings.push(format!(
                "These words were read as products: {}.",
                some_of(products)
            ));
        }
        variables.sort_by_cached_key(|name| sort_key(&name.text));
        warnings.push(alphabetical_warning(&variables));
        Ok(variables)
    }

    pub fn contains(&self, name: &str) -> bool {
        self.canonical.contains(name)
    }
}
