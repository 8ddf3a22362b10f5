//! A short direction that exposes the same face as a long one.
//!
//! Two exponents of a polynomial of degree d differ by a vector z with entries up to d, and with
//! absolute sum up to 2d. Only the signs of ω·z matter, and a short vector can have the same signs.

use std::cmp::Ordering;

use dashu_base::{BitTest, Sign, UnsignedAbs};
use dashu_int::IBig;
use dashu_ratio::RBig;

use super::direction::primitive;
use super::lineality::Lineality;

/// Denominators tried in a simultaneous approximation.
const MOST_MULTIPLES: u32 = 2000;
/// A larger one is taken if its multiples are this near to integers, as two seldom are by chance.
const LARGEST_DENOMINATOR: f64 = 1e6;
const NEARLY_EXACT: f64 = 1e-7;
/// A course with less spread is not worth a second try at shortening.
const SHORT_ENOUGH: f64 = 1e3;
/// Longer entries cannot be centred and added up exactly in doubles.
const EXACT_BITS: usize = 30;
/// Exponents of two stay exact in doubles, with room to spare, below this.
const FARTHEST_REACH: f64 = 1e12;
/// A rounded direction is as good as the true one only while their difference cannot show.
const FARTHEST_ROUNDED: f64 = 1e5;

/// What is tracked for a direction.
#[derive(Clone, Debug)]
pub struct Course {
    /// Primitive.
    pub direction: Vec<IBig>,
    /// The exponents of t: the direction less its irrelevant part.
    pub rates: Vec<f64>,
    /// Of the rates against the direction.
    pub scale: RBig,
    /// The value of that part on the polytope. None if the direction was too long and has been
    /// scaled and rounded; then only a vertex can be established.
    pub constant: Option<f64>,
}

impl Course {
    /// None for a direction that is constant on the polytope.
    pub fn new(direction: &[RBig], lineality: &Lineality, degree: usize) -> Option<Self> {
        let reduced = primitive(&lineality.split(direction).0);
        if reduced.iter().all(IBig::is_zero) {
            return None;
        }
        let given = primitive(direction);
        let mut best = Self::centred(shorten(reduced, degree), lineality);
        let mut others = vec![given.clone()];
        if best.spread() > SHORT_ENOUGH && !lineality.equations.is_empty() {
            // Taking out the equations can hide that a direction is near a short one.
            others.push(shorten(given, degree));
        }
        for other in others {
            let other = Self::centred(other, lineality);
            let is_shorter = other.spread() <= best.spread() || best.constant.is_none();
            if other.constant.is_some() && is_shorter {
                best = other;
            }
        }
        Some(best)
    }

    fn centred(direction: Vec<IBig>, lineality: &Lineality) -> Self {
        let excess = direction
            .iter()
            .map(|entry| entry.unsigned_abs().bit_len())
            .max()
            .unwrap_or(0)
            .saturating_sub(EXACT_BITS);
        let scale = RBig::ONE / RBig::from(IBig::ONE << excess);
        let mut rates: Vec<f64> = direction
            .iter()
            .map(|entry| (RBig::from(entry.clone()) * &scale).to_f64().value())
            .collect();
        let constant = lineality.centre(&mut rates);
        Self {
            direction,
            rates,
            scale,
            constant: (excess == 0).then_some(constant),
        }
    }

    /// The time beyond which tracking shows nothing reliable.
    pub fn farthest_time(&self, degree: usize) -> f64 {
        self.constant
            .map_or(FARTHEST_ROUNDED, |_| FARTHEST_REACH / self.spread())
            / degree as f64
    }

    /// The range of the rates, with zero for the homogenising variable.
    pub fn spread(&self) -> f64 {
        self.rates.iter().fold(0.0, |a: f64, &b| a.max(b))
            - self.rates.iter().fold(0.0, |a: f64, &b| a.min(b))
    }
}

fn shorten(direction: Vec<IBig>, degree: usize) -> Vec<IBig> {
    let largest = direction
        .iter()
        .map(UnsignedAbs::unsigned_abs)
        .max()
        .unwrap_or_default();
    if largest <= degree.into() {
        return direction;
    }
    let places: Vec<usize> = (0..direction.len())
        .filter(|&index| !direction[index].is_zero())
        .collect();
    let short = if let [i, j] = places[..] {
        Some(farey(&direction, [i, j], degree))
    } else {
        layered(&direction, &largest.clone().into(), degree)
    };
    short
        .filter(|short| short.iter().all(|entry| entry.unsigned_abs() <= largest))
        .unwrap_or(direction)
}

