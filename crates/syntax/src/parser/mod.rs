//! Tokens to trees, by recursive descent.

mod derivative;
mod function;
mod operator;

use crate::error::{Cause, Fault, Span, quoted};
use crate::limits::{MAX_EQUATIONS, MAX_NESTING};
use crate::names::{choice, function, is_greek, stem};
use crate::token::{Lexeme, Token};
use crate::tokens::tokens;
use crate::tree::{Equation, Expr, Node, Operator, Sign};

/// The marks that part one equation from the next.
const SEPARATORS: &str = ";,\n";
/// A name this long that touches a bracket looks more like a function than a factor.
const FUNCTION_NAME_LENGTH: usize = 3;

/// Functions that are not read, and that must not pass for a constant before a factor.
const OTHER_FUNCTIONS: [&str; 22] = [
    "arccos",
    "arcsin",
    "arctan",
    "arcsinh",
    "arctanh",
    "asinh",
    "atanh",
    "cot",
    "coth",
    "csc",
    "csch",
    "sec",
    "erf",
    "erfc",
    "sgn",
    "sinc",
    "heaviside",
    "relu",
    "sigmoid",
    "lg",
    "tg",
    "ctg",
];

/// Reads `left = right` any number of times from one part of a text.
pub(crate) fn equations(text: &str, part: Span, noises: &[String]) -> Result<Vec<Equation>, Fault> {
    let mut parser = Parser::new(text, part, noises)?;
    let mut equations = Vec::new();
    loop {
        while parser.eat(SEPARATORS).is_some() {}
        if parser.peek().is_none() {
            return Ok(equations);
        }
        let left = parser.sum()?;
        if parser.eat("=").is_none() {
            return Err(match parser.peek() {
                Some(token) if !token.is_any(SEPARATORS) => parser.unexpected("`=`"),
                _ => (left.span.fault(Cause::Grammar, "this has no `=`"))
                    .help("an equation reads like `u_t = u_xx - u*u_x`, and a value like `h=1/2`"),
            });
        }
        let equation = Equation { left, right: parser.sum()? };
        [&equation.left, &equation.right].into_iter().try_for_each(operator::refuse_idle)?;
        if equations.len() == MAX_EQUATIONS {
            let message = format!("there are more equations than the limit of {MAX_EQUATIONS}");
            return Err(equation.span().fault(Cause::Limit, message));
        }
        equations.push(equation);
        if parser.peek().is_some_and(|token| !token.is_any(SEPARATORS)) {
            return Err(parser.unexpected("an operator"));
        }
    }
}

/// Reads one part of a text that is one expression.
pub(crate) fn expression(text: &str, part: Span) -> Result<Expr, Fault> {
    let mut parser = Parser::new(text, part, &[])?;
    let expr = parser.sum()?;
    operator::refuse_idle(&expr)?;
    if parser.peek().is_some() { Err(parser.unexpected("an operator")) } else { Ok(expr) }
}

