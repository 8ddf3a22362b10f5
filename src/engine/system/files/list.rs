//! A bare list of polynomials or equations, typed or pasted from a paper.

use std::collections::HashSet;

use super::Format;
use super::draft::{Draft, Passage};
use super::error::{Read, refuse, some_of};
use super::lexer::{Token, tokens};
use super::phrase::{Phrase, is_raised, pair_brackets};
use super::plain::{check_length, copy};
use super::unknowns::{Names, Style, declared};
use crate::engine::limits::Limits;
use crate::engine::system::fault::quote;
use crate::engine::system::syntax::is_line_break;

/// In `f1 = ...` these name the polynomial. Any other word on the left is a variable.
const LABELS: &[&str] = &["f", "g", "h", "F", "G", "H", "eq", "Eq", "eqn", "poly"];

pub fn read(text: &str, limits: &Limits) -> Read<Draft> {
    let mut draft = Draft::default();
    let mut all = without_layout(text, &mut draft.warnings);
    pair_brackets(text, &mut all)?;
    let mut file = Phrase::new(text, &all);
    check_length(file, limits)?;
    if file.has_at(0, &["{", "\""]) {
        return refuse(0, "this looks like JSON; send it as `application/json`");
    }
    let is_header = matches!(
        file.get(0).to_lowercase().as_str(),
        "variables" | "vars" | "unknowns"
    );
    if is_header {
        let end = file
            .outer()
            .skip(1)
            .find(|&i| file.starts_line(i) || file.get(i) == ";");
        let end = end.unwrap_or(file.len());
        let names = file.slice(1 + usize::from(file.is_any(1, &[":", "="])), end);
        draft.variables = declared(names.enclosed(&["[", "{", "("]).unwrap_or(names), limits)?;
        file = file.from(end + usize::from(file.get(end) == ";"));
    }
    if file.get(0).eq_ignore_ascii_case("equations") && file.get(1) == ":" {
        file = file.from(2);
    }
    let items = match enclosed_list(file) {
        Some(inner) => separate(inner, true, &mut draft.warnings)?,
        None => separate(file, false, &mut draft.warnings)?,
    };
    // Variables alone are the domain of a map.
    if items.is_empty() && !is_header {
        return refuse(file.at(0), "the file has no equations");
    }
    let items = without_labels(items, &mut draft)?;
    for &item in &items {
        check_item(item)?;
        draft.equations.push(copy(item, Format::List)?);
    }
    if !is_header {
        draft.variables = infer_variables(&items, limits, &mut draft.warnings)?;
    }
    Ok(draft)
}

/// Drops LaTeX's environments, the numbers of equations and the full stop of a sentence.
fn without_layout(text: &str, warnings: &mut Vec<String>) -> Vec<Token> {
    let all: Vec<Token> = tokens(text, Some(Format::List)).collect();
    let file = Phrase::new(text, &all);
    let ends_line = |index| index >= file.len() || file.starts_line(index);
    let is_suspect = |index| {
        file.get(index).starts_with('\\')
            || file.get(index) == "."
            || file.get(index) == "(" && file.is_number(index + 1)
    };
    if !(0..file.len()).any(is_suspect) {
        return all;
    }
    let mut kept: Vec<Token> = Vec::with_capacity(all.len());
    let (mut index, mut dropped, mut numbered) = (0, false, false);
    let mut starts_line = false;
    while index < file.len() {
        starts_line |= file.starts_line(index);
        let is_numbered = file.get(index) == "("
            && file.is_number(index + 1)
            && file.get(index + 2) == ")"
            && ends_line(index + 3)
            && !file.is_attached(index)
            && (file.ends_operand(index.wrapping_sub(1))
                || file.is_any(index.wrapping_sub(1), &[",", ";", "."]));
        let length = match file.get(index) {
            "\\begin" | "\\end" if file.get(index + 1) == "{" => file
                .slice(index, index + 6)
                .mentions(&["}"])
                .map_or(0, |close| close + 1),
            "\\\\" => {
                starts_line = true;
                1
            }
            "\\" if file.is_attached(index + 1)
                && file.is_any(index + 1, &["[", "]", "(", ")", ",", ";", "!"]) =>
            {
                2
            }
            "\\" if file.is_any(index + 1, &["{", "}"]) => 1,
            "\\left" | "\\right" | "\\quad" | "\\qquad" | "\\nonumber" => 1,
            "." if ends_line(index + 1) || file.get(index + 1) == "(" && ends_line(index + 4) => 1,
            "(" if is_numbered => 3,
            _ => 0,
        };
        numbered |= is_numbered;
        if length == 0 {
            kept.push(Token {
                spaced: all[index].spaced || dropped,
                starts_line: std::mem::take(&mut starts_line),
                ..all[index]
            });
        }
        dropped = length > 0;
        index += length.max(1);
    }
    if numbered {
        warnings.push(
            "A number in brackets at the end of a line was read as the equation's label.".into(),
        );
    }
    kept
}

