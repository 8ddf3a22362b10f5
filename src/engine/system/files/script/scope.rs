//! What is known after the statements so far.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use crate::engine::limits::Limits;
use crate::engine::system::fault::quote;
use crate::engine::system::files::Format;
use crate::engine::system::files::draft::Passage;
use crate::engine::system::files::error::{Read, Refusal, refuse};
use crate::engine::system::files::unknowns::check_count;
use crate::engine::system::syntax::canonical_name;

/// The ring of the symbols that are declared one by one, or not at all.
pub const SYMBOLS: usize = 0;

/// Lists can double with each statement, so copies count against the allowance of operations.
const BYTES_PER_OPERATION: usize = 8;

const OPERATIONS_PER_STATEMENT: usize = 16;

/// The numbers are indices into the [`Script`].
#[derive(Clone, Debug)]
pub enum Value {
    Formula(usize),
    List(usize),
    Ring(usize),
    /// A field of coefficients, with the reason if it is not supported.
    Field(Option<Rc<Refusal>>),
    ImaginaryUnit,
    /// A formula that is called with exactly these variables.
    Function(Rc<[usize]>, usize),
    Unknown(Rc<Refusal>),
}

/// A variable, an expression or an equation. It uses only earlier formulas.
#[derive(Debug, Default)]
pub struct Formula {
    pub passage: Passage,
    pub uses: Vec<usize>,
    /// None for a constant.
    pub ring: Option<usize>,
    pub is_variable: bool,
    pub is_relation: bool,
    /// Its name was given another value.
    pub is_replaced: bool,
    pub integer: Option<i64>,
    /// What the file calls it; empty for one that stands as a statement of its own.
    pub label: Option<String>,
    /// Its unique name, once another formula uses it.
    pub name: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Plain,
    /// Arithmetic acts entry by entry.
    Array,
    Ideal,
}

/// How plainly the file says that a list is its system.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Claim {
    None,
    Named,
    /// It is an ideal, or was given to a solver.
    Stated,
}

#[derive(Debug)]
pub struct List {
    pub items: Vec<Value>,
    pub shape: Shape,
    pub at: usize,
    pub label: String,
    pub claim: Claim,
    /// A later list was built from it.
    pub absorbed: bool,
    /// Its items have the right zeros, but are not those that the tool would compute.
    pub is_computed: bool,
    /// Why its items are not known.
    pub fault: Option<Rc<Refusal>>,
    /// The variables that its constructor was given.
    pub order: Option<Vec<usize>>,
}

#[derive(Debug, Default)]
pub struct Ring {
    pub variables: Vec<usize>,
    pub fault: Option<Rc<Refusal>>,
}

/// What a procedure may change outside itself.
#[derive(Debug, Default)]
pub struct Changes {
    pub names: HashSet<String>,
    pub changes_arguments: bool,
}

pub struct Script<'a> {
    pub text: &'a str,
    pub format: Format,
    pub limits: &'a Limits,
    pub formulas: Vec<Formula>,
    pub lists: Vec<List>,
    pub rings: Vec<Ring>,
    pub ring: usize,
    /// By canonical name.
    pub bindings: HashMap<String, Value>,
    /// The variables of the ring of symbols, by canonical name.
    pub symbols: HashMap<String, usize>,
    /// The canonical names of variables and definitions, each with the last suffix added to it.
    taken: HashMap<String, usize>,
    /// The lists that the current statement has copied from.
    pub sources: Vec<usize>,
    /// One of them stands for the result of a computation.
    pub has_computed_source: bool,
    /// The places of the refusals that stand for a solver's results.
    pub results: HashSet<usize>,
    /// The imaginary unit has been written as `I`.
    pub uses_unit: bool,
    pub has_variable_i: bool,
    /// Names that a value may be read from later than its statement: Mathematica's `:=`.
    pub delayed: HashSet<String>,
    pub procedures: HashMap<String, Rc<Changes>>,
    /// Singular's names of type `int`.
    pub machine_integers: HashSet<String>,
    /// Why the loose polynomials cannot be taken for the system.
    pub doubt: Option<Rc<Refusal>>,
    /// The names that stand alone as a statement, each with the place of that statement.
    pub displayed: Vec<(Value, usize)>,
    pub last_statement: usize,
    /// The places of the statements that were not followed.
    pub skipped: Vec<usize>,
    /// The first remark of each kind, with its place.
    pub remarks: Vec<(usize, &'static str)>,
    work: usize,
}