struct Parser<'a> {
    text: &'a str,
    tokens: Vec<Lexeme>,
    at: usize,
    /// The span of the token before `at`.
    last: Span,
    depth: usize,
    /// Whether some derivative has been read with no operand.
    has_blank: bool,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, part: Span, noises: &[String]) -> Result<Self, Fault> {
        let tokens = tokens(text, part, noises)?;
        Ok(Self {
            text,
            tokens,
            at: 0,
            last: Span::new(part.start, part.start),
            depth: 0,
            has_blank: false,
        })
    }

    fn look(&self, ahead: usize) -> Option<&Token> {
        self.tokens.get(self.at + ahead).map(|lexeme| &lexeme.token)
    }

    fn peek(&self) -> Option<&Token> {
        self.look(0)
    }

    fn sees(&self, marks: &str) -> bool {
        self.peek().is_some_and(|token| token.is_any(marks))
    }

    /// The span of the next token, or of the last one at the end.
    fn here(&self) -> Span {
        self.tokens.get(self.at).map_or(self.last, |lexeme| lexeme.span)
    }

    /// Whether no space comes before the next token.
    fn touches(&self) -> bool {
        self.here().start <= self.last.end
    }

    fn advance(&mut self) {
        self.last = self.here();
        self.at += 1;
    }

    fn eat(&mut self, marks: &str) -> Option<char> {
        let &Token::Mark(mark) = self.peek().filter(|token| token.is_any(marks))? else {
            return None;
        };
        self.advance();
        Some(mark)
    }

    fn finish(&self, start: Span, node: Node) -> Expr {
        Expr { node, span: start.to(self.last) }
    }

    fn descend(&mut self) -> Result<(), Fault> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            let message = format!("the nesting is deeper than the limit of {MAX_NESTING}");
            return Err(self.here().fault(Cause::Limit, message));
        }
        Ok(())
    }

    fn nested(&mut self, read: fn(&mut Self) -> Result<Expr, Fault>) -> Result<Expr, Fault> {
        self.descend()?;
        let expr = read(self)?;
        self.depth -= 1;
        Ok(expr)
    }

    fn unexpected(&self, wanted: &str) -> Fault {
        let shown = |span: Span| quoted(&self.text[span.range()]);
        let Some(token) = self.peek().filter(|token| !token.is_any("\n")) else {
            let place = match self.at {
                0 => "but found nothing".to_owned(),
                _ => format!("after {}", shown(self.last)),
            };
            return self.last.fault(Cause::Grammar, format!("expected {wanted} {place}"));
        };
        let message = format!("expected {wanted}, but found {}", shown(self.here()));
        let fault = self.here().fault(Cause::Grammar, message);
        match token {
            Token::Mark('=') => fault.help("write one `=` in each equation, and `;` between them"),
            Token::Mark('/') if self.touches() => fault.help("a comment starts with `#`"),
            Token::Number(_) => fault.help("put `*` or `^` before the number"),
            Token::Derivative(_) => fault.help("write `(u^2)_x` or `u_x^2`, whichever you mean"),
            Token::Site(..) => fault.help("put the site before the power: `u[i]^2`"),
            _ => fault,
        }
    }

    fn sign(&mut self) -> Option<Sign> {
        self.eat("+-").map(|mark| if mark == '-' { Sign::Minus } else { Sign::Plus })
    }

    fn sum(&mut self) -> Result<Expr, Fault> {
        let start = self.here();
        let mut terms = vec![(self.sign().unwrap_or(Sign::Plus), self.product()?)];
        while let Some(sign) = self.sign() {
            terms.push((sign, self.product()?));
        }
        Ok(match terms[..] {
            [(Sign::Plus, _)] => terms.remove(0).1,
            _ => self.finish(start, Node::Sum(terms)),
        })
    }

    fn product(&mut self) -> Result<Expr, Fault> {
        let start = self.here();
        let mut factors = vec![(Operator::Times, self.signed()?)];
        loop {
            let factor = match self.eat("*/∘") {
                Some('/') => (Operator::Over, self.signed()?),
                Some('∘') => (Operator::Circle, self.signed()?),
                Some(_) => (Operator::Times, self.signed()?),
                None if self.factor_follows() => self.juxtaposed(&factors[factors.len() - 1])?,
                None => break,
            };
            factors.push(factor);
        }
        if self.has_blank {
            factors = operator::apply_all(factors)?;
        }
        Ok(match factors.len() {
            1 => factors.remove(0).1,
            _ => self.finish(start, Node::Product(factors)),
        })
    }

    fn factor_follows(&self) -> bool {
        self.sees("([{")
            || matches!(self.peek(), Some(Token::Name(_) | Token::Increment(_) | Token::Fraction))
            || matches!(self.peek(), Some(Token::Partial | Token::Differential))
    }

    /// Reads a factor that has no `*` before it, unless a reader could take it another way.
    fn juxtaposed(&mut self, before: &(Operator, Expr)) -> Result<(Operator, Expr), Fault> {
        let (touches, bracketed) = (self.touches(), self.sees("([{"));
        let factor = self.power()?;
        let span = before.1.span.to(factor.span);
        match before {
            (Operator::Over, divisor)
                if touches
                    && !bracketed
                    && !matches!(divisor.node, Node::Group(_))
                    && !matches!(factor.node, Node::Increment(_)) =>
            {
                Err((span.fault(Cause::Grammar, "it is unclear how much of this divides"))
                    .help("write `a/(2*h)` or `a/2*h`, whichever you mean"))
            }
            (Operator::Over, divisor)
                if touches && is_a_sum(divisor) && !matches!(factor.node, Node::Increment(_)) =>
            {
                Err((span.fault(Cause::Grammar, "it is unclear how much of this divides"))
                    .help("write `1/((1 + x)*y)` or `y/(1 + x)`, whichever you mean"))
            }
            (_, Expr { node: Node::Power(base, exponent), .. })
                if touches
                    && base.as_name() == Some("e")
                    && matches!(exponent.node, Node::Sum(_))
                    && !matches!(factor.node, Node::Increment(_)) =>
            {
                Err((span.fault(Cause::Grammar, "it is unclear where this exponent ends"))
                    .help("write `exp(-2*x)` or `e^(-2)*x`, whichever you mean"))
            }
            (_, Expr { node: Node::Name(name), .. })
                if is_a_function(name)
                    || touches && bracketed && looks_like_a_call(name, &factor) =>
            {
                Err(unknown_function(name, span))
            }
            _ if touches && bracketed => Ok((Operator::Touching, factor)),
            _ => Ok((Operator::Beside, factor)),
        }
    }

    /// A power, after any signs: `-u^2` is `-(u^2)`.
    fn signed(&mut self) -> Result<Expr, Fault> {
        let start = self.here();
        let Some(sign) = self.sign() else { return self.power() };
        let operand = self.nested(Self::signed)?;
        Ok(match sign {
            Sign::Plus => operand,
            Sign::Minus => self.finish(start, Node::Sum(vec![(sign, operand)])),
        })
    }

    fn power(&mut self) -> Result<Expr, Fault> {
        let base = self.postfixed()?;
        Ok(match self.exponent()? {
            Some(exponent) => self.finish(base.span, Node::Power(base.into(), exponent.into())),
            None => base,
        })
    }

    fn exponent(&mut self) -> Result<Option<Expr>, Fault> {
        if self.eat("^").is_some() {
            return self.nested(Self::signed).map(Some);
        }
        let Some(Token::Superscript(raised)) = self.peek().cloned() else { return Ok(None) };
        let digits = raised.strip_prefix('-').unwrap_or(&raised);
        if digits.is_empty() || digits.contains('-') {
            return Err(self.unexpected("a whole number"));
        }
        self.advance();
        let size = self.finish(self.last, Node::Number(digits.to_owned()));
        Ok(Some(match raised.starts_with('-') {
            true => self.finish(self.last, Node::Sum(vec![(Sign::Minus, size)])),
            false => size,
        }))
    }

    /// An operand with its derivatives, sites and arguments.
    fn postfixed(&mut self) -> Result<Expr, Fault> {
        let mut expr = self.operand()?;
        // In `u^2_x` the subscript is not the exponent's.
        if matches!(expr.node, Node::Number(_)) {
            return Ok(expr);
        }
        let depth = self.depth;
        loop {
            expr = if let Some(&Token::Site(letter, offset)) = self.peek() {
                self.advance();
                self.finish(expr.span, Node::Site(expr.into(), letter, offset))
            } else if let Some(arguments) = self.arguments(&expr) {
                self.finish(expr.span, Node::Applied(expr.into(), arguments))
            } else if self.sees("'") || matches!(self.peek(), Some(Token::Derivative(_))) {
                self.trailing_derivative(expr)?
            } else {
                self.depth = depth;
                return Ok(expr);
            };
            self.descend()?;
        }
    }

    /// Reads `(x, t)` or `(u)`, where it touches something other than a bracket.
    fn arguments(&mut self, applied: &Expr) -> Option<Vec<String>> {
        if !self.sees("(") || !self.touches() || matches!(applied.node, Node::Group(_)) {
            return None;
        }
        let mut names = Vec::new();
        loop {
            let ahead = 2 * names.len();
            let (Token::Name(name), Token::Mark(mark @ (',' | ')'))) =
                (self.look(ahead + 1)?, self.look(ahead + 2)?)
            else {
                return None;
            };
            names.push(name.clone());
            if *mark == ')' {
                (0..=2 * names.len()).for_each(|_| self.advance());
                return Some(names);
            }
        }
    }

    fn operand(&mut self) -> Result<Expr, Fault> {
        let start = self.here();
        let node = match self.peek().cloned() {
            Some(Token::Number(number)) => {
                self.advance();
                self.refuse_decimal_comma()?;
                Node::Number(number)
            }
            Some(Token::Name(name)) => {
                self.advance();
                match function(&name) {
                    Some(_) => return self.call(name, start),
                    None if choice(&name).is_some() && self.sees("(") && self.touches() => {
                        Node::Call(name, self.pair()?)
                    }
                    None => Node::Name(name),
                }
            }
            Some(Token::Increment(name)) => {
                self.advance();
                Node::Increment(name)
            }
            Some(Token::Fraction) => self.fraction()?,
            Some(Token::Mark('|')) => self.modulus()?,
            Some(Token::Partial | Token::Differential) => {
                return self.nested(Self::leading_derivative);
            }
            Some(token) if token.opens() => Node::Group(self.bracketed()?.into()),
            _ => return Err(self.unexpected("a number, a name or a bracket")),
        };
        Ok(self.finish(start, node))
    }

    fn refuse_decimal_comma(&self) -> Result<(), Fault> {
        match self.tokens.get(self.at + 1) {
            Some(Lexeme { token: Token::Number(_), span })
                if self.sees(",") && span.start == self.last.end + 1 =>
            {
                Err((self.last.to(*span).fault(Cause::Grammar, "a number holds a comma"))
                    .help("write decimals with a point, and thousands with nothing between them"))
            }
            _ => Ok(()),
        }
    }

    /// What stands between the bracket that comes next and its partner.
    fn bracketed(&mut self) -> Result<Expr, Fault> {
        let open = self.here();
        let close = match self.eat("([{") {
            Some('[') => "]",
            Some('{') => "}",
            _ => ")",
        };
        let inside = self.nested(Self::sum)?;
        match self.eat(close) {
            Some(_) => Ok(inside),
            None if self.peek().is_none() || self.sees(";=\n") => {
                let fault = open.fault(Cause::Grammar, "this bracket is never closed");
                Err(fault.help(format!("add a `{close}`")))
            }
            None => Err(self.unexpected(&format!("`{close}`"))),
        }
    }
}

