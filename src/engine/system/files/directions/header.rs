//! Which column holds which coordinate.

use super::cells::{Cell, Row, Separator};
use crate::engine::system::fault::quote;
use crate::engine::system::files::error::{Read, refuse, some_of};
use crate::engine::system::syntax::canonical_name;

/// Bounds the columns that are not coordinates.
const MOST_OTHER_COLUMNS: usize = 1000;

pub struct Columns<'a> {
    pub width: usize,
    /// The column of each coordinate.
    pub chosen: Vec<usize>,
    header: Option<&'a str>,
}

impl Columns<'_> {
    /// Joined files repeat their header.
    pub fn is_header_again(&self, row: Row) -> bool {
        self.header == Some(row.text.trim_start_matches('\u{feff}'))
    }
}

/// `preamble` is the rows before the `first` row of numbers. Its last may be a header.
pub fn columns<'a>(
    preamble: &[Row<'a>],
    first: Row,
    separator: Separator,
    coordinates: &[String],
    warnings: &mut Vec<String>,
) -> Read<Columns<'a>> {
    let count = coordinates.len();
    let mut columns = Columns {
        width: count,
        chosen: (0..count).collect(),
        header: None,
    };
    let mut titles = preamble;
    if let Some((&last, earlier)) = preamble.split_last() {
        let names = Row {
            text: last.text.trim_start_matches(['#', ' ']),
            ..last
        };
        let cells = |separator: Separator| {
            let mut cells = separator.split(names, count + MOST_OTHER_COLUMNS);
            cells.truncate(
                cells
                    .iter()
                    .rposition(|cell| !cell.text.is_empty())
                    .map_or(0, |last| last + 1),
            );
            cells
        };
        let splits = [separator, Separator::Mark(','), Separator::Space].map(cells);
        let data = separator.split(first, count + MOST_OTHER_COLUMNS);
        let data_width = data
            .iter()
            .rposition(|cell| !cell.text.is_empty())
            .map_or(0, |last| last + 1);
        let named = splits
            .iter()
            .filter(|cells| {
                cells.len() == data_width
                    || !last.is_comment()
                        && cells.len() > data_width
                        && separator != Separator::Space
            })
            .find_map(|cells| Some((cells, by_name(cells, coordinates)?)));
        if let Some((cells, chosen)) = named {
            let others = cells
                .iter()
                .enumerate()
                .filter(|(column, _)| !chosen.contains(column));
            let others = some_of(others.map(|(column, cell)| {
                if cell.text.is_empty() {
                    format!("column {}", column + 1)
                } else {
                    quote(cell.text)
                }
            }));
            if !others.is_empty() {
                warnings.push(format!(
                    "These columns are not coordinates and were skipped: {others}."
                ));
            }
            (columns.width, columns.chosen) = (cells.len(), chosen);
            (columns.header, titles) = (Some(last.text), earlier);
        } else if !last.is_comment()
            && splits[0].len() >= count
            && (separator != Separator::Space || splits[0].len() == count)
        {
            by_position(&splits[0], coordinates, warnings)?;
            (columns.header, titles) = (Some(last.text), earlier);
        }
    }
    let titles = some_of(
        titles
            .iter()
            .filter(|row| !row.is_comment())
            .map(|row| quote(row.text.trim())),
    );
    if !titles.is_empty() {
        warnings.push(format!(
            "These lines before the directions were skipped: {titles}."
        ));
    }
    Ok(columns)
}

/// `x_1`, `x1`, `x[1]` and `x₁` head the same column, unless the coordinates tell them apart.
fn loosely(name: &str) -> String {
    let name = canonical_name(name).unwrap_or_else(|| name.into());
    name.chars()
        .filter(|c| c.is_alphanumeric() || *c == ',')
        .collect()
}

fn by_name(cells: &[Cell], coordinates: &[String]) -> Option<Vec<usize>> {
    let strictly = |name: &str| canonical_name(name).unwrap_or_else(|| name.into());
    let caseless = |name: &str| loosely(name).to_lowercase();
    // `w_x` and `weight x`.
    let last_word =
        |name: &str| loosely(name.split_once(['_', ' ']).map_or(name, |(_, rest)| rest));
    let last_letters = |name: &str| loosely(name).chars().skip(1).collect::<String>();
    type Key<'k> = &'k dyn Fn(&str) -> String;
    let keys: [(Key, Key); 5] = [
        (&strictly, &strictly),
        (&loosely, &loosely),
        (&caseless, &caseless),
        (&last_word, &loosely),
        (&last_letters, &loosely),
    ];
    keys.into_iter().find_map(|(of_cell, of_coordinate)| {
        let heads: Vec<String> = cells.iter().map(|cell| of_cell(cell.text)).collect();
        let mut chosen = Vec::new();
        for key in coordinates.iter().map(|name| of_coordinate(name)) {
            let mut matching = (0..heads.len()).filter(|&column| heads[column] == key);
            let column = matching
                .next()
                .filter(|column| matching.next().is_none() && !chosen.contains(column))?;
            chosen.push(column);
        }
        Some(chosen)
    })
}

/// Other names, such as `w1, w2`, leave the columns in the order of the coordinates.
fn by_position(cells: &[Cell], coordinates: &[String], warnings: &mut Vec<String>) -> Read<()> {
    let wanted = some_of(coordinates.iter().map(|name| quote(name)));
    let keys: Vec<String> = coordinates
        .iter()
        .map(|name| loosely(name).to_lowercase())
        .collect();
    let is_not_a_name = |cell: &Cell| {
        !cell.text.starts_with(char::is_alphabetic)
            || ["nan", "inf", "na"].contains(&&*cell.text.to_lowercase())
    };
    let is_misleading = |cell: &&Cell| {
        is_not_a_name(cell)
            || keys.contains(&loosely(cell.text).to_lowercase())
            || ["id", "index", "name", "no", "label"].contains(&&*cell.text.to_lowercase())
    };
    if let Some(cell) = cells
        .iter()
        .find(is_misleading)
        .or(cells.get(coordinates.len()))
    {
        return refuse(
            cell.at,
            format!(
                "this row is neither numbers nor a header that names the coordinates {wanted}, each once"
            ),
        );
    }
    let number = |cell: &Cell| {
        cell.text
            .trim_matches(|c: char| !c.is_ascii_digit())
            .parse::<u64>()
            .ok()
    };
    if let Some(pair) = cells.windows(2).find(|pair| {
        number(&pair[0])
            .zip(number(&pair[1]))
            .is_some_and(|(a, b)| a > b)
    }) {
        return refuse(
            pair[1].at,
            format!("these columns are not in the order of their numbers; name them {wanted}"),
        );
    }
    warnings.push(format!("The header does not name the coordinates, so the columns were taken in their order: {wanted}."));
    Ok(())
}
