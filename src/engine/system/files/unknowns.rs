//! The variables of a file that lists them in one place, or not at all.

use std::collections::HashSet;

use super::draft::Passage;
use super::error::{Read, Refusal, refuse, some_of};
use super::phrase::Phrase;
use crate::engine::limits::Limits;
use crate::engine::system::fault::quote;
use crate::engine::system::syntax::{IMAGINARY_UNITS, canonical_name, is_reserved, pieces};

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

    /// The variables of a bare list, where `xy` may be a name or a product.
    pub fn inferred(self, style: &Style, warnings: &mut Vec<String>) -> Read<Vec<Passage>> {
        self.check_reserved()?;
        let has = |name: &str| self.canonical.contains(name);
        let (mut variables, mut products) = (Vec::new(), Vec::new());
        let mut factors = HashSet::new();
        for (name, written) in &self.found {
            let unclear = |readings: &str| {
                let message = format!(
                    "{} could be {readings}; list the variables on a first line such as `variables: x, y`",
                    quote(&written.text)
                );
                refuse(written.start(), message)
            };
            let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
            let is_greek = canonical_name(&format!("\\{}", stem.trim_end_matches('_'))).is_some();
            if IMAGINARY_UNITS.contains(&name.as_str()) {
                let has_letter = |letter| {
                    self.found
                        .iter()
                        .any(|(name, _)| name.len() <= 3 && name.contains(letter))
                };
                if name == "i" && has_letter('h') || name == "I" && (has("S") || has("H")) {
                    return unclear("a variable or the imaginary unit");
                }
                warnings.push(format!("{} was read as the imaginary unit.", quote(name)));
                continue;
            } else if pieces(name).nth(1).is_some() && !is_greek {
                let are_known = pieces(name).all(has);
                let omits_stars = style.has_juxtaposition || !style.has_star;
                let is_term = !style.has_star && style.terms.contains(written.text.as_str());
                if omits_stars && are_known || is_term && is_plain_product(name) {
                    products.push(quote(&written.text));
                    let new = pieces(name).filter(|piece| !has(piece) && factors.insert(*piece));
                    variables.extend(new.map(|piece| Passage::new(piece, written.start())));
                    continue;
                } else if omits_stars || are_known {
                    return unclear("one name or a product");
                }
            } else if stem != name
                && stem.chars().count() == 1
                && !has(&format!("{stem}1"))
                && !has(&format!("{stem}0"))
                && (has(stem) || !style.has_star && !style.has_power)
            {
                return unclear("a name or a power that lost its `^`");
            }
            variables.push(Passage::new(name, written.start()));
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

/// How a bare list is written.
#[derive(Default)]
pub struct Style<'a> {
    pub has_star: bool,
    pub has_power: bool,
    /// A word follows an operand with no operator, as in `3x`.
    pub has_juxtaposition: bool,
    /// The words that stand next to an operator, and so are hardly prose.
    pub terms: HashSet<&'a str>,
}

/// `xz` and `x_1x_2`, but not `radius` or Singular's `x2y3`.
fn is_plain_product(word: &str) -> bool {
    let is_short = word.len() <= 3
        && word.chars().all(|c| c.is_ascii_lowercase() && c != 'i')
        && !["and", "or", "for", "let"].contains(&word);
    let is_indexed = |piece: &str| {
        piece.chars().nth(1) == Some('_')
            || piece.ends_with(|c: char| c.is_ascii_digit())
                && piece.chars().next() == word.chars().next()
    };
    is_short || pieces(word).all(is_indexed)
}
