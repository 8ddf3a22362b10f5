//! Text to polynomials: dialects, rational functions, refusals and limits.

mod dialects;
mod limits;
mod properties;
mod rational;
mod refusals;

use newton_oracle::engine::limits::Limits;
use newton_oracle::engine::system::graph::Node;
use newton_oracle::engine::system::modular::PrimeField;
use newton_oracle::engine::system::{Image, Source, SourceError, System, compile};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::SeedableRng;

fn strings(texts: &[&str]) -> Vec<String> {
    texts.iter().map(|text| text.to_string()).collect()
}

/// `variables` are separated by spaces.
fn equations(variables: &str, texts: &[&str]) -> Source {
    Source {
        variables: variables.split_whitespace().map(String::from).collect(),
        equations: strings(texts),
        ..Source::default()
    }
}

fn map(variables: &str, texts: &[&str]) -> Source {
    Source {
        image: Image::Map {
            expressions: strings(texts),
            coordinates: None,
        },
        ..equations(variables, &[])
    }
}

fn defining(definitions: &[(&str, &str)], source: Source) -> Source {
    let owned = |(name, text): &(&str, &str)| (name.to_string(), text.to_string());
    Source {
        definitions: definitions.iter().map(owned).collect(),
        ..source
    }
}

fn read(source: &Source) -> Result<System, SourceError> {
    compile(source, &Limits::default())
}

/// The same field and coordinates on every call.
fn sample(dimension: usize) -> (PrimeField, Vec<u64>) {
    let mut rng = ChaCha8Rng::seed_from_u64(7);
    let field = PrimeField::random(&mut rng);
    (field, field.random_point(dimension, &mut rng))
}

fn values(system: &System, nodes: &[Node]) -> Vec<u64> {
    let (field, point) = sample(system.variables.len());
    field.evaluate(&system.graph, nodes, &point).unwrap()
}

fn map_values(system: &System) -> Vec<u64> {
    let (field, _) = sample(0);
    let quotient = |parts: Vec<u64>| field.mul(parts[0], field.inverse(parts[1]).unwrap());
    let parts = system.map.iter();
    let parts = parts.map(|ratio| values(system, &[ratio.numerator, ratio.denominator]));
    parts.map(quotient).collect()
}

/// Compares numerators as equations and, where there is no equals sign, values as well.
#[track_caller]
fn assert_reads_as(variables: &str, text: &str, same_as: &str) {
    let must = |source| read(&source).unwrap_or_else(|error| panic!("{text}: {error}"));
    let system = must(equations(variables, &[text, same_as]));
    let numerators = values(&system, &system.equations);
    assert_eq!(numerators[0], numerators[1], "{text} is not {same_as}");
    if !text.contains('=') {
        let quotients = map_values(&must(map(variables, &[text, same_as])));
        assert_eq!(quotients[0], quotients[1], "{text} is not {same_as}");
    }
}
