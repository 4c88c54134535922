//! What a model records of its derivation.

use std::collections::BTreeSet;

use slowfold_model::{Calculus, Forcing, Model, ModelKind, Setting, Sources, Term};
use slowfold_noise::{Label, Rates};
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

/// The model without the filters, from label `own` on, that no term holds.
pub(crate) fn without_idle_filters(model: Model, own: usize) -> Result<Model, Stopped> {
    let rates = &model.setting.rates;
    if rates.label_count() == own {
        return Ok(model);
    }
    let labels =
        model.views().filter_map(|term| term.forcing.noise()).flat_map(|noise| noise.labels());
    let used: BTreeSet<Label> = labels.map(|label| rates.filter(label).0).collect();
    let kept =
        || rates.filters().filter(|(first, _)| usize::from(*first) < own || used.contains(first));
    let old: Vec<Label> =
        kept().flat_map(|(first, filter)| (first..).take(filter.degree())).collect();
    let renumbered = |term: Term| match term.forcing.noise() {
        Some(noise) => {
            let noise =
                noise.with_labels(&|label| old.partition_point(|&own| own < label) as Label);
            Term { forcing: Forcing::Noise(noise), ..term }
        }
        None => term,
    };
    let mut pruned =
        model.map_sums(|_, terms| Ok(model.setting.collect(terms.iter().map(renumbered))))?;
    pruned.setting.rates = kept().map(|(_, filter)| filter.clone()).collect::<Rates>();
    Ok(pruned)
}
