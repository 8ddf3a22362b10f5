//! Integer vectors that run on machine words while they fit, and on big integers afterwards.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use dashu_base::{BitTest, Gcd, UnsignedAbs};
use dashu_int::IBig;

/// With entries below this and fewer than 2^16 of them, a dot product fits an `i128`.
const SMALL: u64 = 1 << 55;

/// `Small` whenever every entry allows it, so equal vectors are equal values. Clones are shallow.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Vector {
    Small(Arc<[i64]>),
    Big(Arc<[IBig]>),
}

impl Vector {
    pub fn from_small(entries: &[i64]) -> Self {
        if entries.iter().all(|x| x.unsigned_abs() < SMALL) {
            Self::Small(entries.into())
        } else {
            Self::Big(entries.iter().map(|&x| x.into()).collect())
        }
    }

    pub fn from_big(entries: &[IBig]) -> Self {
        let small: Result<Vec<i64>, _> = entries.iter().map(i64::try_from).collect();
        small.map_or_else(|_| Self::Big(entries.into()), |x| Self::from_small(&x))
    }

    pub fn unit(length: usize, index: usize) -> Self {
        Self::Small((0..length).map(|i| i64::from(i == index)).collect())
    }

    pub fn entries(&self) -> Cow<'_, [IBig]> {
        match self {
            Self::Small(x) => x.iter().map(|&x| IBig::from(x)).collect(),
            Self::Big(x) => Cow::Borrowed(x),
        }
    }

    pub fn entry(&self, index: usize) -> IBig {
        match self {
            Self::Small(x) => x[index].into(),
            Self::Big(x) => x[index].clone(),
        }
    }

    pub fn is_zero(&self) -> bool {
        matches!(self, Self::Small(x) if x.iter().all(|&x| x == 0))
    }

    pub fn negated(&self) -> Self {
        match self {
            Self::Small(x) => Self::Small(x.iter().map(|x| -x).collect()),
            Self::Big(x) => Self::Big(x.iter().map(|x| -x).collect()),
        }
    }

    /// Entry `i` of the result is entry `source[i]` of this vector.
    pub fn gathered(&self, source: &[u16]) -> Self {
        let indices = source.iter().map(|&i| usize::from(i));
        match self {
            Self::Small(x) => Self::Small(indices.map(|i| x[i]).collect()),
            Self::Big(x) => Self::Big(indices.map(|i| x[i].clone()).collect()),
        }
    }

    pub fn dot(&self, other: &Self) -> IBig {
        match (self, other) {
            (Self::Small(x), Self::Small(y)) => small_dot(x, y).into(),
            _ => big_dot(&self.entries(), &other.entries()),
        }
    }

    /// The value at a point, whose entries must be below 2^55.
    pub fn at(&self, point: &[i64]) -> IBig {
        match self {
            Self::Small(x) => small_dot(x, point).into(),
            Self::Big(x) => x.iter().zip(point).map(|(x, &y)| x * y).sum(),
        }
    }

    /// The primitive vector along `a x - b y`.
    pub fn cross(a: &IBig, x: &Self, b: &IBig, y: &Self) -> Self {
        if let (Self::Small(x), Self::Small(y), Ok(a), Ok(b)) =
            (x, y, i64::try_from(a), i64::try_from(b))
        {
            let entry = |(&x, &y): (&i64, &i64)| {
                i64::try_from(i128::from(a) * i128::from(x) - i128::from(b) * i128::from(y))
            };
            let entries: Result<Vec<i64>, _> = x.iter().zip(y.iter()).map(entry).collect();
            if let Ok(entries) = entries {
                return Self::from_small(&entries).primitive();
            }
        }
        let (x, y) = (x.entries(), y.entries());
        let entries: Vec<IBig> = x.iter().zip(y.iter()).map(|(x, y)| a * x - b * y).collect();
        Self::from_big(&entries).primitive()
    }

    /// Divided by the greatest common divisor of its entries.
    pub fn primitive(self) -> Self {
        match &self {
            Self::Small(entries) => {
                let mut divisor = 0;
                for &entry in entries.iter() {
                    let mut rest = entry.abs();
                    while divisor != 0 {
                        (rest, divisor) = (divisor, rest % divisor);
                    }
                    divisor = rest;
                    if divisor == 1 {
                        return self;
                    }
                }
                Self::Small(entries.iter().map(|x| x / divisor.max(1)).collect())
            }
            Self::Big(entries) => {
                let divisor = content(entries);
                Self::from_big(&entries.iter().map(|x| x / &divisor).collect::<Vec<_>>())
            }
        }
    }

    /// Scaled so that the largest entry is ±1; each is then within 1e-15 of its exact value.
    pub fn to_floats(&self) -> Vec<f64> {
        let mut floats: Vec<f64> = match self {
            Self::Small(x) => x.iter().map(|&x| x as f64).collect(),
            Self::Big(x) => {
                let bits = x.iter().map(|x| x.unsigned_abs().bit_len()).max();
                let shift = bits.unwrap_or(0).saturating_sub(100);
                x.iter().map(|x| (x >> shift).to_f64().value()).collect()
            }
        };
        let largest = floats.iter().fold(1.0, |top: f64, x| top.max(x.abs()));
        floats.iter_mut().for_each(|x| *x /= largest);
        floats
    }
}

