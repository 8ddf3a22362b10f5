//! The monomials that may occur, with the coordinate hyperplanes divided out.

use super::task::InterpolateError;
use crate::engine::oracle::WitnessView;

/// The coordinates that occur in a monomial, each with its exponent.
pub type Monomial = Vec<(usize, usize)>;

pub struct Support {
    /// In the lexicographic order of the lattice points, so the last is a vertex.
    pub monomials: Vec<Monomial>,
    /// Places in `monomials`.
    pub vertices: Vec<usize>,
    /// The exponents of the factor that was divided out.
    factor: Vec<usize>,
    /// The largest exponent of each coordinate.
    degrees: Vec<usize>,
}

impl Support {
    pub fn new(
        lattice_points: &[Vec<i64>],
        vertices: &[Vec<i64>],
        witness: &WitnessView<'_>,
    ) -> Result<Self, InterpolateError> {
        let n = witness.direction.len();
        let factor: Vec<usize> = (0..n)
            .map(|i| witness.hyperplanes.contains(&i).into())
            .collect();
        let degree: usize = witness.components.iter().map(|c| c.points.len()).sum();
        let mut points: Vec<&Vec<i64>> = lattice_points.iter().collect();
        points.sort_unstable();
        points.dedup();
        let divided = |point: &&Vec<i64>| {
            let mut monomial = Monomial::new();
            for (i, (&entry, &common)) in point.iter().zip(&factor).enumerate() {
                let exponent = usize::try_from(entry).ok()?.checked_sub(common)?;
                monomial.extend((exponent > 0).then_some((i, exponent)));
            }
            let fits = monomial.iter().all(|&(_, exponent)| exponent <= degree);
            (fits && point.len() == n).then_some(monomial)
        };
        let total = |monomial: &Monomial| monomial.iter().map(|&(_, e)| e).sum::<usize>();
        let monomials = points.iter().map(divided).collect::<Option<Vec<_>>>();
        let monomials = monomials
            .filter(|monomials| monomials.iter().map(total).max() == Some(degree))
            .ok_or(InterpolateError::WrongPolytope("their degrees differ"))?;
        let places = vertices.iter().map(|v| points.binary_search(&v).ok());
        let vertices = places.collect::<Option<_>>();
        let mut degrees = vec![0; n];
        for &(i, exponent) in monomials.iter().flatten() {
            degrees[i] = exponent.max(degrees[i]);
        }
        Ok(Self {
            vertices: vertices.ok_or(InterpolateError::WrongPolytope(
                "a vertex is not among the lattice points",
            ))?,
            monomials,
            factor,
            degrees,
        })
    }

    pub fn len(&self) -> usize {
        self.monomials.len()
    }

    /// With the coordinate hyperplanes put back.
    pub fn exponent(&self, place: usize) -> Vec<u32> {
        let mut exponent: Vec<u32> = self.factor.iter().map(|&e| e as u32).collect();
        for &(i, power) in &self.monomials[place] {
            exponent[i] += power as u32;
        }
        exponent
    }

    /// The values at `point` of the monomials in these places, in any ring.
    pub fn values<T: Clone>(
        &self,
        places: impl IntoIterator<Item = usize>,
        point: &[T],
        one: T,
        mul: impl Fn(&T, &T) -> T,
    ) -> Vec<T> {
        let powers_of = |(base, &degree): (&T, &usize)| {
            let powers = std::iter::successors(Some(one.clone()), |power| Some(mul(power, base)));
            powers.take(degree + 1).collect()
        };
        let powers: Vec<Vec<T>> = point.iter().zip(&self.degrees).map(powers_of).collect();
        let value = |place: usize| {
            let mut factors = self.monomials[place].iter().map(|&(i, e)| &powers[i][e]);
            let first = factors.next().unwrap_or(&one).clone();
            factors.fold(first, |product, factor| mul(&product, factor))
        };
        places.into_iter().map(value).collect()
    }
}
