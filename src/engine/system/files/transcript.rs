//! Text copied from a terminal or a manual, with the tool's prompts and output in it.

use super::Format;
use super::error::lines;

/// The text with all but the user's input blanked out, so that offsets stay the same, and the
/// format that the prompts show. None if there is no prompt outside comments and docstrings.
pub fn inputs(text: &str) -> Option<(Option<Format>, String)> {
    let format = first_prompt(text)?;
    // In these tools the output follows the input with no gap, and further input has its own prompt.
    let marks_every_line = format.is_none_or(Format::is_python);
    let mut kept = String::with_capacity(text.len());
    let mut in_input = false;
    let (mut depth, mut is_waiting) = (0, false);
    for (at, line) in lines(text) {
        let line_break = &text[kept.len()..at];
        kept += line_break;
        if line.is_empty() && text[at..].starts_with('\n') && line_break == "\r" {
            continue;
        }
        let content = line.trim_start();
        let mut further = ["....:", "..."].iter();
        let blanked = if let Some((_, rest)) = prompt(line) {
            (in_input, depth) = (true, 0);
            line.len() - rest.len()
        } else if marks_every_line {
            let rest = further.find_map(|mark| content.strip_prefix(mark));
            line.len() - rest.map_or(0, str::len)
        } else {
            let is_indented = content.len() < line.len() && !content.is_empty();

            in_input &= !is_output(content)
                && (depth > 0 || is_indented || !content.is_empty() && is_waiting);
            if in_input { 0 } else { line.len() }
        };
        let input = &line[blanked..];
        is_waiting = input.trim_end().ends_with(['+', '-', '*', '/', ',', '=']);
        depth += input.matches(['(', '[', '{']).count() as isize;
        depth -= input.matches([')', ']', '}']).count() as isize;
        kept.extend(std::iter::repeat_n(' ', blanked));
        kept += input;
    }
    Some((format, kept))
}

/// A script may quote a session in a comment or a docstring, and is no transcript for that.
fn first_prompt(text: &str) -> Option<Option<Format>> {
    const BLOCKS: [(&str, &str); 6] = [
        ("\"\"\"", "\"\"\""),
        ("'''", "'''"),
        ("-*", "*-"),
        ("/*", "*/"),
        ("#=", "=#"),
        ("(*", "*)"),
    ];
    let mut closing = None;
    for (_, line) in lines(text) {
        if let Some(mark) = closing {
            closing = Some(mark).filter(|_| !line.contains(mark));
        } else if let Some((format, _)) = prompt(line) {
            return Some(format);
        } else {
            let start = line.trim_start().trim_start_matches('r');
            let opens = |&(open, close): &(&str, &'static str)| {
                (!start.strip_prefix(open)?.contains(close)).then_some(close)
            };
            closing = BLOCKS.iter().find_map(opens);
        }
    }
    None
}

/// The tool that a line's prompt shows, and what follows the prompt.
fn prompt(line: &str) -> Option<(Option<Format>, &str)> {
    let line = line.trim_start();
    let plain = [
        ("sage:", Some(Format::Sage)),
        ("julia>", Some(Format::Julia)),
        (">>> ", None),
    ];
    for (mark, format) in plain {
        if let Some(rest) = line.strip_prefix(mark) {
            return Some((format, rest));
        }
    }
    if let Some(rest) = numbered(line, "In[", "]:=") {
        return Some((Some(Format::Mathematica), rest));
    }
    let rest = numbered(line, "i", ": ")?;
    Some((Some(Format::Macaulay2), rest))
}

fn is_output(line: &str) -> bool {
    let marks = [("o", "="), ("o", ":"), ("Out[", "]")];
    let mut marks = marks.into_iter();
    marks.any(|(before, after)| numbered(line, before, after).is_some())
}

fn numbered<'a>(line: &'a str, before: &str, after: &str) -> Option<&'a str> {
    let number = line.strip_prefix(before)?;
    let rest = number.trim_start_matches(|c: char| c.is_ascii_digit());
    let found = rest.trim_start().strip_prefix(after);
    found.filter(|_| rest.len() < number.len())
}
