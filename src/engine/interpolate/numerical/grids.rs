//! Sample points from which the coefficients follow without solving a linear system.
//!
//! On the points `y_i = w^(k z_i)`, where w is a root of unity of order m and k runs up to m, the
//! monomial with exponent a is a wave of frequency `a·z mod m`. A Fourier transform gives the sum of
//! the coefficients of each frequency, and so every coefficient that shares its frequency only with
//! known ones. Ever smaller grids settle the rest, with about three points for a monomial in all.

use super::fourier::{inverse_transform, roots_of_unity};
use crate::engine::arith::big::Big;
use crate::engine::arith::random::Random;
use crate::engine::control::{Cancelled, Control};
use crate::engine::interpolate::support::{Monomial, Support};

/// Trying a grid costs far less than one of its points does.
const TRIALS: usize = 64;

struct Grid {
    /// m, a power of two, and z.
    size: usize,
    steps: Vec<usize>,
    /// The places of the monomials that this grid settles.
    settled: Vec<usize>,
}

impl Grid {
    fn new(size: usize, steps: Vec<usize>, monomials: &[Monomial], open: &[usize]) -> Self {
        let mut grid = Self {
            size,
            steps,
            settled: Vec::new(),
        };
        let frequencies: Vec<_> = open
            .iter()
            .map(|&at| grid.frequency(&monomials[at]))
            .collect();
        let mut crowds = vec![0u32; size];
        frequencies.iter().for_each(|&at| crowds[at] += 1);
        let alone = open
            .iter()
            .zip(frequencies)
            .filter(|&(_, at)| crowds[at] == 1);
        grid.settled = alone.map(|(&place, _)| place).collect();
        grid
    }

    fn frequency(&self, monomial: &Monomial) -> usize {
        let shares = monomial.iter().map(|&(i, power)| self.steps[i] * power);
        shares.sum::<usize>() % self.size
    }
}

pub struct Plan {
    monomials: Vec<Monomial>,
    grids: Vec<Grid>,
}

impl Plan {
    pub fn new(support: &Support, coordinates: usize, random: &mut Random) -> Self {
        Self::for_monomials(support.monomials.clone(), coordinates, random)
    }

    fn for_monomials(monomials: Vec<Monomial>, coordinates: usize, random: &mut Random) -> Self {
        let mut open: Vec<usize> = (0..monomials.len()).collect();
        let (mut grids, mut failures) = (Vec::new(), 0);
        while !open.is_empty() {
            // Exponents that differ by a multiple of the size are only told apart by a larger one.
            let size = open.len().next_power_of_two() << failures;
            let trials = (0..TRIALS).map(|_| {
                let steps = (0..coordinates).map(|_| random.below(size as u64) as usize);
                Grid::new(size, steps.collect(), &monomials, &open)
            });
            let best = trials.max_by_key(|grid| grid.settled.len());
            match best.filter(|grid| !grid.settled.is_empty()) {
                Some(grid) => {
                    open.retain(|place| grid.settled.binary_search(place).is_err());
                    grids.push(grid);
                    failures = 0;
                }
                None => failures += 1,
            }
        }
        Self { monomials, grids }
    }

    pub fn samples(&self) -> usize {
        self.grids.iter().map(|grid| grid.size).sum()
    }

    fn roots(&self, bits: u32) -> Vec<Big> {
        let largest = self.grids.iter().map(|grid| grid.size).max();
        roots_of_unity(largest.unwrap_or(1), bits)
    }

    /// The points of all grids, times `twist`. That keeps them off the hypersurface's special points.
    pub fn points(&self, twist: &[Big], bits: u32) -> impl Iterator<Item = Vec<Big>> {
        let roots = self.roots(bits);
        let indices = self.grids.iter();
        let indices = indices.flat_map(|grid| (0..grid.size).map(move |k| (grid, k)));
        indices.map(move |(grid, k)| {
            let root = |step: usize| &roots[k * step % grid.size * (roots.len() / grid.size)];
            let coordinates = twist.iter().zip(&grid.steps);
            coordinates
                .map(|(t, &step)| t.mul(root(step), bits))
                .collect()
        })
    }

    /// From the values at the points, each coefficient times its monomial at the twist.
    pub fn coefficients(
        &self,
        values: Vec<Big>,
        bits: u32,
        control: &Control,
    ) -> Result<Vec<Big>, Cancelled> {
        let (roots, mut values) = (self.roots(bits), values.into_iter());
        // Those that are still open count as zero.
        let mut coefficients = vec![Big::default(); self.monomials.len()];
        for grid in &self.grids {
            control.check()?;
            let own = values.by_ref().take(grid.size).collect();
            let mut sums = inverse_transform(own, &roots, bits);
            for (monomial, known) in self.monomials.iter().zip(&coefficients) {
                let sum = &mut sums[grid.frequency(monomial)];
                *sum = sum.sub(known, bits);
            }
            for &place in &grid.settled {
                coefficients[place] = sums[grid.frequency(&self.monomials[place])].clone();
            }
        }
        Ok(coefficients)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_largest_supports_take_a_few_samples_for_each_monomial() {
        // The vertices of a cube of dimension 14, and a square.
        let corner = |k: usize| (0..14).map(|i| (i, k >> i & 1)).collect();
        let cube: Vec<Monomial> = (0..1 << 14).map(corner).collect();
        let square = (0..141 * 141).map(|k| vec![(0, k / 141), (1, k % 141)]);
        for monomials in [cube, square.collect()] {
            let count = monomials.len();
            let plan = Plan::for_monomials(monomials, 14, &mut Random::new(1, 0));
            let settled: usize = plan.grids.iter().map(|grid| grid.settled.len()).sum();
            assert_eq!(settled, count);
            assert!(plan.samples() <= 4 * count, "{}", plan.samples());
        }
    }

    #[test]
    fn exponents_that_differ_by_a_power_of_two_are_told_apart() {
        let monomials = vec![vec![], vec![(0, 64)]];
        let plan = Plan::for_monomials(monomials, 1, &mut Random::new(1, 0));
        assert_eq!(plan.samples(), 128);
    }
}
