//! The polar form of one pair, by the size of its terms.

use std::collections::BTreeMap;

use slowfold_problem::TIME;
use slowfold_series::{Exact, Monomial};

use crate::model::{Equation, Setting};

/// A function of `r²`: for each power of that, the terms of each total degree in the small
/// parameters.
pub(super) type Graded = BTreeMap<usize, BTreeMap<i32, Exact>>;

/// `r′ = r·growth(r²)` and `θ′ = turning(r²)`.
pub(super) struct Spiral {
    pub growth: Graded,
    pub turning: Graded,
}

impl Spiral {
    /// The two equations in this form, unless they hold the angle, time or half powers.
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
                let small: Monomial = term.powers.filter(|name| setting.order.is_small(name));
                let row = graded.entry(usize::try_from(power - lowest).ok()? / 2).or_default();
                let degree = small.iter().map(|power| power.1).sum();
                *row.entry(degree).or_default() += &(coefficient * Exact::from(&small));
            }
            Some(graded)
        };
        Some(Self { growth: graded(radius, 1)?, turning: graded(angle, 0)? })
    }

    /// The lowest degree at one power of `r²` in the growth, and the terms of that degree.
    pub fn leading(&self, power: usize) -> Option<(i32, &Exact)> {
        self.growth.get(&power)?.first_key_value().map(|(degree, terms)| (*degree, terms))
    }
}
