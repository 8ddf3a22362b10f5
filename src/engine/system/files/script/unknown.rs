//! What is unknown after a statement that cannot be followed.

use std::rc::Rc;

use super::scope::{Claim, Script, Shape, Value};
use super::vocabulary::{
    ASSIGNMENTS, CHANGE_SYSTEMS, CONSTRUCTORS, ELIMINATIONS, MAKE_IDEALS, MUTATORS, SOLVERS,
};
use crate::engine::system::fault::quote;
use crate::engine::system::files::Format;
use crate::engine::system::files::error::Refusal;
use crate::engine::system::files::lexer::Kind;
use crate::engine::system::files::phrase::Phrase;

impl Script<'_> {
    /// An assignment whose value is not known. If it may be the system, it stands in the way.
    pub fn fail(
        &mut self,
        target: Phrase,
        source: Phrase,
        refusal: Rc<Refusal>,
        shape: Option<Shape>,
    ) {
        let (at, label) = (target.at(0), target.get(0));
        let has = |words| (0..source.len()).any(|index| self.is_built_in(source, index, words));
        let is_inspection = has(SOLVERS) || has(ELIMINATIONS);
        let starts_with_list = self.mentions_list(source.before(1));
        let is_substitution = (0..source.len()).any(|index| source.has_at(index, &["/", "."]));
        let is_map = source.mentions(&["map", "hom"]).is_some()
            && (0..source.len())
                .any(|index| matches!(self.bound(source, index), Some(Value::Ring(_))));
        let is_another_system = is_map
            || has(MAKE_IDEALS)
            || !is_inspection
                && (shape == Some(Shape::Ideal)
                    || self.makes_ideal(source)
                    || has(CONSTRUCTORS) && source.find(&["+", "*", ":"]).is_some()
                    || starts_with_list && source.is_any(1, &["+", "*", ":", "|", "^", "-"])
                    || (has(CHANGE_SYSTEMS) || is_substitution) && self.mentions_list(source));
        let is_symbolic = (0..source.len()).any(|index| match self.bound(source, index) {
            Some(&Value::Formula(formula)) => self.formulas[formula].ring.is_some(),
            Some(Value::List(_) | Value::Function(..)) => true,
            _ => self.has_free_names() && source.is_word(index),
        });
        let is_list = (source.is_any(0, &["[", "{"])
            || source.is_any(
                0,
                &[
                    "Table", "apply", "for", "seq", "toList", "Join", "Flatten", "vcat",
                ],
            ))
            && !source.is_any(1, &["[", "{"])
            && (source.mentions(&["->"]).is_none() || self.format == Format::Macaulay2)
            && !label.to_lowercase().starts_with("var");

        let refusal = if is_map {
            Refusal::new(source.at(0), "a ring map is not read; send its polynomials as `map`, or write its graph as an ideal").into()
        } else {
            refusal
        };
        self.sources.clear();
        self.forget_targets(target, &refusal);
        if is_another_system {
            self.claim_unreadable(refusal.clone(), Claim::Stated, label, at);
        } else if is_list && is_symbolic && !is_inspection {
            self.claim_unreadable(refusal.clone(), Claim::Named, label, at);
        } else {
            self.find_system(source);
        }
        if is_symbolic && !is_inspection {
            self.doubt.get_or_insert(refusal);
        }
        self.skipped.push(at);
        self.forget_changes(source, true, "a statement that would have to be run");
    }

    fn forget_targets(&mut self, target: Phrase, refusal: &Rc<Refusal>) {
        let is_tuple = !target.is_word(0) || target.find(&[","]).is_some();
        for index in
            (0..target.len()).filter(|&index| target.is_word(index) && (index == 0 || is_tuple))
        {
            self.forget(target, index, refusal);
        }
    }

    fn forget(&mut self, phrase: Phrase, index: usize, refusal: &Rc<Refusal>) {
        let name = self.name(phrase, index);
        let is_list = matches!(self.bindings.get(&name.stem), Some(Value::List(_)));
        // `f_1 = ...` leaves `f_2` alone, but `f_i = ...` in a loop does not.
        let is_literal = (index + 1..name.next).all(|i| !phrase.is_word(i))
            && name.key.ends_with(|c: char| !c.is_alphabetic())
            && !name.indices.is_empty()
            && !phrase
                .get(index)
                .ends_with(|c: char| c.is_alphabetic() && name.next == index + 1);
        let key = if is_literal && !is_list {
            name.key
        } else {
            name.stem
        };
        match self.bindings.insert(key, Value::Unknown(refusal.clone())) {
            Some(Value::List(list)) => self.spoil(list, refusal),
            Some(Value::Formula(formula)) if self.formulas[formula].ring.is_some() => {
                self.doubt.get_or_insert(refusal.clone());
            }
            _ => {}
        }
    }

    pub fn spoil(&mut self, list: usize, refusal: &Rc<Refusal>) {
        self.lists[list].fault.get_or_insert(refusal.clone());
    }

    pub fn skip(&mut self, statement: Phrase) {
        self.skipped.push(statement.at(0));
        self.find_system(statement);
        self.forget_changes(statement, true, "a statement that would have to be run");
    }

    pub fn skip_block(&mut self, block: Phrase) {
        self.last_statement = block.at(0);
        self.skipped.push(block.at(0));
        let is_function = block.is_any(0, &["def", "class", "function", "proc"]);
        let is_local =
            is_function && self.format != Format::Singular && block.mentions(&["global"]).is_none();
        self.forget_changes(
            block,
            !is_local,
            "a loop, a branch or a procedure, which is not run",
        );
        let message = "loops, branches and procedures are not run; write out the polynomials";
        let refusal = Rc::new(Refusal::new(block.at(0), message));
        if is_function {
            self.forget(block, 1, &refusal);
        } else if block.mentions(CONSTRUCTORS).is_some() {
            self.sources.clear();
            self.claim_unreadable(refusal.clone(), Claim::Stated, "", block.at(0));
        }
        self.doubt.get_or_insert(refusal);
    }

    /// Forgets every name that the phrase may assign to, and every list that it may change.
    fn forget_changes(&mut self, phrase: Phrase, assignments_count: bool, place: &str) {
        // There `f(x = 1)` passes an argument.
        let has_keywords = self.format.is_python() || self.format == Format::Julia;
        let operators: &[&str] = if self.format == Format::Maple {
            &[":=", "+="]
        } else {
            ASSIGNMENTS
        };
        let mut arguments_end = 0;
        for index in 0..phrase.len() {
            if has_keywords && phrase.get(index) == "(" {
                arguments_end = arguments_end.max(phrase.after(index));
            }
            if !phrase.is_word(index) {
                continue;
            }
            let mut next = index + 1;
            while phrase.kind(next) == Some(Kind::Open) || phrase.get(next) == "#" {
                next = phrase.after(next + usize::from(phrase.get(next) == "#"));
                if next > index + 64 && phrase.get(next) == "#" {
                    break;
                }
            }
            let is_entry = next > index + 1;
            // The first few names of `a, b = ...` or `{a, b} = ...`.
            let tuple_end = (next..next + 24).find(|&i| {
                !(phrase.is_word(i) && phrase.get(i - 1) == ","
                    || phrase.is_any(i, &[",", "}", ")"]))
            });
            let is_tuple = !phrase.is_any(next, &["}", ")"]) || !self.has_keyword_arguments();
            let is_assigned = index >= arguments_end
                && (phrase.is_any(next, operators)
                    || is_tuple && tuple_end.is_some_and(|end| phrase.is_any(end, operators))
                    || phrase.has_at(next, &["+", "+"])
                    || phrase.has_at(next, &["-", "-"])
                    || phrase.has_at(next, &[".", "="]));
            let is_list = matches!(self.bound(phrase, index), Some(Value::List(_)));
            let is_mutator = |i: usize| {
                phrase.is_any(i, MUTATORS) || phrase.is_word(i) && phrase.get(i).ends_with('!')
            };
            let is_mutated = is_list
                && (phrase.get(next) == "." && is_mutator(next + 1)
                    || is_mutator(index.wrapping_sub(2))
                        && self.format != Format::Macaulay2
                        && phrase.get(index.wrapping_sub(3)) != "."
                    || phrase.get(index.wrapping_sub(1)) == "del");
            if is_mutated || is_assigned && (assignments_count || is_entry && is_list) {
                let message = format!(
                    "{} gets its value in {place}; write out the polynomials",
                    quote(phrase.get(index))
                );
                self.forget(
                    phrase,
                    index,
                    &Rc::new(Refusal::new(phrase.at(index), message)),
                );
            }
        }
    }

    fn has_keyword_arguments(&self) -> bool {
        self.format.is_python() || self.format == Format::Julia
    }
}
