//! Variables declared one by one: Julia's `@var`, SymPy's `symbols` and Sage's `var`.

use super::names::{joined_indices, spelling};
use super::scope::{SYMBOLS, Script, Shape, Value};
use crate::engine::system::fault::quote;
use crate::engine::system::files::detect::JULIA_MACROS;
use crate::engine::system::files::error::{Read, refuse};
use crate::engine::system::files::phrase::Phrase;
use crate::engine::system::files::unknowns::check_count;
use crate::engine::system::syntax::canonical_name;

pub fn declare(script: &mut Script, statement: Phrase) -> Read<bool> {
    if statement.has_at(0, &["from", "sympy", ".", "abc", "import"]) {
        let names = statement.from(5);
        if names.get(0) == "*" {
            return refuse(
                names.at(0),
                "import the variables by name, so that their order is known",
            );
        }
        for name in names.enclosed(&["("]).unwrap_or(names).items() {
            let variable = script.add_variable(SYMBOLS, name.get(0), name.at(0))?;
            script.bind(
                name.get(name.len().saturating_sub(1)),
                Value::Formula(variable),
            );
        }
        return Ok(true);
    }
    let operator = statement.find(&["="]);
    let targets = statement.before(operator.unwrap_or(0));
    let source = statement.from(operator.map_or(0, |operator| operator + 1));
    let call = if source.is_any(0, &["list", "tuple"]) {
        script.arguments(source).unwrap_or(source)
    } else {
        source
    };
    let call = call.from(if call.has_at(0, &["SR", "."]) { 2 } else { 0 });
    let values = if call.get(0) == "@" && call.is_any(1, JULIA_MACROS) {
        julia_macro(script, call.from(2))?
    } else if let Some(values) = symbol_calls(script, call)? {
        values
    } else {
        return Ok(false);
    };
    bind_targets(script, targets, values)?;
    Ok(true)
}

/// `x, y = ...` takes the values one each, and a single name takes them all.
pub fn bind_targets(script: &mut Script, targets: Phrase, mut values: Vec<Value>) -> Read<()> {
    if targets.is_empty() {
        return Ok(());
    }
    let tuple = targets.enclosed(&["(", "["]).unwrap_or(targets);
    if targets.len() == 1 && values.len() != 1 {
        values = vec![Value::List(script.add_list(
            values,
            Shape::Plain,
            targets.at(0),
        ))];
    }
    if tuple.items().count() != values.len() || tuple.items().any(|name| name.len() != 1) {
        let message = format!(
            "{} does not match the {} variables on the right",
            targets.quoted(),
            values.len()
        );
        return refuse(targets.at(0), message);
    }
    for (name, value) in tuple.items().zip(values) {
        script.bind(&spelling(name, 0), value);
    }
    Ok(())
}

/// `x y z[1:3] a[1:2, 1:2]`
fn julia_macro(script: &mut Script, names: Phrase) -> Read<Vec<Value>> {
    let names = names.enclosed(&["("]).unwrap_or(names);
    let mut values = Vec::new();
    for index in names.outer() {
        let (at, stem) = (names.at(index), names.get(index));
        if stem == "," || stem == "[" && names.is_word(index.wrapping_sub(1)) {
            continue;
        } else if !names.is_word(index)
            || names.is_any(index, &["monomial_order", "variable_order"])
        {
            return refuse(
                at,
                format!("expected the name of a variable, found {}", quote(stem)),
            );
        }
        let value = match names.get(index + 1) {
            "[" => julia_array(script, stem, names.inside(index + 1))?,
            _ => Value::Formula(script.add_variable(SYMBOLS, stem, at)?),
        };
        script.bind(stem, value.clone());
        values.push(value);
    }
    Ok(values)
}

pub fn julia_range(script: &Script, range: Phrase) -> Read<(i64, i64)> {
    let Some(colon) = range.find(&[":"]) else {
        return refuse(
            range.at(0),
            format!("{} is not a range such as `1:3`", range.quoted()),
        );
    };
    Ok((
        script.required_integer(range.before(colon))?,
        script.required_integer(range.from(colon + 1))?,
    ))
}

/// The variables are named as the file refers to them: by position, from 1, columns first.
fn julia_array(script: &mut Script, stem: &str, ranges: Phrase) -> Read<Value> {
    let at = ranges.at(0);
    let mut lengths = Vec::new();
    for range in ranges.items() {
        let (first, last) = julia_range(script, range)?;
        if first != 1 {
            script.remark(at, "an array is indexed from 1 whatever its range, so its variables are named from `[1]` on");
        }
        lengths.push((1, script.range(first, last, at)?.count() as i64));
    }
    lengths.reverse();
    let mut items = Vec::new();
    for mut indices in script.grid(&lengths, at)? {
        indices.reverse();
        let name = format!("{stem}[{}]", joined_indices(&indices));
        items.push(Value::Formula(script.declare_variable(SYMBOLS, &name, at)?));
    }
    Ok(Value::List(script.add_list(items, Shape::Array, at)))
}

