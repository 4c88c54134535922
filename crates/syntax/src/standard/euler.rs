//! `e^x`, where `e` is more often a small parameter.

use crate::error::{Cause, Fault};
use crate::tree::{Equation, Expr, Node};

pub(crate) const BASE: &str = "e";

/// The exponent of a power of `e`, unless that is a plain number.
fn exponent(expr: &Expr) -> Option<&Expr> {
    let Node::Power(base, exponent) = &expr.node else { return None };
    let has_name = || exponent.parts().any(|part| matches!(part.node, Node::Name(_)));
    (base.as_name() == Some(BASE) && has_name()).then_some(exponent)
}

/// Turns `e^(-x)` into `exp(-x)`. It refuses where `e` could be a parameter: if it stands elsewhere
/// too, here or as `is_taken` says, or is raised to a lone constant.
pub(crate) fn read_exponentials(
    equations: &mut [Equation],
    unknowns: &[String],
    is_taken: bool,
) -> Result<(), Fault> {
    let parts = || equations.iter().flat_map(Equation::parts);
    let powers: Vec<&Expr> = parts().filter(|part| exponent(part).is_some()).collect();
    let bases =
        parts().filter(|part| matches!(&part.node, Node::Name(name) if name == BASE)).count();
    let is_taken = is_taken || bases > powers.len();
    let is_lone_constant = |name: &str| unknowns.iter().all(|own| own != name);
    let is_unclear = |power: &&Expr| {
        is_taken || exponent(power).and_then(Expr::as_name).is_some_and(is_lone_constant)
    };
    if let Some(power) = powers.into_iter().find(is_unclear) {
        let fault =
            power.span.fault(Cause::Grammar, "it is unclear whether this `e` is Euler's number");
        return Err(fault.help("write `exp(…)` if it is, and otherwise a number for the exponent"));
    }
    equations.iter_mut().flat_map(Equation::sides_mut).for_each(rewrite);
    Ok(())
}

fn rewrite(expr: &mut Expr) {
    if let Some(exponent) = exponent(expr) {
        expr.node = Node::Call("exp".to_owned(), vec![exponent.ungrouped().clone()]);
    }
    expr.children_mut().into_iter().for_each(rewrite);
}