impl<'a> Script<'a> {
    pub fn new(text: &'a str, format: Format, limits: &'a Limits) -> Self {
        Self {
            text,
            format,
            limits,
            formulas: Vec::new(),
            lists: Vec::new(),
            rings: vec![Ring::default()],
            ring: SYMBOLS,
            bindings: HashMap::new(),
            symbols: HashMap::new(),
            // No definition may hide the imaginary unit.
            taken: HashMap::from([("I".into(), 1)]),
            sources: Vec::new(),
            has_computed_source: false,
            results: HashSet::new(),
            uses_unit: false,
            has_variable_i: false,
            delayed: HashSet::new(),
            procedures: HashMap::new(),
            machine_integers: HashSet::new(),
            doubt: None,
            displayed: Vec::new(),
            last_statement: 0,
            skipped: Vec::new(),
            remarks: Vec::new(),
            work: 0,
        }
    }

    pub fn begin_statement(&mut self, at: usize) {
        self.sources.clear();
        self.has_computed_source = false;
        self.last_statement = at;
        self.work += OPERATIONS_PER_STATEMENT * BYTES_PER_OPERATION;
    }

    /// In these tools any name without a value is a variable.
    pub fn has_free_names(&self) -> bool {
        matches!(self.format, Format::Mathematica | Format::Maple)
    }

    pub fn spend(&mut self, operations: usize, at: usize) -> Read<()> {
        self.spend_bytes(operations * BYTES_PER_OPERATION, at)
    }

    pub fn spend_bytes(&mut self, bytes: usize, at: usize) -> Read<()> {
        self.work += bytes;
        self.check_work(at)
    }

    pub fn check_work(&self, at: usize) -> Read<()> {
        let checked = self
            .limits
            .check_operations(self.work / BYTES_PER_OPERATION);
        checked.map_err(|limit| Refusal::limit(at, limit))
    }

    pub fn note_doubt(&mut self, refusal: Rc<Refusal>) {
        self.doubt.get_or_insert(refusal);
    }

    pub fn remark(&mut self, at: usize, remark: &'static str) {
        if self.remarks.iter().all(|&(_, earlier)| earlier != remark) {
            self.remarks.push((at, remark));
        }
    }

    pub fn add_formula(&mut self, formula: Formula) -> usize {
        self.work += 8 * BYTES_PER_OPERATION;
        self.formulas.push(formula);
        self.formulas.len() - 1
    }

    pub fn add_list(&mut self, items: Vec<Value>, shape: Shape, at: usize) -> usize {
        self.work += (8 + items.len()) * BYTES_PER_OPERATION;
        self.lists.push(List {
            items,
            shape,
            at,
            label: String::new(),
            claim: Claim::None,
            absorbed: false,
            is_computed: self.has_computed_source,
            fault: None,
            order: None,
        });
        self.lists.len() - 1
    }

    /// The new ring is the current one.
    pub fn add_ring(&mut self, fault: Option<Rc<Refusal>>) -> usize {
        let variables = Vec::new();
        self.rings.push(Ring { variables, fault });
        self.ring = self.rings.len() - 1;
        self.ring
    }

