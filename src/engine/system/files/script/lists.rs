//! The value of an expression that may be a list or an ideal.

use super::names::spelling;
use super::scope::{SYMBOLS, Script, Shape, Value, check};
use super::vocabulary::{ARRAYS, CONCATENATIONS, SAME_ITEMS, SAME_VALUE};
use crate::engine::system::files::Format;
use crate::engine::system::files::error::{Read, refuse};
use crate::engine::system::files::phrase::Phrase;
use crate::engine::system::files::unknowns::check_count;

/// Lists are read by recursion. Brackets within a polynomial are not, and may go deeper.
const DEEPEST: usize = 24;

impl Script<'_> {
    pub fn value(&mut self, phrase: Phrase, depth: usize) -> Read<Value> {
        if depth <= DEEPEST
            && let Some(value) = self.structured(phrase, depth + 1)?
        {
            return Ok(value);
        }
        self.formula(phrase).map(Value::Formula)
    }

    /// None for an expression that can only be a polynomial.
    fn structured(&mut self, phrase: Phrase, depth: usize) -> Read<Option<Value>> {
        let (at, length) = (phrase.at(0), phrase.len());
        if let Some(index) = phrase.find(&["for", "$", "..", "->"]) {
            let message = format!(
                "`{}` would have to be run, and files are only read; write out the polynomials",
                phrase.get(index)
            );
            return refuse(phrase.at(index), message);
        }
        if self.format == Format::Maple && phrase.get(0) == "<" && phrase.get(length - 1) == ">" {
            return self
                .concatenate(phrase.slice(1, length - 1).items(), Shape::Ideal, at, depth)
                .map(Some);
        }
        if phrase.find(&[","]).is_some() {
            return self.literal(phrase.items(), at, depth).map(Some);
        }
        if self.format == Format::Mathematica
            && length > 2
            && phrase.get(length - 2) == "//"
            && phrase.is_any(length - 1, &[SAME_VALUE, &["Flatten", "Thread"]].concat())
        {
            return self.value(phrase.before(length - 2), depth).map(Some);
        }
        let joins: &'static [&str] = match self.format {
            Format::Mathematica => &["&&"],
            Format::Maple => &["union", "and"],
            Format::Macaulay2 => &["|"],
            _ => &[],
        };
        if phrase.find(joins).is_some() {
            return self
                .concatenate(phrase.split(joins), Shape::Plain, at, depth)
                .map(Some);
        }
        if let Some(generators) = self.times_ring(phrase) {
            return self
                .concatenate(generators.items(), Shape::Ideal, at, depth)
                .map(Some);
        }
        if let Some(list) = self.bracketed(phrase, depth)? {
            return Ok(Some(list));
        }
        if let Some(value) = self.list_operation(phrase, depth)? {
            return Ok(Some(value));
        }
        if let Some(system) = self.system(phrase, depth)? {
            return Ok(Some(system));
        }
        if let Some(value) = self.list_function(phrase, depth)? {
            return Ok(Some(value));
        }
        let is_name = phrase.is_word(0) && self.name(phrase, 0).next == length;
        Ok(
            match if is_name {
                self.lookup(phrase, 0)?
            } else {
                None
            } {
                Some((Value::ImaginaryUnit, _)) | None => None,
                Some((value, _)) => Some(value),
            },
        )
    }

    /// The generators of Sage's `(f, g)*R` and `R*[f, g]`.
    fn times_ring<'p>(&self, phrase: Phrase<'p>) -> Option<Phrase<'p>> {
        let star = phrase
            .find(&["*"])
            .filter(|_| self.format == Format::Sage)?;
        let (left, right) = (phrase.before(star), phrase.from(star + 1));
        let is_ring =
            |side: Phrase| side.len() == 1 && matches!(self.bound(side, 0), Some(Value::Ring(_)));
        let other = if is_ring(left) {
            right
        } else {
            is_ring(right).then_some(left)?
        };
        other.enclosed(&["(", "["])
    }

    fn bracketed(&mut self, phrase: Phrase, depth: usize) -> Read<Option<Value>> {
        let at = phrase.at(0);
        // Julia's `Expression[f, g]`.
        let is_typed = self.format == Format::Julia
            && self.is_built_in(phrase, 0, &["Expression", "Any", "Variable"]);
        let phrase = phrase.from(usize::from(is_typed));
        let Some(inner) = phrase.enclosed(&["(", "[", "{"]) else {
            return Ok(None);
        };
        if phrase.get(0) == "(" {
            return (!inner.is_empty())
                .then(|| self.value(inner, depth))
                .transpose();
        }
        if let Some(index) = inner.find(&["for"]) {
            return refuse(
                inner.at(index),
                "a loop would have to be run, and files are only read; write out the polynomials",
            );
        }
        if self.format == Format::Julia && inner.find(&[","]).is_none() {
            let rows = julia_rows(inner)?;
            return self
                .concatenate(rows.into_iter(), Shape::Plain, at, depth)
                .map(Some);
        }
        self.literal(inner.items(), at, depth).map(Some)
    }

    fn literal<'p>(
        &mut self,
        parts: impl Iterator<Item = Phrase<'p>>,
        at: usize,
        depth: usize,
    ) -> Read<Value> {
        let mut items = Vec::new();
        for part in parts {
            let last = part.len().saturating_sub(1);
            let (part, is_spliced) = if part.get(0) == "*" && self.format.is_python() {
                (part.from(1), true)
            } else if part.get(last) == "..." {
                (part.before(last), true)
            } else {
                // Maple splices a sequence by itself, and its lists are not nested in a system.
                (part, self.format == Format::Maple && part.get(0) != "[")
            };
            match self.value(part, depth)? {
                Value::List(list) if is_spliced => items.extend(self.take_items(list)?),
                value => items.push(value),
            }
            self.check_work(at)?;
        }
        Ok(Value::List(self.add_list(items, Shape::Plain, at)))
    }

    /// A copy of the items, for a list that takes this one's place.
    pub fn take_items(&mut self, list: usize) -> Read<Vec<Value>> {
        check(&self.lists[list].fault)?;
        self.spend(self.lists[list].items.len() + 1, self.lists[list].at)?;
        self.sources.push(list);
        self.has_computed_source |= self.lists[list].is_computed;
        Ok(self.lists[list].items.clone())
    }

    /// The formulas in a value, at any depth.
    pub fn flatten(&mut self, value: Value, at: usize) -> Read<Vec<usize>> {
        let (mut formulas, mut pending) = (Vec::new(), vec![value]);
        while let Some(value) = pending.pop() {
            match value {
                Value::Formula(formula) => formulas.push(formula),
                Value::List(list) => pending.extend(self.take_items(list)?.into_iter().rev()),
                _ => return refuse(at, "only polynomials can stand in this list"),
            }
        }
        Ok(formulas)
    }

    pub fn concatenate<'p>(
        &mut self,
        parts: impl Iterator<Item = Phrase<'p>>,
        shape: Shape,
        at: usize,
        depth: usize,
    ) -> Read<Value> {
        let mut items = Vec::new();
        for part in parts {
            let is_starred = part.get(0) == "*" && self.format.is_python();
            let value = self.value(part.from(usize::from(is_starred)), depth)?;
            items.extend(
                self.flatten(value, part.at(0))?
                    .into_iter()
                    .map(Value::Formula),
            );
            self.check_work(at)?;
        }
        Ok(Value::List(self.add_list(items, shape, at)))
    }

    /// The shape that an operand will have, if it is plainly a list.
    fn shape_of(&self, operand: Phrase) -> Option<Shape> {
        match self.bound(operand, 0) {
            Some(&Value::List(list)) if operand.len() == 1 => Some(self.lists[list].shape),
            _ if self.makes_ideal(operand) => Some(Shape::Ideal),
            _ => operand.enclosed(&["[", "{"]).map(|_| Shape::Plain),
        }
    }

    /// Sums of ideals, Python's sums of lists, and Mathematica's `list == 0`.
    fn list_operation(&mut self, phrase: Phrase, depth: usize) -> Read<Option<Value>> {
        let Some(operator) = phrase.find(&["+", "=="]) else {
            return Ok(None);
        };
        let (left, right) = (phrase.before(operator), phrase.from(operator + 1));
        let Some(shape) = self.shape_of(left) else {
            return Ok(None);
        };
        if phrase.get(operator) == "==" {
            let zeros = right.enclosed(&["{"]).unwrap_or(right);
            let is_zero = self.format == Format::Mathematica
                && zeros.items().all(|item| item.written() == "0");
            return if is_zero {
                self.value(left, depth).map(Some)
            } else {
                Ok(None)
            };
        }
        let is_join = shape == Shape::Ideal || shape == Shape::Plain && self.format.is_python();
        let mut terms = phrase.split(&["+"]);
        // Only one polynomial of one term may be added: `I + x + y` adds two generators.
        let fits = |term: Phrase| {
            let is_generator = term.find(&["-"]).is_none();
            self.shape_of(term) == Some(shape)
                || shape == Shape::Ideal
                    && is_generator
                    && term.at(0) == right.at(0)
                    && term.len() == right.len()
        };
        if !is_join || !terms.all(fits) {
            return Ok(None);
        }
        self.concatenate(phrase.split(&["+"]), shape, phrase.at(0), depth)
            .map(Some)
    }

    /// The arguments, if the phrase is one call of its first word. Macaulay2 needs no brackets.
    pub fn arguments<'p>(&self, phrase: Phrase<'p>) -> Option<Phrase<'p>> {
        let rest = phrase.from(1);
        let brackets = if self.format == Format::Mathematica {
            ["["]
        } else {
            ["("]
        };
        let is_juxtaposed = || {
            self.format == Format::Macaulay2
                && rest.starts_operand(0)
                && rest.outer().all(|i| rest.starts_operand(i))
        };
        rest.enclosed(&brackets)
            .or_else(|| is_juxtaposed().then_some(rest))
    }

    fn list_function(&mut self, phrase: Phrase, depth: usize) -> Read<Option<Value>> {
        let Some(arguments) = self
            .arguments(phrase)
            .filter(|_| self.bound(phrase, 0).is_none())
        else {
            return Ok(None);
        };
        let at = phrase.at(0);
        let is_single = arguments.find(&[","]).is_none();
        if phrase.is_any(0, CONCATENATIONS) || phrase.is_any(0, &["Append", "append"]) {
            if phrase.get(0) == "Flatten" && !is_single {
                return Ok(None);
            }
            return self
                .concatenate(arguments.items(), Shape::Plain, at, depth)
                .map(Some);
        }
        if phrase.has_at(0, &["Array", "["])
            && arguments.is_word(0)
            && arguments.get(1) == ","
            && self.bound(arguments, 0).is_none()
        {
            let count = self.required_integer(arguments.from(2))?;
            let names = self
                .range(1, count, at)?
                .map(|i| format!("{}[{i}]", spelling(arguments, 0)));
            let variables =
                names.map(|name| self.add_variable(SYMBOLS, &name, at).map(Value::Formula));
            let variables = variables.collect::<Read<_>>()?;
            return Ok(Some(Value::List(self.add_list(
                variables,
                Shape::Plain,
                at,
            ))));
        }
        let keeps_list = phrase.is_any(0, SAME_VALUE) && self.shape_of(arguments).is_some();
        if !is_single || !(keeps_list || phrase.is_any(0, SAME_ITEMS) || phrase.is_any(0, ARRAYS)) {
            return Ok(None);
        }
        let Value::List(list) = self.value(arguments, depth)? else {
            return Ok(None);
        };
        let shape = if phrase.is_any(0, ARRAYS) {
            Shape::Array
        } else {
            Shape::Plain
        };
        let items = self.take_items(list)?;
        // The order of a matrix's entries is not followed through a transpose.
        if phrase.is_any(0, &["transpose", "vec"])
            && items.iter().any(|item| matches!(item, Value::List(_)))
        {
            return Ok(None);
        }
        Ok(Some(Value::List(self.add_list(items, shape, at))))
    }

    /// The indices of a range of variables, if they are few enough.
    pub fn range(&self, first: i64, last: i64, at: usize) -> Read<std::ops::RangeInclusive<i64>> {
        if last < first {
            return refuse(at, format!("the range from {first} to {last} is empty"));
        }
        let count = usize::try_from(last.abs_diff(first)).unwrap_or(usize::MAX);
        check_count(count.saturating_add(1), at, self.limits)?;
        Ok(first..=last)
    }

    /// All choices of one index from each range, the last index running fastest.
    pub fn grid(&self, ranges: &[(i64, i64)], at: usize) -> Read<Vec<Vec<i64>>> {
        if ranges.len() > DEEPEST {
            return refuse(at, "this variable has too many indices");
        }
        let mut points = vec![Vec::new()];
        for &(first, last) in ranges {
            let range = self.range(first, last, at)?;
            check_count(points.len() * range.clone().count(), at, self.limits)?;
            let extended = points.iter().flat_map(|point| {
                range
                    .clone()
                    .map(move |i| [point.as_slice(), &[i]].concat())
            });
            points = extended.collect();
        }
        Ok(points)
    }
}

/// Without commas, a semicolon or a line break ends an entry, and so does a space before a sign.
fn julia_rows(inner: Phrase) -> Read<Vec<Phrase>> {
    let (mut rows, mut start) = (Vec::new(), 0);
    for index in inner.outer().filter(|&index| index > 0) {
        let follows_operand = inner.ends_operand(index - 1);
        let is_sign = follows_operand && inner.is_any(index, &["+", "-"]);
        let is_tight = inner.is_attached(index + 1);
        let is_unclear = if inner.starts_line(index) {
            !is_tight || inner.get(index) == "+"
        } else {
            is_tight && !inner.is_attached(index)
        };
        if is_sign && is_unclear {
            return refuse(
                inner.at(index),
                "in a list without commas Julia starts a new entry at this sign; put commas between the entries",
            );
        }
        if inner.get(index) == ";" || follows_operand && inner.starts_line(index) {
            rows.push(inner.slice(start, index));
            start = index + usize::from(inner.get(index) == ";");
        }
    }
    rows.extend((start < inner.len()).then(|| inner.from(start)));
    Ok(rows)
}
