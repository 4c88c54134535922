//! How finely space is resolved and forced.

use std::ops::Range;

/// How finely an element or an interval is resolved and forced.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Resolution {
    /// The wavenumbers below this are kept.
    pub modes: u16,
    /// The wavenumbers that the noise forces, if not all that are kept.
    pub forced_modes: Option<Range<u16>>,
    /// What the noise is.
    pub noise: NoiseKind,
    /// How residuals are resolved into an element's modes.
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
    /// The wavenumbers that the noise forces, unless it alternates.
    pub fn forced(&self) -> Range<u16> {
        self.forced_modes.clone().unwrap_or(0..self.modes)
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
