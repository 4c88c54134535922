//! The polar form of one pair, by the size of its terms.

use std::collections::{BTreeMap, BTreeSet};

use slowfold_problem::TIME;
use slowfold_series::{AMPLITUDE, Budget, Exact, Stopped};

use crate::model::{Equation, Setting};

/// A function of `r²`: for each power of that, the terms of each total degree in the small
/// parameters.
pub(super) type Graded = BTreeMap<usize, BTreeMap<i32, Exact>>;

/// `r′ = r·growth(r²)` and `θ′ = turning(r²)`.
pub(super) struct Spiral {
    pub growth: Graded,
    pub turning: Graded,
}

fn is_inserted(setting: &Setting, name: &str) -> bool {
    setting.inserted.iter().any(|own| own == name)
}

fn is_own_parameter(setting: &Setting, name: &str) -> bool {
    setting.order.is_small(name) && name != AMPLITUDE && !is_inserted(setting, name)
}

/// Whether the terms are all that the order keeps of a system with no noise.
pub(super) fn is_whole(setting: &Setting) -> bool {
    let is_harmless = |(name, value): &(String, Exact)| {
        !setting.order.is_small(name) || is_inserted(setting, name) && value.is_one()
    };
    setting.noises.is_empty() && setting.only.is_none() && setting.values.iter().all(is_harmless)
}

/// The first terms of `z′/z` that the order drops: for each, its least power of `r²` and its degree.
pub(super) fn dropped(setting: &Setting, budget: &Budget) -> Result<BTreeSet<(i32, i32)>, Stopped> {
    let order = &setting.order;
    let units = Vec::from_iter(order.names().iter().map(|name| order.degree([(&**name, 1)])));
    let mut dropped = BTreeSet::new();
    for kept in order.levels().flatten() {
        budget.check()?;
        for degree in units.iter().map(|unit| kept.plus(unit)).filter(|own| !order.keeps(own)) {
            let powers = order.monomial(&degree);
            let total = |counts: fn(&Setting, &str) -> bool| -> i32 {
                powers.iter().filter(|own| counts(setting, own.0)).map(|own| own.1).sum()
            };
            // An inserted parameter marks a nonlinear term, and z′ has odd powers alone.
            let amplitudes = powers.exponent(AMPLITUDE).max(1 + total(is_inserted));
            dropped.insert((amplitudes / 2, total(is_own_parameter)));
        }
    }
    Ok(dropped)
}

impl Spiral {
    /// The two equations in this form, unless they hold the angle, time or half powers. Inserted
    /// parameters are one, as in the user's own system.
    pub fn new(setting: &Setting, radius: &Equation, angle: &Equation) -> Option<Self> {
        let graded = |equation: &Equation, lowest: i32| {
            let mut graded = Graded::new();
            for term in equation.terms.iter() {
                let coefficient = term.coefficient.as_exact()?;
                let power = term.powers.exponent(&radius.variable);
                let is_free = |name: &str| name != TIME && name != angle.variable;
                let is_even = (power - lowest) % 2 == 0;
                if !is_even || !term.root.is_one() || !coefficient.names().into_iter().all(is_free)
                {
                    return None;
                }
                let small = term.powers.filter(|name| is_own_parameter(setting, name));
                let row = graded.entry(usize::try_from(power - lowest).ok()? / 2).or_default();
                let degree = small.iter().map(|power| power.1).sum();
                *row.entry(degree).or_default() += &(coefficient * Exact::from(&small));
            }
            graded.values_mut().for_each(|row| row.retain(|_, terms| !terms.is_zero()));
            Some(graded)
        };
        Some(Self { growth: graded(radius, 1)?, turning: graded(angle, 0)? })
    }

    /// The least power of λ in a function from some power of `r²` on, if each small parameter counts
    /// as λ and `r²` as `λ^weight`.
    pub fn lowest(function: &Graded, weight: i32, from: usize) -> Option<i32> {
        let rows = function.range(from..);
        rows.filter_map(|(&power, row)| Some(row.keys().next()? + weight * power as i32)).min()
    }

    /// The lowest degree at one power of `r²` in the growth, and the terms of that degree.
    pub fn leading(&self, power: usize) -> Option<(i32, &Exact)> {
        self.growth.get(&power)?.first_key_value().map(|(degree, terms)| (*degree, terms))
    }
}
