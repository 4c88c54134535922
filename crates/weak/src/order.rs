//! The weak rules stop at products of two noises.

use std::collections::BTreeSet;

use slowfold_model::{Forcing, Model, Origin, Term};
use slowfold_series::{Degree, Monomial, Order};

use crate::WeakError;

/// Refuses an order that keeps a product of three noisy terms, given the symbols of each noisy
/// term of the equations. It needs no derivation, and a model that passes is never refused for
/// its order later.
pub fn check_order<'a>(
    order: &Order,
    noisy: impl IntoIterator<Item = &'a Monomial>,
) -> Result<(), WeakError> {
    let singles = degrees(order, noisy);
    let doubles = kept_products(order, &singles, &singles).collect();
    refuse(order, kept_products(order, &singles, &doubles).next())
}

/// Refuses a model that holds a product of three noises, or whose order keeps the effect of one
/// of its noises on a product of two.
pub(crate) fn check_model(model: &Model) -> Result<(), WeakError> {
    let order = &model.setting.order;
    let noises = |term: &Term| match &term.forcing {
        Forcing::Noise(noise) => noise.degree(),
        Forcing::Emergent { index, .. } if model.emergent[*index].origin == Origin::Linear => 1,
        Forcing::Emergent { .. } => 2,
    };
    let higher = model.all_terms().filter(|term| noises(term) > 2);
    refuse(order, higher.map(|term| order.degree(term.powers.iter())).min_by_key(Degree::total))?;
    // Values have merged the orders, and then nothing more can be told.
    if model.setting.values.iter().any(|(name, _)| order.is_small(name)) {
        return Ok(());
    }
    let terms = model.evolution.iter().flat_map(|equation| &equation.terms);
    let [singles, doubles] = [1, 2].map(|count| {
        degrees(order, terms.clone().filter(|term| noises(term) == count).map(|t| &t.powers))
    });
    let noisy = singles.union(&doubles).cloned().collect();
    refuse(order, kept_products(order, &noisy, &doubles).next())
}

fn degrees<'a>(order: &Order, all: impl IntoIterator<Item = &'a Monomial>) -> BTreeSet<Degree> {
    let mut last = None;
    let fresh = all.into_iter().filter(|&powers| last.replace(powers) != Some(powers));
    fresh.map(|powers| order.degree(powers.iter())).collect()
}

fn kept_products(
    order: &Order,
    left: &BTreeSet<Degree>,
    right: &BTreeSet<Degree>,
) -> impl Iterator<Item = Degree> {
    let products = left.iter().flat_map(|a| right.iter().map(|b| a.plus(b)));
    products.filter(|degree| order.keeps(degree))
}

fn refuse(order: &Order, kept: Option<Degree>) -> Result<(), WeakError> {
    kept.map_or(Ok(()), |degree| {
        let powers = order.monomial(&degree);
        Err(WeakError::AboveSecondOrder { order: order.to_string(), powers })
    })
}
