//! The functions that fields and residuals are sums of.

/// Where a [`Shape`] is not zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Support {
    /// Everywhere.
    #[default]
    Whole,
    /// `−1 < ξ < −½`, the part of a continuum element that lies in its left neighbour's cell.
    Left,
    /// `|ξ| < ½`, a continuum element's own cell.
    Inner,
    /// `½ < ξ < 1`.
    Right,
    /// One point: of a lattice element, counted from its left end, or one variable of a finite
    /// system.
    Point(u16),
}

/// A harmonic of `θ = πξ`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Wave {
    /// `cos kθ`, which is one for `k = 0`.
    Cos(u32),
    /// `sin kθ`, with `k ≥ 1`.
    Sin(u32),
}

/// The function `ξ^power · wave` on its support.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Shape {
    /// Where the function lives.
    pub support: Support,
    /// The power of ξ; zero on a point.
    pub power: u32,
    /// The harmonic; `Cos(0)` on a point.
    pub wave: Wave,
}

impl Shape {
    /// The constant one.
    pub const ONE: Self = Self { support: Support::Whole, power: 0, wave: Wave::Cos(0) };

    /// One at a single point, and zero elsewhere.
    pub const fn point(index: u16) -> Self {
        Self { support: Support::Point(index), ..Self::ONE }
    }
}
