//! Comments. `--`, `//` and `%` are operators in other systems, so what follows them decides.

use super::cursor::{Cursor, is_line_break};
use super::names::Names;
use super::word::scan_word;
use crate::engine::system::fault::Fault;

/// Passes over one comment, if one starts here. `after_operand` says that a binary operator
/// could stand in this place.
pub fn skip_comment(
    cursor: &mut Cursor,
    after_operand: bool,
    names: &Names,
) -> Result<bool, Fault> {
    let start = cursor.at();
    let mut ahead = *cursor;
    for (open, close) in [("/*", "*/"), ("(*", "*)"), ("-* ", "*-"), ("#=", "=#")] {
        if ahead.eat_str(open) {
            if !ahead.skip_past(close) {
                let message = format!("this comment is never closed with `{close}`");
                return Err(Fault::parse(start, message));
            }
            *cursor = ahead;
            return Ok(true);
        }
    }
    let is_comment = if ahead.eat_str("--") {
        ahead.skip_while(|c| c == '-');
        dashes_are_comment(*cursor, ahead, after_operand, names)?
    } else if ahead.eat_str("//") {
        let tight = !is_gap(cursor.previous()) && !is_gap(ahead.peek());
        if !tight && after_operand && could_be_operand(ahead, names) && !starts_line(*cursor) {
            return Err(ambiguous(start, "//", "a division; write `/` to divide"));
        }
        !tight
    } else if ahead.eat_str("%") {
        if after_operand && could_be_operand(ahead, names) && !starts_line(*cursor) {
            return Err(ambiguous(start, "%", "a remainder, which is not supported"));
        }
        true
    } else {
        ahead.eat_str("#")
    };
    if is_comment {
        cursor.skip_while(|c| !is_line_break(c));
    }
    Ok(is_comment)
}

fn dashes_are_comment(
    before: Cursor,
    after: Cursor,
    after_operand: bool,
    names: &Names,
) -> Result<bool, Fault> {
    let (gap_before, gap_after) = (is_gap(before.previous()), is_gap(after.peek()));
    if gap_before && ends_line(after) || (gap_before || gap_after) && is_prose(after, names) {
        Ok(true)
    } else if gap_after || gap_before && after_operand {
        let other = "two minus signs; write `- -` to subtract a negative";
        Err(ambiguous(before.at(), "--", other))
    } else {
        Ok(false)
    }
}

fn ambiguous(at: usize, mark: &str, other: &str) -> Fault {
    let message = format!("`{mark}` could start a comment (write `#` for one) or be {other}");
    Fault::parse(at, message)
}

fn could_be_operand(mut cursor: Cursor, names: &Names) -> bool {
    if is_prose(cursor, names) {
        return false;
    }
    cursor.skip_while(is_blank);
    cursor.sees(|c| c.is_ascii_digit() || "(.+-".contains(c))
        || scan_word(&mut cursor).is_some_and(|word| names.read(&word).is_ok())
}

/// Whether a plain word that is no name comes before the line's next operator. A word that is
/// an operand, or has fewer than three letters, is as likely a mistyped name.
fn is_prose(cursor: Cursor, names: &Names) -> bool {
    let is_operator = |c| "+-*/^=".contains(c);
    let rest = cursor.rest();
    let end = rest.find(|c| is_line_break(c) || is_operator(c));
    let (stretch, after) = rest.split_at(end.unwrap_or(rest.len()));
    let mut words = stretch.split_whitespace();
    if after.starts_with(is_operator) && !after.starts_with("--") {
        words.next_back();
    }
    words
        .map(|word| word.trim_matches(|c| ".,:;!?()\"".contains(c)))
        .filter(|word| word.chars().count() >= 3 && word.chars().all(char::is_alphabetic))
        .any(|word| names.read(word).is_err())
}

fn is_gap(c: Option<char>) -> bool {
    c.is_none_or(char::is_whitespace)
}

fn is_blank(c: char) -> bool {
    c.is_whitespace() && !is_line_break(c)
}

fn starts_line(cursor: Cursor) -> bool {
    let before = cursor.since(0).trim_end_matches(is_blank);
    before.chars().next_back().is_none_or(is_line_break)
}

fn ends_line(mut cursor: Cursor) -> bool {
    cursor.skip_while(is_blank);
    cursor.peek().is_none_or(is_line_break)
}
