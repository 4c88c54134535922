//! Sorts the terms of a residual by how fast they turn.

use std::collections::BTreeMap;

use slowfold_problem::clock_name;
use slowfold_series::Exact;

use crate::keys::{Cofactor, Slice};
use crate::plan::Plan;

/// The frequency of the forcing that a monomial holds.
pub(crate) fn forced_frequency(plan: &Plan<'_>, cofactor: &Cofactor) -> Exact {
    let constants = plan.constants.monomial(cofactor);
    let share = |(index, frequency)| {
        frequency * Exact::from(i64::from(constants.exponent(&clock_name(index))))
    };
    plan.core.forcing.iter().enumerate().map(share).sum()
}

/// Each frequency `ν`, with the terms that go as `exp(iνt)` to leading order.
pub(crate) fn by_frequency(plan: &Plan<'_>, slice: Slice) -> Vec<(Exact, Slice)> {
    if !plan.turns() {
        return vec![(Exact::ZERO, slice)];
    }
    let frequency = |row: &Cofactor| {
        let own =
            row.amplitudes.iter().map(|own| plan.spectrum.frequencies[own.field().index()].clone());
        own.sum::<Exact>() + forced_frequency(plan, row)
    };
    let frequencies: BTreeMap<&Cofactor, Exact> =
        slice.rows().iter().map(|row| (row, frequency(row))).collect();
    let mut groups: BTreeMap<&Exact, Vec<_>> = BTreeMap::new();
    slice
        .entries()
        .into_iter()
        .for_each(|entry| groups.entry(&frequencies[&entry.1]).or_default().push(entry));
    groups
        .into_iter()
        .map(|(frequency, entries)| (frequency.clone(), entries.into_iter().collect()))
        .collect()
}
