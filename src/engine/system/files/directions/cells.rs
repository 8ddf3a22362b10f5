//! Rows and their cells.

use super::numerals::is_numeric;
use crate::engine::system::files::error::lines;

#[derive(Clone, Copy, Debug)]
pub struct Piece<'a> {
    pub text: &'a str,
    /// Its offset in the file.
    pub at: usize,
}

pub type Row<'a> = Piece<'a>;
pub type Cell<'a> = Piece<'a>;

const BRACKETS: [char; 6] = ['(', ')', '[', ']', '{', '}'];

impl<'a> Piece<'a> {
    /// A spreadsheet's `#N/A` and `#DIV/0!` start no comment: their rows must not get lost.
    pub fn is_comment(self) -> bool {
        let Some(rest) = self.text.trim_start_matches(is_space).strip_prefix('#') else {
            return false;
        };
        let word = rest
            .split(|c| is_space(c) || ",;|".contains(c))
            .next()
            .unwrap_or("");
        let is_error = word.ends_with(['!', '?']) && !word.contains(char::is_lowercase)
            || matches!(word, "N/A" | "NV" | "N/D")
            || word.starts_with("###") && rest[word.len()..].starts_with([',', ';', '\t']);
        !is_error
    }

    fn part(self, start: usize, end: usize) -> Self {
        Self {
            text: &self.text[start..end],
            at: self.at + start,
        }
    }

    fn trimmed(self, is_padding: impl Fn(char) -> bool + Copy) -> Self {
        let start = self.text.len() - self.text.trim_start_matches(is_padding).len();
        self.part(
            start,
            start + self.text[start..].trim_end_matches(is_padding).len(),
        )
    }

    fn split(self, mut is_separator: impl FnMut(char) -> bool) -> impl Iterator<Item = Self> {
        let mut rest = Some(self);
        std::iter::from_fn(move || {
            let piece = rest?;
            let found = piece.text.char_indices().find(|&(_, c)| is_separator(c));
            rest = found.map(|(end, c)| piece.part(end + c.len_utf8(), piece.text.len()));
            Some(piece.part(0, found.map_or(piece.text.len(), |(end, _)| end)))
        })
    }
}

fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}')
}

fn is_filler(c: char) -> bool {
    is_space(c) || ",;|\"".contains(c)
}

/// The rows that are not blank. Those that start with `#` are kept, since one may be the header.
pub fn rows(text: &str) -> impl Iterator<Item = Row<'_>> {
    let lines = lines(text).map(|(at, text)| Piece { text, at });
    let rows = lines.filter(|line| !is_layout(line.text)).flat_map(vectors);
    rows.filter(|row| !row.text.chars().all(is_filler))
}

/// A comment of another tool, the rule of a table, or Excel's `sep=;`.
fn is_layout(line: &str) -> bool {
    let content = line.trim_start_matches(is_space);
    let is_rule = content.contains("---") && content.chars().all(|c| "-|+: ".contains(c));
    let is_hint = content.trim_start_matches('"').starts_with("sep=") && content.len() < 9;
    is_rule
        || is_hint
        || ["%", "//", "-- "]
            .iter()
            .any(|mark| content.starts_with(mark))
}

/// The line itself, or each vector of `(1, 2)`, `[[1, 2], [3, 4]]` and `w = [1 2; 3 4]`.
fn vectors(line: Piece) -> impl Iterator<Item = Row> {
    let remark = line.text.find('#').filter(|&at| {
        line.text[..at].ends_with(is_space) && line.part(at, line.text.len()).is_comment()
    });
    let line = line.part(0, remark.unwrap_or(line.text.len()));
    let first = line.text.find(BRACKETS).filter(|_| !line.is_comment());
    let start = first.and_then(|first| {
        let before = line.text[..first].trim_matches(is_filler);
        let closes_list = line.text[first..].starts_with([']', '}']);
        if before.ends_with('=') {
            Some(first)
        } else {
            (before.is_empty() || closes_list).then_some(0)
        }
    });
    let is_matrix = start.is_some() && line.text.contains("; ") && !line.text.contains([',', '(']);
    let content = line.part(start.unwrap_or(0), line.text.len());
    let pieces =
        content.split(move |c| start.is_some() && BRACKETS.contains(&c) || is_matrix && c == ';');
    pieces.map(move |piece| piece.trimmed(|c| start.is_some() && is_filler(c)))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separator {
    Mark(char),
    Space,
}

impl Separator {
    const ALL: [Self; 6] = [
        Self::Mark(';'),
        Self::Mark('\t'),
        Self::Mark('|'),
        Self::Mark('&'),
        Self::Mark(','),
        Self::Space,
    ];

    /// The separator of a row of numbers; none for a title or a header.
    pub fn of(row: Row, coordinates: usize) -> Option<Self> {
        let content = row.text.trim_start_matches(|c| is_space(c) || c == '"');
        if row.is_comment() {
            return None;
        }
        let numbers = |separator: &Self| {
            separator
                .split(row, coordinates + 1000)
                .iter()
                .filter(|cell| is_numeric(cell.text))
                .count()
        };
        let is_present = |separator: &&Self| match separator {
            Self::Mark(mark) => row.text.contains(*mark),
            Self::Space => true,
        };
        let present = || Self::ALL.iter().filter(is_present);
        let enough = present().find(|separator| numbers(separator) >= coordinates);
        let words = || {
            Self::Space
                .split(row, 1000)
                .iter()
                .filter(|cell| !is_numeric(cell.text))
                .count()
        };
        match enough {
            // "Run 3 of 5" is a title.
            Some(Self::Space) if content.starts_with(char::is_alphabetic) && words() > 1 => None,
            Some(&separator) => Some(separator),
            // A faulty row of numbers must be refused, not skipped as a title.
            None if content.starts_with(|c: char| c.is_ascii_digit() || "+-−.".contains(c))
                && !content.contains(char::is_alphabetic) =>
            {
                present().next().copied()
            }
            None => present()
                .find(|separator| **separator != Self::Space && numbers(separator) > 0)
                .copied(),
        }
    }

    /// The cells without their quotes. It stops soon after `most`, unless the rest are empty.
    pub fn split(self, row: Row, most: usize) -> Vec<Cell> {
        let row = if self == Self::Mark('|') {
            row.trimmed(|c| is_space(c) || c == '|')
        } else {
            row
        };
        let mut quoted = false;
        let is_separator = |c: char| {
            quoted ^= c == '"';
            !quoted && (self == Self::Mark(c) || self == Self::Space && is_space(c))
        };
        let cells = row
            .split(is_separator)
            .map(|cell| cell.trimmed(|c| is_space(c) || "\"“”".contains(c)));
        let cells = cells
            .filter(|cell| self != Self::Space || !cell.text.is_empty())
            .enumerate();
        let cells = cells.filter(|(position, cell)| *position < most || !cell.text.is_empty());
        cells.map(|(_, cell)| cell).take(most + 1).collect()
    }
}
