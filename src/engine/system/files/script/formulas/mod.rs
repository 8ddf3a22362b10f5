//! Rewrites one expression of a tool in the common syntax, with the meaning that the tool gives it.

mod monomials;

use std::collections::HashMap;

use super::scope::{Formula, SYMBOLS, Script, Value};
use super::vocabulary::{MODULAR, SAME_VALUE};
use crate::engine::system::fault::quote;
use crate::engine::system::files::Format;
use crate::engine::system::files::error::{Read, refuse};
use crate::engine::system::files::lexer::Kind;
use crate::engine::system::files::phrase::{Phrase, is_raised};
use crate::engine::system::files::plain::positive_characteristic;

const POWERS: &[&str] = &["^", "**"];

impl Script<'_> {
    pub fn formula(&mut self, phrase: Phrase) -> Read<usize> {
        if phrase.is_empty() {
            return refuse(phrase.at(0), "an expression is missing here");
        }
        let integer = self.integer(phrase);
        let mut writer = Writer::new(self, phrase);
        writer.formula.integer = integer;
        let mut index = 0;
        while index < phrase.len() {
            index = writer.write(index)?;
        }
        let mut formula = writer.formula;
        formula.uses.sort_unstable();
        formula.uses.dedup();
        Ok(self.add_formula(formula))
    }

    /// The value of `target` after `target += ...`.
    pub fn sum(&mut self, old: usize, added: usize, target: Phrase) -> Read<usize> {
        let mut writer = Writer::new(self, target);
        writer.refer(old, target, 0)?;
        writer.push(" + ", 0);
        writer.refer(added, target.from(target.len()), 0)?;
        let formula = writer.formula;
        Ok(self.add_formula(formula))
    }
}

struct Writer<'s, 'a, 'p> {
    script: &'s mut Script<'a>,
    phrase: Phrase<'p>,
    formula: Formula,
    /// For the commas and brackets of calls: what to write instead, and the token to go on with.
    planned: HashMap<usize, (&'static str, usize)>,
    /// The end of the operand after the last `/`.
    divisor_end: usize,
}

impl<'s, 'a, 'p> Writer<'s, 'a, 'p> {
    fn new(script: &'s mut Script<'a>, phrase: Phrase<'p>) -> Self {
        Self {
            script,
            phrase,
            formula: Formula::default(),
            planned: HashMap::new(),
            divisor_end: 0,
        }
    }

    fn is(&self, format: Format) -> bool {
        self.script.format == format
    }

    fn push(&mut self, text: &str, index: usize) {
        self.formula.passage.push(text, self.phrase.at(index));
    }

    /// Returns the next token to write.
    fn write(&mut self, index: usize) -> Read<usize> {
        let phrase = self.phrase;
        if !self.planned.is_empty()
            && let Some((text, next)) = self.planned.remove(&index)
        {
            self.push(text, index);
            return Ok(next);
        }
        if phrase.ends_operand(index.wrapping_sub(1)) && phrase.starts_operand(index) {
            self.juxtapose(index)?;
        } else if !phrase.is_attached(index)
            && !self.formula.passage.text.ends_with(['(', '/'])
            && !phrase.is_any(index, &["/", "//"])
        {
            self.formula.passage.space();
        }
        match phrase.kind(index) {
            Some(Kind::Word) => self.word(index),
            Some(Kind::Number) => self.number(index),
            _ => self.symbol(index).map(|()| index + 1),
        }
    }

