//! Convolutions whose rates move with the slow variables of a global model.
//!
//! Such a convolution `z = H φ` holds its rate at the present state `x`, over all of the past. So
//! `z′ = −β(x) z + φ + (∂z/∂x) x′`, where `∂z/∂x = −(∂β/∂x) H z` is a further convolution of the
//! same sort. Each link of that chain brings a factor `x′`, which is small, so the chain ends where
//! the model's order does.

use std::collections::{BTreeSet, BinaryHeap};

use slowfold_model::{Calculus, Forcing, Setting, TermView};
use slowfold_noise::{Basis, Noise};
use slowfold_series::{Budget, Order};

use crate::addend::{Addend, Addends, Drive, collect};
use crate::error::SystemError;
use crate::survey::views;
use crate::system::System;
use crate::translate::Translator;

/// The derivative of one convolution in one slow variable.
pub(crate) struct Sensitivity {
    state: usize,
    variable: usize,
    value: Addends,
    /// How many more factors of small parameters the order lets the convolution take.
    room: u32,
}

/// An upper bound on how many factors `x′` a term can take and still be kept.
fn room(setting: &Setting, term: &TermView<'_>, is_halved: bool) -> u32 {
    let order = &setting.order;
    let is_large = term.powers.iter().any(|(name, power)| power < 0 && order.is_small(name));
    let whole = order.headroom(&order.degree(term.powers.iter())) + u32::from(is_large);
    if is_halved { 2 * whole + 1 } else { whole }
}

/// Whether some part of `x′` is small by only half a power, as `√ε φ` is.
fn has_half_steps(translator: &Translator<'_>) -> bool {
    let setting = &translator.model.setting;
    let is_small = |(name, power): (&str, i32)| power > 0 && setting.order.is_small(name);
    views(&translator.model.evolution, &None).any(|term| {
        !term.forcing.is_none()
            && !term.powers.iter().any(is_small)
            && setting.values.iter().all(|(name, _)| !setting.order.is_small(name))
    })
}

fn convolved(noise: &Noise, room: u32) -> impl Iterator<Item = (u32, Noise)> {
    let factors = noise.factors().filter(|factor| !factor.chain().is_empty());
    factors.map(move |factor| (room, factor.to_noise()))
}

/// The sensitivities that the model's order needs. Their convolutions become states.
pub(crate) fn sensitivities(
    translator: &mut Translator<'_>,
) -> Result<Vec<Sensitivity>, SystemError> {
    let (model, is_halved) = (translator.model, has_half_steps(translator));
    // Those with the most room go first, so that each is met with all that it needs.
    let (setting, mut pending) = (&model.setting, BinaryHeap::new());
    for term in views(&model.evolution, &model.manifold) {
        if let Forcing::Noise(noise) = term.forcing {
            pending.extend(convolved(noise, room(setting, &term, is_halved)));
        }
    }
    let (mut done, mut found) = (BTreeSet::new(), Vec::new());
    while let Some((room @ 1.., noise)) = pending.pop() {
        translator.budget.check()?;
        let factor = noise.factors().next().expect("a convolution is one factor");
        let state = translator.convolution(factor)?.0;
        if !done.insert(state) {
            continue;
        }
        let (inner, (first, filter)) = (factor.peeled(), setting.rates.filter(factor.chain()[0]));
        pending.extend((first..).take(filter.degree()).map(|label| (room, inner.convolved(label))));
        pending.extend(convolved(&inner, room));
        for (variable, equation) in model.evolution.iter().enumerate() {
            let mut value = Vec::new();
            for (longer, weight) in
                setting.rates.sensitivity(Basis::Ordered, &noise, &equation.variable)
            {
                let added = (longer.convolutions() - noise.convolutions()) as i32;
                let weight = translator.exact(&(weight * setting.rate_unit.to_exact().pow(added)));
                let factor = longer.factors().next().expect("a convolution stays one factor");
                value.push(weight.times(&Addend::state(translator.convolution(factor)?.0, 0)));
                pending.push((room - 1, longer));
            }
            found.extend((!value.is_empty()).then_some(Sensitivity {
                state,
                variable,
                value,
                room,
            }));
        }
    }
    Ok(found)
}

impl System {
    /// Adds each `(∂z/∂x) x′`, in the Stratonovich sense.
    pub(crate) fn follow_rates(
        &mut self,
        sensitivities: &[Sensitivity],
        order: &Order,
        budget: &Budget,
    ) -> Result<(), SystemError> {
        for each in sensitivities {
            let slopes = &self.interior.slopes;
            let own =
                slopes[each.state].noise.iter().map(|drive| (drive, drive.coefficient.clone()));
            let mut parts: Vec<_> = own.collect();
            for drive in &slopes[each.variable].noise {
                parts.push((drive, self.moved(each, &drive.coefficient, order, budget)?));
            }
            let addends = parts.into_iter().flat_map(|(drive, sum)| {
                sum.into_iter().map(|addend| (drive.channel, drive.offset, addend))
            });
            self.interior.slopes[each.state].noise = Drive::collect(addends);
        }
        let mut drifts = Vec::new();
        for slope in self.interior.slopes[..self.slow].iter().filter(|_| !sensitivities.is_empty())
        {
            let mut drift = slope.input.clone();
            if self.calculus == Calculus::Ito {
                let response = |state: usize, _| &self.interior.slopes[state].noise[..];
                let twice = self.self_interaction(&slope.noise, &response);
                drift = collect(drift.into_iter().chain(twice.iter().map(|own| own.scaled(-0.5))));
            }
            drifts.push(drift);
        }
        for each in sensitivities {
            let moved = self.moved(each, &drifts[each.variable], order, budget)?;
            let input = &mut self.interior.slopes[each.state].input;
            *input = collect(std::mem::take(input).into_iter().chain(moved));
        }
        Ok(())
    }

    /// A sensitivity times the parts of `x′` that it has room for.
    fn moved(
        &self,
        sensitivity: &Sensitivity,
        speed: &[Addend],
        order: &Order,
        budget: &Budget,
    ) -> Result<Addends, SystemError> {
        let smallness = |addend: &Addend| -> u32 {
            let powers = addend.parameters.iter();
            let small = powers.filter(|own| order.is_small(&self.parameters[own.parameter].name));
            small.map(|power| power.halves.max(0).unsigned_abs() / 2).sum()
        };
        let (symbols, mut product) = (self.symbols(), Vec::new());
        for part in speed.iter().filter(|part| smallness(part) <= sensitivity.room) {
            budget.check()?;
            product.extend(sensitivity.value.iter().map(|own| symbols.product(own, part)));
        }
        Ok(product)
    }
}
