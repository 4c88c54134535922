//! The names in a problem, and what each was read as.

use std::collections::{BTreeMap, BTreeSet};

use slowfold_problem::{Condition, Ends, Kind, Problem, SPACING, Scale, TIME};
use slowfold_series::{AMPLITUDE, Exact};

/// What a name in the equations was read as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Role {
    /// An unknown.
    Variable,
    /// A white noise.
    Noise,
    /// A parameter that the order names.
    Small,
    /// Any other parameter.
    Constant,
}

/// Every name, sorted.
pub(crate) fn roles(problem: &Problem) -> BTreeMap<String, Role> {
    let functions = problem.terms.iter().flatten().map(|summand| problem.function(summand));
    let formulas: Vec<Exact> = functions.chain(formulas_of(&problem.kind)).collect();
    let names: BTreeSet<&str> = formulas.iter().flat_map(Exact::names).collect();
    let is_probe = |name: &str| {
        let mut rests = problem.variables.iter().filter_map(|own| name.strip_prefix(own.as_str()));
        rests.any(|rest| {
            let slopes =
                rest.strip_prefix('_').filter(|_| !matches!(problem.kind, Kind::Finite(_)));
            rest.starts_with('[') || slopes.is_some_and(|by| by.bytes().all(|by| by == b'x'))
        })
    };
    let constants = names.into_iter().filter(|name| *name != TIME && !is_probe(name));
    let constants = constants.chain(problem.kind.has_elements().then_some(SPACING));
    let small = problem.order.names().iter().filter(|name| *name != AMPLITUDE);

    // A later role replaces an earlier one.
    (constants.map(|name| (name.to_owned(), Role::Constant)))
        .chain(small.map(|name| (name.clone(), Role::Small)))
        .chain(problem.noises.iter().map(|name| (name.clone(), Role::Noise)))
        .chain(problem.variables.iter().map(|name| (name.clone(), Role::Variable)))
        .collect()
}

/// All that may hold a name, beside the terms.
fn formulas_of(kind: &Kind) -> Vec<Exact> {
    let of_ends = |ends: &Option<Ends>| -> Vec<Exact> {
        let conditions = ends.iter().flat_map(|ends| ends.left.iter().chain(&ends.right));
        let formulas = |condition: &Condition| match condition.clone() {
            Condition::Value(value) => vec![value],
            Condition::Slope { constant, factor } => vec![constant, factor],
        };
        conditions.flat_map(formulas).collect()
    };
    match kind {
        Kind::Continuum { leading, ends } => {
            leading.iter().map(|own| own.scale().to_exact()).chain(of_ends(ends)).collect()
        }
        Kind::Lattice { diffusions, .. } => diffusions.iter().map(Scale::to_exact).collect(),
        Kind::Finite(reduction) => reduction.at.iter().map(|(_, value)| value.clone()).collect(),
        Kind::Interval(interval, reduction) => {
            (reduction.at.iter().map(|(_, value)| value.clone()))
                .chain([interval.from.clone(), interval.to.clone()])
                .chain(of_ends(&interval.ends))
                .collect()
        }
    }
}
