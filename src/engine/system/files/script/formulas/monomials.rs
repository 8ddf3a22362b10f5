//! Products of variables written as one word.

use super::Writer;
use crate::engine::system::files::Format;
use crate::engine::system::files::error::{Read, refuse};
use crate::engine::system::files::script::scope::Value;
use crate::engine::system::syntax::is_reserved;

impl Writer<'_, '_, '_> {
    /// `xy`, and in Singular `x2y3`, as variables of one letter with their exponents.
    pub(super) fn short_form(&self, index: usize) -> Option<Vec<(Value, String)>> {
        let mut factors: Vec<(Value, String)> = Vec::new();
        let word = self.phrase.get(index);
        for (offset, c) in word.char_indices().take(256) {
            if c.is_ascii_digit() && self.is(Format::Singular) {
                factors.last_mut()?.1.push(c);
                continue;
            }
            let value = self.script.bindings.get(&*c.encode_utf8(&mut [0; 4]))?;
            let is_letter = match *value {
                Value::Formula(formula) => self.script.formulas[formula].is_variable,
                Value::ImaginaryUnit => true,
                _ => false,
            };
            if !is_letter || word[..offset].contains(c) && !self.is(Format::Singular) {
                return None;
            }
            factors.push((value.clone(), String::new()));
        }
        (word.len() <= 256 && !is_reserved(word)).then_some(factors)
    }

    /// Singular reads `2x` as one token, so `2x^2` is 4x².
    pub(super) fn raised_monomial(&mut self, index: usize) -> Read<usize> {
        let is_fraction = self.phrase.get(index.wrapping_sub(1)) == "/";
        let Some(factors) = self.short_form(index + 1).filter(|_| !is_fraction) else {
            return refuse(
                self.phrase.at(index),
                "it is unclear what this `^` raises; write `*` after the coefficient",
            );
        };
        self.monomial(Some(self.phrase.get(index)), &factors, true, index)?;
        Ok(index + 2)
    }

    pub(super) fn monomial(
        &mut self,
        coefficient: Option<&str>,
        factors: &[(Value, String)],
        is_raised: bool,
        index: usize,
    ) -> Read<()> {
        if is_raised {
            if coefficient.is_some() || factors.len() > 1 {
                let remark = "a power applies to the whole short monomial before it, as in Singular: `2xy^2` is (2*x*y)^2";
                self.script.remark(self.phrase.at(index), remark);
            }
            self.push("(", index);
        }
        if let Some(coefficient) = coefficient {
            self.push(&format!("{coefficient}*"), index);
        }
        for (position, (value, exponent)) in factors.iter().enumerate() {
            if position > 0 {
                self.push("*", index);
            }
            match *value {
                Value::Formula(variable) => {
                    self.refer(variable, self.phrase.slice(index, index + 1), index)?
                }
                _ => self.imaginary_unit(index)?,
            }
            if !exponent.is_empty() {
                self.push(&format!("^{exponent}"), index);
            }
        }
        if is_raised {
            self.push(")", index);
        }
        Ok(())
    }
}
