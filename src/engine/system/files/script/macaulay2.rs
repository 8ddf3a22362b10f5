//! Macaulay2's rings: `R = QQ[x_1..x_4, t]`.

use super::names::{Name, subscripted};
use super::scope::{Script, Value};
use crate::engine::system::files::error::{Read, Refusal, refuse};
use crate::engine::system::files::phrase::Phrase;
use crate::engine::system::files::plain::positive_characteristic;

pub fn declare(script: &mut Script, statement: Phrase) -> Read<bool> {
    if statement.get(0) == "use"
        && let Some(&Value::Ring(ring)) = script.bound(statement, 1)
    {
        return script.enter_ring(ring, statement.at(0)).map(|()| true);
    }
    let is_named = statement.is_word(0) && statement.is_any(1, &["=", ":="]);
    let source = statement.from(if is_named {
        2
    } else {
        usize::from(statement.get(0) == "use")
    });
    let coefficients = source.before(source.find(&["["]).unwrap_or(source.len()));
    let Some(mut value) = base(script, coefficients, 0) else {
        return Ok(false);
    };
    if !is_named && coefficients.len() == source.len() {
        return Ok(false);
    }
    let mut index = coefficients.len();
    while source.get(index) == "[" {
        value = Value::Ring(polynomial_ring(script, &value, source.inside(index))?);
        index = source.after(index);
    }
    if let Value::Ring(ring) = value
        && index < source.len()
    {
        value = quotient(script, ring, source.from(index))?;
    } else if let Value::Field(Some(_)) = value
        && let Some(&Value::Ring(ring)) = script.bound(source, 0)
    {
        value = quotient(script, ring, source.from(1))?;
    }
    if is_named {
        script.bind(statement.get(0), value);
    }
    Ok(true)
}

/// The field or ring before the brackets; none if the phrase is neither.
fn base(script: &Script, phrase: Phrase, depth: usize) -> Option<Value> {
    let phrase = phrase.before(phrase.find(&["monoid"]).unwrap_or(phrase.len()));
    if let Some(inner) = phrase.enclosed(&["("]).filter(|_| depth < 4) {
        return base(script, inner, depth + 1);
    }
    let unsupported = |refusal: Refusal| Some(Value::Field(Some(refusal.into())));
    let word = phrase.get(0).split('_').next()?;
    match (script.bound(phrase, 0), word, phrase.len()) {
        (Some(value @ (Value::Ring(_) | Value::Field(_))), _, 1) => Some(value.clone()),
        (None, "QQ" | "ZZ" | "RR" | "CC", 1) => Some(Value::Field(None)),
        (None, "ZZ", _) if phrase.get(1) == "/" => unsupported(positive_characteristic(phrase)),
        (None, "GF", _) => unsupported(positive_characteristic(phrase)),
        (None, "frac", _) => {
            let message = "the parameters of this field have no values; give them values, or make them variables of the ring";
            unsupported(Refusal::new(phrase.at(0), message))
        }
        (None, "QQ" | "ZZ" | "RR" | "CC" | "toField", _) => unsupported(not_a_field(phrase)),
        (Some(Value::Ring(_)), _, _) if phrase.is_any(1, &["/", "**"]) => {
            unsupported(not_a_field(phrase))
        }
        _ => None,
    }
}

fn not_a_field(phrase: Phrase) -> Refusal {
    let message = format!(
        "{} is not supported as a ring; use one polynomial ring over QQ or CC, and put any relations in the ideal",
        phrase.quoted()
    );
    Refusal::new(phrase.at(0), message)
}

fn quotient(script: &mut Script, ring: usize, rest: Phrase) -> Read<Value> {
    let message = "quotients and products of rings are not supported; \
                   use one polynomial ring, and put any relations in the ideal";
    script
        .add_refused_ring(Refusal::new(rest.at(0), message), ring)
        .map(Value::Ring)
}

