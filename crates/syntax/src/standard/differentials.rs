//! From `dx = a dt + b dW` to `x' = a + b dW`, where `dW` now stands for a white noise.

use crate::error::{Cause, Fault};
use crate::tree::{Equation, Expr, Node, Notation, Operator};

const FORM: &str = "each term holds one of `dt` and `dW`, as in `dx = (a - x) dt + b dW`; list \
                    any other name for a noise under `noises`";

/// Rewrites an equation that is in differentials, and leaves any other alone.
pub(super) fn divide_by_dt(equation: &mut Equation) -> Result<(), Fault> {
    let unknown = equation.left.parts().find_map(|part| match &part.node {
        Node::Increment(name) if name != "t" => Some(name.clone()),
        _ => None,
    });
    let Some(unknown) = unknown else { return Ok(()) };
    for side in equation.sides_mut() {
        if side.node != Node::Number("0".to_owned()) && !holds_one(side)? {
            return Err(lacks_one(side));
        }
        drop_dt(side);
        side.replace(&mut |part| {
            let name = Expr { node: Node::Name(unknown.clone()), span: part.span };
            matches!(&part.node, Node::Increment(own) if *own == unknown)
                .then(|| Node::Rate(name.into(), Notation::Ordinary))
        });
    }
    Ok(())
}

fn lacks_one(term: &Expr) -> Fault {
    term.span.fault(Cause::Grammar, "this term has no differential").help(FORM)
}

/// Whether each term of `expr` has a differential as a factor. If not, none may hold any.
fn holds_one(expr: &Expr) -> Result<bool, Fault> {
    let refuse =
        |message: &str, help: &str| Err(expr.span.fault(Cause::Grammar, message).help(help));
    match &expr.node {
        Node::Increment(_) => Ok(true),
        Node::Group(inner) | Node::Site(inner, ..) | Node::Applied(inner, _) => holds_one(inner),
        Node::Sum(terms) => {
            let holds = terms.iter().map(|(_, term)| holds_one(term));
            let holds = holds.collect::<Result<Vec<_>, _>>()?;
            match holds.iter().position(|own| !own) {
                Some(index) if holds.contains(&true) => Err(lacks_one(&terms[index].1)),
                bare => Ok(bare.is_none()),
            }
        }
        Node::Product(factors) => {
            let mut found = false;
            for (operator, factor) in factors {
                match holds_one(factor)? {
                    true if *operator == Operator::Over => {
                        return refuse("a differential divides here", FORM);
                    }
                    true if found => return refuse("this term has two differentials", FORM),
                    holds => found |= holds,
                }
            }
            Ok(found)
        }
        _ if expr.parts().any(|part| matches!(part.node, Node::Increment(_))) => refuse(
            "a differential must be a plain factor",
            "number the noises as `dW1`, `dW2`, and keep them outside powers and functions",
        ),
        _ => Ok(false),
    }
}

fn drop_dt(expr: &mut Expr) {
    let is_dt = |expr: &Expr| matches!(&expr.node, Node::Increment(name) if name == "t");
    if let Node::Product(factors) = &mut expr.node
        && let Some(index) = factors.iter().position(|(_, factor)| is_dt(factor))
        && (index > 0 || factors[1].0 != Operator::Over)
    {
        factors.remove(index);
        factors[0].0 = Operator::Times;
    } else if is_dt(expr) {
        expr.node = Node::Number("1".to_owned());
    } else {
        expr.children_mut().into_iter().for_each(drop_dt);
    }
}
