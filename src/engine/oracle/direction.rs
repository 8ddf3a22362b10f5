//! Directions as exact vectors, read from the text that clients send.

use dashu_base::{Abs, BitTest, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use serde::{Deserialize, Serialize};

use crate::engine::limits::{LimitExceeded, Limits};

/// Floats this near to a direction with entries up to `SMALL` mean that direction.
const SNAP_TOLERANCE: f64 = 1e-12;
const SMALL: u32 = 1000;
/// A decimal with a denominator below this was typed rather than computed.
const TYPED_DENOMINATOR_BITS: usize = 30;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Entry {
    /// An integer, a fraction or a decimal.
    Exact(String),
    /// The text of a float, which may carry a rounding error.
    Float(String),
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum DirectionError {
    #[error("{message}")]
    Malformed { index: usize, message: String },
    #[error(transparent)]
    Limit(#[from] LimitExceeded),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Direction(Vec<RBig>);

/// None for text that is no decimal.
fn decimal(text: &str, limits: &Limits) -> Result<Option<RBig>, LimitExceeded> {
    let (mantissa, exponent) = text
        .trim()
        .split_once(['e', 'E'])
        .unwrap_or((text.trim(), "0"));
    let unsigned = |text: &'_ str| text.strip_prefix(['-', '+']).unwrap_or(text).to_owned();
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let (digits, places) = (unsigned(whole) + fraction, unsigned(exponent));
    if [&digits, &places]
        .iter()
        .any(|part| part.is_empty() || !part.bytes().all(|byte| byte.is_ascii_digit()))
    {
        return Ok(None);
    }
    let places = places.parse::<u64>().unwrap_or(u64::MAX);
    LimitExceeded::check(
        "the number of digits in an entry of the direction",
        places.saturating_add(digits.len() as u64),
        limits.max_digits,
        "--max-digits",
    )?;
    let shift = if exponent.starts_with('-') {
        -(places as isize)
    } else {
        places as isize
    } - fraction.len() as isize;
    let value = digits
        .parse::<IBig>()
        .ok()
        .map(|digits| RBig::from(digits) * RBig::from(10).pow(shift));
    Ok(value.map(|value| {
        if whole.starts_with('-') {
            -value
        } else {
            value
        }
    }))
}

/// The shortest integer vector on the ray of a rational one.
pub fn primitive(entries: &[RBig]) -> Vec<IBig> {
    let denominator = entries.iter().fold(UBig::ONE, |common, entry| {
        &common / (&common).gcd(entry.denominator()) * entry.denominator()
    });
    let integers: Vec<IBig> = entries
        .iter()
        .map(|entry| entry.numerator() * (&denominator / entry.denominator()))
        .collect();
    let divisor = integers
        .iter()
        .filter(|entry| !entry.is_zero())
        .fold(UBig::ZERO, |common, entry| common.gcd(entry.unsigned_abs()));
    if divisor <= UBig::ONE {
        integers
    } else {
        integers.into_iter().map(|entry| entry / &divisor).collect()
    }
}

impl FromIterator<RBig> for Direction {
    fn from_iter<I: IntoIterator<Item = RBig>>(entries: I) -> Self {
        Self(entries.into_iter().collect())
    }
}

impl Direction {
    pub fn parse(entries: &[Entry], limits: &Limits) -> Result<Self, DirectionError> {
        let read = |(index, Entry::Exact(text) | Entry::Float(text)): (usize, &Entry)| {
            let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
            let message = match decimal(numerator, limits)?.zip(decimal(denominator, limits)?) {
                Some((numerator, denominator)) if !denominator.is_zero() => {
                    return Ok(numerator / denominator);
                }
                Some(_) => "has the denominator zero",
                None => "is no number; write it like 3, \"-3/2\" or 0.25",
            };
            Err(DirectionError::Malformed {
                index,
                message: format!("entry {} of the direction {message}", index + 1),
            })
        };
        let exact = Self(
            entries
                .iter()
                .enumerate()
                .map(read)
                .collect::<Result<_, _>>()?,
        );
        let has_floats = entries.iter().any(|entry| matches!(entry, Entry::Float(_)));
        Ok(has_floats
            .then(|| exact.snapped())
            .flatten()
            .unwrap_or(exact))
    }

    pub fn from_integers(entries: &[i64]) -> Self {
        Self(entries.iter().map(|&entry| entry.into()).collect())
    }

    pub fn from_big(entries: &[IBig]) -> Self {
        Self(entries.iter().cloned().map(RBig::from).collect())
    }

    pub fn entries(&self) -> &[RBig] {
        &self.0
    }

    pub fn primitive(&self) -> Vec<IBig> {
        primitive(&self.0)
    }

    /// Short decimals that lie exactly on a short ray keep their scale, and so their support.
    fn snapped(&self) -> Option<Self> {
        let largest = self
            .0
            .iter()
            .map(|entry| entry.clone().abs())
            .max()
            .filter(|largest| !largest.is_zero())?;
        let unit: Vec<f64> = self
            .0
            .iter()
            .map(|entry| (entry / &largest).to_f64().value())
            .collect();
        let fits = |&scale: &f64| {
            unit.iter().all(|entry| {
                (entry * scale - (entry * scale).round()).abs() <= SNAP_TOLERANCE * scale
            })
        };
        let scale = (1..=SMALL).map(f64::from).find(fits)?;
        let snapped = Self(
            unit.iter()
                .map(|entry| ((entry * scale).round() as i64).into())
                .collect(),
        );
        let is_typed = self
            .0
            .iter()
            .all(|entry| entry.denominator().bit_len() < TYPED_DENOMINATOR_BITS);
        (!is_typed || snapped.primitive() != self.primitive()).then_some(snapped)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(texts: &[&str], entry: fn(String) -> Entry) -> Result<String, DirectionError> {
        let entries: Vec<Entry> = texts.iter().map(|&text| entry(text.into())).collect();
        Ok(Direction::parse(&entries, &Limits::default())?
            .entries()
            .iter()
            .map(ToString::to_string)
            .collect::<Vec<_>>()
            .join(" "))
    }

    #[test]
    fn floats_are_their_decimals_unless_they_round_a_short_direction() {
        assert_eq!(
            read(&["0.7071067811865476", "0.7071067811865475"], Entry::Float).unwrap(),
            "1 1"
        );
        assert_eq!(
            read(&["-1.0", "1.2246467991473532e-16"], Entry::Float).unwrap(),
            "-1 0"
        );
        assert_eq!(read(&["6.0", "-0.5"], Entry::Float).unwrap(), "6 -1/2");
        assert_eq!(
            read(&["1.0", "1e-11"], Entry::Float).unwrap(),
            "1 1/100000000000"
        );
        assert_eq!(
            read(&["1", "1e-15", "-3/2", "-.25"], Entry::Exact).unwrap(),
            "1 1/1000000000000000 -3/2 -1/4"
        );
    }

    #[test]
    fn bad_entries_are_refused() {
        for text in ["", "x", "1/0", "1/2/3", "--1", "1e", "1_0", "NaN", "1.-2"] {
            assert!(
                matches!(
                    read(&["1", text], Entry::Exact),
                    Err(DirectionError::Malformed { index: 1, .. })
                ),
                "{text}"
            );
        }
        assert!(matches!(
            read(&["1e999999999999999999999"], Entry::Float),
            Err(DirectionError::Limit(_))
        ));
    }
}