fn polynomial_ring(script: &mut Script, base: &Value, list: Phrase) -> Read<usize> {
    let (fault, inherited) = match *base {
        Value::Ring(ring) => (
            script.rings[ring].fault.clone(),
            script.variable_names(ring),
        ),
        Value::Field(ref fault) => (fault.clone(), Vec::new()),
        _ => (None, Vec::new()),
    };
    let previous = script.ring;
    let ring = script.add_ring(fault);
    for item in list.items() {
        let nested = item.enclosed(&["{", "("]).unwrap_or(item);
        if let Err(refusal) = nested
            .items()
            .try_for_each(|item| declare_item(script, ring, item))
        {
            return script.refuse_ring(refusal, previous).map(|()| ring);
        }
    }
    for name in &inherited {
        script.remark(
            list.at(0),
            "the variables of the coefficient ring were taken as further variables",
        );
        script.declare_variable(ring, name, list.at(0))?;
    }
    Ok(ring)
}

fn declare_item(script: &mut Script, ring: usize, item: Phrase) -> Read<()> {
    let at = item.at(0);
    if item.get(1) == "=>" {
        if item.is_any(0, &["SkewCommutative", "WeylAlgebra", "Variables"]) {
            return refuse(at, format!("the option `{}` is not supported", item.get(0)));
        }
        return Ok(());
    }
    let names = match item.find(&[".."]) {
        Some(dots) => range(script, item.before(dots), item.from(dots + 1))?,
        None if item.get(0) == "vars"
            && let Some(dots) = item.inside(1).find(&[".."]) =>
        {
            let bounds = item.inside(1);
            let (first, last) = (
                script.required_integer(bounds.before(dots))?,
                script.required_integer(bounds.from(dots + 1))?,
            );
            let letter = |i| {
                ('a'..='z')
                    .chain('A'..='Z')
                    .nth(usize::try_from(i).ok()?)
                    .map(String::from)
            };
            let letters: Option<Vec<String>> = script.range(first, last, at)?.map(letter).collect();
            letters.ok_or_else(|| Refusal::new(at, "`vars` is read only for the 52 letters"))?
        }
        None if matches!(
            script.bound(item, 0),
            Some(Value::List(_) | Value::Unknown(_))
        ) && item.len() == 1 =>
        {
            return refuse(
                at,
                format!("{} has a value; write out the variables", item.quoted()),
            );
        }
        None => vec![single(script, item)?.key],
    };
    for name in names {
        if let Some((stem, _)) = name.split_once('_') {
            script.bindings.remove(stem);
        }
        script.declare_variable(ring, &name, at)?;
    }
    Ok(())
}

fn single(script: &Script, phrase: Phrase) -> Read<Name> {
    let phrase = phrase.enclosed(&["("]).unwrap_or(phrase);
    let phrase = phrase.from(usize::from(
        phrase.is_any(0, &["symbol", "local", "global"]),
    ));
    let name = script.name(phrase, 0);
    if phrase.is_word(0) && name.next == phrase.len() {
        return Ok(name);
    }
    refuse(
        phrase.at(0),
        format!(
            "{} is not a variable or a range of them; write out the variables",
            phrase.quoted()
        ),
    )
}

/// `a..d`, `x1..x4`, `x_1..x_n` and `x_(1,1)..x_(2,3)`.
fn range(script: &Script, first: Phrase, last: Phrase) -> Read<Vec<String>> {
    let at = first.at(0);
    let (from, to) = (single(script, first)?, single(script, last)?);
    if from.stem == to.stem && !from.indices.is_empty() && from.indices.len() == to.indices.len() {
        let ranges: Vec<(i64, i64)> = from.indices.into_iter().zip(to.indices).collect();
        return Ok(script
            .grid(&ranges, at)?
            .iter()
            .map(|indices| subscripted(&from.stem, indices))
            .collect());
    }
    if let (Ok(a), Ok(b)) = (from.key.parse::<char>(), to.key.parse::<char>())
        && a <= b
        && (a.is_ascii_lowercase() && b.is_ascii_lowercase()
            || a.is_ascii_uppercase() && b.is_ascii_uppercase())
    {
        return Ok((a..=b).map(String::from).collect());
    }
    let numbered = |name: &str| {
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        Some((stem.to_string(), name[stem.len()..].parse::<i64>().ok()?))
    };
    match (numbered(&from.key), numbered(&to.key)) {
        (Some((stem, a)), Some((other, b))) if stem == other => Ok(script
            .range(a, b, at)?
            .map(|i| format!("{stem}{i}"))
            .collect()),
        _ => refuse(
            at,
            format!(
                "the range from {} to {} is not known without running the file",
                first.quoted(),
                last.quoted()
            ),
        ),
    }
}
