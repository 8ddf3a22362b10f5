//! What is unknown after a statement that cannot be followed.

use std::collections::HashSet;
use std::rc::Rc;

use super::scope::{Changes, Claim, Script, Shape, Value};
use super::vocabulary::{
    ASSIGNMENTS, CHANGE_SYSTEMS, CONSTRUCTORS, MAKE_IDEALS, MAKE_LISTS, MUTATORS,
};
use crate::engine::system::fault::quote;
use crate::engine::system::files::Format;
use crate::engine::system::files::error::Refusal;
use crate::engine::system::files::lexer::Kind;
use crate::engine::system::files::phrase::Phrase;

pub const RING_MAP: &str =
    "a ring map is not read; send its polynomials as `map`, or write its graph as an ideal";

const STATEMENT: &str = "a statement that would have to be run";
const BLOCK: &str = "a loop, a branch or a procedure, which is not run";

/// How many tokens of `a, b, c = ...` or `L#i#j = ...` are examined after each name.
const LONGEST_TARGET: usize = 32;

impl Script<'_> {
    /// An assignment whose value is not known. If it may be the system, it stands in the way.
    pub fn fail(
        &mut self,
        target: Phrase,
        source: Phrase,
        mut refusal: Rc<Refusal>,
        shape: Option<Shape>,
    ) {
        let (at, label) = (target.at(0), target.get(0));
        let has = |words| (0..source.len()).any(|index| self.is_built_in(source, index, words));
        let has_ring = (0..source.len())
            .any(|index| matches!(self.bound(source, index), Some(Value::Ring(_))));
        let is_map = has_ring && has(&["map", "hom"]);
        let is_result = self.is_result(source, &refusal);
        let is_symbolic = self.is_symbolic(source) || target.find(&["+", "-", "*", "^"]).is_some();
        let claim = if is_map || has(MAKE_IDEALS) {
            Claim::Stated
        } else if is_result {
            Claim::None
        } else if shape == Some(Shape::Ideal) || self.is_another_system(source) {
            Claim::Stated
        } else if is_symbolic
            && self.looks_like_list(source)
            && !label.to_lowercase().starts_with("var")
        {
            Claim::Named
        } else {
            Claim::None
        };
        if is_map {
            refusal = Refusal::new(source.at(0), RING_MAP).into();
        }
        if is_result && claim == Claim::None {
            self.results.insert(refusal.at);
        }
        self.sources.clear();
        match claim {
            Claim::None => self.find_system(source),
            _ => self.claim_unreadable(refusal.clone(), claim, label, at),
        }
        let is_tuple = !target.is_word(0) || target.find(&[","]).is_some();
        for index in
            (0..target.len()).filter(|&index| target.is_word(index) && (index == 0 || is_tuple))
        {
            self.forget(target, index, &refusal);
        }
        // With no call in it, this is most likely a polynomial with a slip in a name.
        let is_slip = source.is_word(0) && source.find(&["(", "[", "."]).is_none();
        if (is_symbolic || is_slip) && !is_result || shape.is_some() {
            self.note_doubt(refusal);
        }
        self.skipped.push(at);
        let changes = self.forget_changes(source, true, STATEMENT);
        self.note_procedure(label, changes);
    }

    fn is_another_system(&self, source: Phrase) -> bool {
        let has = |words| (0..source.len()).any(|index| self.is_built_in(source, index, words));
        self.makes_ideal(source)
            || has(CONSTRUCTORS) && source.find(&["+", "*", ":"]).is_some()
            || self.mentions_list(source.before(1))
                && source.is_any(1, &["+", "*", ":", "|", "^", "-"])
            || (has(CHANGE_SYSTEMS) || has_replacement(source)) && self.mentions_list(source)
    }

    fn is_symbolic(&self, source: Phrase) -> bool {
        (0..source.len()).any(|index| match self.bound(source, index) {
            Some(&Value::Formula(formula)) => self.formulas[formula].ring.is_some(),
            Some(Value::List(_) | Value::Function(..)) => true,
            _ => self.has_free_names() && source.is_word(index),
        })
    }

    /// Not a matrix, and not a list of Mathematica's rules.
    fn looks_like_list(&self, source: Phrase) -> bool {
        let is_literal = source.is_any(0, &["[", "{", "<"]);
        let is_rules =
            self.format == Format::Mathematica && source.inside(0).find(&["->"]).is_some();
        is_literal && !source.is_any(1, &["[", "{"]) && !is_rules || source.is_any(0, MAKE_LISTS)
    }

    fn forget(&mut self, phrase: Phrase, index: usize, refusal: &Rc<Refusal>) {
        let name = self.name(phrase, index);
        // `f_1 = ...` leaves `f_2` alone, but `f_i = ...` in a loop does not.
        let is_literal = !name.indices.is_empty()
            && (index + 1..name.next).all(|i| !phrase.is_word(i))
            && (name.next > index + 1 || phrase.get(index).ends_with(|c: char| c.is_ascii_digit()));
        let is_list = matches!(self.bindings.get(&name.stem), Some(Value::List(_)));
        let key = if is_literal && !is_list {
            name.key
        } else {
            name.stem
        };
        self.forget_key(key, refusal);
    }

    fn forget_key(&mut self, key: String, refusal: &Rc<Refusal>) {
        match self.bindings.insert(key, Value::Unknown(refusal.clone())) {
            Some(Value::List(list)) => self.spoil(list, refusal),
            Some(Value::Formula(formula))
                if self.formulas[formula].ring.is_some() && !self.formulas[formula].is_variable =>
            {
                self.note_doubt(refusal.clone());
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
        self.forget_changes(statement, true, STATEMENT);
    }

    pub fn skip_block(&mut self, block: Phrase) {
        self.skipped.push(block.at(0));
        let is_function = block.is_any(0, &["def", "class", "function", "proc"]);
        let is_local =
            is_function && self.format != Format::Singular && block.mentions(&["global"]).is_none();
        let changes = self.forget_changes(block, !is_local, BLOCK);
        if is_function || block.get(2) == "proc" {
            self.note_procedure(block.get(usize::from(is_function)), changes);
        }
        let message = "loops, branches and procedures are not run; write out the polynomials";
        let refusal = Rc::new(Refusal::new(block.at(0), message));
        if is_function {
            self.forget(block, 1, &refusal);
        } else if block.mentions(CONSTRUCTORS).is_some() {
            self.claim_unreadable(refusal.clone(), Claim::Stated, "", block.at(0));
        }
        // These two tools leave a loop's variable with its last value.
        if self.format.is_python() || self.format == Format::Maple {
            for index in (0..block.len()).filter(|&index| block.get(index) == "for" && !is_function)
            {
                let names = (index + 1..index + LONGEST_TARGET)
                    .take_while(|&i| !block.is_any(i, &["in", "from", "to", "by", "while", "do"]));
                for name in names.filter(|&name| block.is_word(name)) {
                    self.forget(block, name, &refusal);
                }
            }
        }
        self.note_doubt(refusal);
    }

    fn note_procedure(&mut self, name: &str, changes: Changes) {
        if !changes.names.is_empty() {
            self.procedures.insert(name.into(), changes.into());
        }
    }

    /// Forgets every name that the phrase may assign to, and every list that it may change.
    fn forget_changes(&mut self, phrase: Phrase, assignments_count: bool, place: &str) -> Changes {
        let mut changes = self.forget_calls(phrase);
        // There `f(x = 1)` passes an argument.
        let has_keywords = self.format.is_python() || self.format == Format::Julia;
        let has_changes =
            (0..phrase.len()).any(|index| self.assigns(phrase, index) || is_mutator(phrase, index));
        let (mut arguments_end, mut locals) = (0, HashSet::new());
        for index in (0..phrase.len()).filter(|_| has_changes) {
            if has_keywords
                && phrase.get(index) == "("
                && !self.assigns(phrase, phrase.after(index))
            {
                arguments_end = arguments_end.max(phrase.after(index));
            }
            if !phrase.is_word(index) {
                continue;
            }
            let (word, is_assigned) = (
                phrase.get(index),
                index >= arguments_end && self.is_assigned(phrase, index),
            );
            if is_assigned && !assignments_count && phrase.is_any(index + 1, &["=", ","]) {
                locals.insert(word);
            }
            let is_mutated = self.is_mutated(phrase, index)
                || is_assigned && phrase.is_any(index + 1, &["[", "+="]);
            if locals.contains(word) || !(is_mutated || is_assigned && assignments_count) {
                continue;
            }
            changes.changes_arguments |= is_mutated;
            let name = self.name(phrase, index);
            if changes.names.insert(name.stem) || !name.indices.is_empty() {
                self.forget(phrase, index, &changed_in(place, phrase, index));
            }
        }
        changes
    }

    /// Forgets what the procedures that the phrase names may change.
    fn forget_calls(&mut self, phrase: Phrase) -> Changes {
        let (mut all, mut called) = (Changes::default(), HashSet::new());
        for index in 0..phrase.len() {
            let Some(changes) = self.procedures.get(phrase.get(index)).cloned() else {
                continue;
            };
            if !called.insert(phrase.get(index)) || self.spend(8 * changes.names.len(), 0).is_err()
            {
                continue;
            }
            let message = format!(
                "{} may change the system, and procedures are not run; write out the polynomials",
                quote(phrase.get(index))
            );
            let refusal = Rc::new(Refusal::new(phrase.at(index), message));
            for name in &changes.names {
                self.forget_key(name.clone(), &refusal);
                all.names.insert(name.clone());
            }
            if changes.changes_arguments && !std::mem::replace(&mut all.changes_arguments, true) {
                for argument in index..phrase.len() {
                    if let Some(&Value::List(list)) = self.bound(phrase, argument) {
                        self.spoil(list, &refusal);
                    }
                }
            }
        }
        all
    }

    fn is_assigned(&self, phrase: Phrase, index: usize) -> bool {
        let is_part_of_target = |&i: &usize| {
            phrase.kind(i) == Some(Kind::Open)
                || phrase.is_any(i, &[",", "#", ")", "}"])
                || phrase.is_any(i - 1, &[",", "#"])
        };
        let following = std::iter::successors(Some(index + 1), |&i| Some(phrase.after(i)));
        let end = following
            .take(LONGEST_TARGET)
            .find(|i| !is_part_of_target(i));
        end.is_some_and(|end| self.assigns(phrase, end))
    }

    /// `F.pop()`, `push!(F, ...)` or `del F[0]`.
    fn is_mutated(&self, phrase: Phrase, index: usize) -> bool {
        let changes_first_argument = matches!(self.format, Format::Julia | Format::Mathematica);
        changes_first_argument && is_mutator(phrase, index.wrapping_sub(2))
            || phrase.get(index + 1) == "." && is_mutator(phrase, index + 2)
            || phrase.get(index.wrapping_sub(1)) == "del"
    }

    fn assigns(&self, phrase: Phrase, index: usize) -> bool {
        match phrase.get(index) {
            "=" => self.format != Format::Maple,
            sign @ ("+" | "-") => phrase.get(index + 1) == sign && phrase.is_attached(index + 1),
            "<" => self.format == Format::Macaulay2 && phrase.get(index + 1) == "-",
            "." => phrase.is_any(index + 1, ASSIGNMENTS),
            other => ASSIGNMENTS.contains(&other),
        }
    }
}

fn is_mutator(phrase: Phrase, index: usize) -> bool {
    phrase.is_word(index) && (phrase.is_any(index, MUTATORS) || phrase.get(index).ends_with('!'))
}

/// Mathematica's `/.`.
fn has_replacement(phrase: Phrase) -> bool {
    (0..phrase.len())
        .any(|index| phrase.is_any(index, &["/", "//"]) && phrase.get(index + 1) == ".")
}

fn changed_in(place: &str, phrase: Phrase, index: usize) -> Rc<Refusal> {
    let message = format!(
        "{} gets its value in {place}; write out the polynomials",
        quote(phrase.get(index))
    );
    Rc::new(Refusal::new(phrase.at(index), message))
}
