//! Which of the things that a file defines is its system, and in which variables.

use std::collections::{BTreeSet, HashSet};

use super::scope::{Claim, Script, Value, check};
use crate::engine::system::fault::quote;
use crate::engine::system::files::draft::{Draft, Passage};
use crate::engine::system::files::error::{Read, Refusal, position, refuse, some_of};

impl Script<'_> {
    pub fn choose(mut self, start: usize) -> Read<Draft> {
        let mut warnings = Vec::new();
        let candidates: Vec<usize> = (0..self.lists.len())
            .filter(|&list| self.could_be_system(list) && !self.lists[list].absorbed)
            .collect();
        let named = match self.displayed[..] {
            [(ref value, at)] if at == self.last_statement => Some(value.clone()),
            _ => None,
        };
        let chosen = match named {
            Some(Value::List(list)) if self.could_be_system(list) => list,
            Some(Value::Formula(formula))
                if self.is_loose(formula)
                    && (self.doubt.is_some() || !candidates.is_empty())
                    && candidates
                        .iter()
                        .all(|&list| self.lists[list].fault.is_some()) =>
            {
                return self.draft(&[formula], None, warnings);
            }
            _ if candidates.is_empty() => {
                let equations = self.loose_polynomials(start, &mut warnings)?;
                return self.draft(&equations, None, warnings);
            }
            _ => self.best(&candidates)?,
        };
        let own = &self.lists[chosen];
        let is_other = |list: usize| {
            let other = &self.lists[list];
            (other.claim == Claim::Stated || !other.absorbed)
                && other.label != own.label
                && (other.items.len() != own.items.len()
                    || !other.absorbed
                        && !other.is_computed
                        && !own.label.is_empty()
                        && !other.label.is_empty())
        };
        if (0..self.lists.len()).any(|list| self.could_be_system(list) && is_other(list)) {
            warnings.push(format!(
                "Of several lists and ideals, {} was taken.",
                self.describe(chosen)
            ));
        }
        let equations = self.flatten(Value::List(chosen), self.lists[chosen].at)?;
        let order = self.lists[chosen].order.take();
        self.draft(&equations, order, warnings)
    }

    fn could_be_system(&self, list: usize) -> bool {
        let own = &self.lists[list];
        if own.claim == Claim::None {
            return false;
        }
        let is_flat = own
            .items
            .iter()
            .all(|item| matches!(item, Value::Formula(_)));
        let is_constant = |item: &Value| matches!(*item, Value::Formula(formula) if self.formulas[formula].ring.is_none());
        let is_plain = |item: &Value| {
            is_constant(item)
                || matches!(*item, Value::Formula(formula) if self.formulas[formula].is_variable)
        };
        match own.claim {
            _ if own.fault.is_some() => true,
            Claim::Stated => !own.items.iter().all(is_constant),
            _ => is_flat && !own.items.iter().all(is_plain),
        }
    }

    fn describe(&self, list: usize) -> String {
        let (label, line) = (
            &self.lists[list].label,
            position(self.text, self.lists[list].at).0,
        );
        if label.is_empty() {
            format!("the one on line {line}")
        } else {
            format!("{} on line {line}", quote(label))
        }
    }

    fn best(&mut self, candidates: &[usize]) -> Read<usize> {
        let claim = |list: &&usize| self.lists[**list].claim;
        let chosen = *candidates
            .iter()
            .max_by_key(claim)
            .expect("there is a candidate");
        let is_stated = self.lists[chosen].claim == Claim::Stated;
        let rivals = || {
            candidates
                .iter()
                .copied()
                .filter(move |&list| list != chosen)
        };
        if rivals().next().is_none() {
            return Ok(chosen);
        }
        let several = |script: &Self, rival: usize| {
            let (first, second) = (rival.min(chosen), rival.max(chosen));
            let mend = "keep one, or end the file with a line that has only its name";
            let both = format!(
                "{} and {} could each be the system; {mend}",
                script.describe(first),
                script.describe(second)
            );
            Err(
                match (&script.lists[first].fault, &script.lists[second].fault) {
                    (Some(fault), Some(_)) => Refusal::clone(fault),
                    (Some(fault), None) | (None, Some(fault)) => {
                        Refusal::clone(fault).adding(&both)
                    }
                    (None, None) => Refusal::new(script.lists[second].at, both),
                },
            )
        };
        let Ok(equations) = self.flatten(Value::List(chosen), 0) else {
            return several(self, rivals().next().unwrap_or(chosen));
        };
        let needed = self.needed(&equations);
        let equations = BTreeSet::from_iter(equations);
        for rival in rivals() {
            let is_weaker = self.lists[rival].claim == Claim::Named;
            let gives_way = match self.flatten(Value::List(rival), 0) {
                Ok(formulas) if is_weaker => formulas.iter().all(|&formula| needed[formula]),
                Ok(formulas) => BTreeSet::from_iter(formulas) == equations,
                Err(_) => is_weaker && is_stated,
            };
            if !gives_way {
                return several(self, rival);
            }
        }
        Ok(chosen)
    }

    /// With no list, the system is the polynomials that are not part of another.
    fn loose_polynomials(&self, start: usize, warnings: &mut Vec<String>) -> Read<Vec<usize>> {
        check(&self.doubt)?;
        let loose = self.unused(&vec![false; self.formulas.len()]);
        if let Some(&old) = loose
            .iter()
            .find(|&&formula| self.formulas[formula].is_replaced)
        {
            let message = "this polynomial is replaced before it is used; keep one, or put the equations in a list";
            return refuse(self.formulas[old].passage.start(), message);
        }
        if loose.is_empty() {
            check(&self.rings[self.ring].fault)?;
            return refuse(
                start,
                "the file has no ideal, no list of equations and no polynomial",
            );
        }
        if loose.len() > 1 {
            let names = self.labels(&loose);
            warnings.push(format!("The file has no ideal or list, so these polynomials were taken as its equations: {names}."));
        }
        Ok(loose)
    }

    fn is_loose(&self, formula: usize) -> bool {
        self.formulas[formula].label.is_some() && self.formulas[formula].ring.is_some()
    }

    /// The loose polynomials that are neither `needed` nor part of another.
    fn unused(&self, needed: &[bool]) -> Vec<usize> {
        let loose = || (0..self.formulas.len()).filter(|&formula| self.is_loose(formula));
        let parts: Vec<usize> = loose()
            .flat_map(|formula| self.formulas[formula].uses.iter().copied())
            .collect();
        let is_part = self.needed(&parts);
        loose()
            .filter(|&formula| !needed[formula] && !is_part[formula])
            .collect()
    }

    fn labels(&self, formulas: &[usize]) -> String {
        some_of(formulas.iter().map(|&formula| {
            let formula = &self.formulas[formula];
            quote(
                formula
                    .label
                    .as_ref()
                    .filter(|label| !label.is_empty())
                    .unwrap_or(&formula.passage.text),
            )
        }))
    }

    fn needed(&self, roots: &[usize]) -> Vec<bool> {
        let mut needed = vec![false; self.formulas.len()];
        for &root in roots {
            needed[root] = true;
        }
        for (index, formula) in self.formulas.iter().enumerate().rev() {
            if needed[index] {
                for &used in &formula.uses {
                    needed[used] = true;
                }
            }
        }
        needed
    }

    pub fn draft(
        mut self,
        equations: &[usize],
        order: Option<Vec<usize>>,
        mut warnings: Vec<String>,
    ) -> Read<Draft> {
        let needed = self.needed(equations);
        let all = || (0..needed.len()).filter(|&formula| needed[formula]);
        let used: Vec<usize> = all()
            .filter(|&formula| self.formulas[formula].is_variable)
            .collect();
        let ring = self.common_ring(equations)?;
        let variables = match order {
            Some(order) => self.covering(order, &used)?,
            None if self.has_free_names() => self.free_order(&used, &mut warnings)?,
            None => self.rings[ring].variables.clone(),
        };
        let idle: Vec<usize> = variables
            .iter()
            .copied()
            .filter(|&variable| !needed[variable])
            .collect();
        if !idle.is_empty() {
            warnings.push(format!(
                "These variables are in no equation, but still count as variables: {}.",
                self.labels(&idle)
            ));
        }
        let unused = self.unused(&needed);
        if !unused.is_empty() {
            warnings.push(format!(
                "These polynomials are not part of the system: {}.",
                self.labels(&unused)
            ));
        }
        self.report_lines(&mut warnings);

        let parts: Vec<usize> = all()
            .flat_map(|formula| self.formulas[formula].uses.iter().copied())
            .collect();
        let is_part = self.needed(&parts);
        let mut draft = Draft {
            warnings,
            ..Draft::default()
        };
        draft.variables = variables
            .iter()
            .map(|&variable| self.formulas[variable].passage.clone())
            .collect();
        let mut seen = HashSet::new();
        for &equation in equations.iter().filter(|&&equation| seen.insert(equation)) {
            let formula = &mut self.formulas[equation];
            draft.equations.push(match &formula.name {
                Some(name) if is_part[equation] => Passage::new(name, formula.passage.start()),
                _ => std::mem::take(&mut formula.passage),
            });
        }
        let parts = self.formulas.into_iter().zip(is_part);
        for (formula, _) in parts.filter(|(formula, is_part)| *is_part && !formula.is_variable) {
            let name = Passage::new(&formula.name.unwrap_or_default(), formula.passage.start());
            draft.definitions.push((name, formula.passage));
        }
        Ok(draft)
    }

    fn common_ring(&self, equations: &[usize]) -> Read<usize> {
        let formulas = equations.iter().map(|&equation| &self.formulas[equation]);
        let mut rings =
            formulas.filter_map(|formula| Some((formula.ring?, formula.passage.start())));
        let ring = rings.next().map_or(self.ring, |(ring, _)| ring);
        if let Some((_, at)) = rings.find(|&(other, _)| other != ring) {
            return refuse(at, "this equation belongs to another ring than the first");
        }
        check(&self.rings[ring].fault)?;
        Ok(ring)
    }

    fn report_lines(&self, warnings: &mut Vec<String>) {
        for &(at, remark) in &self.remarks {
            warnings.push(format!("Line {}: {remark}.", position(self.text, at).0));
        }
        let (mut line, mut counted) = (1, 0);
        let lines = self.skipped.iter().filter_map(|&at| {
            let further = position(&self.text[counted..], at.checked_sub(counted)?).0 - 1;
            let is_new = further > 0 || counted == 0;
            (line, counted) = (line + further, at);
            is_new.then(|| line.to_string())
        });
        let lines = some_of(lines);
        if !lines.is_empty() {
            warnings.push(format!(
                "The statements on these lines were not run: {lines}."
            ));
        }
    }
}