    fn juxtapose(&mut self, index: usize) -> Read<()> {
        let phrase = self.phrase;
        let after_number = phrase.is_number(index - 1) && !phrase.is_number(index);
        let sign = usize::from(phrase.is_any(index.wrapping_sub(2), &["+", "-"]));
        let binds_elsewhere =
            after_number && phrase.is_any(index.wrapping_sub(2 + sign), &["/", "//", "^", "**"]);
        let binds_tightly =
            self.is(Format::Julia) || self.script.format.is_python() && phrase.get(index) == "j";
        let why = if self.is(Format::Mathematica) {
            self.push("*", index);
            return Ok(());
        } else if phrase.starts_line(index) {
            "it starts a line with no operator, and no separator comes before it"
        } else if self.is(Format::Julia) && !phrase.is_attached(index) {
            "an operator or a comma is missing before it"
        } else if binds_elsewhere && binds_tightly {
            "it binds to the number before it more tightly than it seems to; add brackets or `*`"
        } else {
            if after_number && !binds_elsewhere {
                self.push("*", index);
            } else if phrase.get(index) != "(" || !phrase.is_attached(index) {
                self.formula.passage.space();
            }
            return Ok(());
        };
        refuse(
            phrase.at(index),
            format!("cannot read {} here: {why}", quote(phrase.get(index))),
        )
    }

    fn number(&mut self, index: usize) -> Read<usize> {
        let phrase = self.phrase;
        let has_suffix = phrase.is_word(index + 1) && phrase.is_attached(index + 1);
        if has_suffix
            && self.is(Format::Singular)
            && !phrase.is_any(index.wrapping_sub(1), POWERS)
            && phrase.is_any(index + 2, POWERS)
        {
            return self.raised_monomial(index);
        }
        if has_suffix
            && self.is(Format::Singular)
            && phrase.get(index + 1) == "e"
            && phrase.is_any(index + 2, &["+", "-"])
            && phrase.is_attached(index + 2)
            && phrase.is_number(index + 3)
        {
            return refuse(
                phrase.at(index),
                "this could be a power of ten or a multiple of `e`; write `*` or `10^`",
            );
        }
        // The precision is dropped here, where it cannot be taken for a name.
        let numeral = phrase.joined(index);
        match numeral.split_once('p') {
            Some((digits, rest)) => {
                self.push(
                    &format!(
                        "{digits}{}",
                        rest.trim_start_matches(|c: char| c.is_ascii_digit())
                    ),
                    index,
                );
            }
            None => self.push(&numeral, index),
        }
        // Macaulay2's `1_R`.
        let ring = phrase
            .get(index + 1)
            .strip_prefix('_')
            .filter(|_| has_suffix);
        let is_promoted = ring.is_some_and(|ring| {
            ring == "QQ" || matches!(self.script.bindings.get(ring), Some(Value::Ring(_)))
        });
        Ok(index + 1 + usize::from(is_promoted))
    }

    fn symbol(&mut self, index: usize) -> Read<()> {
        let (phrase, symbol) = (self.phrase, self.phrase.get(index));
        match symbol {
            "+" | "-" | "*" | "^" | "**" | "(" | ")" => self.push(symbol, index),
            "/" if self.is(Format::Singular) => {
                let is_int = |i| self.script.machine_integers.contains(phrase.get(i));
                let (left, right) = (index.wrapping_sub(1), index + 1);
                if is_int(left) && (is_int(right) || phrase.is_number(right))
                    || phrase.is_number(left) && is_int(right)
                {
                    return refuse(
                        phrase.at(index),
                        "Singular may round this quotient of two integers; use the type `number`",
                    );
                }
                self.divisor_end = self.divisor_end.max(phrase.after(right));
                self.push(symbol, index);
            }
            "/" if phrase.get(index + 1) != "." && phrase.get(index + 1) != "/" => {
                self.push(symbol, index)
            }
            "//" if self.is(Format::Julia) => self.push(symbol, index),
            "==" | "=" | "~" if symbol != "=" || index > 1 || self.is(Format::Maple) => {
                self.formula.is_relation = true;
                self.push("=", index);
            }
            _ if symbol.starts_with(is_raised) => self.push(symbol, index),
            _ => return refuse(phrase.at(index), unsupported(phrase, index)),
        }
        Ok(())
    }

