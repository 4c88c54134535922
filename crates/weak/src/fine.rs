//! A lattice's mode noises in terms of its independent fine noises.

use slowfold_model::{
    Forcing, LATTICE_COMPONENTS, LATTICE_POINTS, Layout, Model, Setting, Sources, Terms,
};
use slowfold_noise::{Combination, Noise, Source};
use slowfold_series::{Budget, Exact};

use crate::error::WeakError;
use crate::unit::Weight;

/// A lattice model written in the noises of its fine grid, which are independent of each other.
pub fn to_fine_noises(model: &Model, budget: &Budget) -> Result<Model, WeakError> {
    if !matches!(model.setting.layout, Layout::Lattice { .. }) {
        return Err(WeakError::NotLattice);
    }
    with_independent_noises(model, budget)
}

/// Any model, in noises that are independent of each other.
pub(crate) fn with_independent_noises(model: &Model, budget: &Budget) -> Result<Model, WeakError> {
    let setting = &model.setting;
    if !matches!((&setting.layout, setting.sources), (Layout::Lattice { .. }, Sources::Modes)) {
        return Ok(model.clone());
    }
    let mut fine = model.map_sums(|_, terms| refine_sum(setting, terms, budget))?;
    fine.setting.sources = Sources::Fine;
    Ok(fine)
}

fn refine_sum(setting: &Setting, terms: &Terms, budget: &Budget) -> Result<Terms, WeakError> {
    let mut refined = Vec::new();
    for alike in terms.runs().flat_map(|run| terms.alike(run)) {
        let views = alike.clone().map(|at| terms.view(at));
        let Forcing::Noise(noise) = terms.view(alike.start).forcing else {
            refined.extend(views.map(|term| term.to_term()));
            continue;
        };
        if noise.sources().any(|source| usize::from(source.mode) >= LATTICE_COMPONENTS.len()) {
            return Err(WeakError::Malformed("a lattice has three modes"));
        }
        for (fine, weight) in refine(noise) {
            budget.check()?;
            let weight = Weight::new(&weight);
            for term in views.clone() {
                refined.push(weight.scale(&term, Forcing::Noise(fine.clone()))?);
            }
        }
    }
    Ok(setting.collect(refined))
}

fn refine(noise: &Noise) -> Combination {
    noise.substitute(&|source: Source| {
        let points = LATTICE_POINTS.into_iter().zip(LATTICE_COMPONENTS[usize::from(source.mode)]);
        let fine = |((mode, shift), quarters)| {
            (Source { mode, at: source.at.shifted(shift), ..source }, Exact::ratio(quarters, 4))
        };
        points.map(fine).collect()
    })
}
