//! An additive noise lowers the power of the amplitudes, so a correction can come from terms that
//! the order drops.

use std::collections::BTreeSet;

use slowfold_model::{Model, Role, Setting};
use slowfold_series::{AMPLITUDE, Budget, Degree};

use crate::error::WeakError;
use crate::order::noise_count;

/// Refuses a model that has been cut to its order, if a dropped term might correct a kept one.
pub(super) fn check_margin(model: &Model, budget: &Budget) -> Result<(), WeakError> {
    let setting @ Setting { order, .. } = &model.setting;
    if setting.has_margin || !order.counts_amplitudes() || setting.is_global() {
        return Ok(());
    }
    let amplitude = order.degree([(AMPLITUDE, 1)]);
    let [mut quiet, mut noisy] = [const { BTreeSet::new() }; 2];
    let rates = model.sums().filter(|(role, _)| *role == Role::Rate);
    for term in rates.flat_map(|(_, terms)| terms.views()) {
        match noise_count(model, term.forcing) {
            0 => quiet.insert(setting.degree(&term, true)),
            1 => noisy.insert(setting.degree(&term, true)),
            _ => continue,
        };
    }
    let additive = Vec::from_iter(noisy.iter().filter(|own| own.minus(&amplitude).is_none()));

    // A parameter may scale a noise unless it is seen in the drift, and in no lowest noise term.
    let is_lowest =
        |own: &&Degree| noisy.iter().all(|other| other == *own || own.minus(other).is_none());
    let lowest = Vec::from_iter(noisy.iter().filter(is_lowest));
    let may_scale_noise = |&index: &usize| {
        let holds = |degree: &Degree| degree.exponents()[index] > 0;
        order.names()[index] != AMPLITUDE
            && (lowest.iter().any(|own| holds(own)) || !quiet.iter().any(holds))
    };
    let scales = Vec::from_iter((0..order.names().len()).filter(may_scale_noise));

    for kept in order.levels().take_while(|_| !additive.is_empty()).flatten() {
        budget.check()?;
        for rest in additive.iter().filter_map(|own| kept.minus(own)) {
            if scales.iter().any(|&index| rest.exponents()[index] > 0)
                && !order.keeps(&rest.plus(&amplitude))
            {
                return Err(WeakError::ItoNeedsMargin(order.monomial(&kept)));
            }
        }
    }
    Ok(())
}
