//! Random varieties with known tropicalisations: linear spaces, toric varieties and rational curves.

use dashu_ratio::RBig;
use newton_oracle::engine::arith::random::Random;
use newton_oracle::engine::system::Source;

use super::disguises::{map_to, names};
use super::sparse::between;

type Rows = Vec<Vec<i64>>;

/// A tropical variety, in the max convention.
pub enum Fan {
    /// Of the image of affine forms, each with its constant last.
    Bergman(Rows),
    /// The span of these vectors.
    Space(Rows),
    Rays(Rows),
    Union(Vec<Fan>),
}

fn is_spanned<'r>(vector: &[i64], rows: impl IntoIterator<Item = &'r Vec<i64>>) -> bool {
    let exact = |row: &[i64]| row.iter().copied().map(RBig::from).collect::<Vec<_>>();
    let mut rows: Vec<Vec<RBig>> = rows.into_iter().map(|row| exact(row)).collect();
    let mut rest = exact(vector);
    while let Some(pivot) = rows.pop() {
        let Some(column) = pivot.iter().position(|entry| !entry.is_zero()) else {
            continue;
        };
        for row in rows.iter_mut().chain([&mut rest]) {
            let factor = &row[column] / &pivot[column];
            row.iter_mut()
                .zip(&pivot)
                .for_each(|(entry, above)| *entry -= &factor * above);
        }
    }
    rest.iter().all(RBig::is_zero)
}

/// With the constant form, whose weight is zero.
fn homogenised(forms: &Rows) -> Rows {
    let width = forms[0].len();
    let constant = (1..=width).map(|i| i64::from(i == width)).collect();
    forms.iter().cloned().chain([constant]).collect()
}

impl Fan {
    pub fn contains(&self, direction: &[i64]) -> bool {
        match self {
            // No form can outgrow those that it is a combination of.
            Self::Bergman(forms) => {
                let (forms, weights) = (homogenised(forms), [direction, &[0]].concat());
                let weighted = || forms.iter().zip(&weights);
                weighted().all(|(form, weight)| {
                    !is_spanned(
                        form,
                        weighted()
                            .filter(|other| other.1 < weight)
                            .map(|other| other.0),
                    )
                })
            }
            Self::Space(rows) => is_spanned(direction, rows),
            Self::Rays(rays) => rays.iter().any(|ray| {
                is_spanned(direction, [ray])
                    && ray
                        .iter()
                        .zip(direction)
                        .all(|(a, b)| a.signum() * b.signum() >= 0)
            }),
            Self::Union(parts) => parts.iter().any(|part| part.contains(direction)),
        }
    }

    /// A member, or for a linear space something with a fair chance to be one.
    pub fn likely_member(&self, random: &mut Random) -> Vec<i64> {
        match self {
            Self::Bergman(forms) => {
                let mut draw = || {
                    forms
                        .iter()
                        .map(|_| between(random, -2, 1))
                        .collect::<Vec<_>>()
                };
                (0..30)
                    .map(|_| draw())
                    .find(|direction| self.contains(direction))
                    .unwrap_or_else(draw)
            }
            Self::Space(rows) => {
                let weights: Vec<i64> = rows.iter().map(|_| between(random, -9, 9)).collect();
                (0..rows[0].len())
                    .map(|i| {
                        rows.iter()
                            .zip(&weights)
                            .map(|(row, weight)| row[i] * weight)
                            .sum()
                    })
                    .collect()
            }
            Self::Rays(rays) => rays[random.below(rays.len() as u64) as usize].clone(),
            Self::Union(parts) => {
                parts[random.below(parts.len() as u64) as usize].likely_member(random)
            }
        }
    }
}

fn matrix(random: &mut Random, rows: usize, columns: usize, spread: i64) -> Rows {
    (0..rows)
        .map(|_| {
            (0..columns)
                .map(|_| between(random, -spread, spread))
                .collect()
        })
        .collect()
}

