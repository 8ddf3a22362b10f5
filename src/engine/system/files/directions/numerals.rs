//! The numbers in the cells, as people and spreadsheets write them.

use super::Numeral;
use super::cells::{Cell, Separator};
use crate::engine::limits::Limits;
use crate::engine::system::fault::quote;
use crate::engine::system::files::error::{Read, Refusal, refuse};
use crate::engine::system::syntax::Cursor;

/// A cell in ASCII, without a plus sign or a spreadsheet's marks for text.
fn folded(cell: &str) -> String {
    let mut cursor = Cursor::new(
        cell.trim_start_matches(['\'', '=', '"'])
            .trim_end_matches('\''),
    );
    cursor.eat('+');
    let text = cursor.take_while(|_| true);
    if text.contains(['/', '*']) {
        text.replace("//", "/")
            .replace(" / ", "/")
            .replace("*^", "e")
    } else {
        text
    }
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_integer(text: &str) -> bool {
    is_digits(text.strip_prefix('-').unwrap_or(text))
}

fn is_exact(text: &str) -> bool {
    text.split_once('/')
        .map_or(is_integer(text), |(above, below)| {
            is_integer(above) && is_digits(below)
        })
}

/// The digits before and after the decimal mark, which is a point or a comma.
fn decimal_parts(text: &str) -> Option<(&str, &str)> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let mantissa = mantissa.strip_prefix('-').unwrap_or(mantissa);
    let (whole, decimals) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
    let has_digits = match (whole, decimals) {
        (digits, "") => is_digits(digits) && !mantissa.contains(','),
        ("", digits) => is_digits(digits),
        _ => is_digits(whole) && is_digits(decimals),
    };
    (has_digits && is_digits(exponent.strip_prefix(['-', '+']).unwrap_or(exponent)))
        .then_some((whole, decimals))
}

pub fn is_numeric(cell: &str) -> bool {
    let text = folded(cell);
    is_exact(&text) || decimal_parts(&text).is_some()
}

/// What the file shows of one of the two marks.
#[derive(Default)]
struct Mark {
    /// Its first use that can only be a decimal mark.
    decimal: Option<(String, usize)>,
    /// Its first use that could also group thousands, as in `1,234`.
    unclear: Option<(String, usize)>,
}

pub struct Reader<'a> {
    separator: Separator,
    limits: &'a Limits,
    point: Mark,
    comma: Mark,
}

impl<'a> Reader<'a> {
    pub fn new(separator: Separator, limits: &'a Limits) -> Self {
        Self {
            separator,
            limits,
            point: Mark::default(),
            comma: Mark::default(),
        }
    }

    pub fn read(&mut self, cell: Cell) -> Read<Numeral> {
        let checked = self
            .limits
            .check_digits(cell.text.bytes().filter(u8::is_ascii_digit).count() as u64);
        checked.map_err(|limit| Refusal::limit(cell.at, limit))?;
        let text = folded(cell.text);
        if is_exact(&text) {
            if text
                .split_once('/')
                .is_some_and(|(_, below)| below.bytes().all(|digit| digit == b'0'))
            {
                return refuse(
                    cell.at,
                    format!("{} has the denominator zero", quote(cell.text)),
                );
            }
            return Ok(Numeral::Exact(text));
        }
        let has_comma = text.contains(',');
        let Some((whole, decimals)) =
            decimal_parts(&text).filter(|_| !has_comma || self.separator != Separator::Space)
        else {
            let what = if text.is_empty() {
                "an empty cell".into()
            } else {
                quote(cell.text)
            };
            return refuse(
                cell.at,
                format!(
                    "{what} is no number; write it like 3, -3/2 or 0.25, with no thousands separator"
                ),
            );
        };
        if !decimals.is_empty() {
            let could_group = decimals.len() == 3
                && (1..=3).contains(&whole.len())
                && !whole.starts_with('0')
                && !text.contains(['e', 'E']);
            let mark = if has_comma {
                &mut self.comma
            } else {
                &mut self.point
            };
            let first = if could_group {
                &mut mark.unclear
            } else {
                &mut mark.decimal
            };
            first.get_or_insert_with(|| (quote(cell.text), cell.at));
        }
        Ok(Numeral::Float(if has_comma {
            text.replace(',', ".")
        } else {
            text
        }))
    }

    /// Refuses the file if it does not show which mark is the decimal one.
    pub fn finish(self, warnings: &mut Vec<String>) -> Read<()> {
        let has_commas = self.comma.decimal.is_some();
        // Semicolons are the separator of the countries that write a decimal comma.
        let doubts_point =
            has_commas || self.separator == Separator::Mark(';') && self.point.decimal.is_none();
        let unclear = self
            .comma
            .unclear
            .filter(|_| !has_commas)
            .or(self.point.unclear.filter(|_| doubts_point));
        if let Some((text, at)) = unclear {
            return refuse(
                at,
                format!(
                    "{text} could be a decimal or have a thousands separator; drop the separator or add a digit"
                ),
            );
        }
        if let Some((text, at)) = self.point.decimal.filter(|_| has_commas) {
            return refuse(
                at,
                format!(
                    "{text} has a decimal point, but other entries have a decimal comma; use one of the two"
                ),
            );
        }
        if has_commas {
            warnings.push("Commas within entries were read as decimal commas.".into());
        }
        Ok(())
    }
}
