//! The functions that fields and residuals are sums of.

use slowfold_series::Exact;
use smallvec::{SmallVec, smallvec};

/// A sum of shapes.
pub type Function = Vec<(Shape, Exact)>;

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

    /// `d/dξ` inside the support, as shapes with their powers of π and their whole multiples.
    pub fn derivative(self) -> impl Iterator<Item = (Self, i32, i32)> {
        let whole = |count: u32| i32::try_from(count).expect("multiple overflows");
        let lowered =
            self.power.checked_sub(1).map(|power| (Self { power, ..self }, 0, whole(self.power)));
        let turned = match self.wave {
            Wave::Cos(0) => None,
            Wave::Cos(k) => Some((Self { wave: Wave::Sin(k), ..self }, 1, -whole(k))),
            Wave::Sin(k) => Some((Self { wave: Wave::Cos(k), ..self }, 1, whole(k))),
        };
        lowered.into_iter().chain(turned)
    }

    /// Twice the pointwise product, which has whole multiples.
    pub fn twice_times(self, other: Self) -> SmallVec<[(Self, i32); 2]> {
        let support = match (self.support, other.support) {
            (Support::Whole, support) | (support, Support::Whole) => support,
            (own, theirs) if own == theirs => own,
            _ => return SmallVec::new(),
        };
        let power = self.power.checked_add(other.power).expect("power of ξ overflows");
        let waves = self.wave.twice_times(other.wave).into_iter();
        waves.map(|(wave, multiple)| (Self { support, power, wave }, multiple)).collect()
    }
}

impl Wave {
    /// The mode `e_k`: `cos kθ` for even `k`, and `sin kθ` for odd `k`.
    pub fn mode(k: u16) -> Self {
        if k.is_multiple_of(2) { Self::Cos(k.into()) } else { Self::Sin(k.into()) }
    }

    /// Twice the product, as a sum of harmonics.
    pub(crate) fn twice_times(self, other: Self) -> SmallVec<[(Self, i32); 2]> {
        use Wave::{Cos, Sin};
        let sum = |a: u32, b: u32| a.checked_add(b).expect("wavenumber overflows");
        match (self, other) {
            (Cos(0), wave) | (wave, Cos(0)) => smallvec![(wave, 2)],
            (Cos(a), Cos(b)) => smallvec![(Cos(sum(a, b)), 1), (Cos(a.abs_diff(b)), 1)],
            (Sin(a), Sin(b)) => smallvec![(Cos(sum(a, b)), -1), (Cos(a.abs_diff(b)), 1)],
            (Sin(a), Cos(b)) | (Cos(b), Sin(a)) if a == b => smallvec![(Sin(sum(a, b)), 1)],
            (Sin(a), Cos(b)) | (Cos(b), Sin(a)) => {
                smallvec![(Sin(sum(a, b)), 1), (Sin(a.abs_diff(b)), if a > b { 1 } else { -1 })]
            }
        }
    }
}

/// The normal form of a sum of shapes: sorted, with no shape twice and no zero weight.
pub(crate) fn collect(terms: impl IntoIterator<Item = (Shape, Exact)>) -> Function {
    let mut sums = std::collections::BTreeMap::<Shape, Exact>::new();
    terms.into_iter().for_each(|(shape, weight)| *sums.entry(shape).or_default() += &weight);
    sums.into_iter().filter(|(_, weight)| !weight.is_zero()).collect()
}
