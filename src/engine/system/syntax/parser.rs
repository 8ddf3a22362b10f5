//! From tokens straight to a rational function. Open brackets are kept on the heap, so no input
//! can exhaust the stack.

use std::collections::BTreeSet;
use std::mem::{replace, take};

use dashu_base::{Sign, UnsignedAbs};
use dashu_ratio::RBig;

use super::lexer::{Kind, Lexer, Token};
use super::names::{Meaning, Names};
use crate::engine::arith::exact::Exact;
use crate::engine::limits::Limits;
use crate::engine::system::fault::{Fault, quote};
use crate::engine::system::rational::{Algebra, Fraction, Sum};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// `lhs = rhs` is allowed, and means `lhs - rhs`.
    Equation,
    Value,
}

#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub names: &'a Names,
    /// The values of the definitions read so far.
    pub definitions: &'a [Fraction],
    pub limits: &'a Limits,
}

pub struct Parsed {
    pub value: Fraction,
    /// The definitions that the text mentions.
    pub uses: BTreeSet<usize>,
}

pub fn parse(text: &str, role: Role, scope: Scope, algebra: &mut Algebra) -> Result<Parsed, Fault> {
    let mut parser = Parser {
        lexer: Lexer::new(text, scope.names, scope.limits),
        role,
        scope,
        algebra,
        level: Level::default(),
        outer: Vec::new(),
        uses: BTreeSet::new(),
    };
    let mut step = Step::Operand(None);
    loop {
        step = match step {
            Step::Operand(previous) => {
                let token = parser.lexer.next_token()?;
                parser.operand(token, previous)?
            }
            Step::Operator(operand) => parser.operator(operand)?,
            Step::Done(value) => {
                let uses = parser.uses;
                return Ok(Parsed { value, uses });
            }
        };
    }
}

enum Step<'a> {
    /// An operand must follow this token, or the start of the text.
    Operand(Option<Token<'a>>),
    Operator(Operand),
    Done(Fraction),
}

struct Operand {
    value: Fraction,
    /// A bare numeral, as on both sides of the `/` in `3/4x`.
    is_numeral: bool,
}

/// What has been read of the innermost open bracket, or of the whole text.
#[derive(Default)]
struct Level<'a> {
    sum: Sum,
    /// The finished factors of the current term.
    product: Option<Operand>,
    /// The `/` before the current factor.
    division: Option<Token<'a>>,
    /// Bases that wait for their exponents.
    tower: Vec<Base<'a>>,
    negative: bool,
    after_equals: bool,
}

struct Base<'a> {
    value: Fraction,
    caret: Token<'a>,
    negative_exponent: bool,
}

struct Bracket {
    open: char,
    at: usize,
    content: Content,
}

enum Content {
    Group,
    /// The arguments of the `\frac` at this offset.
    Numerator(usize),
    Denominator(usize, Fraction),
}

struct Parser<'a, 'b, 'l> {
    lexer: Lexer<'a>,
    role: Role,
    scope: Scope<'a>,
    algebra: &'b mut Algebra<'l>,
    level: Level<'a>,
    outer: Vec<(Level<'a>, Bracket)>,
    uses: BTreeSet<usize>,
}

