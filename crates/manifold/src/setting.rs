//! What a model records of its derivation.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use slowfold_model::{Calculus, Forcing, Model, ModelKind, Role, Setting, Sources, Term};
use slowfold_noise::{Label, Noise, Rates};
use slowfold_problem::Problem;
use slowfold_series::Stopped;
use slowfold_subgrid::SubgridError;

use crate::plan::Plan;

pub(crate) fn setting(problem: &Problem, plan: &Plan<'_>) -> Result<Setting, SubgridError> {
    let (core, spectrum) = (plan.core, plan.spectrum);
    Ok(Setting {
        title: problem.title.clone(),
        equations: problem.equations.clone(),
        // The layout holds a lattice's spacing.
        choices: problem.choices.iter().filter(|(key, _)| key != "spacing").cloned().collect(),
        variables: core.variables.clone(),
        noises: core.noises.clone(),
        order: if core.fast_time.is_some() { core.order.clone() } else { problem.order.clone() },
        inserted: problem.inserted.clone(),
        layout: spectrum.layout.clone(),
        noise: plan.options.subgrid.noise,
        sources: Sources::Modes,
        rates: spectrum.rates.clone(),
        rate_unit: spectrum.rate_unit.clone(),
        assumptions: plan.subgrid.assumptions()?,
        has_margin: core.order.counts_amplitudes() && core.order != problem.order
            || core.fast_time.as_ref().is_some_and(|fast| fast.power > 0),
        basis: plan.options.basis,
        kind: if plan.means_only { ModelKind::Drift } else { ModelKind::Strong },
        calculus: Calculus::Stratonovich,
        values: problem.values.clone(),
        only: None,
        notes: [problem.notes.as_slice(), &core.notes].concat(),
    })
}

/// The model without the filters, from label `own` on, that no term holds. Those of the evolution
/// go first, so that its labels do not depend on whether there is a manifold.
pub(crate) fn without_idle_filters(model: Model, own: usize) -> Result<Model, Stopped> {
    let rates = &model.setting.rates;
    if rates.label_count() == own {
        return Ok(model);
    }
    let held = |is_rate: bool| {
        let sums = model.sums().filter(|sum| (sum.0 == Role::Rate) == is_rate);
        let noises = sums.flat_map(|sum| sum.1.views()).filter_map(|term| term.forcing.noise());
        BTreeSet::from_iter(noises.flat_map(Noise::labels).map(|label| rates.filter(label).0))
    };
    let firsts = rates.filters().map(|own| own.0).filter(|&first| usize::from(first) < own);
    let firsts: IndexSet<Label> = firsts.chain(held(true)).chain(held(false)).collect();
    let kept = || firsts.iter().map(|&first| rates.filter(first));
    let old: IndexSet<Label> =
        kept().flat_map(|(first, filter)| (first..).take(filter.degree())).collect();
    let new = |label: Label| old.get_index_of(&label).expect("every held label is kept") as Label;
    let renumbered = |term: Term| match term.forcing.noise() {
        Some(noise) => Term { forcing: Forcing::Noise(noise.with_labels(&new)), ..term },
        None => term,
    };
    let mut pruned =
        model.map_sums(|_, terms| Ok(model.setting.collect(terms.iter().map(renumbered))))?;
    pruned.setting.rates = kept().map(|(_, filter)| filter.clone()).collect::<Rates>();
    Ok(pruned)
}
