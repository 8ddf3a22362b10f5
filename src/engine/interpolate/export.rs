//! The polynomial as an expression, and as a script for another program.

use dashu_base::{BitTest, Sign, UnsignedAbs};

use super::names::{for_comment, identifiers};
use super::polynomial::{Coefficient, Term, are_integers};

/// Python refuses decimal literals above 4,300 digits, but not hexadecimal ones.
const PYTHON_DECIMAL_BITS: usize = 14_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Macaulay2,
    Singular,
    SymPy,
}

struct Notation<'a> {
    names: &'a [String],
    imaginary_unit: &'a str,
    is_python: bool,
}

impl Notation<'_> {
    /// A term without its sign, and whether that is minus.
    fn term(&self, term: &Term) -> (bool, String) {
        let (is_negative, number) = match &term.coefficient {
            Coefficient::Integer(value) => {
                let size = value.unsigned_abs();
                let digits = if self.is_python && size.bit_len() > PYTHON_DECIMAL_BITS {
                    format!("{size:#x}")
                } else {
                    size.to_string()
                };
                (value.sign() == Sign::Negative, digits)
            }
            Coefficient::Complex(z) if z.im == 0.0 => (z.re < 0.0, decimal(z.re.abs())),
            Coefficient::Complex(z) => {
                let sign = if z.im < 0.0 { '-' } else { '+' };
                let (re, im) = (decimal(z.re), decimal(z.im.abs()));
                (false, format!("({re}{sign}{im}*{})", self.imaginary_unit))
            }
        };
        let raise = if self.is_python { "**" } else { "^" };
        let powers = self.names.iter().zip(&term.exponent);
        let mut factors: Vec<String> = powers
            .filter_map(|(name, exponent)| match exponent {
                0 => None,
                1 => Some(name.clone()),
                _ => Some(format!("{name}{raise}{exponent}")),
            })
            .collect();
        if number != "1" || factors.is_empty() {
            factors.insert(0, number);
        }
        (is_negative, factors.join("*"))
    }

    fn sum(&self, terms: &[Term], gap: &str) -> String {
        let signed = |(place, term)| match (place, self.term(term)) {
            (0, (false, term)) => term,
            (0, (true, term)) => format!("-{term}"),
            (_, (false, term)) => format!("{gap}+ {term}"),
            (_, (true, term)) => format!("{gap}- {term}"),
        };
        terms.iter().enumerate().map(signed).collect()
    }

    /// For readers that would recurse once for each term of a sum.
    fn list(&self, terms: &[Term]) -> String {
        let line = |term| format!("    {}", self.sum(std::slice::from_ref(term), ""));
        terms.iter().map(line).collect::<Vec<_>>().join(",\n")
    }
}

/// The shortest text that reads back as the same double. Singular needs the point and the sign.
fn decimal(value: f64) -> String {
    let text = format!("{value:?}");
    let Some((mantissa, exponent)) = text.split_once('e') else {
        return text;
    };
    let point = if mantissa.contains('.') { "" } else { ".0" };
    let sign = if exponent.starts_with('-') { "" } else { "+" };
    format!("{mantissa}{point}e{sign}{exponent}")
}

/// The first of `choices` that is no variable, or else the last.
fn unused<'c, const N: usize>(choices: [&'c str; N], names: &[String]) -> &'c str {
    let is_free = |choice: &&str| names.iter().all(|name| name != choice);
    choices.into_iter().find(is_free).unwrap_or(choices[N - 1])
}

/// In the user's own names, so that it can be registered again as an equation.
pub fn text(terms: &[Term], names: &[String]) -> String {
    let notation = Notation {
        names,
        imaginary_unit: unused(["I", "i", "ii", "im", "ⅈ"], names),
        is_python: false,
    };
    notation.sum(terms, " ")
}

/// A script that defines the polynomial as `f`, or as `ff` if `f` is a variable, and does no more.
pub fn export(terms: &[Term], coordinates: &[String], format: Format) -> String {
    let names = &identifiers(coordinates);
    let is_python = format == Format::SymPy;
    let notation = Notation {
        names,
        imaginary_unit: if is_python { "sympy.I" } else { "ii" },
        is_python,
    };
    let (f, ring) = (unused(["f", "ff"], names), unused(["R", "Rng"], names));
    let is_exact = are_integers(terms);
    let renamed = |comment: &str| -> String {
        let changed = names.iter().zip(coordinates).filter(|(a, b)| a != b);
        let line = |(name, given): (_, &String)| {
            format!("{comment} {name} stands for {}\n", for_comment(given))
        };
        changed.map(line).collect()
    };
    match format {
        Format::Macaulay2 => {
            let field = if is_exact { "QQ" } else { "CC" };
            let symbols: Vec<_> = names.iter().map(|name| format!("symbol {name}")).collect();
            format!(
                "{}{ring} = {field}[{}];\n{f} = sum {{\n{}\n}};\n",
                renamed("--"),
                symbols.join(", "),
                notation.list(terms)
            )
        }
        Format::Singular => {
            let field = if is_exact {
                "0"
            } else {
                "(complex, 17, 34, ii)"
            };
            format!(
                "{}ring {ring} = {field}, ({}), dp;\npoly {f} = {};\n",
                renamed("//"),
                names.join(", "),
                notation.sum(terms, "\n    ")
            )
        }
        Format::SymPy => format!(
            "import sympy\n\n{}[{}] = sympy.symbols(\"{}\", seq=True)\n{f} = sympy.Add(\n{}\n)\n",
            renamed("#"),
            names.join(", "),
            names.join(" "),
            notation.list(terms)
        ),
    }
}
