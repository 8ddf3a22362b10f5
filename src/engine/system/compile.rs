//! Reads every expression of a [`Source`] into one graph, then checks what needs the whole graph.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{DefaultHasher, Hash, Hasher};

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::SeedableRng;

use super::declarations::Declarations;
use super::fault::Fault;
use super::graph::{Graph, Node};
use super::modular::identically_zero;
use super::rational::Algebra;
use super::syntax::{Parsed, Role, Scope, parse};
use super::{Image, Ratio, Source, SourceError, System};
use crate::engine::limits::Limits;

/// Equations that are identically zero are dropped, and such entries of the map become 0/1.
pub fn compile(source: &Source, limits: &Limits) -> Result<System, SourceError> {
    let declared = Declarations::of(source, limits)?;
    let (mut graph, expressions) = read_all(source, &declared, limits)?;
    check_degrees(&graph, &expressions, limits)?;
    let zeros = zero_polynomials(&graph, source.variables.len(), &expressions);
    check_divisors(&expressions, &zeros)?;

    let (zero, one) = (graph.integer(0), graph.integer(1));
    let polynomial = |numerator| Ratio {
        numerator,
        denominator: one,
    };
    let mut equations = Vec::new();
    let kept = declared.kept.iter();
    let mut map: Vec<Ratio> = kept.map(|&i| polynomial(graph.input(i))).collect();
    for expression in &expressions {
        let Some(ratio) = expression.ratio else {
            continue;
        };
        match (expression.field, zeros.contains(&ratio.numerator)) {
            (Field::Equation(_), true) => {}
            (Field::Equation(_), false) => equations.push(ratio.numerator),
            (_, true) => map.push(polynomial(zero)),
            (_, false) => map.push(ratio),
        }
    }
    Ok(System {
        graph,
        variables: source.variables.clone(),
        equations,
        map,
        divisors: used_divisors(&expressions),
        coordinates: declared.coordinates,
    })
}

#[derive(Clone, Copy)]
enum Field {
    Definition(usize),
    Equation(usize),
    Map(usize),
}

impl Field {
    fn pointer(self) -> String {
        match self {
            Self::Definition(index) => format!("/definitions/{index}/1"),
            Self::Equation(index) => format!("/equations/{index}"),
            Self::Map(index) => format!("/map/{index}"),
        }
    }
}

struct Expression<'a> {
    field: Field,
    text: &'a str,
    /// None for a definition.
    ratio: Option<Ratio>,
    /// What this text itself divides by, and at which offset.
    divisors: BTreeMap<Node, usize>,
    uses: BTreeSet<usize>,
}

impl Expression<'_> {
    fn polynomials(&self) -> impl Iterator<Item = Node> {
        let parts = self.ratio.iter().flat_map(|r| [r.numerator, r.denominator]);
        parts.chain(self.divisors.keys().copied())
    }

    fn refuse(&self, fault: Fault) -> SourceError {
        fault.locate(self.field.pointer(), self.text)
    }
}

/// The definitions come first, so each has its own index in the result.
fn read_all<'a>(
    source: &'a Source,
    declared: &Declarations,
    limits: &Limits,
) -> Result<(Graph, Vec<Expression<'a>>), SourceError> {
    let map = match &source.image {
        Image::Map { expressions, .. } => expressions.as_slice(),
        _ => &[],
    };
    let definitions = source.definitions.iter().map(|(_, text)| text);
    let texts = ((0..).map(Field::Definition).zip(definitions))
        .chain((0..).map(Field::Equation).zip(&source.equations))
        .chain((0..).map(Field::Map).zip(map));

    let mut algebra = Algebra::new(source.variables.len(), limits);
    let mut values = Vec::new();
    let mut expressions = Vec::new();
    for (field, text) in texts {
        let locate = |fault: Fault| fault.locate(field.pointer(), text);
        let scope = Scope {
            names: &declared.names,
            definitions: &values,
            limits,
        };
        let role = match field {
            Field::Equation(_) => Role::Equation,
            _ => Role::Value,
        };
        let Parsed { value, uses } = parse(text, role, scope, &mut algebra).map_err(locate)?;
        let ratio = if let Field::Definition(_) = field {
            values.push(value);
            None
        } else {
            Some(algebra.ratio(value).map_err(locate)?)
        };
        expressions.push(Expression {
            field,
            text,
            ratio,
            divisors: algebra.take_divisors(),
            uses,
        });
    }
    Ok((algebra.graph, expressions))
}

fn check_degrees(
    graph: &Graph,
    expressions: &[Expression],
    limits: &Limits,
) -> Result<(), SourceError> {
    let degrees = graph.degrees();
    for expression in expressions {
        for node in expression.polynomials() {
            let checked = limits.check_expression_degree(degrees[node.index()]);
            checked.map_err(|limit| expression.refuse(limit.into()))?;
        }
    }
    Ok(())
}

fn zero_polynomials(graph: &Graph, inputs: usize, expressions: &[Expression]) -> BTreeSet<Node> {
    // Seeded by the text: compiling stays a pure function, yet no constant meets a prime it knows.
    let mut hasher = DefaultHasher::new();
    for expression in expressions {
        expression.text.hash(&mut hasher);
    }
    let mut rng = ChaCha8Rng::seed_from_u64(hasher.finish());
    let candidates = expressions.iter().flat_map(Expression::polynomials);
    BTreeSet::from_iter(identically_zero(
        graph,
        inputs,
        candidates.collect(),
        &mut rng,
    ))
}

fn check_divisors(expressions: &[Expression], zeros: &BTreeSet<Node>) -> Result<(), SourceError> {
    for expression in expressions {
        let divisors = expression.divisors.iter();
        let vanishing = divisors.filter(|(node, _)| zeros.contains(node));
        if let Some(&at) = vanishing.map(|(_, at)| at).min() {
            let message = "division by zero: the divisor vanishes for all values of the variables";
            return Err(expression.refuse(Fault::parse(at, message)));
        }
    }
    Ok(())
}

/// A definition that nothing uses must not remove points from the variety.
fn used_divisors(expressions: &[Expression]) -> Vec<Node> {
    let mut used: Vec<bool> = expressions.iter().map(|e| e.ratio.is_some()).collect();
    let mut divisors = BTreeSet::new();
    for (index, expression) in expressions.iter().enumerate().rev() {
        if used[index] {
            divisors.extend(expression.divisors.keys());
            for &definition in &expression.uses {
                used[definition] = true;
            }
        }
    }
    divisors.into_iter().collect()
}
