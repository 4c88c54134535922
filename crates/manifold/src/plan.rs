//! What is fixed before the first order: the sequence of the orders, and what each must give.

use std::collections::{BTreeMap, BTreeSet};

use slowfold_noise::Basis;
use slowfold_problem::{COUPLING, Core, NoiseKind};
use slowfold_series::{AMPLITUDE, Budget, Degree, Exact, Order};
use slowfold_subgrid::{Elements, Feedback, Spectrum, Subgrid};

use crate::constants::Constants;
use crate::error::{DeriveError, MAX_ORDERS};
use crate::operands::Operands;
use crate::options::{Goal, Options};
use crate::rules::{Halving, Rules, Share};

/// How much of an order can reach the result. Each need includes those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Need {
    /// The evolution alone.
    Evolution,
    /// The field too, but for its noisy fast modes. Only `∂w/∂U · g` will read it, and there fast
    /// modes drive fast modes alone.
    SlowField,
    /// All of the field.
    Everything,
}

pub(crate) struct Plan<'a> {
    pub(crate) core: &'a Core,
    pub(crate) order: &'a Order,
    pub(crate) subgrid: &'a dyn Subgrid,
    pub(crate) spectrum: &'a Spectrum,
    pub(crate) options: &'a Options,
    pub(crate) budget: &'a Budget,
    /// The kept degrees, by level. Each depends only on lower levels.
    pub(crate) levels: Vec<Vec<Degree>>,
    pub(crate) constants: Constants,
    pub(crate) operands: Operands<'a>,
    /// The degree of an amplitude, which is zero unless the order counts them.
    pub(crate) amplitude: Degree,
    /// The degree of γ, if there are elements.
    pub(crate) coupling: Option<Degree>,
    /// Whether only the means of products of noises are derived.
    pub(crate) means_only: bool,
    /// The least degrees that the equations or the coupling multiply the field by.
    readers: BTreeSet<Degree>,
}

/// One power of `|s|` can turn into a small parameter through `∂w/∂s · g`, so it must count for less.
fn weight(order: &Order, name: &str) -> u32 {
    if order.counts_amplitudes() && name != AMPLITUDE { 2 } else { 1 }
}

/// The kept degrees, by level.
pub(crate) fn levels(order: &Order) -> Result<Vec<Vec<Degree>>, DeriveError> {
    let mut levels: BTreeMap<u32, Vec<Degree>> = BTreeMap::new();
    for (count, degree) in order.levels().flatten().enumerate() {
        if count == MAX_ORDERS {
            return Err(DeriveError::TooManyOrders);
        }
        let weighted = order
            .names()
            .iter()
            .zip(degree.exponents())
            .map(|(name, count)| weight(order, name) * count);
        levels.entry(weighted.sum()).or_default().push(degree);
    }
    let top = levels.keys().next_back().copied().unwrap_or(0);
    Ok((0..=top).map(|level| levels.remove(&level).unwrap_or_default()).collect())
}

impl<'a> Plan<'a> {
    pub(crate) fn new(
        core: &'a Core,
        levels: Vec<Vec<Degree>>,
        subgrid: &'a dyn Subgrid,
        options: &'a Options,
        budget: &'a Budget,
    ) -> Result<Self, DeriveError> {
        let (order, spectrum) = (&core.order, subgrid.spectrum());
        let constants = Constants::new(order, subgrid);
        let operands = Operands::new(core, subgrid.perturbations(), &constants);
        let coupling = subgrid.elements().map(|_| order.degree([(COUPLING, 1)]));
        let plan = Self {
            core,
            order,
            subgrid,
            spectrum,
            options,
            budget,
            levels,
            constants,
            amplitude: order.degree([(AMPLITUDE, 1)]),
            means_only: options.goal == Goal::Drift
                && coupling.is_some()
                && spectrum.classes.len() == 1,
            readers: operands.readers().into_iter().chain(coupling.clone()).collect(),
            operands,
            coupling,
        };
        if plan.means_only
            && plan.noisy_degrees().any(|term| order.keeps(&term.plus(term).plus(term)))
        {
            return Err(DeriveError::DriftAboveQuadratic);
        }
        Ok(plan)
    }

    /// The order, cut down to its first levels, unless those make no model.
    pub(crate) fn cut_at(&self, levels: usize) -> Option<String> {
        let power = |name: &String| match weight(self.order, name) {
            1 => format!("{name}^{levels}"),
            weight => format!("{name}^({levels}/{weight})"),
        };
        let powers: Vec<String> = self.order.names().iter().map(power).collect();
        match levels {
            _ if self.core.fast_time.is_some() || levels <= 1 + self.amplitude.total() as usize => {
                None
            }
            _ if levels == self.levels.len() => Some(self.order.to_string()),
            _ => Some(format!("{}, {}", self.order, powers.join("+"))),
        }
    }

