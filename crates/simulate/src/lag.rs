//! Restores the drift that a product `φ·Hφ` loses when a step does not resolve its convolution.
//!
//! In the Stratonovich sense a white noise meets half of its own jump in `Hφ`, however fast that
//! decays. Over a step of held noise it meets less: about `½ − βΔt/6`. The shortfall depends on
//! the scheme's weights alone, so it can be put back as a drift. That makes the mean of every
//! product of two noises exact at any step.

use std::collections::HashMap;

use slowfold_series::{Budget, Stopped};
use slowfold_system::Scope;

use crate::equations::Equations;
use crate::merged::{Merged, Quantity, Variable};
use crate::scheme::{STAGES, Weights};

/// The part of a convolution's slope that is linear in the noise, given that of each unknown.
fn linear_part(slope: &Merged, unknowns: &[Merged]) -> Merged {
    let mut part = Merged::default();
    for (product, weight) in slope.iter() {
        let Some((last, profiles)) = product.split_last() else { continue };
        if profiles.iter().any(|variable| variable.profile().is_none()) {
            continue;
        }
        let driver = match last.quantity {
            Quantity::Noise(_) => Merged::of(*last),
            Quantity::State(state) => unknowns[state].shifted(last.offset),
            _ => continue,
        };
        part.add(weight, &driver.times(&Merged::from_iter([(profiles.to_vec(), 1.0)])));
    }
    part
}

/// One step from rest, in the noises that are held over it.
struct Response {
    /// Each unknown, at each stage.
    stages: Vec<Vec<Merged>>,
    /// The noises that drive each convolution directly.
    direct: Vec<Merged>,
}

impl Response {
    fn new(equations: &Equations, step: f64) -> Self {
        let convolutions = || equations.unknowns.iter().enumerate().skip(equations.leading);
        let rest = vec![Merged::default(); equations.unknowns.len()];
        let (mut stages, mut slopes) = (vec![rest.clone()], Vec::new());
        for stage in 0..STAGES - 1 {
            slopes.push(rest.clone());
            let mut next = rest.clone();
            for (index, unknown) in convolutions() {
                slopes[stage][index] = linear_part(&unknown.slope, &stages[stage]);
                let gains = Weights::new(unknown.growth, step).gains[stage];
                slopes.iter().zip(gains).for_each(|(at, gain)| next[index].add(gain, &at[index]));
            }
            stages.push(next);
        }
        Self { stages, direct: slopes.swap_remove(0) }
    }

    /// The true response of an unknown, less the one that is met by an equation with this growth.
    fn shortfall(&self, state: usize, growth: f64, step: f64) -> Merged {
        let gains = Weights::new(growth, step).gains[STAGES - 1];
        let (total, mut shortfall) = (gains.iter().sum::<f64>(), Merged::default());
        shortfall.add(0.5, &self.direct[state]);
        for (at, gain) in self.stages.iter().zip(gains) {
            shortfall.add(-gain / total / step, &at[state]);
        }
        shortfall
    }
}

/// Whether two unit noises are the same, or opposite, or else independent.
fn correlation(scopes: &[Scope], left: Variable, right: Variable) -> f64 {
    match left.quantity {
        Quantity::Noise(channel) if left.quantity == right.quantity => match scopes[channel] {
            Scope::Element => f64::from(left.offset == right.offset),
            Scope::Alternating if (left.offset - right.offset) % 2 != 0 => -1.0,
            Scope::Alternating | Scope::Shared => 1.0,
        },
        _ => 0.0,
    }
}

/// Adds the missing drift to every slope.
pub(crate) fn compensate(
    equations: &mut Equations,
    step: f64,
    budget: &Budget,
) -> Result<(), Stopped> {
    let (response, mut shortfalls) = (Response::new(equations, step), HashMap::new());
    for unknown in &mut equations.unknowns {
        budget.check()?;
        let mut missing = Merged::default();
        for (product, weight) in unknown.slope.iter() {
            let Some((&noise, factors)) = product.split_last().filter(|own| own.0.is_noise())
            else {
                continue;
            };
            for (index, factor) in factors.iter().enumerate() {
                let Some(state) = factor.state().filter(|&state| state >= equations.leading) else {
                    continue;
                };
                let shortfall = (shortfalls.entry((state, unknown.growth.to_bits())))
                    .or_insert_with(|| response.shortfall(state, unknown.growth, step));
                for (met, share) in shortfall.iter() {
                    let mut met = met.iter().map(|variable| variable.shifted(factor.offset));
                    let last = met.next_back().expect("a response is linear in the noise");
                    let sign = correlation(&equations.channels, noise, last);
                    if sign != 0.0 {
                        let others = factors[..index].iter().chain(&factors[index + 1..]);
                        missing.push(others.copied().chain(met).collect(), sign * share * weight);
                    }
                }
            }
        }
        unknown.slope.add(1.0, &missing);
    }
    Ok(())
}
