//! Which values a derivation must know from the start.

use std::collections::BTreeSet;

use slowfold_problem::{Field, Kind, Leading, Problem, Reduction, Scale, Summand};
use slowfold_series::Exact;

/// Those of `values` that cannot wait until the model of `problem` is derived.
///
/// They all can in a polynomial system that stays the same kind of system whatever they are. In any
/// other they all go in first, since numbers also keep its coefficients short.
pub(crate) fn needed(problem: &Problem, mut values: Vec<(String, Exact)>) -> Vec<(String, Exact)> {
    let value_of = |name: &str| values.iter().find(|(own, _)| own == name).map(|own| &own.1);
    let stays_positive =
        |scale: &&Scale| scale.symbols.iter().filter_map(|own| value_of(own.0)).all(is_positive);
    let scales: Vec<&Scale> = match &problem.kind {
        Kind::Continuum { leading, .. } => leading.iter().map(Leading::scale).collect(),
        Kind::Lattice { diffusions, .. } => diffusions.iter().collect(),
        _ => Vec::new(),
    };
    let is_plain = match &problem.kind {
        Kind::Continuum { leading, ends } => {
            matches!((&leading[..], ends), ([Leading::Second(_)], None))
        }
        Kind::Lattice { .. } => true,
        Kind::Finite(reduction) => {
            *reduction == Reduction::default() && has_one_unit_of_rate(problem, &value_of)
        }
        Kind::Interval(..) => false,
    };
    let is_polynomial =
        problem.terms.iter().flatten().all(|term| term.coefficient.as_rational().is_some());
    if is_plain && is_polynomial && scales.iter().all(stays_positive) {
        return Vec::new();
    }
    // A leading operator's coefficient can hold no number but a fraction.
    values.retain(|(name, value)| {
        value.as_rational().is_some()
            || !is_positive(value)
            || scales.iter().all(|own| own.symbols.exponent(name) == 0)
    });
    values
}

fn is_positive(value: &Exact) -> bool {
    value.sign().is_some_and(|sign| sign.is_gt())
}

/// Whether the origin is an equilibrium whose rates are all multiples of one product of constants,
/// which the values leave a positive fraction, and small parameters bound all else.
fn has_one_unit_of_rate<'a>(
    problem: &Problem,
    value_of: &dyn Fn(&str) -> Option<&'a Exact>,
) -> bool {
    let small = |term: &Summand| term.symbols.filter(|name| problem.order.is_small(name));
    let mut terms = problem.terms.iter().flatten();
    let is_bounded = |term: &Summand| match small(term) {
        none if none.is_one() => term.probes.len() == 1,
        some => some.iter().all(|(_, exponent)| exponent > 0),
    };
    if problem.order.counts_amplitudes() || !terms.all(is_bounded) {
        return false;
    }
    let linear: Vec<Vec<&Summand>> = (problem.terms.iter())
        .map(|side| side.iter().filter(|term| small(term).is_one()).collect())
        .collect();
    let reached: Vec<BTreeSet<Field>> =
        (0..linear.len()).map(|start| reach(&linear, Field::new(start))).collect();
    // Only a term that is part of a loop bears on the rates.
    let mut units = BTreeSet::new();
    for (variable, side) in linear.iter().enumerate() {
        let loops = |term: &&&Summand| {
            reached[term.probes[0].field.index()].contains(&Field::new(variable))
        };
        units.extend(side.iter().filter(loops).map(|term| &term.symbols));
    }
    let mut given =
        units.iter().flat_map(|unit| unit.iter()).filter_map(|(name, _)| value_of(name));
    units.len() < 2 && given.all(|value| value.as_rational().is_some() && is_positive(value))
}

/// One variable, and all that its linear terms make it depend on.
fn reach(linear: &[Vec<&Summand>], start: Field) -> BTreeSet<Field> {
    let (mut reached, mut pending) = (BTreeSet::from([start]), vec![start]);
    while let Some(next) = pending.pop() {
        let sources = linear[next.index()].iter().map(|term| term.probes[0].field);
        pending.extend(sources.filter(|&field| reached.insert(field)));
    }
    reached
}