impl<'a> Parser<'a, '_, '_> {
    fn operand(&mut self, token: Token<'a>, previous: Option<Token>) -> Result<Step<'a>, Fault> {
        let is_numeral = matches!(token.kind, Kind::Number(_));
        let value = match token.kind {
            Kind::Number(value) => self.algebra.numeral(value)?,
            Kind::Name(meaning) => self.value_of(meaning, &token)?,
            Kind::Plus | Kind::Minus => {
                let negative = match self.level.tower.last_mut() {
                    Some(base) => &mut base.negative_exponent,
                    None => &mut self.level.negative,
                };
                *negative ^= token.kind == Kind::Minus;
                return Ok(Step::Operand(Some(token)));
            }
            Kind::Open(open) => return self.open(open, token, Content::Group),
            Kind::Frac => return self.open_argument(Content::Numerator(token.at)),
            _ => return Err(missing_operand(&token, previous)),
        };
        Ok(Step::Operator(Operand { value, is_numeral }))
    }

    fn value_of(&mut self, meaning: Meaning, token: &Token) -> Result<Fraction, Fault> {
        match meaning {
            Meaning::Variable(index) => Ok(self.algebra.variable(index)),
            Meaning::ImaginaryUnit => Ok(self.algebra.constant(Exact {
                re: RBig::ZERO,
                im: RBig::ONE,
            })),
            Meaning::Definition(index) => {
                let value = self.scope.definitions.get(index).ok_or_else(|| {
                    let name = quote(token.text);
                    let rule = "a definition may use only those before it";
                    Fault::parse(token.at, format!("{name} is not defined yet: {rule}"))
                })?;
                self.uses.insert(index);
                self.algebra.copy(value)
            }
        }
    }

    fn operator(&mut self, mut operand: Operand) -> Result<Step<'a>, Fault> {
        let mut token = self.lexer.next_token()?;
        if let Kind::Superscript { negative, size } = token.kind {
            let at = token.at;
            token = self.lexer.next_token()?;
            let raised_again = matches!(token.kind, Kind::Caret | Kind::Superscript { .. });
            if raised_again || !self.level.tower.is_empty() {
                return Err(double_power(if raised_again { token.at } else { at }));
            }
            operand.value = self.power(operand.value, negative, size, at)?;
            operand.is_numeral = false;
        } else if token.kind == Kind::Caret {
            self.level.tower.push(Base {
                value: operand.value,
                caret: token.clone(),
                negative_exponent: false,
            });
            self.scope.limits.check_nesting(self.level.tower.len())?;
            return Ok(Step::Operand(Some(token)));
        }

        let operand = self.finish_tower(operand)?;
        self.check_juxtaposition(&operand, &token)?;
        let divided = self.level.division.is_some();
        self.finish_factor(operand)?;
        match token.kind {
            Kind::Times => {}
            // Julia's `//` binds more tightly than `/`.
            Kind::Divide if divided && token.text == "//" => {
                let message = "it is unclear what this `//` divides; add brackets";
                return Err(Fault::parse(token.at, message));
            }
            Kind::Divide => self.level.division = Some(token.clone()),
            Kind::Plus | Kind::Minus => {
                self.finish_term()?;
                self.level.negative = token.kind == Kind::Minus;
            }
            Kind::Equals => self.equals(token.at)?,
            Kind::Close(close) => return self.close(close, token.at),
            Kind::End | Kind::Semicolon => return self.end(token),
            Kind::Comma => {
                let message = "a comma has no meaning here: write decimals with a point, \
                               and give each expression separately";
                return Err(Fault::parse(token.at, message));
            }
            _ => return self.operand(token, None),
        }
        Ok(Step::Operand(Some(token)))
    }

    /// Refuses the products without a `*` that are more likely something else.
    fn check_juxtaposition(&self, left: &Operand, right: &Token) -> Result<(), Fault> {
        let after_numeric_fraction =
            left.is_numeral && self.level.product.as_ref().is_some_and(|p| p.is_numeral);
        let why = match right.kind {
            Kind::Number(_) => "an operator is missing before it",
            Kind::Name(_) | Kind::Open(_) | Kind::Frac => {
                if right.starts_line && self.outer.is_empty() {
                    "it starts a line with no operator; write one, or give each expression separately"
                } else if self.level.division.is_some()
                    // Only Julia writes `im`, and there 1/2im is 1/(2im).
                    && (!after_numeric_fraction || right.text == "im")
                {
                    "it could belong above or below the `/`; add brackets or `*`"
                } else {
                    return Ok(());
                }
            }
            _ => return Ok(()),
        };
        let message = format!("cannot read {} here: {why}", quote(right.text));
        Err(Fault::parse(right.at, message))
    }

    fn finish_tower(&mut self, mut operand: Operand) -> Result<Operand, Fault> {
        let tower = take(&mut self.level.tower);
        // `**` groups from the right wherever it exists; `^` does not in Macaulay2 and Singular.
        let unclear = tower.get(1).map(|base| base.caret.at);
        let unclear = unclear.filter(|_| tower.iter().any(|base| base.caret.text != "**"));
        for base in tower.into_iter().rev() {
            let at = base.caret.at;
            let exponent = self.algebra.as_constant(&operand.value).ok_or_else(|| {
                Fault::parse(
                    at,
                    "the exponent must be an integer, but has a variable in it",
                )
            })?;
            if !exponent.re.is_int() || !exponent.im.is_zero() {
                let message = "the exponent is not an integer; for a root, \
                               add a variable r with an equation such as r^2 = 3";
                return Err(Fault::parse(at, message));
            }
            let negative = (exponent.re.sign() == Sign::Negative) != base.negative_exponent;
            let size = u64::try_from(exponent.re.numerator().unsigned_abs()).unwrap_or(u64::MAX);
            operand.value = self.power(base.value, negative, size, at)?;
            operand.is_numeral = false;
        }
        // Reported last: brackets would not mend a tower that is past the limits.
        unclear.map_or(Ok(operand), |at| Err(double_power(at)))
    }

