//! Polynomial rings in Sage, SymPy and Julia's OSCAR.

use std::rc::Rc;

use super::scope::{Script, Shape, Value, check};
use super::symbols::{bind_targets, julia_range, quoted_names};
use crate::engine::system::files::Format;
use crate::engine::system::files::error::{Read, Refusal, refuse};
use crate::engine::system::files::phrase::Phrase;
use crate::engine::system::files::plain::positive_characteristic;
use crate::engine::system::files::unknowns::check_count;

const RINGS: &[&str] = &[
    "PolynomialRing",
    "LaurentPolynomialRing",
    "polynomial_ring",
    "laurent_polynomial_ring",
    "graded_polynomial_ring",
    "ring",
    "polygen",
    "polygens",
];

const FIELDS: &[&str] = &[
    "QQ",
    "ZZ",
    "RR",
    "CC",
    "QQbar",
    "AA",
    "RDF",
    "CDF",
    "SR",
    "RationalField",
    "Rationals",
    "IntegerRing",
    "RealField",
    "ComplexField",
    "QQ_I",
];

const FINITE_FIELDS: &[&str] = &[
    "GF",
    "FF",
    "FiniteField",
    "finite_field",
    "Zmod",
    "Integers",
    "IntegerModRing",
];

/// Each group of names that the ring returns as one value, with the place of its declaration.
type Groups = Vec<(Vec<String>, usize)>;

pub fn declare(script: &mut Script, statement: Phrase) -> Read<bool> {
    if statement.has_at(1, &[".", "inject_variables"])
        && let Some(&Value::Ring(ring)) = script.bound(statement, 0)
    {
        return script.enter_ring(ring, statement.at(0)).map(|()| true);
    }
    let Some(operator) = statement.find(&["=", ">="]) else {
        return Ok(false);
    };
    let (targets, source) = (statement.before(operator), statement.from(operator + 1));
    if let Some(ring) = generators_of(script, source) {
        check(&script.rings[ring].fault)?;
        let variables = script.rings[ring]
            .variables
            .iter()
            .copied()
            .map(Value::Formula)
            .collect();
        return bind_targets(script, targets, variables).map(|()| true);
    }
    if targets.has_at(1, &[".", "<"]) {
        return sage_ring(script, targets, source).map(|()| true);
    }
    let (field, arguments) = if script.is_built_in(source, 0, RINGS) && source.get(1) == "(" {
        let inside = source.inside(1);
        let mut arguments: Vec<Phrase> = inside.split(&[",", ";"]).collect();
        let position = usize::from(source.get(0) == "ring").min(arguments.len().saturating_sub(1));
        if arguments.is_empty() {
            return Ok(false);
        }
        (arguments.remove(position), arguments)
    } else if let Some(open) = source.find(&["["]).filter(|&open| {
        is_field(script, source.before(open)) && source.inside(open).string(0).is_some()
    }) {
        (source.before(open), vec![source.inside(open)])
    } else if targets.len() == 1
        && source.find(&["[", "+", "-", "*", "/", "."]).is_none()
        && is_field(script, source)
        && !(source.is_any(0, &["QQ", "ZZ", "RR", "CC", "SR"]) && source.len() > 1)
        && script.bound(source, 0).is_none()
    {
        script.bind(targets.get(0), Value::Field(field_fault(script, source)));
        return Ok(true);
    } else {
        return Ok(false);
    };
    let previous = script.ring;
    let ring = script.add_ring(field_fault(script, field).or_else(|| trailing_fault(source)));
    let gives_variables = source.get(0).starts_with("polygen") || source.find(&["gens"]).is_some();
    let groups = names(script, &arguments);
    let bound = groups.and_then(|groups| bind_ring(script, ring, groups, targets, gives_variables));
    bound.or_else(|refusal| script.refuse_ring(refusal, previous))?;
    Ok(true)
}

/// `R.gens()` or `gens(R)`.
fn generators_of(script: &Script, source: Phrase) -> Option<usize> {
    let index = match source.len() {
        5 if source.has_at(1, &[".", "gens"]) || source.has_at(1, &[".", "gen"]) => 0,
        4 if source.has_at(0, &["gens", "("]) => 2,
        _ => return None,
    };
    match script.bound(source, index) {
        Some(&Value::Ring(ring)) => Some(ring),
        _ => None,
    }
}

fn is_field(script: &Script, phrase: Phrase) -> bool {
    matches!(
        script.bound(phrase, 0),
        Some(Value::Field(_) | Value::Ring(_))
    ) || script.is_built_in(phrase, 0, FIELDS)
        || script.is_built_in(phrase, 0, FINITE_FIELDS)
}

fn field_fault(script: &Script, field: Phrase) -> Option<Rc<Refusal>> {
    let is_simple = field.len() == 1 || field.from(1).enclosed(&["("]).is_some();
    match script.bound(field, 0) {
        Some(Value::Field(fault)) if field.len() == 1 => fault.clone(),
        None if field.is_any(0, FIELDS) && is_simple || field.has_at(0, &["QQ", "[", "I", "]"]) => {
            None
        }
        None if field.is_any(0, FINITE_FIELDS) => Some(positive_characteristic(field).into()),
        _ => {
            let message = format!(
                "{} is not supported for coefficients; use QQ or CC, and make any parameters variables of the ring",
                field.quoted()
            );
            Some(Refusal::new(field.at(0), message).into())
        }
    }
}

