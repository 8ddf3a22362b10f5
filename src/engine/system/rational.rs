//! Arithmetic of rational functions on a graph that holds only polynomials, within the limits.

use std::collections::{BTreeMap, HashMap};
use std::f64::consts::LOG10_2;

use dashu_base::{EstimatedLog2, Sign};
use dashu_ratio::RBig;

use super::Ratio;
use super::fault::Fault;
use super::graph::{Graph, Node, Op};
use crate::engine::arith::exact::Exact;
use crate::engine::limits::{LimitExceeded, Limits};

/// Distinct factors with their multiplicities. Each is a variable or a sum.
type Factors = BTreeMap<Node, u64>;

/// Definitions and powers let a short text ask for any amount of work, so the size of the request
/// does not bound it. A unit is about one step on a list of factors; a node is one operation.
const WORK_PER_NODE: usize = 12;
const WORK_PER_SUM: usize = 24;
const WORK_PER_QUOTIENT_IN_A_SUM: usize = 128;

/// `coefficient * numerator / denominator`. The numerator is one, or a product of variables and
/// sums with no constant factor, so only this module ever combines constants.
#[derive(Clone, Debug)]
pub(super) struct Fraction {
    coefficient: Exact,
    numerator: Node,
    denominator: Factors,
}

impl Fraction {
    pub fn negated(mut self) -> Self {
        self.coefficient = self.coefficient.neg();
        self
    }
}

/// Terms by denominator and numerator. Like terms thus cancel exactly and not in floating point,
/// and the order in which they were written does not change the node.
#[derive(Debug, Default)]
pub(super) struct Sum(BTreeMap<(Vec<(Node, u64)>, Node), Exact>);

pub(super) struct Algebra<'a> {
    pub graph: Graph,
    limits: &'a Limits,
    one: Node,
    inputs: Vec<Node>,
    /// Powers of variables recur in every term, and each takes several look-ups in the graph.
    powers: HashMap<(Node, u64), Node>,
    work: usize,
    /// The factors divided by, each with the offset of its first division.
    divisors: BTreeMap<Node, usize>,
}

impl<'a> Algebra<'a> {
    pub fn new(variables: usize, limits: &'a Limits) -> Self {
        let mut graph = Graph::default();
        let inputs = (0..variables).map(|index| graph.input(index)).collect();
        Self {
            inputs,
            powers: HashMap::new(),
            one: graph.integer(1),
            graph,
            limits,
            work: 0,
            divisors: BTreeMap::new(),
        }
    }

    /// What was divided by since the last call, cancelled or not, and where.
    pub fn take_divisors(&mut self) -> BTreeMap<Node, usize> {
        std::mem::take(&mut self.divisors)
    }

    pub fn constant(&self, value: Exact) -> Fraction {
        Fraction {
            coefficient: value,
            numerator: self.one,
            denominator: Factors::new(),
        }
    }

    pub fn numeral(&mut self, value: Exact) -> Result<Fraction, Fault> {
        self.admit(&value)?;
        Ok(self.constant(value))
    }

    pub fn variable(&mut self, index: usize) -> Fraction {
        Fraction {
            numerator: self.inputs[index],
            ..self.constant(Exact::real(1))
        }
    }

    pub fn copy(&mut self, value: &Fraction) -> Result<Fraction, Fault> {
        self.spend(value.denominator.len())?;
        self.admit(&value.coefficient)?;
        Ok(value.clone())
    }

