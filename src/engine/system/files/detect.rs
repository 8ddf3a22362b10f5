//! The format of a file, from the constructs that only one tool has. Comments do not count.

use super::Format;
use super::lexer::{Token, tokens};
use super::phrase::Phrase;

/// Every tool shows itself before the first polynomial or soon after it.
const TOKENS_EXAMINED: usize = 200_000;

type Sign = fn(Phrase, usize) -> bool;

/// In order of precedence: Sage uses SymPy's `var` and Macaulay2's `QQ[`, and several have `:=`.
const SIGNS: [(Format, Sign); 11] = [
    (Format::Bertini, is_bertini),
    (Format::Singular, is_singular),
    (Format::Julia, is_julia),
    (Format::Sage, is_sage),
    (Format::Sympy, is_sympy),
    (Format::Sage, |file, i| file.has_at(i, &["var", "("])),
    (Format::Macaulay2, is_macaulay2),
    (Format::Maple, is_plainly_maple),
    (Format::Mathematica, is_mathematica),
    (Format::Mathematica, is_mathematica_list),
    (Format::Maple, is_maple),
];

pub fn detect(text: &str) -> Format {
    let head: Vec<Token> = tokens(text, None).take(TOKENS_EXAMINED).collect();
    let file = Phrase::new(text, &head);
    if let Some(format) = by_first_lines(file) {
        return format;
    }
    let has = |tokens| file.mentions(tokens).is_some();
    let is_assignment = |i| starts_statement(file, i) && file.is_word(i) && file.get(i + 1) == "=";
    let has_assignment = || (0..file.len()).any(is_assignment);
    let mut signs = SIGNS.into_iter();
    match signs.find(|(_, sign)| (0..file.len()).any(|index| sign(file, index))) {
        Some((format, _)) => format,
        // `eq = x y == 1` and `(* ... *) {x y}`.
        None if has_assignment() && has(&["=="]) || text.contains("(*") && has(&["==", "{"]) => {
            Format::Mathematica
        }
        None => Format::List,
    }
}

fn by_first_lines(file: Phrase) -> Option<Format> {
    if file.has_at(0, &["Q", "["]) || file.has_at(0, &["Z", "/"]) && file.has_at(3, &["Z", "["]) {
        return Some(Format::Gfan);
    }
    let second = (1..file.len()).find(|&index| file.starts_line(index))?;
    if second <= 2 && (0..second).all(|index| file.is_number(index)) {
        return Some(Format::Phcpack);
    }
    let is_name_list = file.is_word(0)
        && file
            .before(second)
            .mentions(&["+", "-", "*", "^", "=", ":=", ":"])
            .is_none();
    let has_characteristic = file.is_number(second) && file.starts_line(second + 1);
    (is_name_list && has_characteristic).then_some(Format::Msolve)
}

fn starts_statement(file: Phrase, index: usize) -> bool {
    file.starts_line(index) || file.get(index.wrapping_sub(1)) == ";"
}

fn is_bertini(file: Phrase, i: usize) -> bool {
    file.is_any(i, &["variable_group", "hom_variable_group", "pathvariable"]) && file.is_word(i + 1)
        || file.is_any(i, &["CONFIG", "INPUT"]) && file.starts_line(i) && file.is_word(i + 1)
}

fn is_singular(file: Phrase, i: usize) -> bool {
    starts_statement(file, i)
        && (file.has_at(i, &["LIB", "\""])
            || file.is_any(i, &["ring", "poly", "ideal"])
                && file.is_word(i + 1)
                && file.get(i + 2) == "=")
}

/// Those that declare variables.
pub const JULIA_MACROS: &[&str] = &["var", "polyvar", "variables", "unique_var", "syms", "vars"];

fn is_julia(file: Phrase, i: usize) -> bool {
    file.get(i) == "@" && file.is_any(i + 1, JULIA_MACROS)
        || file.get(i) == "using" && file.starts_line(i) && file.is_word(i + 1)
        || file.has_at(i, &["polynomial_ring", "("]) && file.get(i.wrapping_sub(1)) == "="
}

fn is_sage(file: Phrase, i: usize) -> bool {
    file.has_at(i, &[".", "<"])
        || file.has_at(i, &["from", "sage"])
        || file.is_any(
            i,
            &[
                "PolynomialRing",
                "LaurentPolynomialRing",
                "polygen",
                "polygens",
            ],
        ) && file.get(i + 1) == "("
            && file.get(i.wrapping_sub(1)) != ":="
        || file.get(i) == "["
            && file.is_any(i + 1, &["'", "\""])
            && is_field(file, i.wrapping_sub(1))
}

fn is_sympy(file: Phrase, i: usize) -> bool {
    file.is_any(i, &["sympy", "symengine"])
        || file.is_any(i, &["symbols", "Symbol"]) && file.get(i + 1) == "("
}

fn is_field(file: Phrase, index: usize) -> bool {
    let stem = file.get(index).split('_').next();
    matches!(stem, Some("QQ" | "ZZ" | "RR" | "CC" | "GF" | "QQbar"))
}

fn is_macaulay2(file: Phrase, i: usize) -> bool {
    is_field(file, i) || file.is_any(i, &["needsPackage", "loadPackage"])
}

fn is_mathematica(file: Phrase, i: usize) -> bool {
    let word = file.get(i);
    let is_built_in = word.len() > 3 && word.starts_with(|c: char| c.is_ascii_uppercase());
    // Maple writes `Groebner[Basis](...)`.
    is_built_in
        && file.get(i + 1) == "["
        && !file.has_at(i + 3, &["]", "("])
        && !file.is_number(i + 2)
        || file.has_at(i, &["\\", "["]) && file.get(i + 2).len() > 1 && file.get(i + 3) == "]"
        || file.is_word(i) && word.ends_with('_') && file.is_any(i + 1, &[",", "]"])
}

fn is_plainly_maple(file: Phrase, i: usize) -> bool {
    file.has_at(i, &[":=", "["]) || file.has_at(i, &["with", "("]) || file.get(i) == "restart"
}

fn is_maple(file: Phrase, i: usize) -> bool {
    file.get(i) == ":="
        || file.is_any(i, &["solve", "fsolve", "eliminate"]) && file.get(i + 1) == "("
}

fn is_mathematica_list(file: Phrase, i: usize) -> bool {
    file.get(i) == "&&"
        || starts_statement(file, i) && file.is_word(i) && file.has_at(i + 1, &["=", "{"])
}