/// The content of `[f, g]`, `F = [f, g];`, `ideal(f, g)` or `<f, g>`.
fn enclosed_list(file: Phrase) -> Option<Phrase> {
    let last = file.len().checked_sub(1)?;
    let file = if file.get(last) == ";" {
        file.before(last)
    } else {
        file
    };
    let is_named = file.is_word(0) && file.get(1) == "=";
    let value = file.from(if is_named { 2 } else { 0 });
    if value.is_any(0, &["<", "⟨", "〈"]) && value.is_any(value.len() - 1, &[">", "⟩", "〉"])
    {
        return Some(value.slice(1, value.len() - 1));
    }
    if value.is_any(0, &["ideal", "Ideal", "V"]) {
        let inner = value.from(1).enclosed(&["(", "[", "{"])?;
        return Some(inner.enclosed(&["[", "{"]).unwrap_or(inner));
    }
    let inner = value.enclosed(&["(", "[", "{"])?;
    let is_list = inner.find(&[",", ";"]).is_some() || !is_named && value.get(0) != "(";
    is_list.then_some(inner)
}

fn separate<'a>(
    list: Phrase<'a>,
    is_enclosed: bool,
    warnings: &mut Vec<String>,
) -> Read<Vec<Phrase<'a>>> {
    let separators = || {
        list.outer()
            .filter(|&i| list.is_any(i, &[",", ";"]) && i + 1 < list.len())
    };
    if separators().next().is_none() {
        let end = list.find(&[",", ";"]).unwrap_or(list.len());
        return by_lines(list.before(end), warnings);
    }
    for comma in separators().filter(|&index| list.get(index) == ",") {
        let (left, right) = (comma.wrapping_sub(1), comma + 1);
        let is_between_digits = list.is_number(left)
            && list.is_number(right)
            && list.is_attached(comma)
            && list.is_attached(right);
        let before = left.wrapping_sub(1);
        let is_whole = list.is_any(before, &["^", "**"])
            || list.get(left) == "0" && list.is_any(before, &["=", "=="]) && is_enclosed;
        if is_between_digits && !is_whole && (!is_enclosed || list.get(left) == "0") {
            let message = "this comma could be a decimal comma or end a polynomial; \
                           write a point, or a space after the comma";
            return refuse(list.at(comma), message);
        }
    }
    Ok(list.split(&[",", ";"]).collect())
}

