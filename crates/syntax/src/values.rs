//! Values for parameters, and products of parameters.

use slowfold_series::{Exact, Monomial};

use crate::algebra::Algebra;
use crate::error::{Cause, Fault, Source, Span, SyntaxError};
use crate::names::PI;
use crate::parser;
use crate::passage::Passage;
use crate::tree::{Equation, Expr, Node, Operator};

/// Reads names and their exact values, in the order given.
///
/// ```
/// use slowfold_series::Exact;
///
/// let values = slowfold_syntax::parse_assignments("h=pi/2, σ=1e-3")?;
/// assert_eq!(values[0], ("h".to_owned(), Exact::pi() / Exact::from(2)));
/// assert_eq!(values[1], ("sigma".to_owned(), Exact::ratio(1, 1000)));
/// # Ok::<(), slowfold_syntax::SyntaxError>(())
/// ```
pub fn parse_assignments(text: &str) -> Result<Vec<(String, Exact)>, SyntaxError> {
    Passage::new("values", text).read(assignments)
}

pub(crate) fn assignments(text: &str, part: Span) -> Result<Vec<(String, Exact)>, Fault> {
    let mut algebra = Algebra::default();
    let mut values: Vec<(String, Exact)> = Vec::new();
    for Equation { left, right } in parser::equations(text, part, &[])? {
        let Node::Name(name) = left.node else {
            let fault = left.span.fault(Cause::Grammar, "only a name can be given a value");
            return Err(fault.help("values read like `h=1/2, alpha=0.1`"));
        };
        if values.iter().any(|(own, _)| *own == name) {
            let fault = left.span.fault(Cause::Name, format!("`{name}` is given two values"));
            return Err(fault.help("keep one of them"));
        }
        if name == PI {
            return Err(left
                .span
                .fault(Cause::Name, "`pi` has its value already")
                .help("give your constant another name"));
        }
        let value = algebra.constant(&right)?.filter(|value| value.names().is_empty()).ok_or_else(
            || {
                (right
                    .span
                    .fault(Cause::Grammar, format!("the value of `{name}` is no exact number")))
                .help("write one such as `0.785`, `1e-3`, `22/7`, `pi/2` or `sqrt(2)`")
            },
        )?;
        values.push((name, value));
    }
    Ok(values)
}

/// Writes values in place of their names.
pub(crate) fn put_in(equations: &mut [Equation], values: &[(String, Exact)]) -> Result<(), Fault> {
    for (name, value) in values {
        let text = value.to_string();
        let text = if text.bytes().all(|b| b.is_ascii_alphanumeric()) {
            text
        } else {
            format!("({text})")
        };
        let written = parser::expression(&text, Span::of(&text));
        for equation in equations.iter_mut() {
            let span = equation.span();
            let written = written.as_ref().map_err(|fault| Fault { span, ..fault.clone() })?;
            for side in equation.sides_mut() {
                if value.is_one() {
                    drop_factors(side, name);
                }
                side.replace(&mut |part| {
                    matches!(&part.node, Node::Name(own) if own == name).then(|| {
                        let mut value = written.clone();
                        value.relocate(part.span);
                        value.node
                    })
                });
            }
        }
    }
    Ok(())
}

/// Leaves a name that is one out of each product that can do without it.
fn drop_factors(expr: &mut Expr, name: &str) {
    if let Node::Product(factors) = &mut expr.node {
        let is_one = |factor: &Expr| matches!(&factor.node, Node::Name(own) if own == name);
        let first = factors.remove(0);
        factors.retain(|(_, factor)| !is_one(factor));
        match factors.first_mut() {
            Some((operator, _)) if is_one(&first.1) && *operator != Operator::Over => {
                *operator = Operator::Times
            }
            _ => factors.insert(0, first),
        }
    }
    expr.children_mut().into_iter().for_each(|child| drop_factors(child, name));
}

/// Reads a product of powers of names. `1` is the empty product.
///
/// ```
/// let monomial = slowfold_syntax::parse_monomial("σ²α*gamma")?;
/// assert_eq!(monomial.to_string(), "alpha*gamma*sigma^2");
/// # Ok::<(), slowfold_syntax::SyntaxError>(())
/// ```
pub fn parse_monomial(text: &str) -> Result<Monomial, SyntaxError> {
    let source = Source::new("monomial", text);
    let read = || {
        let mut algebra = Algebra::default();
        let product = algebra.expand(&parser::expression(text, source.whole())?)?;
        match product.single() {
            Some(term) if term.coefficient.is_one() && term.powers.is_constant() => {
                Ok(algebra.scope.monomial(term.powers))
            }
            _ => Err((source.whole().fault(Cause::Grammar, "this is no product of parameters"))
                .help("write one such as `sigma^2*alpha*gamma`")),
        }
    };
    read().map_err(|fault| source.error(fault))
}