fn affine(form: &[i64], variables: &[String]) -> String {
    let terms = form
        .iter()
        .zip(variables.iter().map(String::as_str).chain(["1"]));
    format!(
        "({})",
        terms
            .map(|(coefficient, name)| format!("({coefficient})*{name}"))
            .collect::<Vec<_>>()
            .join("+")
    )
}

/// Equations for a linear space of this dimension, mixed so that they are no tropical basis.
fn linear_equations(
    random: &mut Random,
    scaled: &[String],
    dimension: usize,
) -> (Vec<String>, Fan) {
    let dependent = matrix(random, scaled.len() - dimension, dimension + 1, 2);
    let plain: Vec<String> = dependent
        .iter()
        .zip(&scaled[dimension..])
        .map(|(form, name)| format!("({name}-{})", affine(form, &scaled[..dimension])))
        .collect();
    let mixed = (0..plain.len())
        .map(|i| format!("({})", plain[..=i].join("+")))
        .collect();
    let free = (0..dimension).map(|i| (0..=dimension).map(|j| i64::from(i == j)).collect());
    (mixed, Fan::Bergman(free.chain(dependent).collect()))
}

/// Each coordinate is a product of powers of the bases.
fn products(scales: &[String], bases: &[String], exponents: &Rows) -> Vec<String> {
    let product = |(i, scale): (usize, &String)| {
        bases
            .iter()
            .zip(exponents)
            .fold(scale.clone(), |product, (base, row)| {
                format!("{product}*{base}^({})", row[i])
            })
    };
    scales.iter().enumerate().map(product).collect()
}

pub fn random_variety(random: &mut Random) -> (Source, Fan) {
    let (n, wildness) = (
        between(random, 2, 5) as usize,
        [0, 0, 1, 4][random.below(4) as usize],
    );
    let dimension = between(random, 1, n as i64 - 1) as usize;
    // Scaling the coordinates leaves the tropical variety as it is.
    let scales: Vec<String> = (0..n)
        .map(|_| format!("3e{}", between(random, -wildness, wildness)))
        .collect();
    let scaled: Vec<String> = scales
        .iter()
        .zip(names('x', n))
        .map(|(scale, name)| format!("{scale}*{name}"))
        .collect();
    let zeros = |equations| Source {
        variables: names('x', n),
        equations,
        ..Source::default()
    };
    let image = |parameters, map| Source {
        variables: names('u', parameters),
        image: map_to(map),
        ..Source::default()
    };
    match random.below(5) {
        0 => {
            let (equations, fan) = linear_equations(random, &scaled, dimension);
            (zeros(equations), fan)
        }
        1 => {
            let other_dimension = random.below(n as u64) as usize;
            let [(first, a), (second, b)] = [dimension, other_dimension]
                .map(|dimension| linear_equations(random, &scaled, dimension));
            let equations = first
                .iter()
                .flat_map(|f| second.iter().map(move |g| format!("{f}*{g}")));
            (zeros(equations.collect()), Fan::Union(vec![a, b]))
        }
        2 => {
            let forms = matrix(random, n, dimension + 1, 1);
            let map = forms
                .iter()
                .zip(&scales)
                .map(|(form, scale)| format!("{scale}*{}", affine(form, &names('u', dimension))));
            (image(dimension, map.collect()), Fan::Bergman(forms))
        }
        3 => {
            let exponents = matrix(random, dimension.min(3), n, 2);
            (
                image(
                    exponents.len(),
                    products(&scales, &names('u', exponents.len()), &exponents),
                ),
                Fan::Space(exponents),
            )
        }
        _ => {
            let (count, gap) = (
                between(random, 1, 4) as usize,
                -between(random, 0, wildness),
            );
            let orders = matrix(random, count, n, 2);
            let factors: Vec<String> = (0..count).map(|k| format!("(u0-1-{k}e{gap})")).collect();
            let at_infinity = (0..n)
                .map(|i| orders.iter().map(|row| row[i]).sum())
                .collect();
            let at_roots = orders
                .iter()
                .map(|row| row.iter().map(|order| -order).collect());
            (
                image(1, products(&scales, &factors, &orders)),
                Fan::Rays(at_roots.chain([at_infinity]).collect()),
            )
        }
    }
}
