//! Products of white noises and convolutions, as trees.
//!
//! No identity between convolutions is used but their definition, so one calculus serves both
//! bases: a model in either has to satisfy its equations term by term as it is written.

use std::rc::Rc;

use slowfold_noise::Label;

/// One factor of a product of noises. A product is a sorted list of them.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Factor {
    /// The white noise `name`, in one mode of the element at offset `at`.
    White { name: usize, mode: u16, at: i32 },
    /// `H_label` of a product.
    Convolved(Label, Rc<[Factor]>),
}

pub(crate) fn times(left: &[Factor], right: &[Factor]) -> Vec<Factor> {
    let mut product = [left, right].concat();
    product.sort();
    product
}

/// The same product `by` elements along. A shift keeps factors sorted.
pub(crate) fn shifted(product: &[Factor], by: i32) -> Vec<Factor> {
    let shift = |factor: &Factor| match factor {
        &Factor::White { name, mode, at } => Factor::White { name, mode, at: at + by },
        Factor::Convolved(label, inner) => Factor::Convolved(*label, shifted(inner, by).into()),
    };
    product.iter().map(shift).collect()
}

/// How many white noises the product holds, those inside convolutions included.
pub(crate) fn white_noises(product: &[Factor]) -> usize {
    let count = |factor: &Factor| match factor {
        Factor::White { .. } => 1,
        Factor::Convolved(_, inner) => white_noises(inner),
    };
    product.iter().map(count).sum()
}

/// For each factor `H_k X`: `k`, and the product with `X` in that factor's place.
pub(crate) fn peelings(product: &[Factor]) -> impl Iterator<Item = (Label, Vec<Factor>)> {
    product.iter().enumerate().filter_map(|(index, factor)| {
        let Factor::Convolved(label, inner) = factor else { return None };
        let others = [&product[..index], &product[index + 1..]].concat();
        Some((*label, times(&others, inner)))
    })
}
