//! Floating-point formulas, for initial conditions.

use std::collections::BTreeSet;
use std::f64::consts::PI;

use crate::error::{Cause, Fault, Source, SyntaxError};
use crate::names::{FUNCTIONS, choice, function, suggest};
use crate::parser;
use crate::tree::{Expr, Node, Operator, Sign};

/// An expression in numbers, names, `pi` and the usual functions, written as equations are.
///
/// The functions are `abs`, `acos`, `asin`, `atan`, `cos`, `cosh`, `exp`, `floor`, `ln`, `log`
/// (natural too), `max`, `min`, `sech`, `sign`, `sin`, `sinh`, `sqrt`, `tan` and `tanh`.
///
/// ```
/// let formula = slowfold_syntax::Formula::parse("1 + 2cos(πx)")?;
/// assert_eq!(formula.eval(&|name| (name == "x").then_some(1.0))?, -1.0);
/// # Ok::<(), slowfold_syntax::SyntaxError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Formula {
    source: Source,
    expr: Expr,
}

impl Formula {
    /// Reads a formula, whose names need no values yet.
    pub fn parse(text: &str) -> Result<Self, SyntaxError> {
        let source = Source::new("formula", text);
        let read = || {
            let expr = parser::expression(text, source.whole())?;
            // With a value for every name, only what no formula may hold is left to fail.
            evaluate(&expr, &|_| Some(1.0)).map(|_| expr)
        };
        let expr = read().map_err(|fault| source.error(fault))?;
        Ok(Self { source, expr })
    }

    /// The names that need values, sorted.
    pub fn names(&self) -> Vec<&str> {
        let names = self.expr.parts().filter_map(|part| match &part.node {
            Node::Name(name) if name != "pi" => Some(name.as_str()),
            _ => None,
        });
        names.collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// The value, which may be infinite or NaN. It is an error if `value_of` lacks a name.
    pub fn eval(&self, value_of: &impl Fn(&str) -> Option<f64>) -> Result<f64, SyntaxError> {
        evaluate(&self.expr, value_of).map_err(|fault| self.source.error(fault))
    }
}

fn evaluate(expr: &Expr, value_of: &dyn Fn(&str) -> Option<f64>) -> Result<f64, Fault> {
    let value = |expr: &Expr| evaluate(expr, value_of);
    let no_function = |name: &str| {
        let help = suggest(name, "functions", &FUNCTIONS.map(|(name, _)| name));
        expr.span.fault(Cause::Name, format!("there is no function `{name}`")).help(help)
    };
    match &expr.node {
        Node::Number(text) => Ok(text.parse().expect("a number token is a decimal")),
        Node::Name(name) if name == "pi" => Ok(PI),
        Node::Name(name) => value_of(name).ok_or_else(|| {
            (expr.span.fault(Cause::Name, format!("`{name}` has no value")))
                .help("give it one, or write a number in its place; put `*` between names")
        }),
        Node::Group(inner) => value(inner),
        Node::Sum(terms) => terms.iter().try_fold(0.0, |sum, (sign, term)| {
            value(term).map(|term| if *sign == Sign::Minus { sum - term } else { sum + term })
        }),
        Node::Product(factors) => factors.iter().try_fold(1.0, |product, (role, factor)| {
            value(factor)
                .map(|own| if *role == Operator::Over { product / own } else { product * own })
        }),
        Node::Power(base, exponent) => Ok(value(base)?.powf(value(exponent)?)),
        Node::Call(name, arguments) => match (function(name), choice(name), &arguments[..]) {
            (Some(function), _, [x]) => Ok(function(value(x)?)),
            (_, Some(choice), [a, b]) => Ok(choice(value(a)?, value(b)?)),
            _ => Err(no_function(name)),
        },
        Node::Applied(inner, _) => Err(no_function(inner.as_name().unwrap_or("of this form"))),
        Node::Slope(..) | Node::Rate(..) | Node::Increment(_) | Node::Site(..) => {
            let message = "a formula can hold no derivative and no lattice site";
            Err(expr.span.fault(Cause::Grammar, message).help("write it like `sin(2*pi*x)`"))
        }
    }
}
