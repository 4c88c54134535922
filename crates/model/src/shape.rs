//! The functions that fields and residuals are sums of.

use slowfold_problem::{Field, Wave};
use smallvec::SmallVec;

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
    /// One point of a lattice element, counted from its left end.
    Point(u16),
}

/// The function `ξ^power · wave` of `θ = πξ` on its support, in one field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Shape {
    /// The field, or the variable of a finite system. A plain number stands in the first.
    pub field: Field,
    /// Where the function lives.
    pub support: Support,
    /// The power of ξ; zero on a point.
    pub power: u32,
    /// The harmonic; `Cos(0)` on a point.
    pub wave: Wave,
}

impl Shape {
    /// The constant one.
    pub const ONE: Self =
        Self { field: Field(0), support: Support::Whole, power: 0, wave: Wave::Cos(0) };

    /// One at a single point, and zero elsewhere.
    pub const fn point(index: u16) -> Self {
        Self { support: Support::Point(index), ..Self::ONE }
    }

    /// The same function in another field.
    pub const fn of(self, field: Field) -> Self {
        Self { field, ..self }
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

    /// Twice the pointwise product, which has whole multiples. It stands in the field of `other`.
    pub fn twice_times(self, other: Self) -> SmallVec<[(Self, i32); 2]> {
        let support = match (self.support, other.support) {
            (Support::Whole, support) | (support, Support::Whole) => support,
            (own, theirs) if own == theirs => own,
            _ => return SmallVec::new(),
        };
        let power = self.power.checked_add(other.power).expect("power of ξ overflows");
        let waves = self.wave.twice_times(other.wave);
        waves
            .map(|(wave, multiple)| (Self { field: other.field, support, power, wave }, multiple))
            .collect()
    }
}
