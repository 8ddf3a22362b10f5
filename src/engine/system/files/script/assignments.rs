//! Assignments, and changes to lists.

use std::rc::Rc;

use super::names::spelling;
use super::scope::{Claim, SYMBOLS, Script, Shape, Value};
use super::vocabulary::ASSIGNMENTS;
use crate::engine::system::fault::quote;
use crate::engine::system::files::Format;
use crate::engine::system::files::error::{Read, refuse};

use crate::engine::system::files::phrase::Phrase;

impl Script<'_> {
    pub fn follow(&mut self, statement: Phrase) -> Read<()> {
        let has_prefix = statement.is_any(0, &["const", "global", "local", "time", "elapsedTime"])
            && statement.is_word(1);
        let statement = statement.from(usize::from(has_prefix));
        let operator = statement.find(if self.format == Format::Maple {
            &[":=", "+="]
        } else {
            ASSIGNMENTS
        });
        match operator {
            Some(operator) => self.assign(statement, operator, None),
            None if self.append(statement)? => Ok(()),
            None => self.display(statement),
        }
    }

    /// The statements of Mathematica and Maple that make names free again, or give them a meaning.
    pub fn clear(&mut self, statement: Phrase) -> Read<bool> {
        if statement.is_any(0, &["alias", "macro", "assign"])
            && statement.mentions(&["=", ","]).is_some()
            || statement.mentions(&["imaginaryunit"]).is_some()
        {
            return refuse(
                statement.at(0),
                format!(
                    "{} changes what names mean, which is not supported; use `:=`",
                    statement.quoted()
                ),
            );
        }
        let is_unset = statement.len() == 3 && statement.has_at(1, &["=", "."])
            || statement.len() == 5 && statement.has_at(1, &[":=", "'", statement.get(0), "'"]);
        if !is_unset && !statement.is_any(0, &["Clear", "ClearAll", "Remove", "unassign"]) {
            return Ok(false);
        }
        for index in 0..statement.len() {
            match statement.string(index) {
                Some("Global`*") => self.bindings = Default::default(),
                Some(_) => {
                    return refuse(
                        statement.at(index),
                        "list the names to clear, without quotes",
                    );
                }
                None => drop(self.bindings.remove(&*spelling(statement, index))),
            }
        }
        Ok(true)
    }

    fn display(&mut self, statement: Phrase) -> Read<()> {
        let known = self.formulas.len();
        match self.value(statement, 0) {
            Ok(value @ (Value::List(_) | Value::Formula(_))) if statement.len() == 1 => {
                self.displayed.push((value, statement.at(0)))
            }
            Ok(Value::List(list)) => self.claim(list, Claim::Named, ""),
            Ok(Value::Formula(formula)) if formula >= known => {
                let own = &self.formulas[formula];
                // `f - g` on a line of its own is a look at a result, not a new equation.
                if own.is_relation && self.has_free_names()
                    || own.uses.iter().all(|&used| self.formulas[used].is_variable)
                {
                    self.note_loose(formula, "");
                }
            }
            Ok(_) => {}
            Err(refusal) if refusal.is_limit() => return Err(refusal),
            Err(refusal) => {
                self.spend(statement.len(), statement.at(0))?;
                let refusal = Rc::new(refusal);
                if statement.enclosed(&["[", "{"]).is_some() {
                    self.sources.clear();
                    self.claim_unreadable(refusal, Claim::Named, "", statement.at(0));
                } else if statement.find(&["+", "-", "*", "^", "==", "="]).is_some() {
                    self.note_doubt(refusal);
                }
                self.skip(statement);
            }
        }
        Ok(())
    }

    /// `shape` is given by a declaration such as Singular's `ideal I = ...`.
    pub fn assign(&mut self, statement: Phrase, operator: usize, shape: Option<Shape>) -> Read<()> {
        let (target, source) = (statement.before(operator), statement.from(operator + 1));
        // A type annotation says nothing of the value.
        let target = target.before(target.find(&[":", "::"]).unwrap_or(target.len()));
        let is_delayed = |&index: &usize| self.delayed.contains(&*spelling(target, index));
        if let Some(index) = (0..target.len())
            .filter(|&index| target.is_word(index))
            .find(is_delayed)
        {
            let message = format!(
                "{} changes after a `:=` has used it; write `=` there",
                quote(target.get(index))
            );
            return refuse(target.at(index), message);
        }
        if self.format == Format::Mathematica && statement.get(operator) == ":=" {
            let words = (0..source.len()).filter(|&index| self.bound(source, index).is_some());
            let words: Vec<String> = words
                .map(|index| spelling(source, index).into_owned())
                .collect();
            self.delayed.extend(words);
        }
        if self.define_function(target, source)? {
            return Ok(());
        }
        let value = match statement.get(operator) {
            "=" | ":=" if shape == Some(Shape::Ideal) => {
                self.concatenate(source.items(), Shape::Ideal, target.at(0), 0)
            }
            "=" | ":=" => self.value(source, 0),
            "+=" => self.add_to(target, source),
            other => refuse(
                statement.at(operator),
                format!("`{other}` is not supported; write the assignment out"),
            ),
        };
        let stored =
            value.and_then(|value| self.store(target, value, statement.get(operator) == "+="));
        match stored {
            Err(refusal) if refusal.is_limit() => Err(refusal),
            Err(refusal) => {
                self.spend(statement.len(), statement.at(0))?;
                self.fail(target, source, refusal.into(), shape);
                Ok(())
            }
            Ok(()) => Ok(()),
        }
    }

    fn add_to(&mut self, target: Phrase, source: Phrase) -> Read<Value> {
        match (self.value(target, 0)?, self.value(source, 0)?) {
            (Value::List(list), added @ Value::List(_))
                if self.lists[list].shape == Shape::Ideal
                    || self.lists[list].shape == Shape::Plain && self.format.is_python() =>
            {
                self.extend(list, added, source.at(0))?;
                Ok(Value::List(list))
            }
            (Value::Formula(a), Value::Formula(b)) => self.sum(a, b, target).map(Value::Formula),
            _ => refuse(
                source.at(0),
                "this sum would have to be run; write out its result",
            ),
        }
    }

    fn store(&mut self, target: Phrase, value: Value, in_place: bool) -> Read<()> {
        let tuple = target
            .enclosed(&["(", "[", "{"])
            .or(target.find(&[","]).map(|_| target));
        let Some(tuple) = tuple else {
            return self.store_one(target, value, in_place);
        };
        let values = match value {
            Value::List(list)
                if self.lists[list].items.len() == tuple.items().count()
                    && !self.lists[list].is_computed =>
            {
                self.take_items(list)?
            }
            _ => return refuse(target.at(0), "these names cannot be matched with values"),
        };
        self.sources.clear();
        tuple
            .items()
            .zip(values)
            .try_for_each(|(target, value)| self.store_one(target, value, false))
    }

    fn store_one(&mut self, target: Phrase, mut value: Value, in_place: bool) -> Read<()> {
        let name = self.name(target, 0);
        if !target.is_word(0) || name.next != target.len() {
            return refuse(
                target.at(0),
                format!("an assignment to {} is not supported", target.quoted()),
            );
        }
        match value {
            Value::Formula(formula) => self.note_loose(
                formula,
                if name.indices.is_empty() && target.get(0).chars().all(char::is_alphanumeric) {
                    target.get(0)
                } else {
                    &name.key
                },
            ),
            Value::List(mut list) => {
                // Only Python and Julia let two names share one list.
                let shares = in_place || self.format.is_python() || self.format == Format::Julia;
                if !shares && self.lists[list].claim != Claim::None {
                    let (items, old) = (self.take_items(list)?, list);
                    list = self.add_list(items, self.lists[old].shape, target.at(0));

                    value = Value::List(list);
                }
                self.claim(list, Claim::Named, &name.key);
            }
            _ => {}
        }
        match (self.bindings.get(&name.stem), name.indices.as_slice()) {
            (Some(&Value::List(list)), indices @ [_, ..]) => {
                self.set_item(list, indices, value, target)
            }
            (Some(Value::Unknown(_) | Value::Function(..)), [_, ..])
                if self.format != Format::Macaulay2 =>
            {
                refuse(
                    target.at(0),
                    format!(
                        "{} is an entry of something that is not known",
                        target.quoted()
                    ),
                )
            }
            _ => {
                let replaced = self.bindings.insert(name.key, value);
                if let Some(Value::Formula(old)) = replaced {
                    self.formulas[old].is_replaced = true;
                }
                Ok(())
            }
        }
    }

    fn set_item(&mut self, list: usize, indices: &[i64], value: Value, target: Phrase) -> Read<()> {
        let position = self
            .position(indices[0])
            .filter(|_| indices.len() == 1 && !self.lists[list].is_computed);
        let grows = self.format == Format::Singular;
        let items = &mut self.lists[list].items;
        match position {
            Some(position) if position < items.len() => items[position] = value,
            Some(position) if position == items.len() && grows => items.push(value),
            _ => {
                return refuse(
                    target.at(0),
                    format!(
                        "{} is outside its list; fill a list in order",
                        target.quoted()
                    ),
                );
            }
        }
        self.lists[list].absorbed = false;
        Ok(())
    }

    fn extend(&mut self, list: usize, added: Value, at: usize) -> Read<()> {
        let formulas = self.flatten(added, at)?;
        self.lists[list].is_computed |= self.has_computed_source;
        self.lists[list]
            .items
            .extend(formulas.into_iter().map(Value::Formula));
        self.claim(list, Claim::Named, "");
        self.lists[list].absorbed = false;
        Ok(())
    }

    /// `F.append(f)`, `push!(F, f)` and `AppendTo[F, f]`.
    fn append(&mut self, statement: Phrase) -> Read<bool> {
        let (name, added) = if statement.get(1) == "." && statement.is_any(2, &["append", "extend"])
        {
            (0, self.arguments(statement.from(2)))
        } else if statement.is_any(0, &["push!", "append!", "AppendTo"]) && statement.get(3) == ","
        {
            (
                2,
                self.arguments(statement).map(|arguments| arguments.from(2)),
            )
        } else {
            return Ok(false);
        };
        let (Some(&Value::List(list)), Some(added)) = (self.bound(statement, name), added) else {
            return Ok(false);
        };
        let is_nesting = !statement.is_any(0, &["append!"]) && statement.get(2) != "extend";
        let extended = self.value(added, 0).and_then(|value| match value {
            Value::List(_) if is_nesting && added.find(&[","]).is_none() => refuse(
                added.at(0),
                "this makes a list of lists, not of polynomials",
            ),
            value => self.extend(list, value, added.at(0)),
        });
        match extended {
            Err(refusal) if refusal.is_limit() => return Err(refusal),
            Err(refusal) => self.spoil(list, &refusal.into()),
            Ok(()) => {}
        }
        Ok(true)
    }

    /// `f(x, y) = ...`, `f[x_, y_] := ...` and `f := (x, y) -> ...`.
    fn define_function(&mut self, target: Phrase, source: Phrase) -> Read<bool> {
        let arrow = source
            .find(&["->"])
            .filter(|_| self.format == Format::Maple && target.len() == 1);
        let (parameters, body) = match (arrow, self.arguments(target)) {
            (Some(arrow), _) => (
                source
                    .before(arrow)
                    .enclosed(&["("])
                    .unwrap_or(source.before(arrow)),
                source.from(arrow + 1),
            ),
            (None, Some(parameters)) if target.is_word(0) && self.format != Format::Macaulay2 => {
                (parameters, source)
            }
            _ => return Ok(false),
        };
        let mut variables = Vec::new();
        for parameter in parameters.items() {
            let word = spelling(parameter, 0);
            let name = if self.format == Format::Mathematica {
                word.strip_suffix('_')
            } else {
                Some(&*word)
            };
            let Some(name) = name.filter(|_| parameter.len() == 1 && parameter.is_word(0)) else {
                return Ok(false);
            };
            variables.push(match self.bindings.get(name) {
                Some(&Value::Formula(formula)) if self.formulas[formula].is_variable => formula,
                None if self.has_free_names() => {
                    self.add_variable(SYMBOLS, name, parameter.at(0))?
                }
                None if self.format == Format::Sage => {
                    self.declare_variable(SYMBOLS, name, parameter.at(0))?
                }
                _ => return Ok(false),
            });
        }
        match self.formula(body) {
            Ok(formula) => {
                self.note_loose(formula, target.get(0));
                let function = Value::Function(variables.into(), formula);
                if let Some(Value::Formula(old) | Value::Function(_, old)) =
                    self.bind(&spelling(target, 0), function)
                {
                    self.formulas[old].is_replaced = true;
                }
            }
            Err(refusal) => self.fail(target.before(1), body, refusal.into(), None),
        }
        Ok(true)
    }
}