/// With two entries the walls are the fractions up to the degree. Descends the Stern-Brocot tree
/// to the first fraction that is none of them.
fn farey(direction: &[IBig], places: [usize; 2], degree: usize) -> Vec<IBig> {
    let [x, y] = places.map(|place| (&direction[place]).unsigned_abs());
    let (mut left, mut right) = ([0, 1], [1, 0]);
    let mediant = loop {
        let mediant: [usize; 2] = [left[0] + right[0], left[1] + right[1]];
        match (&x * mediant[1]).cmp(&(&y * mediant[0])) {
            _ if mediant[0].max(mediant[1]) > degree => break mediant,
            Ordering::Equal => break mediant,
            Ordering::Less => right = mediant,
            Ordering::Greater => left = mediant,
        }
    };
    let mut short = direction.to_vec();
    for (place, size) in places.into_iter().zip(mediant) {
        short[place] = IBig::from_parts(direction[place].sign(), size.into());
    }
    short
}

/// Of numbers that are all very nearly fractions, by their continued fractions.
fn common_denominator(entries: &[f64]) -> Option<f64> {
    entries.iter().try_fold(1.0, |common, entry| {
        let (value, mut rest) = (entry * common, (entry * common).rem_euclid(1.0));
        let (mut earlier, mut denominator) = (0.0, 1.0);
        while (value * denominator - (value * denominator).round()).abs() > NEARLY_EXACT {
            (earlier, denominator) = (denominator, rest.recip().floor() * denominator + earlier);
            rest = rest.recip().fract();
            if common * denominator > LARGEST_DENOMINATOR {
                return None;
            }
        }
        Some(common * denominator)
    })
}

/// Frank and Tardos: a short approximation decides every sign that it does not leave at zero, and
/// the remainder, which has one entry less, decides those.
fn layered(direction: &[IBig], largest: &IBig, degree: usize) -> Option<Vec<IBig>> {
    let unit: Vec<f64> = direction
        .iter()
        .map(|entry| (RBig::from(entry.clone()) / largest).to_f64().value())
        .collect();
    // Just under 1/(2d), by far more than the rounding errors of `unit`.
    let tolerance = 0.499 / degree as f64;
    let multiples = (1..=MOST_MULTIPLES).map(f64::from);
    let multiple = multiples.chain(common_denominator(&unit)).find(|q| {
        unit.iter()
            .all(|entry| (entry * q - (entry * q).round()).abs() < tolerance)
    })?;
    let leading: Vec<IBig> = unit
        .iter()
        .map(|entry| IBig::from((entry * multiple).round() as i64))
        .collect();
    let remainder: Vec<RBig> = direction
        .iter()
        .zip(&leading)
        .map(|(entry, leading)| (entry * multiple as i64 - leading * largest).into())
        .collect();
    let remainder = shorten(primitive(&remainder), degree);
    let side = |sign: Sign| {
        remainder
            .iter()
            .filter(|entry| entry.sign() == sign)
            .map(UnsignedAbs::unsigned_abs)
            .max()
            .unwrap_or_default()
    };
    let weight = (side(Sign::Positive) + side(Sign::Negative)) * degree + 1u8;
    Some(primitive(
        &leading
            .iter()
            .zip(&remainder)
            .map(|(leading, rest)| (leading * &weight + rest).into())
            .collect::<Vec<_>>(),
    ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::arith::random::Random;

    #[test]
    fn a_shortened_direction_orders_all_exponents_as_the_long_one_does() {
        let random = &mut Random::new(1, 0);
        let mut shortened = 0;
        for _ in 0..300 {
            let (n, degree) = (2 + random.below(2) as usize, 1 + random.below(5) as usize);
            let weights = [
                IBig::from(10).pow(random.below(40) as usize),
                IBig::from(random.below(100)),
                IBig::ONE,
            ];
            let long: Vec<RBig> = (0..n)
                .map(|_| {
                    weights
                        .iter()
                        .map(|weight| weight * (random.below(7) as i64 - 3))
                        .sum::<IBig>()
                        .into()
                })
                .collect();
            let long = primitive(&long);
            let short = shorten(long.clone(), degree);
            shortened += usize::from(short != long);
            let exponents = (0..(degree + 1).pow(n as u32)).map(|code| {
                (0..n as u32)
                    .map(|i| code / (degree + 1).pow(i) % (degree + 1))
                    .collect::<Vec<_>>()
            });
            let value = |direction: &[IBig], exponent: &[usize]| {
                direction
                    .iter()
                    .zip(exponent)
                    .map(|(a, &b)| a * b)
                    .sum::<IBig>()
            };
            let values: Vec<_> = exponents
                .filter(|exponent| exponent.iter().sum::<usize>() <= degree)
                .map(|exponent| (value(&long, &exponent), value(&short, &exponent)))
                .collect();
            assert!(
                values
                    .iter()
                    .all(|a| values.iter().all(|b| a.0.cmp(&b.0) == a.1.cmp(&b.1))),
                "{long:?} became {short:?}"
            );
        }
        assert!(shortened > 200, "{shortened}");
    }
}
