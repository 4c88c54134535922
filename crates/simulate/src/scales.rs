//! How fast a system changes, and so how long a step may be.

use std::collections::BTreeMap;

use slowfold_series::Function;

use crate::equations::Equations;
use crate::functions::{Derived, Map};
use crate::merged::{Merged, Quantity, Variable};

/// The default step is at most this over the fastest rate of the slow variables. Holding a noise
/// over a step loses `(βΔt)²/12` of the variance of a mode with rate β: here half a percent.
const SLOW_RESOLUTION: f64 = 0.25;
/// The same for the fastest convolution, which carries the least variance and loses 2% of it.
pub(crate) const FASTEST_RESOLUTION: f64 = 0.5;
/// The same for the slowest convolution, which carries the most, and for any frequency.
pub(crate) const SLOWEST_RESOLUTION: f64 = 0.1;
/// Where noises multiply each other or the state, errors are of first order: about `βΔt/2` of the
/// variance. This keeps them to one percent.
pub(crate) const PRODUCT_RESOLUTION: f64 = 0.02;

/// A function's slope is that of its chord over this part of its argument, since a root's is
/// infinite at zero. An argument counts as no smaller than `LEAST_ARGUMENT`.
const CHORD: f64 = 0.01;
const LEAST_ARGUMENT: f64 = 0.1;

/// The size that slow variables are expected to reach: that of the initial state, or else one.
pub(crate) fn typical_size(initial: &[f64]) -> f64 {
    initial.iter().fold(1.0, |size, value| value.abs().max(size))
}

/// How large something gets, and the sum of the sizes of its derivatives.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bound {
    pub size: f64,
    pub slope: f64,
}

impl Bound {
    pub fn fixed(size: f64) -> Self {
        Self { size, slope: 0.0 }
    }

    fn times(self, other: Self) -> Self {
        let slope = self.slope * other.size + self.size * other.slope;
        Self { size: self.size * other.size, slope }
    }

    fn plus(self, other: Self) -> Self {
        Self { size: self.size + other.size, slope: self.slope + other.slope }
    }

    fn widest(self, other: Self) -> Self {
        Self { size: self.size.max(other.size), slope: self.slope.max(other.slope) }
    }
}

/// A bound for each quantity of some equations.
pub(crate) struct Bounds<'a> {
    equations: &'a Equations,
    states: Vec<Bound>,
    derived: Vec<Bound>,
}

impl<'a> Bounds<'a> {
    /// `states` bounds the leading unknowns.
    pub fn new(equations: &'a Equations, states: Vec<Bound>) -> Self {
        let mut bounds = Self { equations, states, derived: Vec::new() };
        for derived in &equations.functions.derived {
            bounds.derived.push(bounds.of_function(derived));
        }
        bounds
    }

    /// One that may grow without limit is taken as it is at the start.
    fn of_function(&self, Derived { map, argument }: &Derived) -> Bound {
        let inner = self.of(argument.iter());
        let near = |element| {
            let x = self.equations.at_start(argument, element);
            let (here, run) = (map.apply(x), CHORD * x.abs().max(LEAST_ARGUMENT));
            let rise = (map.apply(x + run) - here).abs().max((map.apply(x - run) - here).abs());
            Bound { size: here.abs(), slope: inner.slope * rise / run }
        };
        match map {
            Map::Identity => inner,
            Map::Call(Function::Sin | Function::Cos | Function::Tanh) => {
                Bound { size: 1.0, ..inner }
            }
            _ => (0..self.equations.elements)
                .map(near)
                .filter(|bound| bound.size.is_finite() && bound.slope.is_finite())
                .fold(Bound::default(), Bound::widest),
        }
    }

