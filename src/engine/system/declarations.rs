//! The names of a [`Source`], checked before any expression is read.

use std::collections::HashSet;

use super::fault::quote;
use super::syntax::{Meaning, Names, canonical_name};
use super::{Image, Source, SourceError};
use crate::engine::limits::Limits;

pub(super) struct Declarations {
    pub names: Names,
    pub coordinates: Vec<String>,
    /// The variables that are coordinates; none when there is a map.
    pub kept: Vec<usize>,
}

impl Declarations {
    pub fn of(source: &Source, limits: &Limits) -> Result<Self, SourceError> {
        let names = declare(source, limits)?;
        let kept = match &source.image {
            Image::Identity => (0..source.variables.len()).collect(),
            Image::Eliminate(forgotten) => kept(source.variables.len(), forgotten, &names)?,
            Image::Map { .. } => Vec::new(),
        };
        let coordinates = match &source.image {
            Image::Map {
                expressions,
                coordinates,
            } => map_coordinates(expressions.len(), coordinates.as_deref(), limits)?,
            _ => kept.iter().map(|&i| source.variables[i].clone()).collect(),
        };
        Ok(Self {
            names,
            coordinates,
            kept,
        })
    }
}

fn declare(source: &Source, limits: &Limits) -> Result<Names, SourceError> {
    let count = source.variables.len();
    check_count("/variables", "the number of variables", count, limits)?;
    if count == 0 {
        return Err(invalid("/variables", "there must be at least one variable"));
    }
    let mut names = Names::default();
    let variables = source.variables.iter().enumerate();
    let variables =
        variables.map(|(i, name)| (format!("/variables/{i}"), name, Meaning::Variable(i)));
    let definitions = source.definitions.iter().enumerate();
    let definitions = definitions
        .map(|(i, (name, _))| (format!("/definitions/{i}/0"), name, Meaning::Definition(i)));
    for (pointer, name, meaning) in variables.chain(definitions) {
        let taken = match names.declare(well_formed(name, &pointer)?, meaning) {
            None => continue,
            Some(Meaning::Variable(_)) => "a variable",
            Some(_) => "a definition",
        };
        let message = format!("{} is already the name of {taken}", quote(name));
        return Err(invalid(pointer, message));
    }
    Ok(names)
}

fn kept(variables: usize, forgotten: &[String], names: &Names) -> Result<Vec<usize>, SourceError> {
    let mut is_kept = vec![true; variables];
    for (position, name) in forgotten.iter().enumerate() {
        let refuse = |why| {
            invalid(
                format!("/eliminate/{position}"),
                format!("{} {why}", quote(name)),
            )
        };
        let Some(Meaning::Variable(index)) = canonical_name(name).and_then(|name| names.get(&name))
        else {
            return Err(refuse("is not one of the variables"));
        };
        if !std::mem::take(&mut is_kept[index]) {
            return Err(refuse("is eliminated twice"));
        }
    }
    if !is_kept.contains(&true) {
        let message = "every variable is eliminated; keep at least one as a coordinate";
        return Err(invalid("/eliminate", message));
    }
    Ok((0..variables).filter(|&index| is_kept[index]).collect())
}

fn map_coordinates(
    count: usize,
    given: Option<&[String]>,
    limits: &Limits,
) -> Result<Vec<String>, SourceError> {
    check_count("/map", "the number of coordinates", count, limits)?;
    if count == 0 {
        return Err(invalid("/map", "the map must have at least one expression"));
    }
    let Some(given) = given else {
        return Ok((1..=count).map(|i| format!("y{i}")).collect());
    };
    if given.len() != count {
        let message = format!(
            "each expression of the map needs one name: expected {count}, found {}",
            given.len()
        );
        return Err(invalid("/coordinates", message));
    }
    let mut seen = HashSet::new();
    for (position, name) in given.iter().enumerate() {
        let pointer = format!("/coordinates/{position}");
        if !seen.insert(well_formed(name, &pointer)?) {
            let message = format!("{} is already the name of a coordinate", quote(name));
            return Err(invalid(pointer, message));
        }
    }
    Ok(given.to_vec())
}

fn well_formed(name: &str, pointer: &str) -> Result<String, SourceError> {
    canonical_name(name).ok_or_else(|| {
        let examples = "x, x1, x_1, x[1], x(1), x_(1,2) or α";
        invalid(
            pointer,
            format!("{} is not a name; write one like {examples}", quote(name)),
        )
    })
}

fn check_count(
    pointer: &str,
    what: &'static str,
    count: usize,
    limits: &Limits,
) -> Result<(), SourceError> {
    limits.check_count(what, count).map_err(|limit| {
        let pointer = pointer.into();
        SourceError::Limit { pointer, limit }
    })
}

fn invalid(pointer: impl Into<String>, message: impl Into<String>) -> SourceError {
    SourceError::Invalid {
        pointer: pointer.into(),
        message: message.into(),
    }
}
