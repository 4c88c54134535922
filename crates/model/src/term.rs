//! One term of a model.

use slowfold_noise::{Noise, Place, Source};
use slowfold_series::Monomial;
use smallvec::SmallVec;

use crate::amplitude::Amplitudes;
use crate::coefficient::Coefficient;

/// The elements that a new noise belongs to.
pub type Places = SmallVec<[Place; 2]>;

/// `coefficient · powers · √root · Π U_{j+d} · forcing`.
///
/// Within a sum no two terms differ in their coefficient alone, and terms are sorted by
/// [`Term::key`].
#[derive(Clone, Debug, PartialEq)]
pub struct Term {
    /// Small parameters, constants and `h`; in a finite system also the slow variables.
    pub powers: Monomial,
    /// Constants and small parameters under a square root, each to the first power.
    pub root: Monomial,
    /// The slow fields that are factors. Empty in a finite system.
    pub amplitudes: Amplitudes,
    /// The random factor.
    pub forcing: Forcing,
    /// The number in front.
    pub coefficient: Coefficient,
}

/// The random factor of a [`Term`].
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Forcing {
    /// A product of the equation's noises and their convolutions; the empty one if noise-free.
    /// In an evolution, a product that is not empty has just one bare white noise, unless a
    /// growing rate cancels a decaying one. In a manifold it has none.
    Noise(Noise),
    /// A new unit white noise. Two are the same if index and offsets agree, else independent.
    Emergent {
        /// An index into [`crate::Model::emergent`].
        index: usize,
        /// The pair of elements that a product of noises came from, or the one element of a
        /// consolidated linear noise. Empty in a finite system, and for a product of alternating
        /// noises, which all elements share.
        at: Places,
    },
}

impl Forcing {
    /// No random factor.
    pub fn none() -> Self {
        Self::Noise(Noise::one())
    }

    /// Whether there is no random factor.
    pub fn is_none(&self) -> bool {
        self.noise().is_some_and(Noise::is_one)
    }

    /// The product of the equation's noises, unless this is a new noise.
    pub fn noise(&self) -> Option<&Noise> {
        match self {
            Self::Noise(noise) => Some(noise),
            Self::Emergent { .. } => None,
        }
    }

    /// Every place at which a noise is read.
    pub fn places(&self) -> Places {
        match self {
            Self::Noise(noise) => noise.sources().map(|source| source.at).collect(),
            Self::Emergent { at, .. } => at.clone(),
        }
    }

    /// The same noises at other places, which are asked for in the order of [`Forcing::places`].
    pub fn with_places(&self, change: &impl Fn(Place) -> Place) -> Self {
        match self {
            Self::Noise(noise) => {
                Self::Noise(noise.with_sources(&|own| Source { at: change(own.at), ..own }))
            }
            Self::Emergent { index, at } => {
                Self::Emergent { index: *index, at: at.iter().copied().map(change).collect() }
            }
        }
    }
}

impl Term {
    /// Everything but the coefficient.
    pub fn key(&self) -> (&Monomial, &Monomial, &Forcing, &Amplitudes) {
        (&self.powers, &self.root, &self.forcing, &self.amplitudes)
    }
}
