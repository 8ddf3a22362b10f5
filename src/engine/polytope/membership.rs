//! Whether a vector is a nonnegative combination of others. A float simplex proposes, and exact
//! elimination confirms, so a yes is certain and a no is not.

use dashu_int::IBig;

use super::vector::Vector;

/// Entries start between -1 and 1.
const TOLERANCE: f64 = 1e-9;

/// Independent generators of which `target` is a combination with positive coefficients.
pub(super) fn positive_combination(generators: &[&Vector], target: &Vector) -> Option<Vec<usize>> {
    confirm(generators, &propose(generators, target)?, target)
}

/// The first phase of the simplex method: the generators in a feasible basis.
pub(super) fn propose(generators: &[&Vector], target: &Vector) -> Option<Vec<usize>> {
    let target = target.to_floats();
    let (height, last) = (target.len(), generators.len());
    let width = last + 1;
    // The extra row sums those whose artificial variable is still basic.
    let mut table = vec![0.0; (height + 1) * width];
    let columns = generators.iter().map(|generator| generator.to_floats());
    for (column, entries) in columns.chain([target.clone()]).enumerate() {
        for (row, entry) in entries.iter().enumerate() {
            let entry = entry * target[row].signum();
            table[row * width + column] = entry;
            table[height * width + column] += entry;
        }
    }
    let mut basis = vec![None; height];
    // The bound on pivots also ends any cycling.
    for _ in 0..4 * height.min(last) + 8 {
        let gains = &table[height * width..];
        if gains[last] < TOLERANCE {
            return Some(basis.into_iter().flatten().collect());
        }
        let entering = (0..last).max_by(|&a, &b| gains[a].total_cmp(&gains[b]))?;
        if gains[entering] < TOLERANCE {
            return None;
        }
        let ratio = |row: usize| table[row * width + last].max(0.0) / table[row * width + entering];
        let leaving = (0..height)
            .filter(|row| table[row * width + entering] > TOLERANCE)
            .min_by(|&a, &b| ratio(a).total_cmp(&ratio(b)))?;
        let pivot = &table[leaving * width..][..width];
        let pivot: Vec<f64> = pivot.iter().map(|x| x / pivot[entering]).collect();
        for row in table.chunks_exact_mut(width) {
            let factor = row[entering];
            row.iter_mut()
                .zip(&pivot)
                .for_each(|(x, p)| *x -= factor * p);
        }
        table[leaving * width..][..width].copy_from_slice(&pivot);
        basis[leaving] = Some(entering);
    }
    None
}

fn confirm(generators: &[&Vector], basis: &[usize], target: &Vector) -> Option<Vec<usize>> {
    let length = target.entries().len();
    // Each vector is followed by the combination of the inputs that it has become.
    let labelled = |vector: &Vector, label: usize| {
        let label = Vector::unit(basis.len() + 1, label);
        Vector::from_big(&[vector.entries(), label.entries()].concat())
    };
    let eliminate = |mut vector: Vector, pivots: &[(usize, Vector)]| {
        for (column, pivot) in pivots {
            let entry = vector.entry(*column);
            if !entry.is_zero() {
                vector = Vector::cross(&pivot.entry(*column), &vector, &entry, pivot);
            }
        }
        vector
    };
    let leading = |vector: &Vector| (0..length).find(|&i| !vector.entry(i).is_zero());
    let mut pivots = Vec::new();
    for (label, &generator) in basis.iter().enumerate() {
        let reduced = eliminate(labelled(generators[generator], label), &pivots);
        pivots.extend(leading(&reduced).map(|column| (column, reduced)));
    }
    let relation = eliminate(labelled(target, basis.len()), &pivots);
    if leading(&relation).is_some() {
        return None;
    }
    let own_sign = relation.entry(length + basis.len()).signum();
    let mut used = Vec::new();
    for (label, &generator) in basis.iter().enumerate() {
        let coefficient = -relation.entry(length + label) * &own_sign;
        if coefficient < IBig::ZERO {
            return None;
        }
        if !coefficient.is_zero() {
            used.push(generator);
        }
    }
    Some(used)
}
