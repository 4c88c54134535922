//! Names the slow variables of a finite system.

use std::collections::BTreeSet;

use slowfold_model::{Coordinate, Finite};
use slowfold_problem::{Core, Problem};
use slowfold_series::{Exact, Vector};

use super::slow::{Slow, single_variable};
use crate::perturbation::by_field;

fn names_in_use<'a>(problem: &'a Problem, core: &'a Core) -> BTreeSet<&'a str> {
    let terms = by_field(&problem.terms).map(|own| own.1);
    let constants =
        terms.flat_map(|term| term.symbols.iter().map(|own| own.0).chain(term.coefficient.names()));
    let lists =
        [&problem.variables, &problem.noises, &core.variables, &core.noises, problem.order.names()];
    let lengths = core.galerkin.iter().map(|galerkin| &galerkin.wavenumber);
    let listed = lists.into_iter().flatten().chain(problem.values.iter().map(|own| &own.0));
    listed
        .map(String::as_str)
        .chain(constants)
        .chain(core.base.iter().chain(lengths).flat_map(Exact::names))
        .collect()
}

/// A slow variable is named as typed where it is one of the user's, and else `s`, or `s1`, `s2`, ….
pub(super) fn layout(problem: &Problem, core: &Core, slow: &Slow) -> Finite {
    let is_global = !core.slow.is_empty();
    let weights = match is_global {
        true => core.slow.iter().map(|own| Vector::unit(own.index())).collect(),
        false => slow.real_duals().rows,
    };
    let is_typed =
        |&index: &usize| is_global || core.galerkin.is_none() && core.base[index].is_zero();
    let mut typed: Vec<Option<usize>> =
        weights.iter().map(|own| single_variable(own).filter(is_typed)).collect();
    for pair in &slow.pairs {
        let both = &mut typed[pair.first..][..2];
        if both.contains(&None) {
            both.fill(None);
        }
    }
    let taken = names_in_use(problem, core);
    let alone = (typed.iter().filter(|own| own.is_none()).count() == 1).then(|| "s".to_owned());
    let candidates = alone.into_iter().chain((1_u32..).map(|n| format!("s{n}")));
    let mut fresh = candidates.filter(|name| !taken.contains(name.as_str()));
    let coordinate = |(typed, weights): (Option<usize>, Vector)| Coordinate {
        name: typed
            .map(|index| core.variables[index].clone())
            .or_else(|| fresh.next())
            .unwrap_or_default(),
        weights: (0..core.variables.len()).map(|index| weights.get(index)).collect(),
    };
    Finite {
        coordinates: typed.into_iter().zip(weights).map(coordinate).collect(),
        base: core.base.clone(),
        pairs: slow.pairs.clone(),
        forcing: core.forcing.clone(),
        is_global,
        galerkin: core.galerkin.clone(),
    }
}
