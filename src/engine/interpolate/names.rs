//! Users' names as identifiers that other programs read as plain variables.
//!
//! No list of a program's reserved words stays complete. So an identifier is one letter with digits,
//! or begins with `v` and a capital, and no reserved word looks like either.

use std::collections::HashSet;

/// From alpha to omega as Unicode orders them, with the final sigma.
const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi \
    omicron pi rho sigma sigma tau upsilon phi chi psi omega";

fn is_letter_with_digits(name: &str) -> bool {
    let mut characters = name.chars();
    characters.next().is_some_and(|c| c.is_ascii_alphabetic())
        && characters.all(|c| c.is_ascii_digit())
}

fn spelling(name: &str) -> String {
    let mut plain = String::new();
    for c in name.chars() {
        let after = |first: char| c as usize - first as usize;
        match c {
            'α'..='ω' => plain.extend(GREEK.split_whitespace().nth(after('α'))),
            'Α'..='Ω' => plain.extend(GREEK.split_whitespace().nth(after('Α'))),
            '₀'..='₉' => plain.push_str(&after('₀').to_string()),
            _ if c.is_ascii_alphanumeric() => plain.push(c),
            _ => {}
        }
    }
    if is_letter_with_digits(&plain) {
        return plain;
    }
    let (initial, rest) = plain.split_at(plain.len().min(1));
    let initial = if initial.is_empty() { "0" } else { initial };
    format!("v{}{rest}", initial.to_ascii_uppercase())
}

/// Distinct identifiers, in order. A name that is already harmless stays as it is.
pub fn identifiers(names: &[String]) -> Vec<String> {
    let kept = names.iter().filter(|name| is_letter_with_digits(name));
    let mut taken: HashSet<String> = kept.cloned().collect();
    let identifier = |(place, name): (usize, &String)| {
        if is_letter_with_digits(name) {
            return name.clone();
        }
        let mut identifier = spelling(name);
        let mut number = place;
        while !taken.insert(identifier.clone()) {
            number += 1;
            identifier = format!("v{number}");
        }
        identifier
    };
    names.iter().enumerate().map(identifier).collect()
}

/// The name for a comment, which nothing in it can end.
pub fn for_comment(name: &str) -> String {
    let shown = |c: char| match c {
        _ if c.is_alphanumeric() || "_[](),".contains(c) => c.to_string(),
        _ => format!("<U+{:04X}>", u32::from(c)),
    };
    name.chars().map(shown).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn identifiers_are_plain_and_distinct() {
        let names = [
            "x_1", "x1", "y[2,3]", "λ", "z₄", "exit", "Exit", "ж", "\"\n",
        ];
        let expected = [
            "v1", "x1", "y23", "vLambda", "z4", "vExit", "v7", "v0", "v9",
        ];
        assert_eq!(identifiers(&names.map(String::from)), expected);
    }

    #[test]
    fn a_name_cannot_leave_its_comment() {
        assert_eq!(for_comment("α_1\n\\"), "α_1<U+000A><U+005C>");
    }
}
