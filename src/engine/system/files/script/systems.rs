//! The calls by which a file says what its system is: `ideal(...)`, `System(...)` and solvers.

use std::rc::Rc;

use super::scope::{Claim, Formula, Script, Shape, Value, check};
use super::vocabulary::{
    CHANGE_SYSTEMS, CONSTRUCTORS, ELIMINATIONS, MAKE_IDEALS, MODULAR, SAME_ZEROS, SOLVERS,
    SOLVERS_FOR_UNKNOWNS,
};
use crate::engine::system::files::Format;
use crate::engine::system::files::error::{Read, Refusal, refuse};
use crate::engine::system::files::phrase::Phrase;
use crate::engine::system::files::plain::positive_characteristic;

impl Script<'_> {
    /// The call without its receiver, as in `R.ideal(...)`.
    fn without_receiver<'p>(&self, phrase: Phrase<'p>) -> Phrase<'p> {
        let has_receiver =
            phrase.is_word(0) && phrase.is_any(1, &[".", ":-"]) && phrase.is_any(2, CONSTRUCTORS);
        phrase.from(if has_receiver { 2 } else { 0 })
    }

    pub fn makes_ideal(&self, phrase: Phrase) -> bool {
        let call = self.without_receiver(phrase);
        self.is_built_in(call, 0, CONSTRUCTORS) && self.arguments(call).is_some()
    }

    /// The ideal that the phrase constructs, if it is such a call.
    pub fn system(&mut self, phrase: Phrase, depth: usize) -> Read<Option<Value>> {
        if let Some(value) = self.with_same_zeros(phrase, depth)? {
            return Ok(Some(value));
        }
        let call = self.without_receiver(phrase);
        let Some(arguments) = self.arguments(call).filter(|_| self.makes_ideal(phrase)) else {
            return Ok(None);
        };
        let (mut generators, mut order) = (Vec::new(), None);
        let mut ring = self.bound(phrase, 0).cloned();
        let takes_variables = call.get(0) == "System";
        for (position, argument) in arguments.split(&[",", ";"]).enumerate() {
            let is_option = argument.is_word(0)
                && argument.is_any(1, &["=", "=>"])
                && self.format != Format::Maple;
            let value = argument.from(if is_option { 2 } else { 0 });
            if argument.is_any(0, MODULAR) && argument.get(1) == "=" {
                return Err(positive_characteristic(argument));
            } else if takes_variables && position > 0 {
                let keyword = if is_option || argument.is_any(0, &["variables", "parameters"]) {
                    argument.get(0)
                } else {
                    ""
                };
                match (keyword, position) {
                    ("variables" | "variable_groups", _) | ("", 1) => {
                        order = Some(self.variable_list(value, depth)?)
                    }
                    ("parameters", _) | ("", _) => self.refuse_parameters(value)?,
                    _ => {}
                }
            } else if let Some(given @ Value::Ring(_)) =
                self.bound(argument, 0).filter(|_| argument.len() == 1)
            {
                ring = Some(given.clone());
            } else if !is_option {
                generators.push(argument);
            }
        }
        let ideal = self.concatenate(generators.into_iter(), Shape::Ideal, phrase.at(0), depth)?;
        if let Value::List(list) = ideal {
            if let Some(Value::Ring(ring)) = ring {
                check(&self.rings[ring].fault)?;
            }
            self.lists[list].order = order;
        }
        Ok(Some(ideal))
    }

    /// `std(I)`, `gens gb I` and the like stand for I, but their entries are not known.
    fn with_same_zeros(&mut self, phrase: Phrase, depth: usize) -> Read<Option<Value>> {
        let applies = matches!(self.format, Format::Macaulay2 | Format::Singular)
            && self.is_built_in(phrase, 0, SAME_ZEROS);
        let Some(argument) = self
            .arguments(phrase)
            .filter(|argument| applies && argument.find(&[","]).is_none())
        else {
            return Ok(None);
        };
        let items = match self.value(argument, depth)? {
            Value::Ring(ring) if phrase.is_any(0, &["gens", "generators"]) => {
                let variables = self.rings[ring]
                    .variables
                    .iter()
                    .copied()
                    .map(Value::Formula);
                let list = self.add_list(variables.collect(), Shape::Plain, phrase.at(0));
                return Ok(Some(Value::List(list)));
            }
            Value::List(list) => self.take_items(list)?,
            _ => return Ok(None),
        };
        let is_matrix = phrase.is_any(0, &["gens", "generators", "mingens"]);
        let list = self.add_list(
            items,
            if is_matrix {
                Shape::Array
            } else {
                Shape::Ideal
            },
            phrase.at(0),
        );
        self.lists[list].is_computed = true;
        Ok(Some(Value::List(list)))
    }

    fn variable_list(&mut self, phrase: Phrase, depth: usize) -> Read<Vec<usize>> {
        let value = self.value(phrase, depth)?;
        let variables = self.flatten(value, phrase.at(0))?;
        if variables
            .iter()
            .any(|&formula| !self.formulas[formula].is_variable)
        {
            return refuse(
                phrase.at(0),
                format!("{} is not a list of variables", phrase.quoted()),
            );
        }
        Ok(variables)
    }

    fn refuse_parameters(&self, parameters: Phrase) -> Read<()> {
        if parameters.written().ends_with("[]") {
            return Ok(());
        }
        let message = format!(
            "the parameters {} have no values; give them values, or list them among the variables",
            parameters.quoted()
        );
        refuse(parameters.at(0), message)
    }

    /// Makes the list a candidate for the system, in place of those it was built from.
    pub fn claim(&mut self, list: usize, claim: Claim, label: &str) {
        let own = &mut self.lists[list];
        own.claim = own.claim.max(if own.shape == Shape::Ideal {
            Claim::Stated
        } else {
            claim
        });
        if own.label.is_empty() {
            own.label = label.into();
        }
        // A list without a name, as in `dim ideal(I, x)`, may be no more than a test.
        let outranks = if own.label.is_empty() {
            Claim::None
        } else {
            own.claim
        };
        for source in std::mem::take(&mut self.sources) {
            self.lists[source].absorbed |= source != list && self.lists[source].claim <= outranks;
        }
    }

    /// Records a system that cannot be read, so that no other is taken in its place.
    pub fn claim_unreadable(&mut self, refusal: Rc<Refusal>, claim: Claim, label: &str, at: usize) {
        let list = self.add_list(Vec::new(), Shape::Plain, at);
        self.lists[list].fault = Some(refusal);
        self.claim(list, claim, label);
    }

    /// Finds the first constructor or solver inside a statement that cannot be followed as a whole.
    pub fn find_system(&mut self, statement: Phrase) {
        if statement.mentions(ELIMINATIONS).is_some() {
            let remark =
                "the elimination is not carried out; name the variables to forget in `eliminate`";
            self.remark(statement.at(0), remark);
        }
        let call_at = |words| {
            let index =
                (0..statement.len()).find(|&index| self.is_built_in(statement, index, words))?;
            // Maple's `Groebner[Basis](...)`.
            let open = index + 1 + usize::from(statement.get(index + 1) == "]");
            let is_called = statement.starts_operand(open) || statement.string(open).is_some();
            is_called.then_some((index, open))
        };
        let (constructor, solver) = (call_at(CONSTRUCTORS), call_at(SOLVERS));
        self.sources.clear();
        if let Some((index, open)) = constructor {
            let mut end = statement.after(open);
            while self.format == Format::Macaulay2 && statement.starts_operand(end) {
                end = statement.after(end);
            }
            let call = statement.slice(index, end);
            let change = statement
                .mentions(MAKE_IDEALS)
                .or(statement.mentions(CHANGE_SYSTEMS));
            let value = match change.filter(|&index| self.bound(statement, index).is_none()) {
                Some(index) => Err(self.unknown_name(statement, index)),
                None => self.value(call, 0),
            };
            match value {
                Ok(Value::List(list)) => self.claim(list, Claim::Stated, ""),
                Ok(_) => {}
                Err(refusal) if self.is_result(call, &refusal) => self.note_doubt(refusal.into()),
                Err(refusal) => {
                    self.claim_unreadable(refusal.into(), Claim::Stated, "", call.at(0))
                }
            }
        } else if let Some((index, open)) = solver {
            let is_bracketed = statement.is_any(open, &["(", "["]);
            let arguments = if is_bracketed {
                statement.inside(open)
            } else {
                statement.slice(open, statement.after(open))
            };
            self.note_solver(arguments, statement.is_any(index, SOLVERS_FOR_UNKNOWNS));
        }
    }

    /// Whether a phrase that cannot be read works on what a solver returned, not on a new system.
    pub fn is_result(&self, phrase: Phrase, refusal: &Refusal) -> bool {
        let solves = |index| {
            self.is_built_in(phrase, index, SOLVERS)
                || self.is_built_in(phrase, index, ELIMINATIONS)
        };
        self.results.contains(&refusal.at) || (0..phrase.len()).any(solves)
    }

    fn note_solver(&mut self, arguments: Phrase, lists_unknowns: bool) {
        let mut each = arguments.split(&[",", ";"]);
        let Some(first) = each.next() else { return };
        let at = first.at(0);
        let options = arguments.from(first.len());
        let value = match (options.mentions(MODULAR), options.mentions(&["parameters"])) {
            (Some(index), _) => Err(positive_characteristic(options.from(index))),
            (_, Some(index)) => self
                .refuse_parameters(options.from(index + 2))
                .and_then(|()| self.value(first, 0)),
            _ => self.value(first, 0),
        };
        match value {
            Ok(Value::List(list)) if !self.is_variable_list(list) => {
                self.claim(list, Claim::Stated, "")
            }
            Ok(Value::Formula(formula)) => self.note_loose(formula, ""),
            Ok(_) => {}
            Err(refusal) if self.is_result(first, &refusal) => {}
            Err(refusal)
                if first.is_any(0, &["[", "{"])
                    || self.mentions_list(first)
                    || matches!(self.bound(first, 0), Some(Value::Unknown(_)))
                    || options.mentions(MODULAR).is_some() =>
            {
                self.claim_unreadable(refusal.into(), Claim::Stated, "", at);
            }
            Err(refusal) => self.note_doubt(refusal.into()),
        }
        if self.has_free_names() {
            // The lists of variables give the order. Maple wraps them in a monomial order.
            for argument in each.take(2) {
                let is_wrapped = argument.is_any(0, &["plex", "tdeg", "grlex", "lexdeg"]);
                let inner = if is_wrapped {
                    argument.inside(1)
                } else {
                    argument
                };
                if let Ok(variables) = self.variable_list(inner, 0) {
                    let list = self.add_list(
                        variables.into_iter().map(Value::Formula).collect(),
                        Shape::Plain,
                        at,
                    );
                    self.lists[list].claim = Claim::Named;
                    if lists_unknowns && argument.is_any(0, &["{", "["]) {
                        self.lists[list].label = "unknowns".into();
                    }
                }
            }
        }
    }

    pub fn is_variable_list(&self, list: usize) -> bool {
        let list = &self.lists[list];
        let is_variable = |item: &Value| matches!(*item, Value::Formula(formula) if self.formulas[formula].is_variable);
        list.fault.is_none() && list.shape != Shape::Ideal && list.items.iter().all(is_variable)
    }

    /// Whether the phrase names a list that could be the system.
    pub fn mentions_list(&self, phrase: Phrase) -> bool {
        let is_system = |list: usize| {
            let first = self.lists[list].items.first();
            let is_polynomial = |formula: &Formula| formula.ring.is_some() && !formula.is_variable;
            self.lists[list].claim == Claim::Stated
                || matches!(first, Some(&Value::Formula(formula)) if is_polynomial(&self.formulas[formula]))
        };
        (0..phrase.len()).any(|index| matches!(self.bound(phrase, index), Some(&Value::List(list)) if is_system(list)))
    }

    /// A polynomial outside any list: one of the equations if the file has no list.
    pub fn note_loose(&mut self, formula: usize, label: &str) {
        let formula = &mut self.formulas[formula];
        if !formula.is_variable && formula.label.is_none() {
            formula.label = Some(label.into());
        }
    }
}
