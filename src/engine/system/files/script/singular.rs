//! Singular's declarations: `ring r = 0, (x(1..4), t), dp;` and the typed assignments.

use super::names::spelling;
use super::scope::{Claim, Script, Shape, Value};
use super::unknown::RING_MAP;
use crate::engine::system::fault::quote;
use crate::engine::system::files::error::{Read, Refusal, refuse};
use crate::engine::system::files::phrase::Phrase;
use crate::engine::system::files::plain::positive_characteristic;

const OTHER_TYPES: &[&str] = &[
    "matrix",
    "intmat",
    "intvec",
    "vector",
    "module",
    "string",
    "link",
    "resolution",
    "list",
];

pub fn declare(script: &mut Script, statement: Phrase) -> Read<bool> {
    let (at, rest) = (statement.at(0), statement.from(1));
    if !rest.is_word(0) {
        return reassign(script, statement);
    }

    let operator = rest.find(&["="]);
    match (statement.get(0), operator) {
        ("ring", _) => ring(script, rest)?,
        ("setring", _) => match script.bound(rest, 0) {
            Some(&Value::Ring(ring)) => script.enter_ring(ring, at)?,
            _ => unsupported_ring(
                script,
                Refusal::new(at, "this ring is not known without running the file"),
            )?,
        },
        ("qring", _) => unsupported_ring(
            script,
            Refusal::new(
                at,
                "quotient rings are not supported; put the relations in the ideal",
            ),
        )?,
        ("map", _) => {
            script.claim_unreadable(
                Refusal::new(at, RING_MAP).into(),
                Claim::Stated,
                rest.get(0),
                at,
            );
        }
        ("ideal", Some(operator)) => script.assign(rest, operator, Some(Shape::Ideal))?,
        ("ideal", None) => {
            for name in rest.items() {
                let list = script.add_list(Vec::new(), Shape::Ideal, at);
                script.claim(list, Claim::Stated, name.get(0));
                script.bind(name.get(0), Value::List(list));
            }
        }
        ("int" | "bigint", _) if rest.mentions(&["/"]).is_some() => {
            let refusal = Refusal::new(
                at,
                "Singular rounds a quotient of integers; use the type `number`",
            );
            script.bind(rest.get(0), Value::Unknown(refusal.into()));
        }
        (kind @ ("poly" | "number" | "int" | "bigint" | "def"), _) => {
            if kind.ends_with("int") {
                let names = rest.before(operator.unwrap_or(rest.len())).items();
                script
                    .machine_integers
                    .extend(names.map(|name| name.get(0).to_string()));
            }
            if let Some(operator) = operator {
                script.assign(rest, operator, None)?;
            }
        }
        (kind, _) if OTHER_TYPES.contains(&kind) => {
            let message = format!(
                "{} is of type `{kind}`, which is not read; write out the polynomials",
                quote(rest.get(0))
            );
            let source = rest.from(operator.map_or(rest.len(), |operator| operator + 1));
            script.fail(
                rest.before(1),
                source,
                Refusal::new(at, message).into(),
                None,
            );
        }
        _ => return Ok(false),
    }
    Ok(true)
}

/// An ideal keeps its type, and `minpoly` changes the field.
fn reassign(script: &mut Script, statement: Phrase) -> Read<bool> {
    if statement.get(1) != "=" {
        return Ok(false);
    }
    match (statement.get(0), script.bound(statement, 0)) {
        ("minpoly", _) => minimal_polynomial(script, statement.from(2)),
        ("short" | "printlevel" | "echo" | "timer", _) => {}
        (_, Some(Value::List(_))) => script.assign(statement, 1, Some(Shape::Ideal))?,
        _ => return Ok(false),
    }
    Ok(true)
}

