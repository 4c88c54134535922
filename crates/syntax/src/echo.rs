//! Writes equations in clean ASCII, in the shape in which they were typed.

use crate::scope::{Sort, site};
use crate::tree::{Equation, Expr, Node, Operator, Sign};

pub(crate) fn echo(equations: &[Equation], sort: Sort) -> String {
    let line = |own: &Equation| format!("{} = {}", write(&own.left, sort), write(&own.right, sort));
    equations.iter().map(line).collect::<Vec<_>>().join("; ")
}

/// The time derivative of an unknown.
pub(crate) fn rate(name: &str, sort: Sort) -> String {
    format!("{name}{}", if sort.has_space() { "_t" } else { "'" })
}

/// The terms of a sum, without the brackets that stood around a drift in `(a - x) dt`.
pub(crate) fn signed_terms(expr: &Expr, sort: Sort) -> Vec<(Sign, String)> {
    match &expr.node {
        Node::Group(inner) => signed_terms(inner, sort),
        Node::Product(factors) if factors.len() == 1 => signed_terms(&factors[0].1, sort),
        Node::Sum(terms) => {
            let each = terms.iter().flat_map(|(sign, term)| match (sign, &term.node) {
                (Sign::Plus, Node::Product(_)) => signed_terms(term, sort),
                _ => vec![(*sign, bracket_sum(term, sort))],
            });
            each.collect()
        }
        _ => vec![(Sign::Plus, write(expr, sort))],
    }
}

pub(crate) fn write(expr: &Expr, sort: Sort) -> String {
    match &expr.node {
        Node::Number(text) | Node::Name(text) => text.clone(),
        Node::Increment(name) => format!("d{name}"),
        Node::Group(inner) => format!("({})", write(inner, sort)),
        Node::Sum(terms) => {
            let terms = terms.iter().map(|(sign, term)| (*sign, bracket_sum(term, sort)));
            signed_sum(terms)
        }
        Node::Product(factors) => {
            let factor = |(index, (role, factor)): (usize, &(Operator, Expr))| match (index, role) {
                (0, _) => bracket_sum(factor, sort),
                (_, Operator::Over) => format!("/{}", bracket_sum(factor, sort)),
                _ => format!("*{}", bracket_sum(factor, sort)),
            };
            factors.iter().enumerate().map(factor).collect()
        }
        Node::Power(base, exponent) => {
            format!("{}^{}", operand(base, sort), bracket_sum(exponent, sort))
        }
        Node::Slope(inner, count) => {
            format!("{}_{}", operand(inner, sort), "x".repeat(usize::from(*count)))
        }
        Node::Rate(inner, _) => rate(inner.as_name().unwrap_or_default(), sort),
        Node::Site(inner, _, offset) => operand(inner, sort) + &site(*offset),
        Node::Call(name, arguments) => {
            let arguments: Vec<String> = arguments.iter().map(|own| write(own, sort)).collect();
            format!("{name}({})", arguments.join(", "))
        }
        Node::Applied(inner, _) => operand(inner, sort),
    }
}

/// A sum is bare inside another expression only where it was a sign, as in `a*-b`.
fn bracket_sum(expr: &Expr, sort: Sort) -> String {
    match expr.node {
        Node::Sum(_) => format!("({})", write(expr, sort)),
        _ => write(expr, sort),
    }
}

/// Something that can take a subscript or an exponent.
fn operand(expr: &Expr, sort: Sort) -> String {
    match expr.node {
        Node::Power(..) => format!("({})", write(expr, sort)),
        _ => bracket_sum(expr, sort),
    }
}

/// `a - b + c`, or `0` for no terms.
pub(crate) fn signed_sum(terms: impl IntoIterator<Item = (Sign, String)>) -> String {
    let mut sum = String::new();
    for (sign, term) in terms {
        sum += match (sum.is_empty(), sign) {
            (true, Sign::Plus) => "",
            (true, Sign::Minus) => "-",
            (false, Sign::Plus) => " + ",
            (false, Sign::Minus) => " - ",
        };
        sum += &term;
    }
    if sum.is_empty() { "0".to_owned() } else { sum }
}
