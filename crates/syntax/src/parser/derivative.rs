//! The many ways to write a derivative.

use super::Parser;
use crate::error::{Cause, Fault, Span};
use crate::limits::{MAX_DERIVATIVE, derivative_too_high};
use crate::token::Token;
use crate::tree::{Expr, Node, Notation};

const FORMS: &str = "derivatives are in `x` or `t`, and read like `u_xx`, `∂²u/∂x²` or `∂_x(u^2)`";

/// Stands for the operand of a derivative until that is read. No typed name is empty.
pub(super) const BLANK: &str = "";

/// How many times something is differentiated.
#[derive(Clone, Copy)]
pub(super) struct Orders {
    pub space: usize,
    pub time: usize,
}

impl Orders {
    /// Counts the letters of a subscript such as `xx`, taken `power` times.
    fn of(letters: &str, power: u16) -> Self {
        let count = |letter| letters.matches(letter).count() * usize::from(power);
        Self { space: count('x'), time: count('t') }
    }
}

impl Parser<'_> {
    /// Reads the `'` or `_xx` that follows `operand`.
    pub(super) fn trailing_derivative(&mut self, operand: Expr) -> Result<Expr, Fault> {
        let (orders, notation) = match self.peek() {
            Some(Token::Derivative(letters)) => (Orders::of(letters, 1), Notation::Partial),
            _ => (Orders::of("t", 1), Notation::Ordinary),
        };
        self.advance();
        let span = operand.span.to(self.last);
        differentiated(operand, orders, notation, span)
    }

    /// Reads `∂_x u`, `∂x u`, `∂/∂x u` or `∂u/∂x`, with any powers, and with `d` for `∂`.
    pub(super) fn leading_derivative(&mut self) -> Result<Expr, Fault> {
        let start = self.here();
        let is_partial = self.peek() == Some(&Token::Partial);
        self.advance();
        let power = self.times_taken()?;
        let (orders, operand) = if let Some(letters) = self.operator_subscript() {
            self.advance();
            let power = power.saturating_mul(self.times_taken()?);
            // `∇·(D ∇u)`.
            self.eat("*");
            (Orders::of(&letters, power), self.differentiated_operand()?)
        } else if self.sees("/") {
            (self.denominator(start, power)?, self.differentiated_operand()?)
        } else {
            let operand = self.power()?;
            (self.denominator(start, power)?, operand)
        };
        let notation = if is_partial { Notation::Partial } else { Notation::Ordinary };
        differentiated(operand, orders, notation, start.to(self.last))
    }

    /// What an operator acts on, which is left blank in `(1 + ∂_x²) u`.
    fn differentiated_operand(&mut self) -> Result<Expr, Fault> {
        if !self.sees("+-)]}") {
            return self.power();
        }
        self.has_blank = true;
        Ok(self.finish(self.last, Node::Name(BLANK.to_owned())))
    }

    /// The letters of `∂_x`, or of `∂x` where that is not the top of `∂x/∂t`.
    fn operator_subscript(&self) -> Option<String> {
        match (self.peek()?, self.look(1)?) {
            (Token::Derivative(letters), _) => Some(letters.clone()),
            (Token::Name(letters), next) if letters.chars().all(|c| c == 'x' || c == 't') => {
                let is_operator = !matches!(next, Token::Mark('/') | Token::Site(..))
                    && !matches!(self.look(2), Some(Token::Name(name)) if name == "t");
                is_operator.then(|| letters.clone())
            }
            _ => None,
        }
    }

    /// The power on a `∂` or on its variable, which is one if none is written.
    fn times_taken(&mut self) -> Result<u16, Fault> {
        let start = self.here();
        let digits = match (self.peek(), self.look(1)) {
            (Some(Token::Superscript(digits)), _) => digits.clone(),
            (Some(Token::Mark('^')), Some(Token::Number(digits))) => digits.clone(),
            (Some(Token::Mark('^')), Some(Token::Mark('{'))) => {
                (0..2).for_each(|_| self.advance());
                let Some(Token::Number(digits)) = self.peek().cloned() else {
                    return Err(self.unexpected("a whole number"));
                };
                self.advance();
                if self.sees("}") { digits } else { String::new() }
            }
            (Some(Token::Mark('^')), _) => String::new(),
            _ => return Ok(1),
        };
        self.eat("^");
        self.advance();
        digits.parse().ok().filter(|&power| power > 0).ok_or_else(|| {
            let message = format!("the power of a derivative runs from 1 to {MAX_DERIVATIVE}");
            start.to(self.last).fault(Cause::Grammar, message).help(FORMS)
        })
    }

    /// Reads `/∂x²`, whose power must be that of the numerator.
    fn denominator(&mut self, start: Span, power: u16) -> Result<Orders, Fault> {
        let letter = match (self.peek(), self.look(1), self.look(2)) {
            (
                Some(Token::Mark('/')),
                Some(Token::Partial | Token::Differential),
                Some(Token::Name(letter)),
            ) if letter == "x" || letter == "t" => letter.clone(),
            _ => {
                let span = start.to(self.last);
                return Err(span.fault(Cause::Grammar, "cannot read this derivative").help(FORMS));
            }
        };
        (0..3).for_each(|_| self.advance());
        if self.times_taken()? != power {
            let message = "the powers above and below this derivative differ";
            let help = "write `∂²u/∂x²` for a second derivative, and `(∂u/∂x)²` for a square";
            return Err(start.to(self.last).fault(Cause::Grammar, message).help(help));
        }
        Ok(Orders::of(&letter, power))
    }
}

pub(super) fn differentiated(
    operand: Expr,
    orders: Orders,
    notation: Notation,
    span: Span,
) -> Result<Expr, Fault> {
    let holds = |test: fn(&Node) -> bool| operand.parts().any(|part| test(&part.node));
    let time = orders.time + usize::from(holds(|node| matches!(node, Node::Rate(..))));
    if time > 0 && (orders.space > 0 || holds(|node| matches!(node, Node::Slope(..)))) {
        let fault =
            span.fault(Cause::Unsupported, "a derivative in both `x` and `t` is not handled");
        return Err(fault.help("the equation must give `u_t` in terms of `u`, `u_x`, `u_xx`, …"));
    }
    if orders.space.max(orders.time) > usize::from(MAX_DERIVATIVE) {
        return Err(derivative_too_high(span));
    }
    if orders.space > 0 {
        return Ok(Expr { node: Node::Slope(operand.into(), orders.space as u16), span });
    }
    let rate = |inner: Expr, _| Expr { node: Node::Rate(inner.into(), notation), span };
    Ok((0..orders.time).fold(operand, rate))
}
