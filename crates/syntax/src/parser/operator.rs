//! Polynomials in a derivative, as in `(1 + ∂_x²)² u`.

use super::derivative::{BLANK, Orders, differentiated};
use crate::error::{Cause, Fault, Span};
use crate::tree::{Expr, Node, Notation, Operator};

/// The most parts that an operator may have once it is written out on its operand.
const MOST_PARTS: usize = 250;

/// Lets each operator among some factors act on the factor after it.
pub(super) fn apply_all(factors: Vec<(Operator, Expr)>) -> Result<Vec<(Operator, Expr)>, Fault> {
    let multiplies = |role| !matches!(role, Operator::Over | Operator::Circle);
    let mut reversed: Vec<(Operator, Expr)> = Vec::with_capacity(factors.len());
    for (role, factor) in factors.into_iter().rev() {
        let acts = multiplies(role) && factor.holds(BLANK);
        match reversed.pop_if(|next| acts && multiplies(next.0) && !next.1.holds(BLANK)) {
            Some((_, operand)) => reversed.push((role, apply(&factor, &operand)?)),
            None => reversed.push((role, factor)),
        }
    }
    reversed.reverse();
    Ok(reversed)
}

/// Refuses an operator that has found nothing to act on.
pub(super) fn refuse_idle(expr: &Expr) -> Result<(), Fault> {
    let blank = expr.parts().find(|part| part.as_name() == Some(BLANK));
    blank.map_or(Ok(()), |part| Err(unreadable(part.span)))
}

fn unreadable(span: Span) -> Fault {
    (span.fault(Cause::Grammar, "cannot tell what this derivative acts on"))
        .help("an operator is a polynomial just before its operand, as in `(1 + ∂_x^2)^2 u`")
}

fn apply(operator: &Expr, operand: &Expr) -> Result<Expr, Fault> {
    let span = operator.span.to(operand.span);
    let grouped = |inner: Expr| match inner.node {
        Node::Sum(_) | Node::Product(_) => Expr { node: Node::Group(inner.into()), span },
        _ => inner,
    };
    let derivative = |inner: &Expr, orders, notation| {
        differentiated(grouped(apply(inner, operand)?), orders, notation, span)
    };
    let node = match &operator.node {
        Node::Number(one) if one == "1" => operand.node.clone(),
        _ if !operator.holds(BLANK) => Node::Product(vec![
            (Operator::Times, operator.clone()),
            (Operator::Times, operand.clone()),
        ]),
        Node::Name(_) => operand.node.clone(),
        Node::Group(inner) => grouped(apply(inner, operand)?).node,
        Node::Sum(terms) => {
            let terms = terms.iter().map(|(sign, term)| Ok((*sign, apply(term, operand)?)));
            Node::Sum(terms.collect::<Result<_, Fault>>()?)
        }
        Node::Product(factors) => {
            let mut factors = factors.clone();
            let (role, last) = factors.pop().expect("a product has factors");
            if role == Operator::Over || factors.iter().any(|own| own.1.holds(BLANK)) {
                return Err(unreadable(operator.span));
            }
            factors.push((role, apply(&last, operand)?));
            Node::Product(factors)
        }
        Node::Power(base, exponent) => {
            let count = match &exponent.ungrouped().node {
                Node::Number(digits) => digits.parse::<u8>().ok().filter(|&count| count > 0),
                _ => None,
            };
            let count = count.ok_or_else(|| unreadable(operator.span))?;
            (0..count).try_fold(operand.clone(), |so_far, _| apply(base, &so_far))?.node
        }
        Node::Slope(inner, count) => {
            derivative(inner, Orders { space: usize::from(*count), time: 0 }, Notation::Partial)?
                .node
        }
        Node::Rate(inner, notation) => {
            derivative(inner, Orders { space: 0, time: 1 }, *notation)?.node
        }
        _ => return Err(unreadable(operator.span)),
    };
    let applied = Expr { node, span };
    if applied.parts().nth(MOST_PARTS).is_some() {
        let message =
            format!("written out, this operator has more than the limit of {MOST_PARTS} parts");
        return Err(span.fault(Cause::Limit, message).help("multiply it out yourself"));
    }
    Ok(applied)
}
