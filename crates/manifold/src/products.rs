//! The products that a residual is the sum of.

use std::collections::BTreeSet;

use slowfold_model::Amplitude;
use slowfold_noise::Offset;
use slowfold_series::{Degree, Exact};
use smallvec::SmallVec;

use crate::keys::{Column, Product, Slice, Slices};
use crate::operands::Pairing;
use crate::rules::Rules;

/// `left` times `right` moved `by` elements along. It stands in the field of `left`.
pub(crate) fn product<'a>(
    left: &'a Slice,
    right: &'a Slice,
    by: Offset,
    rules: Rules<'a>,
) -> Product<'a> {
    Product {
        left,
        right,
        weight: Exact::ratio(1, 2),
        admits: Box::new(move |a, b| rules.admits(a, b, by)),
        labels: Box::new(move |a, b| rules.times(a, b, by)),
        rows: Box::new(move |a, b| Some((a.times(b, by), 1))),
        columns: Box::new(|a, b| b.twice_times(*a)),
    }
}

/// The products that add up to one degree of `left · right`.
pub(crate) fn of_series<'a>(
    left: &'a Slices,
    right: &'a Slices,
    degree: Degree,
    rules: Rules<'a>,
) -> Vec<Product<'a>> {
    let mut products: Vec<Product<'a>> =
        left.pairs(right, degree).map(|(a, b)| product(a, b, Offset(0), rules)).collect();
    // The pairs of a square are the same read from either end.
    if std::ptr::eq(left, right) {
        let count = products.len();
        products.truncate(count.div_ceil(2));
        products[..count / 2].iter_mut().for_each(|product| product.weight = Exact::ONE);
    }
    products
}

/// A term of the equations, from a product of its two operands.
pub(crate) fn term<'a>(term: &'a Pairing<'a>, operands: Product<'a>) -> Product<'a> {
    let columns = move |a: &Column, b: &Column| {
        let product = a.twice_times(b.becomes(b.shape.of(term.source.field), term.source.pi));
        if !term.source.differentiated {
            return product;
        }
        let derivative = |(column, twice): (Column, i32)| {
            let scaled =
                move |multiple: i32| multiple.checked_mul(twice).expect("multiple overflows");
            column.derivative().map(move |(part, multiple)| (part, scaled(multiple)))
        };
        product.into_iter().flat_map(derivative).collect::<SmallVec<_>>()
    };
    Product {
        weight: &term.source.weight * &operands.weight,
        rows: Box::new(|a, b| Some((a.times(b, Offset(0)).scaled(&term.constants), 1))),
        columns: Box::new(columns),
        ..operands
    }
}

/// The amplitudes that a slice depends on.
pub(crate) fn amplitudes(slice: &Slice) -> BTreeSet<Amplitude> {
    slice.rows().iter().flat_map(|row| row.amplitudes.iter().copied()).collect()
}

/// `−g ∂w/∂amplitude`, where `g` is part of that amplitude's evolution as its own element has it.
pub(crate) fn transport<'a>(
    w: &'a Slice,
    amplitude: Amplitude,
    g: &'a Slice,
    rules: Rules<'a>,
) -> Product<'a> {
    let by = amplitude.place().offset();
    Product {
        left: g,
        right: w,
        weight: Exact::ratio(-1, 2),
        admits: Box::new(move |g, w| rules.admits(w, g, by)),
        labels: Box::new(move |g, w| rules.times(w, g, by)),
        rows: Box::new(move |g, w| w.derivative_times(amplitude, g)),
        columns: Box::new(|g, w| g.twice_times(*w)),
    }
}
