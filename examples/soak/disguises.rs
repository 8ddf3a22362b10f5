//! Systems whose image is the zero set of a known product of sparse polynomials.

use newton_oracle::engine::arith::random::Random;
use newton_oracle::engine::system::{Image, Source};

use super::sparse::{Sparse, between};

pub struct Problem {
    pub source: Source,
    /// The exponents of each factor of the hypersurface's equation.
    pub factors: Vec<Vec<Vec<u32>>>,
}

pub fn names(letter: char, count: usize) -> Vec<String> {
    (0..count).map(|index| format!("{letter}{index}")).collect()
}

/// Defines the x by a polynomial map from the u that is onto and often many-to-one. Also returns
/// the map's entries: the x, or if `is_opaque` the same sums in an order that is not recognised.
fn reparametrisation(
    random: &mut Random,
    n: usize,
    is_opaque: bool,
) -> (Vec<(String, String)>, Vec<String>) {
    let squared = random.below(2 * n as u64) as usize;
    let definition = |i: usize| {
        let coupling = if i + 1 < n {
            format!("+({})*u{}", between(random, -2, 2), i + 1)
        } else {
            String::new()
        };
        let (name, constant) = (format!("x{i}"), between(random, -1, 2));
        let power = format!("u{i}^{}", 1 + usize::from(i == squared));
        let entry = if is_opaque {
            format!("({constant}){coupling}+{power}")
        } else {
            name.clone()
        };
        ((name, format!("{power}{coupling}+({constant})")), entry)
    };
    (0..n).map(definition).unzip()
}

pub fn map_to(expressions: Vec<String>) -> Image {
    Image::Map {
        expressions,
        coordinates: None,
    }
}

pub fn random_problem(random: &mut Random) -> Problem {
    let n = [1, 2, 2, 2, 3, 3, 4, 5][random.below(8) as usize];
    let disguise = random.below(9);
    // Behind a disguise, the wildest coefficients would take thousands of bits and most of the time.
    let scales: &[i64] = if disguise <= 2 {
        &[0, 0, 2, 8, 20]
    } else {
        &[0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 6]
    };
    let wildness = scales[random.below(scales.len() as u64) as usize];
    // Sums that cancel unseen cost hundreds of bits even with tame coefficients.
    let is_opaque = wildness == 0 && random.below(4) == 0;
    let mut source = Source {
        variables: names('x', n),
        ..Source::default()
    };
    let degree = if disguise == 0 && n <= 2 {
        between(random, 6, 60)
    } else {
        between(random, 2, 5)
    } as u32;
    let mut factors = vec![Sparse::random(random, n, degree, wildness)];
    let f = factors[0].text();
    let hide = |source: &mut Source, hidden: usize| {
        source.variables.extend(names('t', hidden));
        source.image = Image::Eliminate(names('t', hidden));
    };
    match disguise {
        0 | 1 => source.equations = vec![f],
        // A product, with a coordinate hyperplane.
        2 => {
            factors.push(Sparse::monomial(
                (0..n).map(|i| u32::from(i == 0)).collect(),
            ));
            factors.extend(
                Some(Sparse::random(random, n, 3, wildness))
                    .filter(|other| other.differs_from(&factors[0])),
            );
            source.equations = vec![
                factors
                    .iter()
                    .map(Sparse::text)
                    .collect::<Vec<_>>()
                    .join("*"),
            ];
        }
        // A square that does not look like one.
        3 => source.equations = vec![format!("({f}+x0)^2-2*x0*{f}-x0^2")],
        // A projection that is two-to-one.
        4 => {
            let cover = format!("(t0^2+t0*x0-{})", Sparse::random(random, n, 2, 0).text());
            source.equations = vec![format!("{f}+(x0-2)*{cover}"), cover];
            hide(&mut source, 1);
        }
        // A projection with curves for fibres, and one equation too many.
        5 => {
            let fibre = format!("(t0*t1-x{}-1)", n - 1);
            source.equations = vec![
                format!("{f}+t0*{fibre}"),
                fibre.clone(),
                format!("t1*{f}-{fibre}"),
            ];
            hide(&mut source, 2);
        }
        // A smaller component beside it.
        6 if n > 1 => source.equations = vec![format!("{f}*(x0-2)"), format!("{f}*(x1^2+x0-7)")],
        6 | 7 => {
            let (definitions, entries) = reparametrisation(random, n, is_opaque);
            source = Source {
                variables: names('u', n),
                definitions,
                equations: vec![f],
                image: map_to(entries),
            }
        }
        // The graph of a quotient, as the image of a rational map with poles and base points.
        _ => {
            let denominator = std::iter::repeat_with(|| Sparse::random(random, n, 3, wildness))
                .find(|other| other.differs_from(&factors[0]))
                .expect("the search is endless");
            let (definitions, mut entries) = reparametrisation(random, n, is_opaque);
            entries.push(format!("{f}/{}", denominator.text()));
            let lifted = |factor: &Sparse, power: u32| {
                factor
                    .exponents
                    .iter()
                    .map(|exponent| [exponent, &[power][..]].concat())
                    .collect::<Vec<_>>()
            };
            let factors = vec![[lifted(&factors[0], 0), lifted(&denominator, 1)].concat()];
            return Problem {
                source: Source {
                    variables: names('u', n),
                    definitions,
                    equations: Vec::new(),
                    image: map_to(entries),
                },
                factors,
            };
        }
    }
    Problem {
        source,
        factors: factors.into_iter().map(|factor| factor.exponents).collect(),
    }
}