/// `PolynomialRing(...).quotient(...)` and the like.
fn trailing_fault(source: Phrase) -> Option<Rc<Refusal>> {
    let index = source
        .find(&[".", "/"])
        .filter(|&index| !source.is_any(index + 1, &["gens", "objgens"]))?;
    let message = "only a plain polynomial ring is supported; put any relations in the ideal";
    Some(Refusal::new(source.at(index), message).into())
}

/// `R.<x, y> = PolynomialRing(QQ)` or `R.<x, y> = QQ[]`.
fn sage_ring(script: &mut Script, targets: Phrase, source: Phrase) -> Read<()> {
    let field =
        if (source.is_any(0, RINGS) || source.get(0) == "AffineSpace") && source.get(1) == "(" {
            let mut arguments = source.inside(1).items();
            arguments
                .find(|argument| script.integer(*argument).is_none())
                .unwrap_or(source)
        } else {
            source.before(
                source
                    .outer()
                    .last()
                    .filter(|&last| source.get(last) == "[")
                    .unwrap_or(source.len()),
            )
        };
    let ring = script.add_ring(field_fault(script, field).or_else(|| trailing_fault(source)));
    for index in (3..targets.len()).filter(|&index| targets.is_word(index)) {
        script.declare_variable(ring, targets.get(index), targets.at(index))?;
    }
    script.bind(targets.get(0), Value::Ring(ring));
    Ok(())
}

/// From `'x, y'`, `3, 'x'`, `names=(...)` or `"x" => 1:3`.
fn names(script: &Script, arguments: &[Phrase]) -> Read<Groups> {
    let (mut groups, mut count): (Groups, _) = (Vec::new(), None);
    for &argument in arguments {
        let at = argument.at(0);
        let is_option = argument.get(1) == "=";
        let value = argument.from(if is_option { 2 } else { 0 });
        if is_option && !argument.is_any(0, &["names", "name", "n"])
            || value.is_any(0, &["lex", "grlex", "grevlex"])
        {
            continue;
        } else if let Some(arrow) = value.find(&["=>"])
            && let Some([stem]) = quoted_names(script, value.before(arrow))?.as_deref()
        {
            let (first, last) = julia_range(script, value.from(arrow + 1))?;
            groups.push((
                script
                    .range(first, last, at)?
                    .map(|i| format!("{stem}[{i}]"))
                    .collect(),
                at,
            ));
        } else if let Some(names) = quoted_names(script, value)? {
            groups.push((names, at));
        } else if let Some(number) = script.integer(value) {
            count = Some(number);
        } else {
            return refuse(
                at,
                format!(
                    "{} is not known without running the file; write out the variables",
                    value.quoted()
                ),
            );
        }
        let total = groups.iter().map(|(names, _)| names.len().max(1)).sum();
        check_count(total, at, script.limits)?;
    }
    if let (Some(count @ 2..), [(names, at)]) = (count, groups.as_mut_slice())
        && let [stem] = names.as_slice()
    {
        let first = i64::from(script.format == Format::Julia);
        *names = if script.format != Format::Julia
            && stem.chars().count() as i64 == count
            && stem.chars().all(char::is_alphabetic)
        {
            stem.chars().map(String::from).collect()
        } else {
            script
                .range(first, count - 1 + first, *at)?
                .map(|i| format!("{stem}{i}"))
                .collect()
        };
    }
    Ok(groups)
}

fn bind_ring(
    script: &mut Script,
    ring: usize,
    groups: Groups,
    targets: Phrase,
    gives_variables: bool,
) -> Read<()> {
    let mut values = Vec::new();
    for (names, at) in groups {
        // Binding every name is more than the tools do, but no file can mean anything else by it.
        let variables = names
            .iter()
            .map(|name| script.declare_variable(ring, name, at).map(Value::Formula));
        values.push(variables.collect::<Read<Vec<Value>>>()?);
    }
    if gives_variables {
        return bind_targets(script, targets, values.concat());
    }
    let targets = targets.enclosed(&["("]).unwrap_or(targets);
    script.bind(targets.get(0), Value::Ring(ring));
    let rest = targets.from(2);
    if rest.items().count() != values.len() {
        return bind_targets(script, rest, values.concat());
    }
    for (target, variables) in rest.items().zip(values) {
        let is_array = variables.len() == 1
            && target.len() == 1
            && matches!(variables[0], Value::Formula(v) if script.formulas[v].passage.text.ends_with(']'));
        let variables = if is_array {
            vec![Value::List(script.add_list(
                variables,
                Shape::Array,
                target.at(0),
            ))]
        } else {
            variables
        };
        bind_targets(script, target, variables)?;
    }
    Ok(())
}