    fn word(&mut self, index: usize) -> Read<usize> {
        let phrase = self.phrase;
        if let Some(next) = self.call(index)? {
            return Ok(next);
        }
        if self.script.format.is_python()
            && phrase.get(index) == "j"
            && phrase.is_number(index.wrapping_sub(1))
        {
            return self.imaginary_unit(index).map(|()| index + 1);
        }
        let Some((value, mut next)) = self.script.lookup(phrase, index)? else {
            return self.undeclared(index);
        };
        let written = phrase.slice(index, next);
        match value {
            Value::ImaginaryUnit => self.imaginary_unit(index)?,
            Value::Formula(formula) => {
                let is_applied = phrase.get(next) == "("
                    && phrase.is_attached(next)
                    && !self.is(Format::Mathematica);
                if is_applied && !self.script.formulas[formula].is_variable {
                    let message = format!(
                        "{} is applied to arguments, which is not supported; for a product, write `*`",
                        written.quoted()
                    );
                    return refuse(phrase.at(index), message);
                }
                self.refer(formula, written, index)?;
            }
            Value::Function(parameters, formula) => {
                self.check_arguments(&parameters, index)?;
                next = phrase.after(index + 1);
                self.refer(formula, written, index)?;
            }
            _ => {
                let message = format!(
                    "{} is not a polynomial, and this operation on it would have to be run; write out its result",
                    written.quoted()
                );
                return refuse(phrase.at(index), message);
            }
        }
        Ok(next)
    }

    fn check_arguments(&mut self, parameters: &[usize], index: usize) -> Read<()> {
        let mut arguments = Vec::new();
        if self.phrase.is_any(index + 1, &["(", "["]) {
            for item in self.phrase.inside(index + 1).items() {
                arguments.push(match self.script.lookup(item, 0)? {
                    Some((Value::Formula(formula), next)) if next == item.len() => formula,
                    _ => usize::MAX,
                });
            }
        }
        if arguments == parameters {
            return Ok(());
        }
        let message = format!(
            "{} can be read only with the arguments of its definition; write out this value",
            quote(self.phrase.get(index))
        );
        refuse(self.phrase.at(index), message)
    }

    fn refer(&mut self, formula: usize, written: Phrase, index: usize) -> Read<()> {
        let at = self.phrase.at(index);
        let Formula {
            ring, is_relation, ..
        } = self.script.formulas[formula];
        if is_relation {
            return refuse(
                at,
                format!(
                    "{} is an equation, so it cannot be part of an expression",
                    written.quoted()
                ),
            );
        }
        if ring.is_some() && index < self.divisor_end {
            return refuse(
                at,
                "Singular drops the remainder when it divides by a polynomial; write out the quotient",
            );
        }
        if ring.zip(self.formula.ring).is_some_and(|(a, b)| a != b) {
            return refuse(
                at,
                format!(
                    "{} belongs to another ring than what comes before it",
                    written.quoted()
                ),
            );
        }
        self.formula.ring = self.formula.ring.or(ring);
        if !self
            .formula
            .uses
            .iter()
            .rev()
            .take(8)
            .any(|&used| used == formula)
        {
            self.formula.uses.push(formula);
        }
        let name = self.script.name_of(formula, written.written());
        self.formula.passage.push(name, at);
        let length = name.len();
        self.script.spend_bytes(length, at)
    }

