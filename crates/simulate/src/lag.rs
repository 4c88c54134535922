//! Restores the drift that a product `φ·Hφ` loses when a step does not resolve its convolution.
//!
//! In the Stratonovich sense a white noise meets half of its own jump in `Hφ`, however fast that
//! decays. Over a step of held noise it meets less: about `½ − βΔt/6`. The shortfall depends on
//! the scheme's weights alone, so it can be put back as a drift. That makes the mean of every
//! product of two noises exact at any step.

use std::collections::{BTreeMap, HashMap};

use slowfold_system::{Forcing, System, Term, collect};

use crate::scheme::{STAGES, Weights};

/// A convolution at each stage of one step from rest, for each channel and offset held at one.
type Stages = BTreeMap<(usize, i32), [f64; 4]>;

/// The weight of the terms that hold no state.
fn constant_part(terms: &[Term], values: &[f64]) -> f64 {
    terms.iter().filter(|term| term.factors.is_empty()).map(|term| term.weight(values)).sum()
}

/// The part of each convolution that is linear in the noise.
fn linear_stages(system: &System, values: &[f64], step: f64) -> Vec<Stages> {
    let mut all: Vec<Stages> = Vec::new();
    for state in &system.states {
        let Some(rate) = &state.decay else {
            all.push(Stages::new());
            continue;
        };
        let mut slopes = Stages::new();
        for Forcing { channel, offset, coefficient } in &state.noise {
            slopes.insert((*channel, *offset), [constant_part(coefficient, values); 4]);
        }
        for term in &state.input {
            let [driver] = term.factors[..] else { continue };
            for (&(channel, offset), stages) in
                all[driver.state].iter().filter(|_| driver.power == 1)
            {
                let slope = slopes.entry((channel, offset + driver.offset)).or_default();
                slope.iter_mut().zip(stages).for_each(|(sum, at)| *sum += term.weight(values) * at);
            }
        }
        let weights = Weights::new(-rate.weight(values), step);
        for slope in slopes.values_mut() {
            let at = |stage| weights.after(stage, 0.0, |earlier| slope[earlier]);
            *slope = [0.0, at(0), at(1), at(2)];
        }
        all.push(slopes);
    }
    all
}

/// For each convolution and noise, the true response less the one that an equation meets when it
/// weighs the four stages by `gains`.
fn shortfall(
    system: &System,
    values: &[f64],
    stages: &[Stages],
    gains: [f64; 4],
    step: f64,
) -> Vec<Vec<Forcing>> {
    let total: f64 = gains.iter().sum();
    let each = system.states.iter().zip(stages).map(|(state, stages)| {
        let met = stages.iter().map(|(&(channel, offset), at)| {
            let mean = gains.iter().zip(at).map(|(gain, at)| gain * at).sum::<f64>() / total;
            (channel, offset, Term::constant(-mean / step))
        });
        let due = state.noise.iter().filter(|_| state.decay.is_some()).map(|forcing| {
            let half = constant_part(&forcing.coefficient, values) / 2.0;
            (forcing.channel, forcing.offset, Term::constant(half))
        });
        Forcing::collect(met.chain(due))
    });
    each.collect()
}

/// Adds the missing drift to every equation of a Stratonovich system.
pub(crate) fn compensate(system: &mut System, values: &[f64], step: f64) {
    let stages = linear_stages(system, values, step);
    let mut by_rate = HashMap::new();
    for index in 0..system.states.len() {
        let rate = system.states[index].decay.as_ref().map_or(0.0, |rate| rate.weight(values));
        let response = by_rate.entry(rate.to_bits()).or_insert_with(|| {
            shortfall(system, values, &stages, Weights::new(-rate, step).gains[STAGES - 1], step)
        });
        let missing = system.self_interaction(index, response);
        let input = &mut system.states[index].input;
        *input = collect(std::mem::take(input).into_iter().chain(missing));
    }
}
