//! The choices that a derivation offers. The first of each is the paper's, and the default.

/// What the noise of an element is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Noise {
    /// An independent unit noise in each forced mode, or at each point of a lattice.
    #[default]
    Modes,
    /// Space-time white noise: variance `1/h` in mode 0, and `2/h` in each other mode.
    White,
    /// One noise in mode 1, with a sign that flips from each element to the next.
    Alternating,
}

/// How a noisy residual is resolved into an element's modes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Projection {
    /// Over the inner half of the element. The model's error stalls as the order rises.
    #[default]
    Published,
    /// Over the whole element. The model converges to the equation.
    Overlap,
}

/// The sorts of model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// Follows the system path by path, and has memory.
    #[default]
    Strong,
    /// Each product of two noises has become a drift and new noises.
    Weak,
    /// The weak model with the fewest noises.
    Consolidated,
    /// The noise-free terms of the weak model.
    Drift,
}

/// Which correlations between new noises a weak model keeps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Covariance {
    /// Those along one chain of convolutions.
    #[default]
    Published,
    /// All of them.
    Exact,
}

/// The sense of a stochastic integral.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Calculus {
    /// The chain rule holds as usual.
    #[default]
    Stratonovich,
    /// Noise terms have mean zero.
    Ito,
}

/// How chains of convolutions are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Basis {
    /// As they were built.
    #[default]
    Ordered,
    /// As powers of single convolutions. Up to σ² this is unique, and shorter.
    Reduced,
}

/// How much of the slow manifold a model holds. Less is much cheaper to derive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Manifold {
    /// None of it.
    #[default]
    None,
    /// Its value at the grid points, or each variable of a finite system.
    Grid,
    /// That, and the whole field inside an element.
    Field,
    /// As `Grid`, and for a finite system also the projection of any state onto the manifold.
    Start,
}

/// Which modes of a finite system, or of a PDE on an interval, stay in the model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Keep {
    /// All whose eigenvalues have no real part.
    #[default]
    Centre,
    /// Only those whose eigenvalues are zero, so that oscillations count as fast.
    Slow,
}

/// An end of a grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// Where `x` is least.
    Left,
    /// Where `x` is greatest.
    Right,
}
