//! What a setting says about names and orders.

use slowfold_problem::{NoiseKind, SPACING};
use slowfold_series::{AMPLITUDE, Degree, Exact, Generator};

use crate::layout::{Assumption, Layout};
use crate::model::Setting;
use crate::terms::TermView;

impl Setting {
    /// Whether `name` is a slow variable of a system with no elements, and so stands in `powers`.
    pub fn is_slow(&self, name: &str) -> bool {
        self.layout.finite().is_some_and(|own| own.coordinates.iter().any(|c| c.name == name))
    }

    /// Whether the model holds along a whole manifold of equilibria.
    pub fn is_global(&self) -> bool {
        self.layout.finite().is_some_and(|finite| finite.is_global)
    }

    /// Whether `name` is taken to be positive.
    pub fn is_positive(&self, name: &str) -> bool {
        let is_assumed = |assumption: &Assumption| {
            let Assumption::Positive(value) = assumption else { return false };
            matches!(value.as_generator(), Some(Generator::Name(own)) if **own == *name)
        };
        name == SPACING && self.layout.has_elements()
            || self.rate_unit.symbols.exponent(name) != 0
            || self.layout.scales().any(|scale| scale.symbols.exponent(name) != 0)
            || self.assumptions.iter().any(is_assumed)
    }

    /// The value that a parameter has been given.
    pub fn value(&self, name: &str) -> Option<&Exact> {
        self.values.iter().find(|(own, _)| own == name).map(|(_, value)| value)
    }

    /// A small parameter that has been given a value, which merges its orders.
    pub fn merged_order(&self) -> Option<&str> {
        self.values.iter().map(|(name, _)| name.as_str()).find(|name| self.order.is_small(name))
    }

    /// The small parameter `eps` and the power `n`, if the rates grow as `eps^-n`.
    pub fn fast_time(&self) -> Option<(&str, i32)> {
        let small = self.rate_unit.symbols.iter().find(|(name, _)| self.order.is_small(name));
        small.map(|(name, exponent)| (name, -exponent))
    }

    /// The variance of one mode of a continuum, one fine noise, or one noise of a finite system.
    pub fn variance(&self, mode: u16) -> Exact {
        if self.noise != NoiseKind::White || !self.layout.has_elements() {
            return Exact::ONE;
        }
        let is_mean = mode == 0 && matches!(self.layout, Layout::Continuum { .. });
        let spacing = self.value(SPACING).cloned().unwrap_or_else(|| Exact::name(SPACING));
        Exact::from(if is_mean { 1 } else { 2 }) / spacing
    }

    /// The order that a term counts as: in an evolution if `is_rate`, and else in a manifold.
    ///
    /// Half powers are rounded down. Where the rates are fast, each convolution is small and each
    /// noise is large, but for one whose integral alone matters.
    pub fn degree(&self, term: &TermView<'_>, is_rate: bool) -> Degree {
        let fast = self.fast_time().map(|(name, power)| {
            let counts = term.forcing.noise().map(|noise| [noise.degree(), noise.convolutions()]);
            let [noises, convolutions] = counts.unwrap_or_default().map(|count| count as i64);
            let large = if is_rate { noises / 2 * 2 } else { noises };
            let halves = 2 * i64::from(term.powers.exponent(name))
                + i64::from(term.root.exponent(name))
                + i64::from(power) * (2 * convolutions - large);
            (name, (halves / 2).clamp(0, i32::MAX.into()) as i32)
        });
        let others = term.powers.iter().filter(|own| fast.is_none_or(|fast| fast.0 != own.0));
        let counts_slow = self.order.counts_amplitudes() && !self.is_global();
        let slow = term.powers.iter().filter(|(name, _)| counts_slow && self.is_slow(name));
        let size = slow.map(|own| own.1).chain([term.amplitudes.len() as i32]);
        self.order.degree(others.chain(fast).chain(size.map(|count| (AMPLITUDE, count))))
    }

    /// Whether terms with the same powers can differ in [degree](Setting::degree).
    pub(crate) fn varies_in_run(&self) -> bool {
        self.fast_time().is_some() || self.order.counts_amplitudes() && self.layout.has_elements()
    }

    /// Whether the user's order keeps a term. See [`Setting::degree`].
    pub fn keeps(&self, term: &TermView<'_>, is_rate: bool) -> bool {
        self.order.keeps(&self.degree(term, is_rate))
    }
}
