//! The products that a residual is the sum of.

use std::collections::BTreeSet;

use slowfold_series::{Degree, Rational, Series, ratio};
use smallvec::SmallVec;

use crate::keys::{Product, Profile, Sum};
use crate::plan::Term;
use crate::signal::Calculus;

/// `left` times `right` moved `by` elements along.
pub(crate) fn product<'a>(
    left: &'a Sum,
    right: &'a Sum,
    by: i16,
    calculus: Calculus<'a>,
) -> Product<'a> {
    Product {
        left,
        right,
        weight: ratio(1, 2),
        labels: Box::new(move |a, b| calculus.times(a, b, by)),
        rows: Box::new(move |a, b| Some((a.times(b, by), 1))),
        columns: Box::new(|a, b| a.twice_times(*b)),
    }
}

/// The products that add up to one degree of `left · right`.
pub(crate) fn products<'a>(
    left: &'a Series<Sum>,
    right: &'a Series<Sum>,
    degree: Degree,
    calculus: Calculus<'a>,
) -> Vec<Product<'a>> {
    let mut products: Vec<Product<'a>> =
        left.pairs(right, degree).map(|(a, b)| product(a, b, 0, calculus)).collect();
    // The pairs of a square are the same read from either end.
    if std::ptr::eq(left, right) {
        let count = products.len();
        products.truncate(count.div_ceil(2));
        products[..count / 2].iter_mut().for_each(|product| product.weight *= Rational::from(2));
    }
    products
}

/// A term of the equation, from a product of its two factors.
pub(crate) fn term<'a>(term: &'a Term<'a>, factors: Product<'a>) -> Product<'a> {
    let place = Profile { shape: term.source.place, pi: term.source.pi };
    let columns = move |a: &Profile, b: &Profile| {
        // A place is no wave, so its product has at most one term, whose multiple is two.
        let product =
            place.twice_times(*a).pop().map_or_else(SmallVec::new, |(a, _)| a.twice_times(*b));
        if !term.source.differentiated {
            return product;
        }
        let derivative = |(profile, twice): (Profile, i32)| {
            profile.derivative().map(move |(part, multiple)| {
                (part, multiple.checked_mul(twice).expect("multiple overflows"))
            })
        };
        product.into_iter().flat_map(derivative).collect()
    };
    Product {
        weight: &term.source.weight * &factors.weight,
        rows: Box::new(|a, b| Some((a.times(b, 0).scaled(&term.constants), 1))),
        columns: Box::new(columns),
        ..factors
    }
}

/// `−Σ_d g_{j+d} ∂w/∂U_{j+d}`, for one part `w` of the field, and one part `g` of the evolution of
/// one amplitude. With elements the sum runs over shifts of that amplitude.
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
            labels: Box::new(move |g, w| calculus.times(w, g, by)),
            rows: Box::new(move |g, w| w.derivative_times(at, g, by)),
            ..product(g, w, 0, calculus)
        }
    })
}