/// Whether this is a sum in brackets, or a power of one.
fn is_a_sum(expr: &Expr) -> bool {
    match &expr.node {
        Node::Power(base, _) => is_a_sum(base),
        Node::Group(inner) => matches!(&inner.node, Node::Sum(terms) if terms.len() > 1),
        _ => false,
    }
}

/// Whether a name is that of a function wherever a factor follows it, as `erf`, `Sin` and `log_2` are.
fn is_a_function(name: &str) -> bool {
    let word = stem(name).to_lowercase();
    OTHER_FUNCTIONS.contains(&word.as_str())
        || word.len() >= FUNCTION_NAME_LENGTH && function(&word).is_some()
}

/// Whether `name(…)` reads as a function, as `erf(u+1)` and `f(2*u)` do but `r(1-u)` does not.
fn looks_like_a_call(name: &str, argument: &Expr) -> bool {
    let is_word = stem(name).len() >= FUNCTION_NAME_LENGTH && !is_greek(name);
    is_word || matches!(&argument.node, Node::Group(inner) if !matches!(inner.node, Node::Sum(_)))
}

pub(crate) fn unknown_function(name: &str, span: Span) -> Fault {
    (span.fault(Cause::Grammar, format!("`{name}` is used as a function, but is not one")))
        .help(format!("write the function out, or `{name}*(…)` if you mean a product"))
}
