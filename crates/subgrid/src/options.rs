//! The choices that make a subgrid, and the facts about it that a derived model keeps.

use slowfold_series::{Monomial, Rational};

use crate::SubgridError;

/// How finely the inside of an element is resolved and forced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Resolution {
    /// How many modes a continuum element keeps.
    pub modes: u16,
    /// How many of them the noise forces, if not all.
    pub forced_modes: Option<u16>,
    /// What the noise is.
    pub noise: NoiseKind,
    /// How residuals are resolved into modes.
    pub projection: Projection,
}

impl Default for Resolution {
    fn default() -> Self {
        Self {
            modes: 3,
            forced_modes: None,
            noise: NoiseKind::Modes,
            projection: Projection::Published,
        }
    }
}

impl Resolution {
    /// For a system that is no continuum. The number of modes is let pass, as it has a default.
    pub(crate) fn refuse_continuum_choices(self, system: &'static str) -> Result<(), SubgridError> {
        let choices = [
            (self.noise == NoiseKind::Alternating, "alternating noise"),
            (self.projection == Projection::Overlap, "the overlap projection"),
            (
                self.forced_modes.is_some_and(|forced| forced != self.modes),
                "a number of forced modes",
            ),
        ];
        match choices.into_iter().find(|&(made, _)| made) {
            Some((_, choice)) => Err(SubgridError::NotApplicable { choice, system }),
            None => Ok(()),
        }
    }
}

/// How a noisy residual is resolved into an element's modes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Projection {
    /// Over the inner half of the element, with plain weight.
    #[default]
    Published,
    /// Over the whole element, with the adjoint eigenfunctions.
    Overlap,
}

/// What the noise of an element is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum NoiseKind {
    /// Independent unit noises: the modes of a continuum, the fine noises of a lattice, or the
    /// noises of a finite system.
    #[default]
    Modes,
    /// Space-time white noise: variance `1/h` in mode 0 and `2/h` in each other mode, or `2/h`
    /// in each fine noise of a lattice.
    White,
    /// Continuum only. One unit noise forces mode 1 of every element, with sign `(−1)^j`. Every
    /// source has offset zero and stands for element `j`'s own noise, sign included.
    Alternating,
}

/// The inside of an element.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Layout {
    /// A field on `−1 ≤ ξ ≤ 1`.
    Continuum {
        /// Modes `0..modes` are kept.
        modes: u16,
        /// Modes `0..forced_modes` are forced, unless the noise alternates.
        forced_modes: u16,
        /// How residuals are resolved into modes.
        projection: Projection,
    },
    /// `2·refinement + 1` points, at `ξ = −1, −1 + 1/refinement, …, 1`.
    Lattice {
        /// The fine spacing is `h/refinement`.
        refinement: u16,
    },
    /// The variables of a finite system.
    Finite {
        /// The slow variables.
        amplitudes: Vec<Amplitude>,
    },
}

/// A slow variable of a finite system.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Amplitude {
    /// The name as typed if it is one of the user's variables, and else a fresh one.
    pub name: String,
    /// One weight for each of the system's variables. Without noise, the amplitude is their
    /// weighted sum.
    pub weights: Vec<Rational>,
}

/// The positive number `rational · π^pi · symbols`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unit {
    /// The rational factor.
    pub rational: Rational,
    /// The power of π.
    pub pi: i32,
    /// The symbolic constants, which are taken to be positive.
    pub symbols: Monomial,
}