    fn unit(&mut self) -> &'static str {
        self.script.uses_unit |= !self.script.has_variable_i;
        if self.script.has_variable_i {
            "ⅈ"
        } else {
            "I"
        }
    }

    fn imaginary_unit(&mut self, index: usize) -> Read<()> {
        let unit = self.unit();
        self.push(unit, index);
        Ok(())
    }

    /// The tools' ways to write a constant or an equation as a call.
    fn call(&mut self, index: usize) -> Read<Option<usize>> {
        let phrase = self.phrase;
        if phrase.get(index + 1)
            != if self.is(Format::Mathematica) {
                "["
            } else {
                "("
            }
        {
            return Ok(None);
        }
        let word = match self.script.bound(phrase, index) {
            Some(Value::Ring(_) | Value::Field(None)) => "QQ",
            Some(_) => return Ok(None),
            None => phrase.get(index),
        };
        let (end, arguments) = (phrase.after(index + 1), phrase.inside(index + 1));
        let comma = arguments.find(&[","]);
        let (open, middle, close) = match (word, comma) {
            ("Rational" | "Fraction", Some(1)) if arguments.len() == 3 => ("(", "/", ")"),
            ("Rational" | "Fraction", Some(_)) => ("((", ")/(", "))"),
            ("complex" | "Complex" | "ComplexF64" | "toCC", Some(_)) => (
                "(",
                if self.unit() == "I" {
                    " + I*("
                } else {
                    " + ⅈ*("
                },
                "))",
            ),
            ("Eq" | "Equal", Some(_)) if index == 0 && end == phrase.len() => {
                self.formula.is_relation = true;
                ("", " =", "")
            }
            ("Poly" | "poly" | "collect" | "Collect", Some(comma))
                if !self.is(Format::Singular) =>
            {
                if let Some(modulus) = arguments.from(comma).mentions(MODULAR) {
                    return Err(positive_characteristic(arguments.from(comma + modulus)));
                }
                self.planned.insert(index + 2 + comma, (")", end));
                self.push("(", index);
                return Ok(Some(index + 2));
            }
            // Where names are free, `S[1]` is a variable.
            (_, None)
                if (word == "Poly" || SAME_VALUE.contains(&word))
                    && !(self.script.has_free_names() && word.len() < 4) =>
            {
                ("(", "", ")")
            }
            _ => return Ok(None),
        };
        self.planned
            .extend(comma.map(|comma| (index + 2 + comma, (middle, index + 3 + comma))));
        self.planned.insert(end - 1, (close, end));
        self.push(open, index);
        Ok(Some(index + 2))
    }

    fn undeclared(&mut self, index: usize) -> Read<usize> {
        let phrase = self.phrase;
        let units: &[&str] = match self.script.format {
            Format::Macaulay2 => &["ii"],
            Format::Julia => &["im"],
            Format::Sage => &["I", "i"],
            Format::Sympy | Format::Bertini => &["I"],
            _ => &[],
        };
        if phrase.is_any(index, units) {
            return self.imaginary_unit(index).map(|()| index + 1);
        }
        // Sage starts with x declared.
        if self.is(Format::Sage)
            && phrase.get(index) == "x"
            && self.script.ring == SYMBOLS
            && self.script.bound(phrase, index).is_none()
        {
            self.script
                .declare_variable(SYMBOLS, "x", phrase.at(index))?;
            self.script.rings[SYMBOLS].variables.rotate_right(1);
            return self.word(index);
        }
        let is_called = phrase.is_any(index + 1, &["(", "[", "."]);
        let Some(factors) = self.short_form(index).filter(|_| !is_called) else {
            return Err(self.script.unknown_name(phrase, index));
        };
        let is_raised = self.is(Format::Singular) && phrase.is_any(index + 1, POWERS);
        if phrase.is_any(index.wrapping_sub(1), &["/", "//"]) && !self.is(Format::Singular) {
            return refuse(
                phrase.at(index),
                "it is unclear how much of this product divides; add brackets or `*`",
            );
        }
        self.monomial(None, &factors, is_raised, index)?;
        Ok(index + 1)
    }
}

fn unsupported(phrase: Phrase, index: usize) -> String {
    let symbol = quote(phrase.get(index));
    match phrase.get(index) {
        "<" | ">" | "<=" | ">=" | "!=" | "≤" | "≥" | "≠" => {
            "inequalities are not supported".into()
        }
        "/" => "a substitution would have to be run, and files are only read; write out its result"
            .into(),
        "." => {
            "a method would have to be run, and files are only read; write out its result".into()
        }
        "//" | "%" => format!(
            "{symbol} divides with a remainder, which is not supported; write `/` to divide"
        ),
        "," => "a comma has no meaning here; write decimals with a point".into(),
        _ if phrase.string(index).is_some() => {
            "a polynomial in a string is not read; write it without the quotes".into()
        }
        _ => format!("{symbol} has no meaning in a polynomial"),
    }
}
