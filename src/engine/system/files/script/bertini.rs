//! Bertini's input: declarations, then one assignment for each function.

use std::collections::HashSet;

use super::scope::{SYMBOLS, Script, Value};
use crate::engine::system::fault::quote;
use crate::engine::system::files::draft::Draft;
use crate::engine::system::files::error::{Read, Refusal, refuse};
use crate::engine::system::files::phrase::Phrase;

const DECLARATIONS: &[&str] = &[
    "variable_group",
    "hom_variable_group",
    "variable",
    "function",
    "constant",
    "subfunction",
    "parameter",
    "pathvariable",
    "random",
    "random_real",
    "definedSubfunction",
];

pub fn read(mut script: Script, file: Phrase) -> Read<Draft> {
    let start = match file.find(&["INPUT"]) {
        Some(input) => input + 1,
        None if file.get(0) == "CONFIG" => file.find(&["END"]).map_or(file.len(), |end| end + 1),
        None => 0,
    };
    let mut functions = Vec::new();
    let mut assigned = HashSet::new();
    for statement in file
        .from(start)
        .split(&[";"])
        .filter(|statement| !statement.is_empty())
    {
        if statement.is_any(0, DECLARATIONS) && statement.is_word(1) {
            for item in statement.from(1).items() {
                let name = script.name(item, 0);
                let has_arguments = statement.get(0) == "subfunction" && item.get(1) == "(";
                if !item.is_word(0) || name.next != item.len() && !has_arguments {
                    return refuse(item.at(name.next), "expected a name, then `,` or `;`");
                }
                if statement.get(0) == "function" {
                    functions.push((name.key, item.at(0)));
                } else {
                    declare(&mut script, statement.get(0), &name.key, item.at(0))?;
                }
            }
            continue;
        }
        let Some(operator) = statement.find(&["="]).filter(|_| statement.is_word(0)) else {
            return refuse(
                statement.at(0),
                format!(
                    "{} is neither a declaration nor an assignment",
                    statement.quoted()
                ),
            );
        };
        let name = script.name(statement, 0).key;
        if script.symbols.contains_key(&name) || !assigned.insert(name) {
            return refuse(
                statement.at(0),
                format!(
                    "{} is a variable or already has a value",
                    statement.before(operator).quoted()
                ),
            );
        }
        script.begin_statement(statement.at(0));
        script.assign(statement, operator, None)?;
        script.check_work(statement.at(0))?;
    }
    if functions.is_empty() {
        return refuse(file.at(start), "no `function` is declared");
    }
    let mut equations = Vec::new();
    for (name, at) in functions {
        equations.push(match script.bindings.get(&name) {
            Some(&Value::Formula(formula)) => formula,
            Some(Value::Unknown(refusal)) => return Err(Refusal::clone(refusal)),
            _ => {
                return refuse(
                    at,
                    format!("the function {} is never given a polynomial", quote(&name)),
                );
            }
        });
    }
    script.draft(&equations, None, Vec::new())
}

fn declare(script: &mut Script, kind: &str, name: &str, at: usize) -> Read<()> {
    let why = match kind {
        "variable_group" | "hom_variable_group" | "variable" => {
            if script.symbols.contains_key(name) || name == "I" {
                return refuse(at, format!("the name {} is already taken", quote(name)));
            }
            if kind == "hom_variable_group" {
                script.remark(
                    at,
                    "homogeneous variables were taken as affine ones, so the variety is the cone",
                );
            }
            return script.declare_variable(SYMBOLS, name, at).map(drop);
        }
        "random" | "random_real" => {
            "is random, so the file does not fix the system; make it a constant with a value"
        }
        "pathvariable" => {
            "is a path variable, so the file is a homotopy; give it a value or make it a variable"
        }
        _ if script.bindings.contains_key(name) => return Ok(()),
        _ => "has no value where it is used; give it one first, or make it a variable",
    };
    let refusal = Refusal::new(at, format!("{} {why}", quote(name)));
    script.bind(name, Value::Unknown(refusal.into()));
    Ok(())
}
