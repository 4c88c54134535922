//! Exact values as plain ASCII, and back.

use std::fmt;
use std::str::FromStr;

use dashu_base::Abs;

use super::expression::Expression;
use super::value::{Exact, Function, Generator};
use crate::rational::{Integer, Rational, ratio};

/// The deepest nesting that is read.
const MOST_NESTING: usize = 100;

/// The largest size of a number that is read as an exponent.
const LARGEST_EXPONENT: i64 = 10_000;

impl Expression {
    /// As a base or an exponent.
    fn operand(&self) -> String {
        match self {
            Self::Number(whole) if whole.is_int() && !self.is_negative() => self.to_string(),
            Self::Pi | Self::Name(_) | Self::Call(..) => self.to_string(),
            _ => format!("({self})"),
        }
    }

    fn factor(&self) -> String {
        match self {
            Self::Pi => "pi".to_owned(),
            Self::Imaginary => "sqrt(-1)".to_owned(),
            Self::Undefined => "(1/0)".to_owned(),
            Self::Name(name) => name.to_string(),
            Self::Call(function, argument) => format!("{}({argument})", function.name()),
            Self::Power(base, exponent) if **exponent == Self::Number(ratio(1, 2)) => {
                format!("sqrt({base})")
            }
            Self::Power(base, exponent) => format!("{}^{}", base.operand(), exponent.operand()),
            _ => format!("({self})"),
        }
    }

    /// A product without its sign.
    fn size(&self) -> String {
        let (number, factors) = self.split_number();
        let (numerator, denominator) = number.abs().into_parts();
        let mut above = Vec::from_iter((!numerator.is_one()).then(|| numerator.to_string()));
        let mut below = Vec::from_iter((!denominator.is_one()).then(|| denominator.to_string()));
        for factor in factors {
            match factor.as_divisor() {
                Some(divisor) => below.push(divisor.factor()),
                None => above.push(factor.factor()),
            }
        }
        let above = if above.is_empty() { "1".to_owned() } else { above.join("*") };
        match below.as_slice() {
            [] => above,
            [only] => format!("{above}/{only}"),
            _ => format!("{above}/({})", below.join("*")),
        }
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let terms = match self {
            Self::Sum(terms) => terms,
            other => std::slice::from_ref(other),
        };
        terms.iter().enumerate().try_for_each(|(index, term)| {
            let sign = match (index, term.is_negative()) {
                (0, false) => "",
                (0, true) => "-",
                (_, false) => " + ",
                (_, true) => " - ",
            };
            write!(f, "{sign}{}", term.size())
        })
    }
}

impl fmt::Display for Exact {
    /// Writes the text that reads back as this value, such as `-3*a/(2*(a + b)^2)`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.expression().fmt(f)
    }
}

impl fmt::Debug for Exact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}")
    }
}

impl fmt::Debug for Generator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", Exact::from(self.clone()))
    }
}

/// A text is not one that an [`Exact`] writes, or its value is not defined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("this is no exact expression, such as `-3*a/(2*(a + b)^2)`")]
pub struct NotAnExpression;

impl FromStr for Exact {
    type Err = NotAnExpression;

    /// Reads whole numbers, names, `pi`, `+ - * / ^`, brackets, `sqrt` and each [`Function`].
    fn from_str(text: &str) -> Result<Self, NotAnExpression> {
        let mut reader = Reader { rest: text };
        let expression = reader.sum(0).filter(|_| reader.rest.trim().is_empty());
        expression.map(|own| own.to_exact()).filter(Self::is_defined).ok_or(NotAnExpression)
    }
}

struct Reader<'a> {
    rest: &'a str,
}

fn number(value: Rational) -> Box<Expression> {
    Expression::Number(value).into()
}

impl Reader<'_> {
    fn eat(&mut self, mark: char) -> bool {
        self.rest.trim_start().strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    fn sum(&mut self, depth: usize) -> Option<Expression> {
        let mut terms = Vec::new();
        loop {
            let is_negative = self.eat('-');
            if !is_negative && !terms.is_empty() && !self.eat('+') {
                break;
            }
            let mut factors =
                Vec::from_iter(is_negative.then_some(Expression::Number(Rational::NEG_ONE)));
            factors.push(self.power(depth)?);
            while let Some(mark) = ['*', '/'].into_iter().find(|&mark| self.eat(mark)) {
                let factor = self.power(depth)?;
                factors.push(match mark {
                    '/' => Expression::Power(factor.into(), number(Rational::NEG_ONE)),
                    _ => factor,
                });
            }
            terms.push(Expression::Product(factors));
        }
        Some(if terms.len() == 1 { terms.remove(0) } else { Expression::Sum(terms) })
    }

    fn power(&mut self, depth: usize) -> Option<Expression> {
        let base = self.operand(depth)?;
        if !self.eat('^') {
            return Some(base);
        }
        let exponent = self.operand(depth)?;
        let is_large = |own: &Rational| own.clone().abs() > Rational::from(LARGEST_EXPONENT);
        let is_refused = exponent.to_exact().as_rational().is_some_and(is_large);
        (!is_refused).then(|| Expression::Power(base.into(), exponent.into()))
    }

    fn bracketed(&mut self, depth: usize) -> Option<Expression> {
        (depth < MOST_NESTING).then(|| self.sum(depth + 1))?.filter(|_| self.eat(')'))
    }

    fn operand(&mut self, depth: usize) -> Option<Expression> {
        if self.eat('(') {
            return self.bracketed(depth);
        }
        let text = self.rest.trim_start();
        self.rest = text.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
        let word = &text[..text.len() - self.rest.len()];
        if !word.starts_with(char::is_alphabetic) {
            return word.parse::<Integer>().ok().map(|whole| Expression::Number(whole.into()));
        }
        if !self.eat('(') {
            return Some(if word == "pi" { Expression::Pi } else { Expression::Name(word.into()) });
        }
        let argument = self.bracketed(depth)?.into();
        let functions =
            [Function::Exp, Function::Log, Function::Sin, Function::Cos, Function::Tanh];
        match functions.into_iter().find(|function| function.name() == word) {
            Some(function) => Some(Expression::Call(function, argument)),
            None => (word == "sqrt").then(|| Expression::Power(argument, number(ratio(1, 2)))),
        }
    }
}
