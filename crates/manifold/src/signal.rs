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

/// Where a signal's white noises lie, and their modes.
#[derive(Clone, Copy)]
pub(crate) struct Outline {
    count: i32,
    /// A hash of the modes, which adds up in a product.
    modes: u32,
    /// The sum of the offsets.
    pub(crate) lean: i32,
    least: i32,
    most: i32,
}

impl Outline {
    /// That of a product with `other` moved `by` elements along.
    #[inline]
    pub(crate) fn times(&self, other: &Self, by: Offset) -> Self {
        let by = i32::from(by.0);
        Self {
            count: self.count + other.count,
            modes: self.modes.wrapping_add(other.modes),
            lean: self.lean + other.lean + other.count * by,
            least: self.least.min(other.least + by),
            most: self.most.max(other.most + by),
        }
    }

    /// The modes and the spread, which no shift, reflection, convolution or peeling changes.
    #[inline]
    pub(crate) fn family(&self) -> u32 {
        self.modes << 4 ^ (self.most - self.least).max(0).unsigned_abs()
    }
}

impl Label for Signal {
    type Outline = Outline;

    #[inline]
    fn outline(&self) -> Outline {
        const BEYOND: i32 = 1 << 20;
        let none = Outline { count: 0, modes: 0, lean: 0, least: BEYOND, most: -BEYOND };
        self.noise.sources().fold(none, |outline, source| {
            let (at, modes) =
                (source.at.offset().0.into(), (u32::from(source.mode) + 1).wrapping_pow(3));
            outline.times(&Outline { count: 1, modes, lean: at, least: at, most: at }, Offset(0))
        })
    }

    #[inline]
    fn family(&self) -> u32 {
        self.outline().family()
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
}