    pub fn as_constant<'f>(&self, value: &'f Fraction) -> Option<&'f Exact> {
        (value.numerator == self.one && value.denominator.is_empty()).then_some(&value.coefficient)
    }

    pub fn mul(&mut self, mut a: Fraction, mut b: Fraction) -> Result<Fraction, Fault> {
        if a.denominator.len() < b.denominator.len() {
            std::mem::swap(&mut a, &mut b);
        }
        self.spend(b.denominator.len())?;
        for (factor, count) in b.denominator {
            self.include(&mut a.denominator, factor, count)?;
        }
        if a.coefficient.is_one() {
            a.coefficient = b.coefficient;
        } else if !b.coefficient.is_one() {
            a.coefficient = times(&a.coefficient, &b.coefficient);
        }
        self.admit(&a.coefficient)?;
        if a.numerator == self.one {
            a.numerator = b.numerator;
        } else if b.numerator != self.one {
            a.numerator = self.graph.mul(a.numerator, b.numerator);
        }
        Ok(a)
    }

    /// `at` is the offset of the operator that divides.
    pub fn inverse(&mut self, value: Fraction, at: usize) -> Result<Fraction, Fault> {
        let coefficient = match &value.coefficient {
            Exact { re, im } if im.is_zero() && !re.is_zero() => Some(Exact::real(RBig::ONE / re)),
            other => other.inverse(),
        };
        let coefficient = coefficient.ok_or_else(|| Fault::parse(at, "division by zero"))?;
        self.admit(&coefficient)?;
        let denominator = self.factors(value.numerator)?;
        for &factor in denominator.keys() {
            self.divisors.entry(factor).or_insert(at);
        }
        Ok(Fraction {
            coefficient,
            numerator: self.product(value.denominator)?,
            denominator,
        })
    }

    pub fn pow(&mut self, mut base: Fraction, exponent: u64) -> Result<Fraction, Fault> {
        if exponent == 0 {
            return Ok(self.constant(Exact::real(1)));
        }
        self.spend(base.denominator.len())?;
        for count in base.denominator.values_mut() {
            *count = count.checked_mul(exponent).ok_or(self.degree_overflow())?;
        }
        base.coefficient = self.constant_power(base.coefficient, exponent)?;
        let power = self.powers.entry((base.numerator, exponent));
        base.numerator = *power.or_insert_with(|| self.graph.pow(base.numerator, exponent));
        Ok(base)
    }

    pub fn add_term(&mut self, sum: &mut Sum, term: Fraction) -> Result<(), Fault> {
        let term = self.cancel(term)?;
        if !term.denominator.is_empty() {
            self.spend(WORK_PER_QUOTIENT_IN_A_SUM)?;
        }
        let monomial = (Vec::from_iter(term.denominator), term.numerator);
        let coefficient = sum.0.entry(monomial).or_default();
        accumulate(&mut coefficient.re, term.coefficient.re);
        accumulate(&mut coefficient.im, term.coefficient.im);
        self.admit(coefficient)
    }

    pub fn total(&mut self, sum: Sum) -> Result<Fraction, Fault> {
        self.spend(WORK_PER_SUM)?;
        let mut parts = Vec::new();
        let mut terms = sum.0.into_iter().peekable();
        while let Some(((denominator, numerator), coefficient)) = terms.next() {
            let mut alike = BTreeMap::from([(numerator, coefficient)]);
            while let Some(((_, node), c)) = terms.next_if(|(next, _)| next.0 == denominator) {
                alike.insert(node, c);
            }
            let part = self.combine(alike, Factors::from_iter(denominator))?;
            if !part.coefficient.is_zero() {
                parts.push(part);
            }
        }
        // Adding in pairs keeps the work for n different denominators at n log n.
        while parts.len() > 1 {
            let mut rest = std::mem::take(&mut parts).into_iter();
            while let Some(first) = rest.next() {
                parts.push(match rest.next() {
                    Some(second) => self.add(first, second)?,
                    None => first,
                });
            }
        }
        let zero = self.constant(Exact::default());
        Ok(parts.pop().unwrap_or(zero))
    }

    pub fn ratio(&mut self, value: Fraction) -> Result<Ratio, Fault> {
        Ok(Ratio {
            numerator: self.scaled(value.coefficient, value.numerator),
            denominator: self.product(value.denominator)?,
        })
    }

    /// The sum over the least common multiple of the denominators.
    fn add(&mut self, a: Fraction, b: Fraction) -> Result<Fraction, Fault> {
        let mut common = a.denominator.clone();
        for (&factor, &count) in &b.denominator {
            let most = common.entry(factor).or_default();
            *most = count.max(*most);
        }
        let mut terms = BTreeMap::<Node, Exact>::new();
        for term in [a, b] {
            let missing = self.product(common.iter().map(|(factor, count)| {
                (*factor, count - term.denominator.get(factor).unwrap_or(&0))
            }))?;
            let numerator = self.graph.mul(term.numerator, missing);
            let coefficient = terms.entry(numerator).or_default();
            *coefficient = coefficient.add(&term.coefficient);
            self.admit(coefficient)?;
        }
        self.combine(terms, common)
    }

    /// Terms with distinct numerators over one denominator.
    fn combine(
        &mut self,
        mut terms: BTreeMap<Node, Exact>,
        denominator: Factors,
    ) -> Result<Fraction, Fault> {
        terms.retain(|_, coefficient| !coefficient.is_zero());
        let (numerator, coefficient) = if terms.len() > 1 {
            // With the sign taken out, t - 1 and 1 - t are one factor.
            let leading = terms.iter().find(|(node, _)| **node != self.one);
            let negative = leading.is_some_and(|(_, c)| c.re.sign() == Sign::Negative);
            let mut total = self.graph.integer(0);
            for (node, c) in terms {
                let term = self.scaled(if negative { c.neg() } else { c }, node);
                total = self.graph.add(total, term);
                self.spend(1)?;
            }
            (total, Exact::real(if negative { -1 } else { 1 }))
        } else if let Some(term) = terms.pop_first() {
            term
        } else {
            return Ok(self.constant(Exact::default()));
        };
        self.cancel(Fraction {
            coefficient,
            numerator,
            denominator,
        })
    }

    fn cancel(&mut self, mut value: Fraction) -> Result<Fraction, Fault> {
        if value.denominator.is_empty() {
            return Ok(value);
        }
        let mut above = self.factors(value.numerator)?;
        let mut cancelled = false;
        for (factor, count) in &mut above {
            if let Some(below) = value.denominator.remove(factor) {
                let shared = below.min(*count);
                *count -= shared;
                if below > shared {
                    value.denominator.insert(*factor, below - shared);
                }
                cancelled = true;
            }
        }
        if cancelled {
            value.numerator = self.product(above)?;
        }
        Ok(value)
    }

    fn factors(&mut self, product: Node) -> Result<Factors, Fault> {
        let mut found = Factors::new();
        // Taking the latest node first visits each once, after all the products that use it.
        let mut pending = Factors::from([(product, 1)]);
        while let Some((node, count)) = pending.pop_last() {
            self.spend(2)?;
            if let Op::Mul(a, b) = *self.graph.op(node) {
                self.include(&mut pending, a, count)?;
                self.include(&mut pending, b, count)?;
            } else if node != self.one {
                found.insert(node, count);
            }
        }
        Ok(found)
    }

    fn product(&mut self, factors: impl IntoIterator<Item = (Node, u64)>) -> Result<Node, Fault> {
        let mut product = self.one;
        for (factor, count) in factors {
            self.spend(1 + 2 * count.max(1).ilog2() as usize)?;
            if count > 0 {
                let power = self.graph.pow(factor, count);
                product = self.graph.mul(product, power);
            }
        }
        Ok(product)
    }

    fn include(&self, factors: &mut Factors, factor: Node, count: u64) -> Result<(), Fault> {
        let total = factors.entry(factor).or_default();
        *total = total.checked_add(count).ok_or(self.degree_overflow())?;
        Ok(())
    }

    fn scaled(&mut self, coefficient: Exact, node: Node) -> Node {
        let coefficient = self.graph.constant(coefficient);
        if node == self.one {
            coefficient
        } else {
            self.graph.mul(coefficient, node)
        }
    }

    fn constant_power(&mut self, base: Exact, exponent: u64) -> Result<Exact, Fault> {
        if base.is_one() || base.is_zero() {
            return Ok(base);
        }
        if base.im.is_zero() {
            self.check_digits(log2_height(&base.re) * exponent as f64)?;
        }
        let mut power = base.clone();
        for bit in (0..exponent.ilog2()).rev() {
            power = power.mul(&power);
            if exponent >> bit & 1 == 1 {
                power = power.mul(&base);
            }
            self.admit(&power)?;
        }
        Ok(power)
    }

    /// Checks a constant's length, and charges for its memory and for the gcd that reduced it.
    fn admit(&mut self, value: &Exact) -> Result<(), Fault> {
        if value.is_one() {
            return self.spend(0);
        }
        let bits = value.bits();
        self.check_digits(bits.saturating_sub(1) as f64)?;
        let words = bits / 64;
        let integral = value.re.is_int() && value.im.is_int();
        self.spend(4 * words + if integral { 0 } else { words * words / 8 })
    }

    fn check_digits(&self, log2: f64) -> Result<(), LimitExceeded> {
        self.limits.check_digits((log2 * LOG10_2 + 1.0) as u64)
    }

    fn spend(&mut self, work: usize) -> Result<(), Fault> {
        self.work += work;
        let operations = self.work / WORK_PER_NODE + self.graph.size();
        Ok(self.limits.check_operations(operations)?)
    }

    fn degree_overflow(&self) -> LimitExceeded {
        self.limits.expression_degree_exceeded(u64::MAX)
    }
}

/// Nearly all constants are real, and a rational operation on zero costs as much as any other.
fn times(a: &Exact, b: &Exact) -> Exact {
    if a.im.is_zero() && b.im.is_zero() {
        Exact::real(&a.re * &b.re)
    } else {
        a.mul(b)
    }
}

fn accumulate(sum: &mut RBig, term: RBig) {
    if sum.is_zero() {
        *sum = term;
    } else if !term.is_zero() {
        *sum += term;
    }
}

/// A lower bound on the binary logarithm of the larger of numerator and denominator.
fn log2_height(value: &RBig) -> f64 {
    let (above, _) = value.numerator().log2_bounds();
    let (below, _) = value.denominator().log2_bounds();
    f64::from(above.max(below))
}
