//! The weak rules stop at products of two noises.

use std::collections::BTreeSet;

use slowfold_model::{Forcing, Model, Origin, Role, Setting};
use slowfold_series::{AMPLITUDE, Budget, Degree, Monomial, Order};

use crate::error::WeakError;
use crate::fine::with_independent_noises;

/// Refuses an order that keeps a product of three noisy terms, given the symbols of each noisy
/// term of the equations. It needs no derivation, and a model that passes is never refused for
/// its order later.
pub fn check_order<'a>(
    order: &Order,
    noisy: impl IntoIterator<Item = &'a Monomial>,
) -> Result<(), WeakError> {
    let singles = noisy.into_iter().map(|powers| order.degree(powers.iter())).collect();
    let doubles = kept_products(order, &singles, &singles).collect();
    refuse(order, kept_products(order, &singles, &doubles).next())
}

/// How many of the equation's noises a random factor stands for.
pub(crate) fn noise_count(model: &Model, forcing: &Forcing) -> usize {
    match forcing {
        Forcing::Noise(noise) => noise.degree(),
        Forcing::Emergent { index, .. } if model.emergent[*index].origin == Origin::Linear => 1,
        Forcing::Emergent { .. } => 2,
    }
}

/// A model that the weak rules cover, in independent noises. Its margin holds no product of
/// noises, since only single ones have an Itô correction within the order.
pub(crate) fn covered(model: &Model, budget: &Budget) -> Result<Model, WeakError> {
    let trimmed = trimmed(model, budget)?;
    check_model(&trimmed, budget)?;
    with_independent_noises(&trimmed, budget)
}

/// The model without the products of noises in its margin.
pub(crate) fn trimmed(model: &Model, budget: &Budget) -> Result<Model, WeakError> {
    let setting = &model.setting;
    if !model.may_exceed_order() {
        return Ok(model.clone());
    }
    model.map_sums(|role, terms| {
        budget.check()?;
        Ok(terms.filter(|own| {
            noise_count(model, own.forcing) < 2 || setting.keeps(own, role == Role::Rate)
        }))
    })
}

/// Refuses a model that holds a product of three noises, or whose order keeps the effect of one
/// of its noises on a product of two.
fn check_model(model: &Model, budget: &Budget) -> Result<(), WeakError> {
    let setting @ Setting { order, .. } = &model.setting;
    let [mut singles, mut doubles, mut higher] = [const { BTreeSet::new() }; 3];
    for (role, terms) in model.sums() {
        for run in terms.runs() {
            budget.check()?;
            // Within a run, only these can change the degree.
            let mut seen = BTreeSet::new();
            for term in run.map(|at| terms.view(at)) {
                let count = noise_count(model, term.forcing);
                let convolutions = term.forcing.noise().map(|noise| noise.convolutions());
                let degrees = match (count, role) {
                    (1, Role::Rate) => &mut singles,
                    (2, Role::Rate) => &mut doubles,
                    (3.., _) => &mut higher,
                    _ => continue,
                };
                if seen.insert((count, convolutions, term.amplitudes.len())) {
                    degrees.insert(setting.degree(&term, role == Role::Rate));
                }
            }
        }
    }
    refuse(order, higher.into_iter().min_by_key(Degree::total))?;
    // Values have merged the orders, and then nothing more can be told.
    if setting.merged_order().is_some() {
        return Ok(());
    }
    let noisy = singles.union(&doubles).cloned().collect();
    refuse(order, kept_products(order, &noisy, &doubles).next())
}

/// The degree of one term's effect on another, which takes the place of an amplitude.
pub(crate) fn effect(order: &Order, a: &Degree, b: &Degree) -> Degree {
    let product = a.plus(b);
    product.minus(&order.degree([(AMPLITUDE, 1)])).unwrap_or(product)
}

fn kept_products(
    order: &Order,
    left: &BTreeSet<Degree>,
    right: &BTreeSet<Degree>,
) -> impl Iterator<Item = Degree> {
    let products = left.iter().flat_map(|a| right.iter().map(|b| effect(order, a, b)));
    products.filter(|degree| order.keeps(degree))
}

fn refuse(order: &Order, kept: Option<Degree>) -> Result<(), WeakError> {
    kept.map_or(Ok(()), |degree| {
        let powers = order.monomial(&degree);
        Err(WeakError::AboveSecondOrder { order: order.to_string(), powers })
    })
}
