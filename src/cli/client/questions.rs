//! Directions and their options, as a request.

use std::path::PathBuf;

use clap::{Args, value_parser};
use serde::Serialize;
use serde_json::value::{RawValue, to_raw_value};

use super::failure::Failure;
use super::post::{self, Fields, Post, json_or_word};

#[derive(Args)]
pub struct Questions {
    /// Such as 3,2 or -1/2,0.25. A direction exposes the face on which it is largest
    #[arg(required_unless_present = "directions", conflicts_with = "directions")]
    direction: Vec<String>,
    /// A text or CSV file with one direction in each row, or - for standard input
    #[arg(long, value_name = "FILE", value_parser = value_parser!(PathBuf))]
    directions: Option<PathBuf>,
    #[command(flatten)]
    options: Options,
}

#[derive(Args, Serialize)]
#[command(next_help_heading = "Tracking")]
struct Options {
    /// Track even if the answer follows from stored ones
    #[arg(long = "no-reuse", action = clap::ArgAction::SetFalse)]
    reuse: bool,
    /// Also give one vertex of the exposed face
    #[arg(long)]
    break_ties: bool,
    /// Digits of evidence needed to call a path converged or diverged
    #[arg(long, value_name = "N")]
    certainty: Option<u32>,
    /// How near a target counts as at it
    #[arg(long, value_name = "X", value_parser = finite)]
    epsilon: Option<f64>,
    /// The checkpoint from which convergence is judged
    #[arg(long, value_name = "N")]
    min_tracks: Option<u32>,
    /// The checkpoint after which the answer is undecided
    #[arg(long, value_name = "N")]
    max_tracks: Option<u32>,
    /// The factor by which t grows between checkpoints [default: adaptive]
    #[arg(long, value_name = "X", value_parser = finite)]
    step_resolution: Option<f64>,
}

/// JSON would turn any other number into null.
pub fn finite(text: &str) -> Result<f64, &'static str> {
    let number = text.trim().parse().ok().filter(|x: &f64| x.is_finite());
    number.ok_or("expected a finite number")
}

fn entries(direction: &str) -> Result<Vec<Box<RawValue>>, serde_json::Error> {
    let text = direction.replace('−', "-");
    let text = text
        .trim()
        .trim_start_matches(['(', '[', '{'])
        .trim_end_matches([')', ']', '}']);
    let cells: Vec<&str> = if text.contains(',') {
        text.split(',').map(str::trim).collect()
    } else {
        text.split_whitespace().collect()
    };
    cells.into_iter().map(json_or_word).collect()
}

impl Questions {
    /// `single` is the route under `subject` for one direction, which has `length` entries.
    pub fn post(
        &self,
        subject: &str,
        single: &str,
        length: usize,
        mut fields: Fields,
    ) -> Result<Post, Failure> {
        fields.append(&mut post::fields(&self.options)?);
        let batches = format!("{subject}/batches");
        if let Some(file) = &self.directions {
            return Ok(Post::file(&batches, &fields, post::read_file(file)?));
        }
        let mut rows = self
            .direction
            .iter()
            .map(|text| entries(text))
            .collect::<Result<Vec<_>, _>>()?;
        if length > 1 && rows.iter().all(|row| row.len() == 1) {
            rows = vec![rows.concat()];
        }
        if let [direction] = &rows[..] {
            fields.insert("direction".into(), to_raw_value(direction)?);
            return Post::json(&format!("{subject}/{single}"), &fields);
        }
        fields.insert("directions".into(), to_raw_value(&rows)?);
        Post::json(&batches, &fields)
    }
}