    /// A noise counts as one. No two regions overlap, so only the largest counts.
    pub fn of<'s>(&self, terms: impl IntoIterator<Item = (&'s [Variable], f64)>) -> Bound {
        let mut regions: BTreeMap<Option<usize>, Bound> = BTreeMap::new();
        for (product, weight) in terms {
            let factors = product.iter().map(|variable| match variable.quantity {
                Quantity::Derived(index) => self.derived[index],
                Quantity::State(state) => self.states.get(state).copied().unwrap_or_default(),
                Quantity::Profile(profile) => {
                    Bound::fixed(typical_size(&self.equations.profiles[profile]))
                }
                Quantity::Noise(_) => Bound::fixed(1.0),
            });
            let sum = regions.entry(product.iter().find_map(|v| v.profile())).or_default();
            *sum = sum.plus(factors.fold(Bound::fixed(weight.abs()), Bound::times));
        }
        let everywhere = regions.remove(&None).unwrap_or_default();
        everywhere.plus(regions.into_values().fold(Bound::default(), Bound::widest))
    }

    /// The drift of a slope, and then the sum of the squares of its noises' coefficients.
    fn split(&self, slope: &Merged) -> (Bound, Bound) {
        let mut by_noise: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for term in slope.iter() {
            by_noise.entry(term.0.last().filter(|v| v.is_noise())).or_default().push(term);
        }
        let drift = self.of(by_noise.remove(&None).unwrap_or_default());
        let squares = by_noise.into_values().map(|terms| {
            let Bound { size, slope } = self.of(terms);
            Bound { size: size * size, slope: slope * slope }
        });
        (drift, squares.fold(Bound::default(), Bound::plus))
    }
}

/// The highest frequency of a rotation or of a forcing.
pub(crate) fn frequency(equations: &Equations) -> f64 {
    let time = Vec::from_iter(equations.time.map(|time| Quantity::State(time).at(0)));
    let functions = equations.functions.derived.iter().filter(|_| !time.is_empty());
    let forced = functions.map(|derived| derived.argument.weight(&time));
    forced.chain(equations.turns.iter().map(|turn| turn.frequency)).fold(0.0, |a, b| b.abs().max(a))
}

/// Rates, in reciprocal time.
pub(crate) struct Scales {
    /// Gershgorin's bound on the Jacobian of the slow variables' drift.
    pub drift: f64,
    /// The same for the variance that noise multiplies them by.
    pub noise: f64,
    pub frequency: f64,
    slowest_decay: f64,
    fastest_decay: f64,
    has_products: bool,
}

impl Scales {
    /// Those of equations that have no convolutions.
    pub fn of(equations: &Equations) -> Self {
        Self::new(equations, equations.unknowns.iter().map(|unknown| &unknown.slope), &[])
    }

    /// `slopes` stand in for the equations' own, and `decays` has each convolution's rate.
    pub fn new<'s>(
        equations: &Equations,
        slopes: impl IntoIterator<Item = &'s Merged>,
        decays: &[f64],
    ) -> Self {
        let slopes: Vec<_> = slopes.into_iter().collect();
        let (slow, convolutions) = slopes.split_at(equations.leading);
        let size = typical_size(&equations.initial);
        let bound = |state| Bound { size, slope: f64::from(Some(state) != equations.time) };
        let mut bounds = Bounds::new(equations, (0..equations.leading).map(bound).collect());
        for (slope, rate) in convolutions.iter().zip(decays) {
            let (input, noise) = bounds.split(slope);
            bounds
                .states
                .push(Bound::fixed(input.size / rate + (noise.size / (2.0 * rate)).sqrt()));
        }
        let parts: Vec<_> = slow.iter().map(|slope| bounds.split(slope)).collect();
        let is_convolution = |v: &Variable| v.state().is_some_and(|s| s >= equations.leading);
        Self {
            drift: parts.iter().map(|part| part.0.slope).fold(0.0, f64::max),
            noise: parts.iter().map(|part| part.1.slope).fold(0.0, f64::max),
            frequency: frequency(equations),
            slowest_decay: decays.iter().copied().reduce(f64::min).unwrap_or(0.0),
            fastest_decay: decays.iter().copied().fold(0.0, f64::max),
            has_products: slopes.iter().flat_map(|slope| slope.iter()).any(|(product, _)| {
                product.last().is_some_and(|v| v.is_noise()) && product.iter().any(is_convolution)
            }),
        }
    }

    /// The default step, which is infinite if nothing limits it.
    pub fn step(&self) -> f64 {
        let slowest = if self.has_products { PRODUCT_RESOLUTION } else { SLOWEST_RESOLUTION };
        let rates = [
            self.drift / SLOW_RESOLUTION,
            self.noise / PRODUCT_RESOLUTION,
            self.frequency / SLOWEST_RESOLUTION,
            self.slowest_decay / slowest,
            self.fastest_decay / FASTEST_RESOLUTION,
        ];
        rates.into_iter().fold(0.0, f64::max).abs().recip()
    }
}
