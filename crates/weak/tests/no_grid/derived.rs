//! Models from text, and their sums as functions.

use std::collections::BTreeMap;

use slowfold_manifold::{DeriveError, Goal, Options, derive};
use slowfold_model::{Covariance, Equation, Forcing, Model, Term};
use slowfold_series::{Budget, Exact};
use slowfold_syntax::Description;
use slowfold_weak::{to_ito, weaken};

/// Keys of a model file, each with its text.
pub type Keys<'a> = &'a [(&'a str, &'a str)];

pub fn exact(text: &str) -> Exact {
    text.parse().unwrap_or_else(|_| panic!("`{text}` is no expression"))
}

pub fn derived(
    equations: &str,
    order: &str,
    keys: Keys<'_>,
    goal: Goal,
) -> Result<Model, DeriveError> {
    let mut description = Description::from_equations(equations);
    description.set_order(order);
    keys.iter().for_each(|(key, text)| description.set(key, text).unwrap());
    let options = Options { subgrid: description.resolution(), goal, ..Options::default() };
    derive(&description.check().unwrap(), &options, &Budget::unlimited())
}

pub fn strong(equations: &str, order: &str, keys: Keys<'_>) -> Model {
    derived(equations, order, keys, Goal::Evolution).unwrap().cut()
}

pub fn weak(equations: &str, order: &str, keys: Keys<'_>) -> Model {
    let model = derived(equations, order, keys, Goal::Evolution).unwrap();
    weaken(&model, Covariance::Exact, &Budget::unlimited()).unwrap().cut()
}

pub fn weak_ito(equations: &str, order: &str, keys: Keys<'_>) -> Model {
    let (model, budget) = (derived(equations, order, keys, Goal::Evolution), Budget::unlimited());
    weaken(&to_ito(&model.unwrap(), &budget).unwrap(), Covariance::Exact, &budget).unwrap().cut()
}

fn function(term: &Term) -> Exact {
    let roots: Exact = term.root.iter().map(|(name, _)| Exact::name(name).sqrt()).product();
    term.coefficient.as_exact().unwrap() * Exact::from(&term.powers) * roots
}

/// The noise-free terms.
pub fn drift(equation: &Equation) -> Exact {
    equation.terms.iter().filter(|term| term.forcing.is_none()).map(|term| function(&term)).sum()
}

/// The factor of each noise.
pub fn noises(equation: &Equation) -> Vec<Exact> {
    let mut factors: BTreeMap<Forcing, Exact> = BTreeMap::new();
    for term in equation.terms.iter().filter(|term| !term.forcing.is_none()) {
        *factors.entry(term.forcing.clone()).or_default() += &function(&term);
    }
    factors.into_values().collect()
}

/// The variance of a weak model's noise.
pub fn variance(equation: &Equation) -> Exact {
    noises(equation).iter().map(|factor| factor.pow(2)).sum()
}

/// Checks the drifts, with the slow variables called `s`, or `s1`, `s2`, …
#[track_caller]
pub fn assert_drifts(model: &Model, wanted: &[&str]) {
    let found = Vec::from_iter(model.evolution.iter().map(|own| in_s(model, &drift(own))));
    assert_eq!(found, Vec::from_iter(wanted.iter().map(|text| exact(text))));
}

/// A function with the slow variables called `s`, or `s1`, `s2`, …
pub fn in_s(model: &Model, function: &Exact) -> Exact {
    function.substitute(&|name| {
        let index = model.evolution.iter().position(|own| own.variable == name)?;
        let number =
            if model.evolution.len() == 1 { String::new() } else { (index + 1).to_string() };
        Some(Exact::name(&format!("s{number}")))
    })
}