    /// Adds a variable to a ring, without binding its name. A symbol is added only once.
    pub fn add_variable(&mut self, ring: usize, name: &str, at: usize) -> Read<usize> {
        let Some(key) = canonical_name(name) else {
            return refuse(
                at,
                format!("{} cannot be the name of a variable", quote(name)),
            );
        };
        if ring == SYMBOLS
            && let Some(&known) = self.symbols.get(&key)
        {
            return Ok(known);
        }
        if key == "I" {
            if self.uses_unit {
                return refuse(at, "`I` has already been used as the imaginary unit");
            }
            self.has_variable_i = true;
        }
        if !self.has_free_names() {
            check_count(self.rings[ring].variables.len() + 1, at, self.limits)?;
        }
        self.spend_bytes(8 * name.len(), at)?;
        let variable = self.add_formula(Formula {
            passage: Passage::new(name, at),
            ring: Some(ring),
            is_variable: true,
            name: Some(name.into()),
            ..Formula::default()
        });
        self.rings[ring].variables.push(variable);
        self.taken.entry(key.clone()).or_insert(1);
        if ring == SYMBOLS {
            self.symbols.insert(key, variable);
        }
        Ok(variable)
    }

    pub fn declare_variable(&mut self, ring: usize, name: &str, at: usize) -> Read<usize> {
        let variable = self.add_variable(ring, name, at)?;
        self.bind(name, Value::Formula(variable));
        Ok(variable)
    }

    /// Marks the current ring as unusable. It takes over the names of the `previous` ring's
    /// variables, or what follows would silently be read in that one.
    pub fn refuse_ring(&mut self, refusal: Refusal, previous: usize) -> Read<()> {
        if refusal.is_limit() {
            return Err(refusal);
        }
        let at = refusal.at;
        self.rings[self.ring].fault.get_or_insert(refusal.into());
        self.rings[self.ring].variables.clear();
        for name in self.variable_names(previous) {
            self.declare_variable(self.ring, &name, at)?;
        }
        Ok(())
    }

    /// A further ring that cannot be used, such as a quotient.
    pub fn add_refused_ring(&mut self, refusal: Refusal, previous: usize) -> Read<usize> {
        let ring = self.add_ring(None);
        self.refuse_ring(refusal, previous).map(|()| ring)
    }

    pub fn variable_names(&self, ring: usize) -> Vec<String> {
        let variables = self.rings[ring].variables.iter();
        variables
            .map(|&variable| self.formulas[variable].passage.text.clone())
            .collect()
    }

    /// Makes the ring current, so that its variables have their names again.
    pub fn enter_ring(&mut self, ring: usize, at: usize) -> Read<()> {
        self.ring = ring;
        for variable in self.rings[ring].variables.clone() {
            let name = self.formulas[variable].passage.text.clone();
            self.spend(name.len(), at)?;
            self.bind(&name, Value::Formula(variable));
        }
        Ok(())
    }

    pub fn bind(&mut self, name: &str, value: Value) -> Option<Value> {
        let key = canonical_name(name).unwrap_or_else(|| name.into());
        self.bindings.insert(key, value)
    }

    /// A file may give one name several values in turn; a system may not.
    pub fn name_of(&mut self, formula: usize, written: &str) -> &str {
        if self.formulas[formula].name.is_none() {
            let wanted = self.formulas[formula].label.as_deref().unwrap_or(written);
            let (wanted, key) = match canonical_name(wanted) {
                Some(key) => (wanted.to_string(), key),
                None => ("f".into(), "f".into()),
            };
            let mut suffix = String::new();
            while self.taken.contains_key(&format!("{key}{suffix}")) {
                let count = self.taken.entry(key.clone()).or_default();
                *count += 1;
                suffix = format!("_({count})");
            }
            self.taken.insert(key + &suffix, 1);
            self.formulas[formula].name = Some(wanted + &suffix);
        }
        self.formulas[formula].name.as_deref().unwrap_or_default()
    }
}

/// A stored reason, as an error.
pub fn check(fault: &Option<Rc<Refusal>>) -> Read<()> {
    fault.as_deref().cloned().map_or(Ok(()), Err)
}
