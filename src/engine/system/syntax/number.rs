//! Numerals, each with the exact value of the decimal that was written.

use dashu_int::UBig;
use dashu_ratio::RBig;

use super::cursor::Cursor;
use super::names::Names;
use super::word::scan_word;
use crate::engine::arith::exact::Exact;
use crate::engine::limits::Limits;
use crate::engine::system::fault::{Fault, quote};

/// `in_exponent` says that the numeral follows a `^`.
pub fn scan_number(
    cursor: &mut Cursor,
    in_exponent: bool,
    names: &Names,
    limits: &Limits,
) -> Result<Exact, Fault> {
    if let Some(integer) = short_integer(cursor, limits) {
        return Ok(integer);
    }
    let start = cursor.at();
    let whole = cursor.digits();
    cursor.eat('.');
    let decimals = cursor.digits();
    if whole.is_empty() && decimals.is_empty() {
        return Err(Fault::parse(start, "`.` is not part of a number"));
    }
    skip_precision(cursor, whole.is_empty(), names)?;

    let mut ahead = *cursor;
    let mut scale = 0;
    if ahead.eat_str("*^") {
        scale = signed_integer(&mut ahead)
            .ok_or_else(|| Fault::parse(cursor.at(), "`*^` must be followed by an integer"))?;
        *cursor = ahead;
    } else if let Some(letter) = ahead.eat_if(|c| c == 'e' || c == 'E')
        && let Some(exponent) = signed_integer(&mut ahead)
    {
        let is_name = |name: &str| names.get(name).is_some();
        if scan_word(&mut { *cursor }).is_some_and(|word| word.len() > 1 && is_name(&word))
            || is_name(ahead.since(cursor.at()))
            || in_exponent && is_name(&letter.to_string())
        {
            let message = format!(
                "in {}, `{letter}` could be a power of ten or begin a name; write `*`",
                quote(ahead.since(start))
            );
            return Err(Fault::parse(cursor.at(), message));
        }
        scale = exponent;
        *cursor = ahead;
    }

    let scale = scale.saturating_sub(decimals.len() as i64);
    let value = decimal(&(whole + &decimals), scale, limits)?;
    Ok(if eat_imaginary_suffix(cursor, names) {
        Exact {
            re: RBig::ZERO,
            im: value,
        }
    } else {
        Exact::real(value)
    })
}

/// The usual numeral, a few digits before an operator, read without allocating.
fn short_integer(cursor: &mut Cursor, limits: &Limits) -> Option<Exact> {
    let rest = cursor.rest();
    let (digits, after) =
        rest.split_at(rest.bytes().take(19).take_while(u8::is_ascii_digit).count());
    let is_whole = matches!(after.as_bytes(), [b'+' | b'-' | b'/' | b')' | b' ', ..] | [b'*', b'A'..=b'Z' | b'a'..=b'z', ..]);
    let value: u64 = digits.parse().ok().filter(|_| is_whole)?;
    limits.check_digits(digits.len() as u64).ok()?;
    cursor.eat_str(digits).then(|| Exact::real(value))
}

/// Mathematica's ``1.5`20`` and Macaulay2's `.15p53`. The latter starts with its point and mostly
/// has the default precision; those two signs tell it from a multiple of a name such as `p12`.
fn skip_precision(
    cursor: &mut Cursor,
    starts_with_point: bool,
    names: &Names,
) -> Result<(), Fault> {
    let mut ahead = *cursor;
    if ahead.eat('`') {
        ahead.skip_while(|c| c == '`');
        ahead.skip_while(|c| c.is_ascii_digit() || c == '.');
        *cursor = ahead;
    } else if ahead.eat('p') && ahead.digits().len() >= 2 {
        let mark = ahead.since(cursor.at());
        let is_default = mark == "p53";
        if !names.any_starts_with('p') {
            if starts_with_point || is_default {
                *cursor = ahead;
            }
        } else if starts_with_point {
            if !is_default || names.get(mark).is_some() {
                let why = "could be a precision or a factor; remove it or write `*`";
                return Err(Fault::parse(cursor.at(), format!("{} {why}", quote(mark))));
            }
            *cursor = ahead;
        }
    }
    Ok(())
}

/// Python's `2j`.
fn eat_imaginary_suffix(cursor: &mut Cursor, names: &Names) -> bool {
    let mut ahead = *cursor;
    let found = cursor.peek() == Some('j')
        && !names.any_starts_with('j')
        && scan_word(&mut ahead).is_some_and(|word| word == "j");
    if found {
        *cursor = ahead;
    }
    found
}

/// It saturates, far above any limit on digits.
fn signed_integer(cursor: &mut Cursor) -> Option<i64> {
    let negative = cursor.eat_if(|c| c == '+' || c == '-') == Some('-');
    let digits = cursor.digits();
    let size = digits.parse().unwrap_or(i64::MAX);
    (!digits.is_empty()).then_some(if negative { -size } else { size })
}

/// `digits` times ten to the `scale`. The length is checked before anything is computed.
fn decimal(digits: &str, scale: i64, limits: &Limits) -> Result<RBig, Fault> {
    let digits = digits.trim_start_matches('0');
    let significant = digits.trim_end_matches('0');
    if significant.is_empty() {
        return Ok(RBig::ZERO);
    }
    let scale = scale.saturating_add((digits.len() - significant.len()) as i64);
    let (length, zeros) = (significant.len() as u64, scale.unsigned_abs());
    limits.check_digits(if scale >= 0 {
        length + zeros
    } else {
        length.max(zeros + 1)
    })?;
    let mantissa: UBig = significant.parse().expect("only ASCII digits were taken");
    let power = UBig::from(10u8).pow(zeros as usize);
    Ok(if scale >= 0 {
        RBig::from(mantissa * power)
    } else {
        RBig::from_parts(mantissa.into(), power)
    })
}