    /// Whether the model holds along a manifold of equilibria.
    pub(crate) fn is_global(&self) -> bool {
        !self.core.slow.is_empty()
    }

    /// Whether any amplitude or forcing oscillates.
    pub(crate) fn turns(&self) -> bool {
        !self.core.forcing.is_empty() || !self.spectrum.frequencies.iter().all(Exact::is_zero)
    }

    fn noisy_degrees(&self) -> impl Iterator<Item = &Degree> {
        self.operands
            .terms
            .iter()
            .filter(|term| term.source.noise.is_some())
            .map(|term| &term.degree)
    }

    /// Whether something of this degree, multiplied by one of `users`, is still kept.
    pub(crate) fn reaches<'d>(
        &self,
        degree: &Degree,
        users: impl IntoIterator<Item = &'d Degree>,
    ) -> bool {
        users.into_iter().any(|user| self.order.keeps(&degree.plus(user)))
    }

    pub(crate) fn need(&self, degree: &Degree) -> Need {
        let can_rise = self.order.headroom(degree) > 0;
        // Along a manifold of equilibria the modes vary, so a change of state mixes them.
        let is_read = if self.is_global() { can_rise } else { self.reaches(degree, &self.readers) };
        if self.options.goal.wants_manifold() || is_read || self.spectrum.feedback == Feedback::Slow
        {
            return Need::Everything;
        }
        let sources = self.operands.terms.iter().filter(|term| term.source.probes.is_empty());
        let lowered = degree.minus(&self.amplitude);
        let can_fall =
            lowered.is_some_and(|lowered| self.reaches(&lowered, sources.map(|term| &term.degree)));
        if can_rise || can_fall { Need::SlowField } else { Need::Evolution }
    }

    /// Whether more of this order's residual matters than its slow part. Short of everything, only
    /// a noise-free residual has a field to give.
    pub(crate) fn needs_whole_residual(&self, degree: &Degree) -> bool {
        let noise_free = self.operands.terms.iter().filter(|term| term.source.noise.is_none());
        let noise_free =
            noise_free.map(|term| &term.degree).chain(&self.coupling).chain([&self.amplitude]);
        let comes_without_noise =
            |index: usize| noise_free.clone().any(|own| own.exponents()[index] > 0);
        match self.need(degree) {
            Need::Evolution => false,
            Need::SlowField => degree
                .exponents()
                .iter()
                .enumerate()
                .all(|(index, &own)| own == 0 || comes_without_noise(index)),
            Need::Everything => true,
        }
    }

    /// How the equations' symmetry halves the work on one order of one class of element. Means and
    /// alternating noises have no place along the row, so they gain nothing from it.
    pub(crate) fn halving(&self, class: usize, degree: &Degree) -> Halving {
        let is_symmetric = self.subgrid.elements().and_then(Elements::reflection).is_some();
        match self.options.subgrid.noise {
            _ if !is_symmetric || self.spectrum.classes[class].edge.is_some() => Halving::None,
            _ if self.noisy_degrees().all(|own| degree.minus(own).is_none()) => {
                Halving::ByAmplitudes
            }
            NoiseKind::Modes | NoiseKind::White if !self.means_only => Halving::ByNoises,
            _ => Halving::None,
        }
    }

    /// Whether an order can be derived for one family of noises at a time, after all that cannot.
    pub(crate) fn can_wait(&self, degree: &Degree) -> bool {
        self.rules(degree).splits_left.is_some()
            && !self.means_only
            && self.noisy_degrees().next().is_some()
    }

    /// The rules for the signals of one order.
    pub(crate) fn rules(&self, degree: &Degree) -> Rules<'a> {
        // Elsewhere a rate is no constant number, or the headroom does not bound the splits.
        let can_expand = self.spectrum.feedback == Feedback::None
            && self.spectrum.all_decay
            && self.spectrum.rates.are_plain()
            && !(self.turns() || self.is_global() || self.order.counts_amplitudes());
        let expands = can_expand
            && !self.options.goal.wants_manifold()
            && !self.reaches(degree, self.noisy_degrees());
        Rules {
            subgrid: self.subgrid,
            budget: self.budget,
            // A mean is the same in either basis, and the reduced one has far fewer chains.
            basis: if self.means_only { Basis::Reduced } else { self.options.basis },
            alternating: self.options.subgrid.noise == NoiseKind::Alternating,
            means_only: self.means_only,
            halving: Halving::None,
            share: Share::ALL,
            splits_left: expands.then(|| self.order.headroom(degree)),
        }
    }
}
