//! The degree of each term, and the degrees that a model's terms determine.
//!
//! Where a small parameter ε divides, everything is read in the fast time, and ε is counted in
//! half powers. There a convolution is as small as the unit of time, and a noise is one over its
//! root.

use std::collections::BTreeSet;

use slowfold_model::{Forcing, Layout, Model, Role, TermView};
use slowfold_problem::{COUPLING, FastTime, Problem, Resolution};
use slowfold_series::{AMPLITUDE, Budget, Degree, Exact, Generator, Monomial, Order};

use crate::error::{VerifyError, differ, malformed, require};

/// The factors of a term that count towards its degree, beside its powers.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Tally {
    pub(crate) noises: usize,
    pub(crate) convolutions: usize,
}

impl Tally {
    pub(crate) fn of(term: &TermView<'_>) -> Self {
        let (noises, convolutions) = match term.forcing {
            Forcing::Noise(noise) => (noise.degree(), noise.convolutions()),
            Forcing::Emergent { .. } => (0, 0),
        };
        Self { noises, convolutions }
    }
}

pub(crate) struct Grading<'a> {
    pub(crate) order: &'a Order,
    /// The names of the slow variables, if there are no elements.
    slow: Vec<&'a str>,
    /// One power of `|s|`, if that is counted.
    amplitude: Option<Degree>,
    fast: Option<FastTime>,
    /// The order that the model holds, if that goes beyond the user's.
    margin: Option<Order>,
    /// The degrees of the evolution's terms that have no amplitude.
    sources: BTreeSet<Degree>,
    /// The most half powers of ε that a kept term's other parameters absorb.
    most_absorbed: i64,
}

/// Whether a small parameter divides a function, or is a factor of a radicand in it.
fn is_singular(function: &Exact, order: &Order) -> bool {
    let factor = |value: &Exact| value.split_monomial(|name| order.is_small(name)).0;
    factor(function).iter().any(|(_, exponent)| exponent < 0)
        || function.generators().into_iter().any(|generator| match generator {
            Generator::Root(radicand, _) if !factor(radicand).is_one() => true,
            _ => generator.argument().is_some_and(|inner| is_singular(inner, order)),
        })
}

/// The fast time that the model was derived in, and the order there. They only say how to sort
/// the terms and how far they go, so a wrong answer cannot make a wrong term pass.
fn fast_time(
    problem: &Problem,
    model: &Model,
    budget: &Budget,
) -> Result<Option<(FastTime, Order)>, VerifyError> {
    let given =
        problem.kind.reduction().into_iter().flat_map(|own| &own.at).map(|own| own.1.clone());
    let mut functions =
        problem.terms.iter().flatten().map(|term| problem.function(term)).chain(given);
    if !functions.any(|own| is_singular(&own, &problem.order)) {
        return Ok(None);
    }
    let mut resolution = Resolution { noise: model.setting.noise, ..Resolution::default() };
    if let Some(galerkin) = model.setting.layout.finite().and_then(|own| own.galerkin.as_ref()) {
        let forced = galerkin
            .noises
            .iter()
            .map(|mode| mode.wave.wavenumber().min(u32::from(u16::MAX) - 1) as u16);
        resolution.modes = galerkin.modes;
        resolution.forced_modes = forced.clone().min().zip(forced.max()).map(|(a, b)| a..b + 1);
    }
    let core = problem.core(&resolution, budget);
    budget.check()?;
    let core = core.map_err(|_| differ("what is slow"))?;
    Ok(core.fast_time.map(|fast| (fast, core.order)))
}

impl<'a> Grading<'a> {
    pub(crate) fn new(
        problem: &'a Problem,
        model: &'a Model,
        budget: &Budget,
    ) -> Result<Self, VerifyError> {
        let (order, setting) = (&problem.order, &model.setting);
        let coordinates = setting.layout.finite().into_iter().flat_map(|own| &own.coordinates);
        let is_global = matches!(&setting.layout, Layout::Finite(finite) if finite.is_global);
        let (fast, derived) = fast_time(problem, model, budget)?.unzip();
        let is_counted = order.counts_amplitudes() && !is_global;
        let mut grading = Self {
            order,
            slow: coordinates.map(|coordinate| coordinate.name.as_str()).collect(),
            amplitude: is_counted.then(|| order.degree([(AMPLITUDE, 1)])),
            fast,
            margin: None,
            sources: BTreeSet::new(),
            most_absorbed: 0,
        };
        if grading.fast.is_some() {
            let all = order.levels().take_while(|_| budget.check().is_ok()).flatten();
            grading.most_absorbed =
                all.map(|degree| grading.absorbed(&degree, |own| own.max(0))).max().unwrap_or(0);
        }
        // The manifold was derived to the order that any noise with no amplitude needs.
        let mut noises = Vec::new();
        for (role, terms) in model.sums().filter(|_| is_counted) {
            for term in terms.views() {
                budget.check()?;
                let degree = grading.degree(term.powers, term.root, Tally::of(&term), role)?;
                match role {
                    _ if degree.minus(&grading.amplitude()).is_some() => {}
                    Role::Rate => drop(grading.sources.insert(degree)),
                    _ => noises.extend((!term.forcing.is_none()).then_some(degree)),
                }
            }
        }
        let widened = || order.widened(grading.sources.iter().cloned().chain(noises));
        let margin = derived.or_else(|| is_counted.then(widened));
        let is_needed = is_counted || grading.power() > 0;
        grading.margin = margin.filter(|_| setting.has_margin && is_needed);
        budget.check()?;
        Ok(grading)
    }

