//! Functions, fractions and moduli.

use super::Parser;
use crate::error::{Cause, Fault, Span};
use crate::names::function;
use crate::token::Token;
use crate::tree::{Expr, Node, Operator};

impl Parser<'_> {
    /// Reads what follows the name of a function: `sin(x)`, `sin^2(x)` or `sin x`.
    pub(super) fn call(&mut self, name: String, start: Span) -> Result<Expr, Fault> {
        let power = self.power_of_function();
        let argument = match self.peek() {
            Some(token) if token.opens() => self.bracketed()?,
            _ => self.bare_argument(&name).ok_or_else(|| {
                let message = format!("`{name}` is a function, and has no clear argument here");
                let help = format!("write `{name}(x)`, or give a constant another name");
                start.fault(Cause::Grammar, message).help(help)
            })?,
        };
        let call = self.finish(start, Node::Call(name, vec![argument]));
        Ok(match power {
            Some(power) => self.finish(start, Node::Power(call.into(), power.into())),
            None => call,
        })
    }

    /// Reads the `(a, b)` of `max(a, b)`.
    pub(super) fn pair(&mut self) -> Result<Vec<Expr>, Fault> {
        self.advance();
        let mut argument = |end: &str| {
            let argument = self.nested(Self::sum)?;
            self.eat(end).map(|_| argument).ok_or_else(|| self.unexpected(&format!("`{end}`")))
        };
        Ok(vec![argument(",")?, argument(")")?])
    }

    /// The 2 of `sin^2`. A sign is not taken, since `sin^-1` is no power.
    fn power_of_function(&mut self) -> Option<Expr> {
        let (digits, length) = match [0, 1, 2, 3].map(|ahead| self.look(ahead)) {
            [Some(Token::Superscript(digits)), ..] if !digits.contains('-') => (digits, 1),
            [Some(Token::Mark('^')), Some(Token::Number(digits)), ..] => (digits, 2),
            [
                Some(Token::Mark('^')),
                Some(Token::Mark('{')),
                Some(Token::Number(digits)),
                Some(Token::Mark('}')),
            ] => (digits, 4),
            _ => return None,
        };
        let (start, digits) = (self.here(), digits.clone());
        (0..length).for_each(|_| self.advance());
        Some(self.finish(start, Node::Number(digits)))
    }

    /// One name or number, if nothing follows that could belong to the argument too.
    fn bare_argument(&mut self, of: &str) -> Option<Expr> {
        let node = match self.peek()? {
            Token::Name(name) if function(name).is_none() => Node::Name(name.clone()),
            Token::Number(number) => Node::Number(number.clone()),
            _ => return None,
        };
        let ends = match self.look(1) {
            Some(Token::Name(next)) => function(next).is_some(),
            // `sin 2*x` has two readings, while `√2*x` and `sin x*cos y` have one.
            Some(Token::Mark('*')) => {
                of == "sqrt"
                    || matches!(self.look(2), Some(Token::Name(next)) if function(next).is_some())
            }
            Some(next) => next.is_any("+-∘=,;\n)]}") || matches!(next, Token::Increment(_)),
            None => true,
        };
        ends.then(|| {
            self.advance();
            self.finish(self.last, node)
        })
    }

    /// Reads `\frac{a}{b}` as `(a/b)`.
    pub(super) fn fraction(&mut self) -> Result<Node, Fault> {
        let start = self.here();
        self.advance();
        let factors = vec![(Operator::Times, self.half()?), (Operator::Over, self.half()?)];
        Ok(Node::Group(self.finish(start, Node::Product(factors)).into()))
    }

    /// The numerator or the denominator of a fraction, in brackets if it needs them.
    fn half(&mut self) -> Result<Expr, Fault> {
        if !self.sees("{") {
            return Err(self.unexpected("`{`"));
        }
        let start = self.here();
        let inside = self.bracketed()?;
        Ok(match inside.node {
            Node::Sum(_) | Node::Product(_) => self.finish(start, Node::Group(inside.into())),
            _ => inside,
        })
    }

    /// Reads `|x|` as `abs(x)`.
    pub(super) fn modulus(&mut self) -> Result<Node, Fault> {
        self.advance();
        let inside = self.nested(Self::sum)?;
        match self.eat("|") {
            Some(_) => Ok(Node::Call("abs".to_owned(), vec![inside])),
            None => Err(self.unexpected("`|`")),
        }
    }
}
