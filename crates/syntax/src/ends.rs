//! Boundary conditions.

use std::collections::BTreeSet;

use slowfold_noise::Place;
use slowfold_problem::{Condition, Field, Probe};
use slowfold_series::Exact;

use crate::algebra::Algebra;
use crate::error::{Cause, Fault, Span};
use crate::scope::Sort;
use crate::tree::{Equation, Node};

const FORMS: &str = "a condition reads `u=b`, `u_x=b` or `u_x=b+a*u`, in one field";

/// What one equation says of a field.
enum Statement {
    Condition(Condition),
    /// A derivative of this order, above the first, is zero.
    Flat(u16),
}

/// Each field's condition at the end that is described at `span`.
pub(crate) fn conditions(
    equations: &[Equation],
    span: Span,
    algebra: &mut Algebra,
) -> Result<Vec<Condition>, Fault> {
    let mut conditions = vec![None; algebra.scope.variables.len()];
    let mut flat = Vec::new();
    for equation in equations {
        match statement(equation, algebra)? {
            (field, Statement::Flat(order)) => flat.push((field, order, equation.span())),
            (field, Statement::Condition(condition)) => {
                if conditions[field.index()].replace(condition).is_some() {
                    let name = &algebra.scope.variables[field.index()];
                    let message = format!("`{name}` has two conditions at one end");
                    return Err(equation.span().fault(Cause::Unsupported, message).help(FORMS));
                }
            }
        }
    }
    for (field, order, span) in flat {
        // Sines have no even derivative at the ends, and cosines no odd one.
        let implying = match order % 2 {
            0 => Condition::Value(Exact::ZERO),
            _ => Condition::Slope { constant: Exact::ZERO, factor: Exact::ZERO },
        };
        if algebra.scope.sort != Sort::Interval || conditions[field.index()] != Some(implying) {
            let help = format!(
                "{FORMS}; on a `domain`, `u=0` implies `u_xx=0`, and `u_x=0` implies `u_xxx=0`"
            );
            let message = "a condition on a higher derivative is not handled";
            return Err(span.fault(Cause::Unsupported, message).help(help));
        }
    }
    let require = |(condition, name): (Option<Condition>, &String)| {
        condition.ok_or_else(|| {
            (span.fault(Cause::Setting, format!("`{name}` has no condition at this end")))
                .help(format!("add one, such as `{name}=0` or `{name}_x=0`"))
        })
    };
    conditions.into_iter().zip(&algebra.scope.variables).map(require).collect()
}

fn statement(equation: &Equation, algebra: &mut Algebra) -> Result<(Field, Statement), Fault> {
    let span = equation.span();
    let refuse = |message: &str| Err(span.fault(Cause::Unsupported, message).help(FORMS));
    if equation.parts().any(|part| matches!(part.node, Node::Rate(..) | Node::Site(..))) {
        return refuse("a boundary condition holds no time derivative and no site");
    }
    let balance = algebra.balance(equation)?;
    let scope = &algebra.scope;
    let probes: BTreeSet<Probe> = balance.terms().flat_map(|term| scope.probes(term)).collect();
    let Some(&Probe { field, place: highest }) = probes.last() else {
        return refuse("this condition holds no field");
    };
    if probes.iter().any(|probe| probe.field != field) {
        return refuse("a boundary condition that couples fields is not handled");
    }
    if balance.terms().any(|term| !scope.is_polynomial(term) || term.powers.degree() > 1) {
        return refuse("a boundary condition must be linear");
    }
    let name = |order| scope.probe_name(Probe { field, place: Place::Derivative(order) });
    let (value, slope) = (name(0), name(1));
    let balance = algebra.gather(&balance, span)?;
    let constant = balance.substitute(&|name| algebra.scope.probe_named(name).map(|_| Exact::ZERO));
    let (value, slope) = (balance.derivative(&value), balance.derivative(&slope));
    let condition = match highest {
        Place::Derivative(0) if !value.is_zero() => Condition::Value(-constant / value),
        Place::Derivative(1) if !slope.is_zero() => {
            Condition::Slope { constant: -constant / &slope, factor: -value / slope }
        }
        Place::Derivative(order @ 2..) if probes.len() == 1 && constant.is_zero() => {
            return Ok((field, Statement::Flat(order)));
        }
        _ => return refuse("this boundary condition is not handled"),
    };
    Ok((field, Statement::Condition(condition)))
}
