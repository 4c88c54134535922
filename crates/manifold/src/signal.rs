//! How a term depends on time.

use slowfold_noise::{Noise, Offset};
use slowfold_series::{Exact, Label};

/// A noise product, or in the [expanded form](crate::rules) a time derivative of one.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Signal {
    pub(crate) noise: Noise,
    /// Stands for every `φ·H…φ` through its mean, in a drift model. Then `noise` is empty.
    pub(crate) is_mean: bool,
    /// Not zero only in the expanded form.
    pub(crate) derivatives: u32,
}

/// A sum of signals.
pub(crate) type Signals = Vec<(Signal, Exact)>;

impl From<Noise> for Signal {
    fn from(noise: Noise) -> Self {
        Self { noise, ..Self::default() }
    }
}

impl From<&Signal> for Signal {
    fn from(signal: &Signal) -> Self {
        signal.clone()
    }
}

impl Label for Signal {
    /// The modes of the white noises and their spread, which no shift, convolution or peeling changes.
    fn family(&self) -> u32 {
        let (mut modes, mut least, mut most) = (0_u32, u16::MAX, 0);
        for source in self.noise.sources() {
            modes = modes.wrapping_add((u32::from(source.mode) + 1).wrapping_pow(3));
            (least, most) = (least.min(source.at.code()), most.max(source.at.code()));
        }
        modes << 4 ^ u32::from(most.abs_diff(least))
    }
}

impl Signal {
    pub(crate) fn is_noise_free(&self) -> bool {
        self.noise.is_one() && !self.is_mean
    }

    /// Whether this is a derivative of a product with a bare white noise, or of its mean.
    pub(crate) fn is_secular(&self) -> bool {
        self.is_mean || self.noise.has_white()
    }

    /// Another noise in place of this one's, with more derivatives.
    pub(crate) fn with(&self, noise: Noise, more_derivatives: u32) -> Self {
        Self { noise, is_mean: self.is_mean, derivatives: self.derivatives + more_derivatives }
    }

    /// The sum of the offsets of the white noises, once they are moved `by` elements along.
    pub(crate) fn lean(&self, by: Offset) -> i32 {
        self.noise.sources().map(|source| i32::from(source.at.offset().0) + i32::from(by.0)).sum()
    }
}