/// `symbols('x y')`, `var('x, y')` or `Symbol('x'), Symbol('y')`.
fn symbol_calls(script: &mut Script, source: Phrase) -> Read<Option<Vec<Value>>> {
    let is_call = |call: Phrase| {
        script.is_built_in(call, 0, &["symbols", "Symbol", "var", "Variable"])
            && script.arguments(call).is_some()
    };
    if source.is_empty() || !source.items().all(is_call) {
        return Ok(None);
    }
    let mut found = Vec::new();
    for call in source.items() {
        for argument in call.inside(1).items() {
            if argument.has_at(0, &["commutative", "=", "False"])
                || argument.has_at(0, &["cls", "=", "Function"])
            {
                return Ok(None);
            } else if argument.get(1) == "=" {
                continue;
            }
            let Some(names) = quoted_names(script, argument)? else {
                return Ok(None);
            };
            found.extend(
                names
                    .into_iter()
                    .map(|name| (name, argument.at(0), call.get(0) == "var")),
            );
            check_count(found.len(), call.at(0), script.limits)?;
        }
    }
    let mut values = Vec::new();
    for (name, at, is_injected) in found {
        let variable = Value::Formula(script.add_variable(SYMBOLS, &name, at)?);
        if is_injected {
            script.bind(&name, variable.clone());
        }
        values.push(variable);
    }
    Ok(Some(values))
}

/// The names in a string or a list of strings; none if the phrase is something else.
pub fn quoted_names(script: &Script, phrase: Phrase) -> Read<Option<Vec<String>>> {
    let mut names = Vec::new();
    for item in phrase.enclosed(&["[", "("]).unwrap_or(phrase).items() {
        let item = item.from(usize::from(item.get(0) == "r"));
        let is_julia_symbol = item.len() == 2 && item.get(0) == ":";
        let text = if is_julia_symbol {
            Some(item.get(1))
        } else {
            item.string(0).filter(|_| item.len() == 1)
        };
        let Some(text) = text else {
            return Ok(None);
        };
        let mut depth = 0;
        let is_separator = |c: char| {
            depth += i32::from("{[".contains(c)) - i32::from("}]".contains(c));
            depth == 0 && (c == ',' || c.is_whitespace())
        };
        for pattern in text
            .split(is_separator)
            .filter(|pattern| !pattern.is_empty())
        {
            names.extend(expand(script, &pattern.replace("\\\\", "\\"), item.at(0))?);
            check_count(names.len(), item.at(0), script.limits)?;
        }
    }
    Ok(Some(names))
}

/// SymPy's ranges: `x:3` is x0, x1, x2; `x1:3` is x1, x2; `a:c` is a, b, c; `x(1:3)` is x1, x2.
fn expand(script: &Script, pattern: &str, at: usize) -> Read<Vec<String>> {
    let unclear = || {
        refuse(
            at,
            format!("{} is not a name or a range of names", quote(pattern)),
        )
    };
    if pattern.len() > 200 {
        return unclear();
    }
    let (mut names, mut rest) = (vec![String::new()], pattern);
    let is_digit = |c: char| c.is_ascii_digit();
    while let Some((before, after)) = rest.split_once(':') {
        let (mut prefix, parts): (&str, Vec<String>);
        if after.starts_with(is_digit) {
            prefix = before.trim_end_matches(is_digit);
            rest = after.trim_start_matches(is_digit);
            let first = if prefix.len() == before.len() {
                Ok(0)
            } else {
                before[prefix.len()..].parse()
            };
            let (Ok(first), Ok(end)) = (first, after[..after.len() - rest.len()].parse::<i64>())
            else {
                return unclear();
            };
            parts = script
                .range(first, end - 1, at)?
                .map(|i| i.to_string())
                .collect();
        } else {
            let (Some(first), Some(last)) = (before.chars().next_back(), after.chars().next())
            else {
                return unclear();
            };
            if !(first.is_ascii_alphabetic()
                && first <= last
                && last.is_ascii_alphabetic()
                && first.is_lowercase() == last.is_lowercase())
            {
                return unclear();
            }
            (prefix, rest) = (&before[..before.len() - 1], &after[1..]);
            parts = (first..=last).map(String::from).collect();
        }
        if let (Some(outside), Some(later)) = (prefix.strip_suffix('('), rest.strip_prefix(')')) {
            (prefix, rest) = (outside, later);
        }
        check_count(names.len() * parts.len(), at, script.limits)?;
        names = names
            .iter()
            .flat_map(|name| {
                parts
                    .iter()
                    .map(move |part| format!("{name}{prefix}{part}"))
            })
            .collect();
    }
    let names: Vec<String> = names.into_iter().map(|name| name + rest).collect();
    if names.iter().any(|name| canonical_name(name).is_none()) {
        unclear()
    } else {
        Ok(names)
    }
}
