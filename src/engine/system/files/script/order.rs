//! The variables of a system and their order, where no ring gives them.

use std::collections::HashSet;

use super::scope::{Claim, Script, Value};
use crate::engine::system::fault::quote;
use crate::engine::system::files::draft::Passage;
use crate::engine::system::files::error::{Read, Refusal, refuse, some_of};
use crate::engine::system::files::unknowns::{alphabetical_warning, check_count, sort_key};
use crate::engine::system::syntax::{canonical_name, pieces};

impl Script<'_> {
    /// The `order`, if it has all the `used` variables.
    pub fn covering(&self, order: Vec<usize>, used: &[usize]) -> Read<Vec<usize>> {
        let listed: HashSet<usize> = order.iter().copied().collect();
        let Some(&missing) = used.iter().find(|variable| !listed.contains(variable)) else {
            return Ok(order);
        };
        let name = &self.formulas[missing].passage;
        let message = format!(
            "{} is not in the list of variables and has no value; add it to the list or give it one",
            quote(&name.text)
        );
        refuse(name.start(), message)
    }

    /// Where nothing is declared, the file's lists of variables give the order.
    pub fn free_order(&self, used: &[usize], warnings: &mut Vec<String>) -> Read<Vec<usize>> {
        let last = used
            .last()
            .map_or(0, |&variable| self.passage(variable).start());
        check_count(used.len(), last, self.limits)?;
        used.iter()
            .try_for_each(|&variable| self.check_still_free(self.passage(variable)))?;
        let is_called = |list: usize, starts: &[&str]| {
            let label = self.lists[list].label.to_lowercase();
            starts.iter().any(|start| label.starts_with(start))
        };
        let is_listed =
            |&list: &usize| self.lists[list].claim != Claim::None && self.is_variable_list(list);
        let (parameters, mut lists): (Vec<usize>, Vec<usize>) = (0..self.lists.len())
            .filter(is_listed)
            .partition(|&list| is_called(list, &["par"]));
        lists.sort_by_key(|&list| !is_called(list, &["var"]));
        let is_complete =
            !parameters.is_empty() || lists.iter().any(|&list| is_called(list, &["var", "unk"]));

        let members = |list: &usize| {
            self.lists[*list]
                .items
                .iter()
                .filter_map(|item| match *item {
                    Value::Formula(variable) => Some(variable),
                    _ => None,
                })
        };
        let covers = |list: &&usize| {
            let listed: HashSet<usize> = members(list).collect();
            used.iter().all(|variable| listed.contains(variable))
        };
        let mut seen = HashSet::new();
        let mut order: Vec<usize> = match lists.iter().find(covers) {
            Some(list) if is_called(*list, &["var"]) => return Ok(members(list).collect()),
            Some(list) => members(list).collect(),
            None => lists
                .iter()
                .flat_map(members)
                .filter(|variable| used.binary_search(variable).is_ok())
                .collect(),
        };
        order.retain(|&variable| seen.insert(variable));
        if is_complete || order.len() >= used.len() {
            let names = some_of(
                order
                    .iter()
                    .map(|&variable| quote(&self.passage(variable).text)),
            );
            warnings.push(format!(
                "The variables were put in the order in which the file lists them: {names}."
            ));
            return self.covering(order, used);
        }
        self.alphabetical(used, warnings)
    }

    fn passage(&self, variable: usize) -> &Passage {
        &self.formulas[variable].passage
    }

    /// These tools put a later value into equations that were written before it.
    fn check_still_free(&self, name: &Passage) -> Read<()> {
        let key = canonical_name(&name.text).unwrap_or_default();
        for key in [key.split('[').next().unwrap_or(&key), &key] {
            match self.bindings.get(key) {
                Some(Value::Unknown(refusal)) => return Err(Refusal::clone(refusal)),
                Some(_) => {
                    let message = format!(
                        "{} is given a value after the equations use it; give it the value first",
                        quote(key)
                    );
                    return refuse(name.start(), message);
                }
                None => {}
            }
        }
        Ok(())
    }

    fn alphabetical(&self, used: &[usize], warnings: &mut Vec<String>) -> Read<Vec<usize>> {
        let mut order = used.to_vec();
        order.sort_by_cached_key(|&variable| sort_key(&self.passage(variable).text));
        let names: Vec<Passage> = order
            .iter()
            .map(|&variable| self.passage(variable).clone())
            .collect();
        let known: HashSet<&str> = names.iter().map(|name| name.text.as_str()).collect();
        let is_product = |name: &&Passage| {
            pieces(&name.text).nth(1).is_some()
                && pieces(&name.text).all(|piece| known.contains(piece))
        };
        if let Some(name) = names.iter().find(is_product) {
            let message = format!(
                "{} is one name to {}, but looks like a product; write `*`, or list the variables as `vars`",
                quote(&name.text),
                self.format.title()
            );
            return refuse(name.start(), message);
        }
        warnings.push(alphabetical_warning(&names));
        Ok(order)
    }
}
