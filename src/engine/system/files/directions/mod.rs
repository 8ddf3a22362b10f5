//! Directions from a text or CSV file: one to a row, with or without a header.

mod cells;
mod header;
mod numerals;

use super::FileError;
use super::decode::decode;
use super::error::{Read, refuse};
use crate::engine::limits::Limits;
use cells::{Row, Separator};
use numerals::Reader;

/// The most lines of titles and comments before the first direction.
const LONGEST_PREAMBLE: usize = 10_000;

/// An entry in plain ASCII, such as `-3/2` or `2.5e-3`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Numeral {
    /// An integer or a fraction.
    Exact(String),
    /// A decimal, which may carry a rounding error.
    Float(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DirectionFile {
    /// At least one. Each has an entry for every coordinate, in their order.
    pub rows: Vec<Vec<Numeral>>,
    /// Whole sentences on what was skipped or assumed.
    pub warnings: Vec<String>,
}

/// A header that names the `coordinates` may have them in any order, among other columns.
pub fn read_directions(
    bytes: &[u8],
    coordinates: &[String],
    limits: &Limits,
) -> Result<DirectionFile, FileError> {
    let decoded = decode(bytes)?;
    read(&decoded.text, coordinates, limits).map_err(|refusal| decoded.locate(refusal))
}

fn read(text: &str, coordinates: &[String], limits: &Limits) -> Read<DirectionFile> {
    let mut warnings = Vec::new();
    let mut preamble: Vec<Row> = Vec::new();
    let mut all = cells::rows(text);
    let (first, separator) = loop {
        let Some(row) = all.next().filter(|_| preamble.len() < LONGEST_PREAMBLE) else {
            return refuse(0, "the file has no row of numbers near its start");
        };
        match Separator::of(row, coordinates.len()) {
            Some(separator) => break (row, separator),
            None => preamble.push(row),
        }
    };
    let columns = header::columns(&preamble, first, separator, coordinates, &mut warnings)?;
    let mut reader = Reader::new(separator, limits);
    let mut rows = Vec::new();
    for row in std::iter::once(first).chain(all.filter(|row| !row.is_comment())) {
        let mut cells = separator.split(row, columns.width);
        while cells.len() > columns.width && cells.last().is_some_and(|cell| cell.text.is_empty()) {
            cells.pop();
        }
        if columns.is_header_again(row) {
            continue;
        }
        if cells.len() != columns.width {
            let at = cells.get(columns.width).map_or(row.at, |cell| cell.at);
            let count = if cells.len() > columns.width {
                "more".into()
            } else {
                cells.len().to_string()
            };
            return refuse(
                at,
                format!(
                    "each row needs {} entries, but this one has {count}",
                    columns.width
                ),
            );
        }
        let entries = columns
            .chosen
            .iter()
            .map(|&column| reader.read(cells[column]));
        rows.push(entries.collect::<Read<_>>()?);
    }
    reader.finish(&mut warnings)?;
    Ok(DirectionFile { rows, warnings })
}
