//! Shifts in terms of centred differences, and back. Weights are doubled to make them whole.

use slowfold_series::Integer;

/// Offsets, each with a nonzero weight.
pub(super) type Stencil = Vec<(i16, Integer)>;

/// Twice the shift by `d`. By Stirling's interpolation formula the shift holds `μδ^(2m−1)` with
/// weight `C(d + m − 1, 2m − 1)`, and `δ^2m` with `d/2m` times that.
pub(super) fn shift_in_differences(offset: i16) -> Stencil {
    assert!(offset.unsigned_abs() <= i16::MAX.unsigned_abs() / 2, "offset overflow");
    let d = i64::from(offset);
    let mut stencil = vec![(0, Integer::from(2))];
    let mut odd = Integer::from(2 * d);
    for half in 1..=offset.abs() {
        let m = i64::from(half);
        stencil.extend([(2 * half - 1, odd.clone()), (2 * half, &odd * d / (2 * m))]);
        odd = odd * (d * d - m * m) / (2 * m * (2 * m + 1));
    }
    stencil
}

/// Twice the difference of this order. `δ^2m` holds the shift by `d` with weight
/// `(−1)^(m−d) C(2m, m − d)`, and `μδ^(2m−1)` holds it with `d/2m` times that.
pub(super) fn difference_in_shifts(order: i16) -> Stencil {
    assert!(order >= 0, "a difference has no negative order");
    let reach = order / 2 + order % 2;
    let m = i64::from(reach);
    let mut stencil = Stencil::new();
    let mut even = Integer::from(2);
    for offset in -reach..=reach {
        let d = i64::from(offset);
        stencil.push((offset, if order % 2 == 0 { even.clone() } else { &even * d / (2 * m) }));
        even = even * (d - m) / (m + d + 1);
    }
    stencil.retain(|(_, weight)| !weight.is_zero());
    stencil
}
