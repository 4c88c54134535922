//! From `x'' = f` to `x' = v; v' = f`.

use crate::error::{Cause, Fault};
use crate::limits::MAX_EQUATIONS;
use crate::names::{fresh, list, look_alike};
use crate::tree::{Equation, Expr, Node};

/// Gives a name and an equation to each time derivative below an unknown's highest. Returns the
/// note that says so, if there are any.
pub(super) fn introduce(equations: &mut Vec<Equation>) -> Result<Option<String>, Fault> {
    let mut meanings = Vec::new();
    while let Some((index, rate)) = second_derivative(equations) {
        if equations.len() == MAX_EQUATIONS {
            let message = format!("there are more equations than the limit of {MAX_EQUATIONS}");
            return Err(rate.span.fault(Cause::Limit, message));
        }
        let unknown = rate.as_rate().map_or("", |(name, _)| name);
        let velocity = fresh(&["v"], |name| {
            let mut parts = equations.iter().flat_map(Equation::parts);
            parts.any(|part| matches!(&part.node, Node::Name(own) if look_alike(own, name)))
        });
        let node = Node::Name(velocity.clone());
        for side in equations.iter_mut().flat_map(Equation::sides_mut) {
            side.replace(&mut |part| is_first_derivative(part, unknown).then(|| node.clone()));
        }
        meanings.push(format!("{velocity} for {unknown}'"));
        let right = Expr { node, span: rate.span };
        equations.insert(index, Equation { left: rate, right });
    }
    let note = format!("To make the system first order, it has {}.", list(&meanings));
    Ok((!meanings.is_empty()).then_some(note))
}

/// The first equation that holds a second derivative, and the first derivative inside that.
fn second_derivative(equations: &[Equation]) -> Option<(usize, Expr)> {
    equations.iter().enumerate().find_map(|(index, equation)| {
        let second = equation.parts().find(|part| part.as_rate().is_some_and(|(_, n)| n > 1))?;
        let (name, _) = second.as_rate()?;
        Some((index, second.parts().find(|part| is_first_derivative(part, name))?.clone()))
    })
}

fn is_first_derivative(expr: &Expr, unknown: &str) -> bool {
    matches!(&expr.node, Node::Rate(inner, _) if inner.as_name() == Some(unknown))
}