/// With no separators, a line is a polynomial unless it plainly goes on from the one before.
fn by_lines<'a>(list: Phrase<'a>, warnings: &mut Vec<String>) -> Read<Vec<Phrase<'a>>> {
    let mut starts: Vec<usize> = list
        .outer()
        .filter(|&i| i == 0 || list.starts_line(i))
        .collect();
    starts.push(list.len());
    let has_equals = |start, end| list.slice(start, end).find(&["=", "=="]).is_some();
    let last = starts.len().saturating_sub(2);
    let are_equations = has_equals(starts[last], list.len());
    let spaces_signs = (1..list.len()).any(|i| {
        list.is_any(i, &["+", "-"])
            && list.ends_operand(i - 1)
            && !list.starts_line(i)
            && !list.is_attached(i + 1)
    });
    let has_operators =
        (0..list.len()).any(|index| is_power(list.get(index)) || list.get(index) == "*");
    let (mut items, mut start, mut item_has_equals) = (Vec::new(), 0, false);
    let (mut first_indent, mut joined) = (0, false);
    for line in starts.windows(2) {
        let (first, line_has_equals) = (line[0], has_equals(line[0], line[1]));
        let gap_start = first
            .checked_sub(1)
            .map_or(0, |i| list.tokens[i].end as usize);
        let gap = &list.text[gap_start..list.at(first)];
        let indent = gap.rsplit(is_line_break).next().map_or(0, str::len);
        let follows_blank = gap.matches('\n').count().max(gap.matches('\r').count()) > 1;
        let is_new = if first == 0 || !list.ends_operand(first - 1) {
            false
        } else if !has_operators && could_be_exponent(list, first) {
            return refuse(
                list.at(first),
                "this number could be an exponent of the line before; write `^`, or put commas between the polynomials",
            );
        } else if !list.is_any(first, &["+", "-"]) {
            list.starts_operand(first) || list.get(first).ends_with("frac")
        } else if are_equations && (line_has_equals || !item_has_equals) {
            item_has_equals
        } else if follows_blank && list.get(first) == "-" {
            true
        } else if list.get(first) == "+"
            || indent > first_indent
            || spaces_signs && !list.is_attached(first + 1)
        {
            joined = true;
            false
        } else if spaces_signs {
            true
        } else {
            let message = "this line could be a new polynomial or go on from the one before; \
                           put commas between the polynomials, or end the line before with the sign";
            return refuse(list.at(first), message);
        };
        if is_new {
            items.push(list.slice(start, first));
            (start, item_has_equals) = (first, false);
        }
        if first == start {
            first_indent = indent;
        }
        item_has_equals |= line_has_equals;
    }
    if joined {
        warnings.push(
            "A line that starts with a sign was read as going on from the one before.".into(),
        );
    }
    items.extend((!list.is_empty()).then(|| list.from(start)));
    Ok(items)
}

/// Text from a PDF may have each exponent at the start of a new line.
fn could_be_exponent(list: Phrase, index: usize) -> bool {
    let is_coefficient = list.starts_operand(index + 1) && list.is_attached(index + 1);
    list.is_number(index) && !list.is_any(index, &["0", "1"]) && !is_coefficient
}

/// Takes off `f1 =`, `f(x,y) =` and `name:`.
fn without_labels<'a>(items: Vec<Phrase<'a>>, draft: &mut Draft) -> Read<Vec<Phrase<'a>>> {
    let variables: HashSet<&str> = draft
        .variables
        .iter()
        .map(|name| name.text.as_str())
        .collect();
    let is_named = |item: &Phrase| item.is_word(0) && item.get(1) == "=";
    let is_label = |item: &Phrase| {
        let stem = item.get(0).split(|c: char| !c.is_ascii_alphabetic()).next();
        if variables.is_empty() {
            LABELS.contains(&stem.unwrap_or(""))
        } else {
            !variables.contains(item.get(0))
        }
    };
    let names_are_labels =
        !variables.is_empty() || items.iter().filter(|item| is_named(item)).all(is_label);
    let is_doubtful = |item: &Phrase| {
        is_label(item) || item.get(0).starts_with(['p', 'q', 'P', 'Q']) && item.get(0).len() <= 2
    };
    let mut named = items.iter().filter(|item| is_named(item));
    if !names_are_labels
        && named.clone().all(is_doubtful)
        && let Some(item) = named.find(|item| !is_label(item))
    {
        return refuse(item.at(0), unclear_label(item.get(0)));
    }
    let mut labels = Vec::new();
    let mut strip = |item: Phrase<'a>| {
        let is_function = item.is_word(0)
            && item.get(1) == "("
            && item.get(item.after(1)) == "="
            && (is_label(&item) || item.inside(1).len() > 1)
            && item
                .inside(1)
                .items()
                .all(|name| name.len() == 1 && name.is_word(0));
        let length = if item.is_word(0) && item.is_any(1, &[":", ":="])
            || names_are_labels && is_named(&item) && is_label(&item)
        {
            2
        } else if is_function {
            item.after(1) + 1
        } else {
            return item;
        };
        labels.push(item.get(0));
        item.from(length)
    };
    let items: Vec<Phrase> = items.into_iter().map(&mut strip).collect();
    if labels.is_empty() {
        return Ok(items);
    }
    let distinct: HashSet<&str> = labels.iter().copied().collect();
    for item in &items {
        if let Some(index) = (0..item.len()).find(|&index| distinct.contains(item.get(index))) {
            return refuse(item.at(index), unclear_label(item.get(index)));
        }
    }
    let names = some_of(labels.into_iter().map(quote));
    draft.warnings.push(format!(
        "These were read as names of polynomials, not as variables: {names}."
    ));
    Ok(items)
}