    fn power(
        &mut self,
        base: Fraction,
        negative: bool,
        size: u64,
        at: usize,
    ) -> Result<Fraction, Fault> {
        self.scope.limits.check_exponent(size)?;
        let base = if negative && size > 0 {
            self.algebra.inverse(base, at)?
        } else {
            base
        };
        self.algebra.pow(base, size)
    }

    fn finish_factor(&mut self, mut factor: Operand) -> Result<(), Fault> {
        if let Some(slash) = self.level.division.take() {
            factor.value = self.algebra.inverse(factor.value, slash.at)?;
            factor.is_numeral = false;
        }
        if let Some(product) = self.level.product.take() {
            factor.value = self.algebra.mul(product.value, factor.value)?;
        }
        self.level.product = Some(factor);
        Ok(())
    }

    fn finish_term(&mut self) -> Result<(), Fault> {
        let level = &mut self.level;
        let mut term = level.product.take().expect("a factor was just read").value;
        if take(&mut level.negative) != level.after_equals {
            term = term.negated();
        }
        self.algebra.add_term(&mut level.sum, term)
    }

    fn equals(&mut self, at: usize) -> Result<(), Fault> {
        let message = if self.role != Role::Equation {
            "only an equation may have an equals sign"
        } else if !self.outer.is_empty() {
            "an equals sign cannot stand inside brackets"
        } else if self.level.after_equals {
            "a second equals sign; give each equation separately"
        } else {
            self.finish_term()?;
            self.level.after_equals = true;
            return Ok(());
        };
        Err(Fault::parse(at, message))
    }

    fn open(&mut self, open: char, token: Token<'a>, content: Content) -> Result<Step<'a>, Fault> {
        let at = token.at;
        let bracket = Bracket { open, at, content };
        self.outer.push((take(&mut self.level), bracket));
        self.scope.limits.check_nesting(self.outer.len())?;
        Ok(Step::Operand(Some(token)))
    }

    fn open_argument(&mut self, content: Content) -> Result<Step<'a>, Fault> {
        let token = self.lexer.next_token()?;
        if token.kind != Kind::Open('{') {
            let message = "`\\frac` takes two arguments, each in `{ }`";
            return Err(Fault::parse(token.at, message));
        }
        self.open('{', token, content)
    }

    fn close(&mut self, close: char, at: usize) -> Result<Step<'a>, Fault> {
        self.finish_term()?;
        let Some((outer, Bracket { open, content, .. })) = self.outer.pop() else {
            return Err(Fault::parse(at, format!("`{close}` closes no bracket")));
        };
        if !matches!((open, close), ('(', ')') | ('[', ']') | ('{', '}')) {
            return Err(Fault::parse(at, format!("`{close}` cannot close `{open}`")));
        }
        let inner = self.algebra.total(replace(&mut self.level, outer).sum)?;
        let value = match content {
            Content::Group => inner,
            Content::Numerator(at) => return self.open_argument(Content::Denominator(at, inner)),
            Content::Denominator(at, numerator) => {
                let inverse = self.algebra.inverse(inner, at)?;
                self.algebra.mul(numerator, inverse)?
            }
        };
        let is_numeral = false;
        Ok(Step::Operator(Operand { value, is_numeral }))
    }

    fn end(&mut self, mut token: Token<'a>) -> Result<Step<'a>, Fault> {
        if let Some((_, Bracket { open, at, .. })) = self.outer.last() {
            return Err(Fault::parse(*at, format!("this `{open}` is never closed")));
        }
        while token.kind == Kind::Semicolon {
            token = self.lexer.next_token()?;
        }
        if token.kind != Kind::End {
            let message = "more follows the `;`; give each expression separately";
            return Err(Fault::parse(token.at, message));
        }
        self.finish_term()?;
        Ok(Step::Done(self.algebra.total(take(&mut self.level.sum))?))
    }
}

fn missing_operand(found: &Token, previous: Option<Token>) -> Fault {
    match (&found.kind, previous) {
        (Kind::End, None) => Fault::parse(0, "the expression is empty"),
        (Kind::End, Some(last)) => Fault::parse(
            last.at,
            format!("{} has nothing after it", quote(last.text)),
        ),
        _ => {
            let wanted = "a number, a name or an opening bracket";
            Fault::parse(
                found.at,
                format!("expected {wanted}, found {}", quote(found.text)),
            )
        }
    }
}

fn double_power(at: usize) -> Fault {
    let message = "systems disagree on a power of a power; write (a^b)^c or a^(b^c)";
    Fault::parse(at, message)
}
