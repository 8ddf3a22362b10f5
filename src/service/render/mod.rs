//! A query as text, as an animated picture and as a Sage script. Pure functions of stored data.

mod membership;
mod sage;
mod svg;
mod text;
mod timeline;

pub use membership::MembershipSummary;
pub use sage::SageScript;
pub use svg::Animation;
pub use text::TextSummary;

use std::fmt::Display;

use crate::engine::oracle::Fate;
use crate::service::model::{AnswerKind, MembershipResult, QueryResult};

/// What every rendering says about its query.
#[derive(Clone, Copy)]
pub struct Caption<'a> {
    pub name: Option<&'a str>,
    pub coordinates: &'a [String],
    /// Exact entries, joined by commas.
    pub direction: &'a str,
    pub result: Shown<'a>,
}

#[derive(Clone, Copy)]
pub enum Shown<'a> {
    Face(&'a QueryResult),
    /// By degeneration, where a target is the zero of a coordinate.
    Membership(&'a MembershipResult),
}

impl Caption<'_> {
    fn direction(&self) -> String {
        tuple(self.direction.split(','))
    }

    fn answer(&self) -> String {
        match self.result {
            Shown::Face(result) => exposed(result),
            Shown::Membership(result) => membership::verdict(result).into(),
        }
    }

    /// What a path tends to that has the fate `target`.
    fn target(&self, index: usize) -> String {
        match self.result {
            Shown::Face(_) => format!("the target of {}", self.coordinate(index)),
            Shown::Membership(_) => format!("{} = 0", self.coordinate(index)),
        }
    }

    fn elsewhere(&self) -> &'static str {
        match self.result {
            Shown::Face(_) => "elsewhere",
            Shown::Membership(_) => "in the torus",
        }
    }

    fn coordinate(&self, index: usize) -> String {
        self.coordinates
            .get(index)
            .map_or_else(String::new, |name| one_line(name))
    }
}

/// What the direction exposes, in a few words.
fn exposed(result: &QueryResult) -> String {
    let exponent = tuple(result.exponent.iter().flatten());
    match result.kind {
        AnswerKind::Vertex => format!("the vertex {exponent}"),
        AnswerKind::Face => format!("a face with minima {exponent}"),
        AnswerKind::EntirePolytope => "the entire polytope".into(),
        AnswerKind::Undecided => "undecided".into(),
    }
}

fn tuple(entries: impl IntoIterator<Item = impl Display>) -> String {
    let entries: Vec<_> = entries.into_iter().map(|entry| entry.to_string()).collect();
    format!("({})", entries.join(", "))
}

/// Users' text without what would steer a terminal, start a line or be illegal in XML.
fn one_line(text: &str) -> String {
    let is_unfit =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{fffe}' | '\u{ffff}');
    text.replace(is_unfit, "\u{fffd}")
}

fn colour(fate: &Fate) -> &'static str {
    const TARGETS: [&str; 8] = [
        "#2563eb", "#ea580c", "#059669", "#c026d3", "#0891b2", "#ca8a04", "#7c3aed", "#65a30d",
    ];
    match fate {
        Fate::Target(index) => TARGETS[index % TARGETS.len()],
        Fate::Infinity => "#1e293b",
        Fate::Elsewhere => "#8491a5",
        Fate::Unsettled => "#a8866b",
        Fate::Failed => "#dc2626",
    }
}