fn minimal_polynomial(script: &mut Script, polynomial: Phrase) {
    let polynomial = polynomial.enclosed(&["("]).unwrap_or(polynomial);
    let text: String = (0..polynomial.len())
        .map(|index| polynomial.get(index))
        .collect();
    match text
        .strip_suffix("^2+1")
        .or(text.strip_suffix("2+1"))
        .or(text
            .strip_prefix("1+")
            .and_then(|text| text.strip_suffix("^2")))
    {
        Some(name) if matches!(script.bindings.get(name), Some(Value::Unknown(_))) => {
            drop(script.bind(name, Value::ImaginaryUnit))
        }
        _ => {
            let message = "of the algebraic numbers only i is supported; add the number as a variable and its minimal polynomial as an equation";
            script.rings[script.ring].fault = Some(Refusal::new(polynomial.at(0), message).into());
        }
    }
}

fn unsupported_ring(script: &mut Script, refusal: Refusal) -> Read<()> {
    script.add_refused_ring(refusal, script.ring).map(drop)
}

fn ring(script: &mut Script, declaration: Phrase) -> Read<()> {
    let source = declaration.from(2);
    let mut parts = source.items();
    let (field, variables) = match (source.get(1), parts.next(), parts.next()) {
        ("[", ..) => (source.before(1), source.inside(1)),
        (_, Some(field), Some(variables)) => (
            field.enclosed(&["("]).unwrap_or(field),
            variables.enclosed(&["("]).unwrap_or(variables),
        ),
        _ => {
            let message = "a ring needs the characteristic 0 and its variables, as in `ring r = 0, (x,y), dp;`";
            return unsupported_ring(script, Refusal::new(declaration.at(0), message));
        }
    };
    let previous = script.ring;
    let ring = script.add_ring(None);
    script.bind(declaration.get(0), Value::Ring(ring));
    let declared = coefficients(script, field).and_then(|()| {
        for item in variables.items() {
            for name in names(script, item)? {
                script.declare_variable(ring, &name, item.at(0))?;
            }
        }
        Ok(())
    });
    declared.or_else(|refusal| script.refuse_ring(refusal, previous))
}

fn coefficients(script: &mut Script, field: Phrase) -> Read<()> {
    let mut items = field.items();
    let first = items.next().unwrap_or(field);
    let is_zero = script.integer(first) == Some(0);
    match first.get(0) {
        "complex" => {
            let unit = items
                .find(|item| item.is_word(0))
                .map_or("i", |item| item.get(0));
            script.bind(unit, Value::ImaginaryUnit);
        }
        "real" => {}
        "QQ" | "ZZ" | "integer" if field.len() == 1 => {}
        _ if is_zero => {
            for item in items {
                for name in names(script, item)? {
                    let message = format!(
                        "the parameter {} has no value; give it one, or make it a variable of the ring",
                        quote(&name)
                    );
                    script.spend(8, item.at(0))?;
                    script.bind(
                        &name,
                        Value::Unknown(Refusal::new(item.at(0), message).into()),
                    );
                }
            }
        }
        _ => return Err(positive_characteristic(field)),
    }
    Ok(())
}

/// `x`, `x(1..4)` and `x(1..2)(1..3)`.
fn names(script: &Script, item: Phrase) -> Read<Vec<String>> {
    if !item.is_word(0) || item.outer().skip(1).any(|index| item.get(index) != "(") {
        return refuse(
            item.at(0),
            format!("{} is not a variable or a range of them", item.quoted()),
        );
    }
    let mut ranges = Vec::new();
    for bounds in item.outer().skip(1).map(|index| item.inside(index)) {
        let dots = bounds.find(&[".."]);
        let first = script.required_integer(bounds.before(dots.unwrap_or(bounds.len())))?;
        ranges.push((
            first,
            dots.map_or(Ok(first), |dots| {
                script.required_integer(bounds.from(dots + 1))
            })?,
        ));
    }
    let name = |indices: Vec<i64>| {
        indices
            .iter()
            .fold(spelling(item, 0).into_owned(), |name, index| {
                format!("{name}({index})")
            })
    };
    Ok(script
        .grid(&ranges, item.at(0))?
        .into_iter()
        .map(name)
        .collect())
}
