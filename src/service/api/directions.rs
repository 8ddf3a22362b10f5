//! Reading directions exactly, from the text of their numbers.

use serde_json::value::RawValue;

use super::extract::parse_json;
use crate::engine::limits::{LimitExceeded, Limits};
use crate::engine::oracle::{Direction, DirectionError, Entry};
use crate::engine::system::files::{DirectionFile, Numeral};
use crate::service::config::Config;
use crate::service::model::direction_to_text;
use crate::service::problem::Problem;

/// How much longer than its decimal an ordinary float is as a fraction, with room to spare.
const FRACTION_GROWTH: u64 = 4;

/// The directions of a request, as they are stored.
pub struct Directions {
    pub texts: Vec<String>,
    /// What was skipped or assumed in a file.
    pub warnings: Vec<String>,
}

impl Directions {
    pub fn one(json: &RawValue, length: usize, limits: &Limits) -> Result<Self, Problem> {
        Ok(Self {
            texts: vec![read_direction(json, "/direction", length, limits)?],
            warnings: Vec::new(),
        })
    }

    /// Those of the file if there is one, else of `json`. Each has `length` entries.
    pub fn many(
        json: &RawValue,
        file: Option<DirectionFile>,
        length: usize,
        config: &Config,
    ) -> Result<Self, Problem> {
        let limits = &config.limits;
        let Some(DirectionFile { rows, warnings }) = file else {
            let listed: Vec<&RawValue> = parse_json(json.get().as_bytes(), "/directions")?;
            return Ok(Self {
                texts: read_all(listed, config, |json, pointer| {
                    read_direction(json, pointer, length, limits)
                })?,
                warnings: Vec::new(),
            });
        };
        let read = |row: Vec<Numeral>, pointer: &str| {
            let entries = row.into_iter().map(|numeral| match numeral {
                Numeral::Exact(text) => Entry::Exact(text),
                Numeral::Float(text) => Entry::Float(text),
            });
            to_text(&entries.collect::<Vec<_>>(), pointer, limits)
        };
        let texts = read_all(rows, config, read)?;
        Ok(Self { texts, warnings })
    }
}

fn read_all<T>(
    listed: Vec<T>,
    config: &Config,
    read: impl Fn(T, &str) -> Result<String, Problem>,
) -> Result<Vec<String>, Problem> {
    let check = |what, value, limit, flag| {
        LimitExceeded::check(what, value, limit, flag)
            .map_err(|limit| Problem::from(limit).at("/directions"))
    };
    check(
        "the number of directions",
        listed.len() as u64,
        config.max_batch,
        "--max-batch",
    )?;
    // `1e9999` is short to send and long to hold, so the body limit applies once more.
    let (mut bytes, limit) = (0, config.max_body_bytes.saturating_mul(FRACTION_GROWTH));
    let read = |(index, direction)| {
        let text = read(direction, &format!("/directions/{index}"))?;
        bytes += text.len() as u64;
        check(
            "the size in bytes of the directions as fractions",
            bytes,
            limit,
            "--max-body-bytes",
        )?;
        Ok(text)
    };
    listed.into_iter().enumerate().map(read).collect()
}

fn read_direction(
    json: &RawValue,
    pointer: &str,
    wanted: usize,
    limits: &Limits,
) -> Result<String, Problem> {
    let listed: Vec<&RawValue> = parse_json(json.get().as_bytes(), pointer)?;
    let given = listed.len();
    if given != wanted {
        let entries = if given == 1 { "entry" } else { "entries" };
        let detail =
            format!("the direction has {given} {entries}; give {wanted}, one for each coordinate");
        return Err(Problem::invalid(pointer, detail));
    }
    let malformed = |index, detail: &str| Problem::invalid(format!("{pointer}/{index}"), detail);
    let entries = listed.into_iter().enumerate().map(|(index, entry)| {
        read_entry(entry.get())
            .ok_or_else(|| malformed(index, "expected a number, or a string such as \"-3/2\""))
    });
    to_text(&entries.collect::<Result<Vec<_>, _>>()?, pointer, limits)
}

fn to_text(entries: &[Entry], pointer: &str, limits: &Limits) -> Result<String, Problem> {
    match Direction::parse(entries, limits) {
        Ok(direction) => Ok(direction_to_text(&direction)),
        Err(DirectionError::Malformed { index, message }) => {
            Err(Problem::invalid(format!("{pointer}/{index}"), message))
        }
        Err(DirectionError::Limit(limit)) => Err(Problem::from(limit).at(pointer)),
    }
}

/// `json` is one valid JSON value.
fn read_entry(json: &str) -> Option<Entry> {
    match json.as_bytes().first()? {
        b'"' => serde_json::from_str(json).ok().map(Entry::Exact),
        b'-' | b'0'..=b'9' if json.contains(['.', 'e', 'E']) => Some(Entry::Float(json.into())),
        b'-' | b'0'..=b'9' => Some(Entry::Exact(json.into())),
        _ => None,
    }
}
