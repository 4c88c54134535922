//! The products that a residual is the sum of.
//!
//! The rules for rows and for columns each give twice their product, so weights have a quarter.

use std::collections::BTreeSet;

use slowfold_model::Amplitude;
use slowfold_noise::Offset;
use slowfold_series::{Degree, Exact};
use smallvec::SmallVec;

use crate::keys::{Column, Product, Slice, Slices};
use crate::operands::Pairing;
use crate::rules::Rules;
use crate::signal::Signal;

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
        weight: Exact::ratio(1, 4),
        admits: Box::new(move |a, b| rules.admits(a, b, by)),
        labels: Box::new(move |a, b| rules.times(a, b, by)),
        rows: Box::new(move |a, b, give| a.times(b, by, rules, give)),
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
        products[..count / 2].iter_mut().for_each(|product| product.weight = Exact::ratio(1, 2));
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
    let rows = operands.rows;
    Product {
        weight: &term.source.weight * &operands.weight,
        rows: Box::new(move |a, b, give| {
            rows(a, b, &mut |row, multiple| give(row.scaled(&term.constants), multiple))
        }),
        columns: Box::new(columns),
        ..operands
    }
}

/// `−Σ g ∂w/∂U` over the amplitudes `U` of `w` for which `evolution` gives a part `g`, as the
/// amplitude's own element has it.
pub(crate) fn transport<'a>(
    w: &'a Slice,
    evolution: impl Fn(Amplitude) -> Option<&'a Slice>,
    rules: Rules<'a>,
) -> Vec<Product<'a>> {
    let present: BTreeSet<Amplitude> =
        w.rows().iter().flat_map(|row| row.amplitudes.iter().copied()).collect();
    // A shift leaves the label of a noise-free `g` alone, so one product serves all its shifts.
    let mut groups: Vec<(&Slice, Vec<Amplitude>)> = Vec::new();
    for (amplitude, g) in present.into_iter().filter_map(|own| Some((own, evolution(own)?))) {
        match groups.last_mut() {
            Some((last, group))
                if std::ptr::eq(*last, g) && g.labels().all(Signal::is_noise_free) =>
            {
                group.push(amplitude)
            }
            _ => groups.push((g, vec![amplitude])),
        }
    }
    let product = |(g, amplitudes): (&'a Slice, Vec<Amplitude>)| {
        let by = amplitudes[0].place().offset();
        Product {
            left: g,
            right: w,
            weight: Exact::ratio(-1, 4),
            admits: Box::new(move |g, w| rules.admits(w, g, by)),
            labels: Box::new(move |g, w| rules.times(w, g, by)),
            rows: Box::new(move |g, w, give| w.derivatives_times(&amplitudes, g, rules, give)),
            columns: Box::new(|g, w| g.twice_times(*w)),
        }
    };
    groups.into_iter().map(product).collect()
}
