//! Shifts in terms of centred differences, and back. Weights are doubled to make them whole.

use slowfold_noise::{Offset, Place};
use slowfold_series::Integer;

/// Places, each with a nonzero weight.
pub(super) type Stencil = Vec<(Place, Integer)>;

/// Which way places are rewritten.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rule {
    ToDifferences,
    ToShifts,
}

impl Rule {
    /// Whether a place is still to be rewritten.
    pub fn changes(self, place: Place) -> bool {
        matches!(
            (self, place),
            (Self::ToDifferences, Place::Shift(_)) | (Self::ToShifts, Place::Difference(_))
        )
    }

    /// A place, in the new form if it is the plain value.
    pub fn renamed(self, place: Place) -> Place {
        match (self, place) {
            (Self::ToDifferences, Place::HERE) => Place::Difference(0),
            (Self::ToShifts, Place::Difference(0)) => Place::HERE,
            _ => place,
        }
    }

    /// Twice a place, as a sum of those of the new form.
    pub fn stencil(self, place: Place) -> Stencil {
        match (self, place) {
            (Self::ToDifferences, Place::Shift(offset)) => shift_in_differences(offset),
            (Self::ToShifts, Place::Difference(order)) => difference_in_shifts(order),
            _ => vec![(place, 2.into())],
        }
    }
}

/// By Stirling's interpolation formula the shift by `d` holds `μδ^(2m−1)` with weight
/// `C(d + m − 1, 2m − 1)`, and `δ^2m` with `d/2m` times that.
fn shift_in_differences(Offset(offset): Offset) -> Stencil {
    let d = i64::from(offset);
    let mut stencil = vec![(Place::Difference(0), Integer::from(2))];
    let mut odd = Integer::from(2 * d);
    for half in 1..=offset.unsigned_abs() {
        let m = i64::from(half);
        stencil.push((Place::Difference(2 * half - 1), odd.clone()));
        stencil.push((Place::Difference(2 * half), &odd * d / (2 * m)));
        odd = odd * (d * d - m * m) / (2 * m * (2 * m + 1));
    }
    stencil
}

/// `δ^2m` holds the shift by `d` with weight `(−1)^(m−d) C(2m, m − d)`, and `μδ^(2m−1)` holds it
/// with `d/2m` times that.
fn difference_in_shifts(order: u16) -> Stencil {
    let m = i64::from(order.div_ceil(2));
    let mut stencil = Stencil::new();
    let mut even = Integer::from(2);
    for d in -m..=m {
        let weight = if order.is_multiple_of(2) { even.clone() } else { &even * d / (2 * m) };
        stencil.push((Place::shift(d as i16), weight));
        even = even * (d - m) / (m + d + 1);
    }
    stencil.retain(|(_, weight)| !weight.is_zero());
    stencil
}
