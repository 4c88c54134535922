//! The products that a residual is the sum of.

use std::collections::BTreeSet;

use slowfold_series::{Rational, ratio};
use smallvec::SmallVec;

use crate::keys::{Product, Profile, Sum};
use crate::plan::Term;
use crate::signal::Calculus;

/// `left · right`.
pub(crate) fn product<'a>(left: &'a Sum, right: &'a Sum, calculus: Calculus<'a>) -> Product<'a> {
    Product {
        left,
        right,
        weight: ratio(1, 2),
        labels: Box::new(move |a, b| calculus.times(a, b, 0)),
        rows: Box::new(|a, b| Some((a.times(b), 1))),
        columns: Box::new(|a, b| a.twice_times(*b)),
    }
}

/// A term of the equation, with `left` and `right` for its two factors.
pub(crate) fn term<'a>(
    term: &'a Term<'a>,
    left: &'a Sum,
    right: &'a Sum,
    calculus: Calculus<'a>,
) -> Product<'a> {
    let place = Profile { shape: term.source.place, pi: term.source.pi };
    // A place is no wave, so its product has at most one term, whose multiple is two.
    let placed = move |profile: &Profile| place.twice_times(*profile).pop();
    Product {
        weight: &term.source.weight / Rational::from(2),
        rows: Box::new(|a, b| Some((a.times(b).times(&term.constants), 1))),
        columns: Box::new(move |a, b| {
            placed(a).map_or_else(SmallVec::new, |(a, _)| a.twice_times(*b))
        }),
        ..product(left, right, calculus)
    }
}

/// `−Σ_d ∂w/∂U_{j+d} · g_{j+d}`, for one part `w` of the field, and one part `g` of the evolution
/// of one amplitude. With elements the sum runs over shifts of that amplitude.
pub(crate) fn transport<'a>(
    w: &'a Sum,
    g: &'a Sum,
    amplitude: usize,
    calculus: Calculus<'a>,
) -> impl Iterator<Item = Product<'a>> {
    let has_elements = calculus.subgrid.elements().is_some();
    let present: BTreeSet<i16> =
        w.rows().iter().flat_map(|row| row.amplitudes.iter().copied()).collect();
    let evolving =
        present.into_iter().filter(move |&at| has_elements || usize::try_from(at) == Ok(amplitude));
    evolving.map(move |at| {
        let by = if has_elements { at } else { 0 };
        Product {
            weight: ratio(-1, 2),
            labels: Box::new(move |a, b| calculus.times(a, b, by)),
            rows: Box::new(move |a, b| a.derivative_times(at, b, by)),
            ..product(w, g, calculus)
        }
    })
}
