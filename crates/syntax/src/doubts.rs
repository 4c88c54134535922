//! Text that has one reading, where the user may have meant another.

use std::collections::BTreeSet;

use slowfold_problem::{SPACING, TIME};

use crate::error::{Cause, Fault};
use crate::expansion::Atoms;
use crate::names::{list, stem};

use crate::scope::{Scope, Sort};
use crate::tree::{Equation, Expr, Node, Operator};

/// What other texts call their noise.
const NOISE_ALIASES: [&str; 8] = ["xi", "eta", "zeta", "noise", "W", "Wdot", "Phi", "varphi"];
/// Letters that are likely to be a noise only if they multiply `sigma`.
const NOISE_LETTERS: [&str; 7] = ["w", "n", "N", "z", "Z", "B", "epsilon"];
/// Names that are more often functions than constants, besides the capital letters.
const FUNCTION_LETTERS: [&str; 8] = ["f", "g", "h", "delta", "theta", "Theta", "Phi", "psi"];
const DECLARE: &str = "a noise is written phi, or listed under `noises`";

/// Refuses `y(t - 1)`, which would pass for a product.
pub(crate) fn refuse_delays(equations: &[Equation], scope: &Scope) -> Result<(), Fault> {
    for (name, before, operator, after) in juxtapositions(equations) {
        if operator == Operator::Touching && scope.variable(name).is_some() && is_a_time(after) {
            let message = format!("`{name}` is taken at another time, and delays are not handled");
            let help =
                format!("stand a fast variable in for a short delay: `z' = ({name} - z)/tau`");
            return Err(before.span.to(after.span).fault(Cause::Unsupported, message).help(help));
        }
    }
    Ok(())
}

/// Whether `t` stands in `expr` outside any function.
fn is_a_time(expr: &Expr) -> bool {
    let is_call = matches!(expr.node, Node::Call(..));
    expr.as_name() == Some(TIME) || !is_call && expr.children().into_iter().any(is_a_time)
}

/// Each name that has a factor after it, with how the two are joined.
fn juxtapositions(equations: &[Equation]) -> impl Iterator<Item = (&str, &Expr, Operator, &Expr)> {
    let products = equations.iter().flat_map(Equation::parts).filter_map(|part| match &part.node {
        Node::Product(factors) => Some(factors),
        _ => None,
    });
    products.flat_map(|factors| factors.windows(2)).filter_map(|pair| match &pair[0].1.node {
        Node::Name(name) => Some((name.as_str(), &pair[0].1, pair[1].0, &pair[1].1)),
        _ => None,
    })
}

/// The constants of a term that look like a noise, in a system that has none.
pub(crate) fn like_noise<'a>(powers: &Atoms, scope: &'a Scope) -> Vec<&'a str> {
    let names: Vec<&str> = scope.named(powers).map(|(name, _)| name).collect();
    let has_sigma = names.iter().any(|name| stem(name) == "sigma");
    let is_like = |name: &&str| {
        NOISE_ALIASES.contains(&stem(name)) || (has_sigma && NOISE_LETTERS.contains(&stem(name)))
    };
    names.iter().copied().filter(is_like).filter(|_| scope.noises.is_empty()).collect()
}

/// Says that `names` are no noises, as the end of a sentence.
pub(crate) fn no_noise(names: &[&str]) -> String {
    format!("{}; {DECLARE}", read_as_constants(names))
}

fn read_as_constants(names: &[&str]) -> String {
    let reading = if names.len() == 1 { "is read as a constant" } else { "are read as constants" };
    format!("{} {reading}", list(names))
}

/// Notes on constants that may have been meant as something else.
pub(crate) fn notes<'a>(
    equations: &[Equation],
    terms: impl Iterator<Item = &'a Atoms>,
    scope: &Scope,
) -> Vec<String> {
    let constants = |test: &dyn Fn(&str) -> bool| -> Vec<&str> {
        scope.symbols.iter().map(String::as_str).filter(|name| test(name)).collect()
    };
    let noisy: BTreeSet<&str> = terms.flat_map(|powers| like_noise(powers, scope)).collect();
    let stems: BTreeSet<&str> = scope.variables.iter().map(|name| stem(name)).collect();
    let like_variable = |name: &str| stems.contains(stem(name)) || ["x", "y", "z"].contains(&name);
    let mut notes = Vec::new();
    let mut note = |names: Vec<&str>, sentence: &dyn Fn(&[&str]) -> String| {
        notes.extend((!names.is_empty()).then(|| format!("{}.", sentence(&names))));
    };
    note(constants(&|name| noisy.contains(name)), &no_noise);
    note(constants(&like_variable), &|names| read_as_constants(names) + ", having no equation");
    note(constants(&|name| name == SPACING && scope.sort == Sort::Continuum), &|_| {
        "h in the equation is taken for the grid spacing; if it is not that, rename it".to_owned()
    });
    note(constants(&|name| name == "i"), &|_| {
        "i is read as a real constant; for a complex equation, give its real and imaginary parts"
            .to_owned()
    });
    let (mut called, mut has_delta) = (BTreeSet::new(), false);
    for (name, _, operator, after) in juxtapositions(equations) {
        let is_capital = stem(name).len() == 1 && name.starts_with(char::is_uppercase);
        if operator == Operator::Touching && (is_capital || FUNCTION_LETTERS.contains(&stem(name)))
        {
            called.insert(name);
        }
        let varies = |part: &Expr| part.as_name().is_some_and(|own| scope.variable(own).is_some());
        let is_unmarked = matches!(operator, Operator::Touching | Operator::Beside);
        has_delta |= name == "Delta" && is_unmarked && after.parts().any(varies);
    }
    note(constants(&|name| called.contains(name)), &|names| {
        read_as_constants(names) + " times a bracket; if a function is meant, write it out"
    });
    note(constants(&|name| name == "Delta" && has_delta), &|names| {
        read_as_constants(names) + "; for the Laplacian, write a second derivative such as u_xx"
    });
    notes
}
