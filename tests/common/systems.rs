//! Systems written briefly, and problems whose answers were computed symbolically.
#![allow(dead_code, reason = "each test program uses a part")]

use newton_oracle::engine::oracle::Direction;
use newton_oracle::engine::system::{Image, Source};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

pub fn strings(words: &[&str]) -> Vec<String> {
    words.iter().map(|&word| word.into()).collect()
}

pub fn zeros(variables: &[&str], equations: &[&str]) -> Source {
    Source {
        variables: strings(variables),
        equations: strings(equations),
        ..Source::default()
    }
}

pub fn mapped(source: Source, map: &[&str]) -> Source {
    Source {
        image: Image::Map {
            expressions: strings(map),
            coordinates: None,
        },
        ..source
    }
}

pub fn directions(rows: &[impl AsRef<[i64]>]) -> Vec<Direction> {
    rows.iter()
        .map(|row| Direction::from_integers(row.as_ref()))
        .collect()
}

#[derive(Deserialize)]
pub struct KnownHypersurface {
    pub name: String,
    pub source: Source,
    pub degree: usize,
    pub vertices: Vec<Vec<i64>>,
}

#[derive(Deserialize)]
pub struct KnownVariety {
    pub name: String,
    pub source: Source,
    pub dimension: i64,
    pub degree: usize,
    pub members: Vec<Vec<i64>>,
    pub others: Vec<Vec<i64>>,
}

#[derive(Deserialize)]
pub struct KnownQuery {
    pub direction: Vec<i64>,
    pub exponent: Vec<u32>,
}

fn read<T: DeserializeOwned>(text: &str) -> T {
    serde_json::from_str(text).unwrap()
}

pub fn hypersurfaces() -> Vec<KnownHypersurface> {
    read(include_str!("../data/hypersurfaces.json"))
}

pub fn hypersurface(name: &str) -> KnownHypersurface {
    hypersurfaces()
        .into_iter()
        .find(|case| case.name == name)
        .unwrap()
}

pub fn varieties() -> Vec<KnownVariety> {
    read(include_str!("../data/varieties.json"))
}

pub fn variety(name: &str) -> KnownVariety {
    varieties()
        .into_iter()
        .find(|case| case.name == name)
        .unwrap()
}

pub fn luroth() -> (Source, Vec<KnownQuery>) {
    let request: Value = read(include_str!("../../examples/luroth.json"));
    let field = |name: &str| request[name].to_string();
    let source = Source {
        variables: read(&field("variables")),
        definitions: read(&field("definitions")),
        equations: Vec::new(),
        image: Image::Map {
            expressions: read(&field("map")),
            coordinates: None,
        },
    };
    (source, read(include_str!("../data/luroth-queries.json")))
}
