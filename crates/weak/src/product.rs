//! The noisy terms of a strong model, taken apart.

use std::borrow::Cow;

use slowfold_model::{Forcing, Model, ModelKind, Offsets, Setting, Term};
use slowfold_noise::{Core, Noise, Source};
use slowfold_series::{Exact, Monomial, Rational};
use slowfold_subgrid::{Layout, NoiseKind, Unit};

use crate::WeakError;
use crate::fine::with_independent_noises;
use crate::kernel::{Chain, fastest_innermost};
use crate::order::check_model;
use crate::unit::{exact, over_rates, times, variance};

/// The name and mode of a white noise, in whichever element.
pub(crate) type Family = (u16, u16);

/// What a random factor is made of, apart from its elements and its convolutions. Factors with
/// different makes are independent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Make {
    pub white: Family,
    /// None for a white noise on its own.
    pub convolved: Option<Family>,
}

impl Make {
    /// The variance of the white noise that such a factor acts as, if its kernel has norm one in
    /// the units of the rates. Its symbols are the same for all makes with as many noises.
    pub fn variance(self, setting: &Setting) -> Unit {
        let white = variance(setting, self.white.1);
        self.convolved.map_or(white.clone(), |(_, mode)| {
            times(&times(&white, &variance(setting, mode)), &over_rates(setting, Rational::ONE, 1))
        })
    }
}

/// A term `coefficient · powers · Π U · φ · H_chain φ`, or one with the first noise alone. The
/// coefficient and powers hold the unit of the rates for all convolutions but one.
pub(crate) struct Product {
    /// An index into the model's evolution.
    pub equation: usize,
    pub powers: Monomial,
    pub amplitudes: Offsets,
    pub coefficient: Exact,
    pub make: Make,
    /// The offsets that a new noise in its place would have.
    pub at: Offsets,
    /// With the fastest convolution innermost.
    pub chain: Chain,
}

/// A strong model that the weak rules cover, in independent noises.
pub(crate) fn prepare(model: &Model) -> Result<Cow<'_, Model>, WeakError> {
    if model.setting.kind != ModelKind::Strong {
        return Err(WeakError::NotStrong);
    }
    check_model(model)?;
    with_independent_noises(model)
}

/// The terms that hold just so many of the equation's noises.
pub(crate) fn of_degree(terms: &[Term], degree: usize) -> impl Iterator<Item = &Term> {
    terms.iter().filter(move |t| matches!(&t.forcing, Forcing::Noise(n) if n.degree() == degree))
}

/// The bare white noise of a product, and the one that is convolved, with its chain.
fn split(noise: &Noise) -> Option<(Source, Option<Source>, &[u16])> {
    let mut factors = noise.factors().map(|factor| (factor.chain(), factor.core()));
    match (factors.next()?, factors.next(), factors.next()) {
        (([], Core::White(white)), None, _) => Some((white, None, &[])),
        (([], Core::White(white)), Some((chain @ [_, ..], Core::White(other))), None) => {
            Some((white, Some(other), chain))
        }
        _ => None,
    }
}

impl Product {
    /// Takes apart a term with one noise or two.
    pub fn new(setting: &Setting, equation: usize, term: &Term) -> Result<Self, WeakError> {
        let parts = match &term.forcing {
            Forcing::Noise(noise) => split(noise),
            Forcing::Emergent { .. } => None,
        };
        let (white, convolved, chain) =
            parts.ok_or(WeakError::Malformed("a noisy term has not just one bare white noise"))?;
        // The signs of two alternating noises cancel, so all elements share their product.
        let shared = matches!(setting.layout, Layout::Finite { .. })
            || setting.noise == NoiseKind::Alternating && convolved.is_some();
        let at = [white].into_iter().chain(convolved).filter(|_| !shared).map(|source| source.at);
        let family = |source: Source| (source.name, source.mode);
        let (mut powers, mut coefficient) = (term.powers.clone(), exact(term)?.clone());
        if chain.len() > 1 {
            let time = over_rates(setting, Rational::ONE, chain.len() - 1);
            powers = powers.times(&time.symbols);
            coefficient = coefficient.scaled(&time.rational, time.pi);
        }
        Ok(Self {
            equation,
            powers,
            amplitudes: term.amplitudes.clone(),
            coefficient,
            make: Make { white: family(white), convolved: convolved.map(family) },
            at: at.collect(),
            chain: fastest_innermost(&setting.rates, chain),
        })
    }

    /// The terms of an evolution that hold two noises.
    pub fn quadratic(model: &Model) -> Result<Vec<Self>, WeakError> {
        let equations = model.evolution.iter().enumerate();
        let terms = equations.flat_map(|(i, e)| of_degree(&e.terms, 2).map(move |term| (i, term)));
        terms.map(|(equation, term)| Self::new(&model.setting, equation, term)).collect()
    }
}