impl fmt::Display for Vector {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entries: Vec<String> = self.entries().iter().map(IBig::to_string).collect();
        write!(formatter, "[{}]", entries.join(", "))
    }
}

fn small_dot(x: &[i64], y: &[i64]) -> i128 {
    let products = x.iter().zip(y);
    products.map(|(&x, &y)| i128::from(x) * i128::from(y)).sum()
}

pub(super) fn big_dot(x: &[IBig], y: &[IBig]) -> IBig {
    let terms = x.iter().zip(y).filter(|(x, _)| !x.is_zero());
    terms.map(|(x, y)| x * y).sum()
}

/// The greatest common divisor of the entries, or 1 if all are zero.
pub(super) fn content(entries: &[IBig]) -> IBig {
    let nonzero = entries.iter().filter(|x| !x.is_zero());
    let divisor = nonzero.map(|x| x.unsigned_abs()).reduce(|a, b| a.gcd(b));
    divisor.map_or(IBig::ONE, IBig::from)
}

pub(super) fn add_multiple(target: &mut [IBig], factor: &IBig, source: &[IBig]) {
    if !factor.is_zero() {
        for (target, source) in target.iter_mut().zip(source) {
            *target += factor * source;
        }
    }
}

/// The integer nearest to a fraction; a tie goes towards zero.
pub(super) fn nearest_quotient(numerator: &IBig, denominator: &IBig) -> IBig {
    let (top, bottom) = (numerator.unsigned_abs(), denominator.unsigned_abs());
    let size = ((top << 1) + &bottom - 1u8) / (bottom << 1);
    IBig::from_parts(numerator.sign() * denominator.sign(), size)
}

/// A pairwise orthogonal basis of the span of the vectors pushed so far.
#[derive(Clone, Debug, Default)]
pub(super) struct Span {
    /// Each vector with its squared length.
    pub basis: Vec<(Vector, IBig)>,
}

impl Span {
    pub fn of<'a>(vectors: impl IntoIterator<Item = &'a Vector>) -> Self {
        let mut span = Self::default();
        for vector in vectors {
            span.push(vector);
        }
        span
    }

    pub fn rank(&self) -> usize {
        self.basis.len()
    }

    /// The primitive vector along the part that is orthogonal to the span.
    pub fn residual(&self, vector: &Vector) -> Vector {
        let mut rest = vector.clone().primitive();
        for (axis, square) in &self.basis {
            let along = axis.dot(&rest);
            if !along.is_zero() {
                rest = Vector::cross(square, &rest, &along, axis);
            }
        }
        rest
    }

    /// Whether the span grew.
    pub fn push(&mut self, vector: &Vector) -> bool {
        let rest = self.residual(vector);
        let grows = !rest.is_zero();
        if grows {
            let square = rest.dot(&rest);
            self.basis.push((rest, square));
        }
        grows
    }
}