    pub(crate) fn slow_index(&self, name: &str) -> Option<usize> {
        self.slow.iter().position(|slow| *slow == name)
    }

    /// Whether the powers of a name count towards a degree.
    pub(crate) fn counts(&self, name: &str) -> bool {
        self.order.is_small(name) || self.amplitude.is_some() && self.slow.contains(&name)
    }

    pub(crate) fn counts_amplitudes(&self) -> bool {
        self.amplitude.is_some()
    }

    pub(crate) fn has_fast_time(&self) -> bool {
        self.power() > 0
    }

    /// The degree of one amplitude.
    pub(crate) fn amplitude(&self) -> Degree {
        self.amplitude.clone().unwrap_or_else(|| self.order.degree([]))
    }

    /// Whether a degree has no small parameter, and at most one amplitude that is counted.
    pub(crate) fn is_leading(&self, degree: &Degree) -> bool {
        self.amplitude().minus(degree).is_some()
    }

    fn named<'b>(&'b self, degree: &'b Degree) -> impl Iterator<Item = (&'b str, i64)> {
        self.order
            .names()
            .iter()
            .map(String::as_str)
            .zip(degree.exponents().iter().map(|&own| own.into()))
    }

    /// The half powers of ε that are in a degree because other parameters have taken some in.
    fn absorbed(&self, degree: &Degree, each: fn(i64) -> i64) -> i64 {
        let share = |(name, exponent): (&str, i64)| each(self.absorbed_by(name)) * exponent;
        self.named(degree).map(share).sum()
    }

    fn absorbed_by(&self, name: &str) -> i64 {
        let mut all = self.fast.iter().flat_map(|fast| &fast.absorbed);
        all.find(|own| own.0 == name).map_or(0, |own| -i64::from(own.1))
    }

    fn is_fast(&self, name: &str) -> bool {
        self.fast.as_ref().is_some_and(|fast| fast.parameter == name)
    }

    /// `n`, where the unit of the fast time is `εⁿ`.
    fn power(&self) -> i64 {
        self.fast.as_ref().map_or(0, |fast| fast.power.into())
    }

    /// The degree of a term of the model.
    pub(crate) fn degree(
        &self,
        powers: &Monomial,
        root: &Monomial,
        tally: Tally,
        role: Role,
    ) -> Result<Degree, VerifyError> {
        let exponent = |name: &str| i64::from(powers.exponent(name));
        let count = |name: &str| match name {
            AMPLITUDE if self.amplitude.is_none() => 0,
            AMPLITUDE => self.slow.iter().map(|own| exponent(own)).sum(),
            _ if self.is_fast(name) => {
                let times = tally.convolutions as i64 + i64::from(role == Role::Rate);
                let absorbed =
                    powers.iter().map(|(name, own)| self.absorbed_by(name) * i64::from(own));
                2 * exponent(name)
                    + i64::from(root.exponent(name))
                    + self.power() * (2 * times - tally.noises as i64)
                    + absorbed.sum::<i64>()
            }
            _ => exponent(name),
        };
        let whole = |name: &'a String| {
            Some((name.as_str(), i32::try_from(count(name)).ok().filter(|own| *own >= 0)?))
        };
        let exponents: Option<Vec<_>> = self.order.names().iter().map(whole).collect();
        require(root.iter().all(|(name, _)| self.is_fast(name) || !self.counts(name)), OUTSIDE)?;
        Ok(self.order.degree(exponents.ok_or(OUTSIDE)?))
    }

    /// A function of the user's parameters, as one of those that degrees count. A rate is given
    /// with the number of its noises.
    pub(crate) fn rescaled(&self, function: &Exact, role: Role, noises: usize) -> Exact {
        let Some(fast) = &self.fast else { return function.clone() };
        let half = Exact::name(&fast.parameter);
        let value_of = |generator: &Generator| match generator {
            Generator::Name(name) if self.is_fast(name) => Some(half.pow(2)),
            Generator::Name(name) if self.absorbed_by(name) != 0 => {
                Some(Exact::name(name) * half.pow(self.absorbed_by(name) as i32))
            }
            _ => None,
        };
        let unit = half.pow(fast.power * (2 * i32::from(role == Role::Rate) - noises as i32));
        function.replace(&value_of, &|name| self.is_fast(name)) * unit
    }

    /// Whether an order keeps a degree, once its half powers of ε have been turned into a count.
    fn counted(&self, order: &Order, degree: &Degree, count: impl Fn(i64) -> i64) -> bool {
        if self.fast.is_none() {
            return order.keeps(degree);
        }
        let exponent = |(name, own)| {
            (
                name,
                if self.is_fast(name) { count(own) } else { own }.clamp(0, i32::MAX.into()) as i32,
            )
        };
        order.keeps(&order.degree(self.named(degree).map(exponent)))
    }

    /// Whether the user's order keeps the terms of a degree that have so many noises.
    pub(crate) fn is_shown(&self, degree: &Degree, noises: usize, role: Role) -> bool {
        let unit = if role == Role::Rate { self.power() * (2 - noises as i64 % 2) } else { 0 };
        let spare = self.absorbed(degree, |own| own) + unit;
        self.counted(self.order, degree, |halves| (halves - spare).div_euclid(2))
    }

    /// Whether a term may stand in the model. A series would drop any other, and pass it unseen.
    pub(crate) fn admit(
        &self,
        degree: &Degree,
        noises: usize,
        role: Role,
    ) -> Result<(), VerifyError> {
        require(self.margin.is_some() || self.is_shown(degree, noises, role), OUTSIDE)
    }

    /// Whether the model holds every term of this degree, and of each that divides it.
    fn holds(&self, degree: &Degree) -> bool {
        let is_halved = self.fast.as_ref().is_some_and(|fast| fast.is_halved);
        match &self.margin {
            Some(margin) => {
                self.counted(margin, degree, |halves| if is_halved { halves } else { halves / 2 })
            }
            None => self.holds_when_cut(degree),
        }
    }

    fn holds_when_cut(&self, degree: &Degree) -> bool {
        let spare = self.absorbed(degree, |own| own.min(0));
        self.counted(self.order, degree, |halves| (halves - spare).div_euclid(2))
    }

    /// Where series are truncated. Each divisor of a degree that passes does so too.
    pub(crate) fn reaches(&self, degree: &Degree) -> bool {
        let spare = self.most_absorbed + 2 * self.power();
        self.holds(degree)
            || self.fast.is_some()
                && self.margin.is_some()
                && self.counted(self.order, degree, |halves| (halves - spare).div_euclid(2))
    }

    /// Whether the residual of a degree is made of terms that the model should hold.
    pub(crate) fn determines(&self, degree: &Degree, noises: usize) -> bool {
        match self.margin {
            Some(_) => self.holds(degree) || self.is_shown(degree, noises, Role::Rate),
            None => self.determines_when_cut(degree),
        }
    }

    /// A term of the evolution with no amplitude takes one off `(∂w/∂s) g`.
    fn determines_when_cut(&self, degree: &Degree) -> bool {
        let mut needed = self.sources.iter().filter_map(|source| degree.minus(source));
        self.holds_when_cut(degree)
            && needed.all(|rest| self.holds_when_cut(&rest.plus(&self.amplitude())))
    }

    /// Whether some degree that the user's order keeps cannot be checked.
    pub(crate) fn is_partial(&self) -> bool {
        let is_open =
            || self.order.levels().flatten().any(|degree| !self.determines_when_cut(&degree));
        self.margin.is_none() && (self.power() > 0 || !self.sources.is_empty() && is_open())
    }

    /// The highest power of the coupling that is reached.
    pub(crate) fn highest_coupling(&self) -> i32 {
        let is_reached = |&power: &i32| self.reaches(&self.order.degree([(COUPLING, power)]));
        (1..=i16::MAX.into()).take_while(is_reached).last().unwrap_or(0)
    }

    /// Each small parameter in a degree, with twice its power. The unit of time is left in.
    pub(crate) fn half_powers<'b>(
        &'b self,
        degree: &'b Degree,
    ) -> impl Iterator<Item = (&'b str, i64)> {
        let absorbed = self.absorbed(degree, |own| own);
        let halves =
            move |(name, own)| (name, if self.is_fast(name) { own - absorbed } else { 2 * own });
        self.named(degree)
            .filter(|(name, _)| *name != AMPLITUDE)
            .map(halves)
            .filter(|own| own.1 != 0)
    }
}

const OUTSIDE: VerifyError = malformed("a term outside its order");