fn unclear_label(name: &str) -> String {
    format!(
        "{} could be a variable or the name of a polynomial; list the variables on a first line \
         such as `variables: x, y`, or write the polynomials without names",
        quote(name)
    )
}

/// Refuses the page numbers and item numbers that come along with pasted text.
fn check_item(item: Phrase) -> Read<()> {
    if !item.is_empty() && !(0..item.len()).any(|index| item.is_word(index)) {
        return refuse(
            item.at(0),
            format!(
                "{} has no variable, so it is not an equation",
                item.quoted()
            ),
        );
    }
    if item.enclosed(&["[", "{"]).is_some() {
        return refuse(item.at(0), "this is one of several lists; keep only one");
    }
    let length = if item.get(0) == "(" && item.is_number(1) && item.get(2) == ")" {
        3
    } else {
        usize::from(item.is_number(0) && item.get(0).ends_with('.'))
    };
    if length > 0
        && !item.is_attached(length)
        && (item.starts_operand(length) || item.get(length) == "-")
    {
        let message = format!(
            "{} could number the equation or be part of it; remove it or write `*`",
            item.before(length).quoted()
        );
        return refuse(item.at(0), message);
    }
    Ok(())
}

fn infer_variables(
    items: &[Phrase],
    limits: &Limits,
    warnings: &mut Vec<String>,
) -> Read<Vec<Passage>> {
    let (mut names, mut style, mut scaled) = (Names::default(), Style::default(), None);
    for &item in items {
        for index in 0..item.len() {
            let (token, previous) = (item.get(index), index.wrapping_sub(1));
            if item.is_word(index) {
                names.add(item, index, limits)?;
                style.has_juxtaposition |= item.ends_operand(previous);
                let is_operator =
                    |i| item.is_any(i, &["+", "-", "=", "^"]) || item.get(i).starts_with(is_raised);
                if token.len() > 1
                    && (is_operator(previous)
                        || is_operator(index + 1)
                        || item.is_number(previous) && item.is_attached(index))
                {
                    style.terms.insert(token);
                }
            } else if item.is_number(index) && token.contains('e') {
                scaled = scaled.or(Some(item.slice(index, index + 1)));
            }
            style.has_star |= token == "*";
            style.has_power |= is_power(token);
        }
    }
    if let Some(numeral) = scaled.filter(|_| names.contains("e") || names.contains("d")) {
        let message = format!(
            "in {}, `e` could be a power of ten or a variable; write `*` or `10^`",
            numeral.quoted()
        );
        return refuse(numeral.at(0), message);
    }
    names.inferred(&style, warnings)
}

fn is_power(token: &str) -> bool {
    matches!(token, "^" | "**") || token.starts_with(is_raised)
}
