//! The weak model with the fewest noises.

mod exact;
mod factor;
mod metric;
mod number;
mod table;

use slowfold_model::{Calculus, Covariance, Emergent, Model, ModelKind, Origin, Term, Terms};
use slowfold_series::Budget;

use self::table::{NewNoise, Table};
use crate::chain::Speeds;
use crate::error::WeakError;
use crate::kernel::notes;
use crate::mean::mean_model;
use crate::product::{Batch, batches, by_degree, prepare, with_more};

/// The weak form of a strong model with the fewest noises that give the same covariance. It has no
/// margin.
///
/// Products of two noises become `chi_1`, `chi_2`, …. The equation's own noises become `psi_1`,
/// `psi_2`, … if that makes them fewer, and else stay as they are. Where coefficients and rates are
/// polynomials in π, those of new noises are in floating point, within a unit in the last place.
/// All others are exact.
pub fn consolidate(model: &Model, rules: Covariance, budget: &Budget) -> Result<Model, WeakError> {
    let strong = prepare(&model.cut(), budget)?;
    let (setting, speeds) = (&strong.setting, Speeds::new(&strong.setting.rates));
    let (linear, quadratic) = by_degree(&strong);
    let mut weak = mean_model(&strong, ModelKind::Consolidated(rules), budget)?;
    let table =
        |sums: &[Terms], batches: &[Batch]| Table::new(&strong, &speeds, sums, batches, budget);
    let factor = |table: Table, may_follow_state| match table.is_numerical(setting) {
        true => factor::factor(setting, table, rules, budget),
        false => exact::factor(setting, &speeds, &table, rules, may_follow_state, budget),
    };

    let mut more: Vec<Vec<Term>> = vec![Vec::new(); linear.len()];
    // To mix noises in a way that depends on the state would change a Stratonovich drift. For
    // products of noises that change is beyond the order.
    let singles = table(&linear, &batches(setting, &linear, budget)?)?;
    let before = singles.products.by_make.len();
    let noises = factor(singles, setting.calculus == Calculus::Ito)?;
    if noises.len() < before {
        add_noises(&mut weak, &mut more, noises, "psi", &Origin::Linear);
    } else {
        more.iter_mut().zip(&linear).for_each(|(more, own)| more.extend(own.iter()));
    }
    let doubles = batches(setting, &quadratic, budget)?;
    weak.setting.notes.extend(notes(setting, &speeds, rules, &doubles)?);
    let noises = factor(table(&quadratic, &doubles)?, true)?;
    add_noises(&mut weak, &mut more, noises, "chi", &Origin::Quadratic);
    with_more(&weak, more, budget)
}

fn add_noises(
    weak: &mut Model,
    more: &mut [Vec<Term>],
    noises: Vec<NewNoise>,
    letter: &str,
    origin: &Origin,
) {
    for (number, noise) in (1..).zip(noises) {
        let index = weak.emergent.len();
        weak.emergent
            .push(Emergent { label: format!("{letter}_{number}"), origin: origin.clone() });
        for (slot, coefficient) in noise {
            more[slot.sum].push(slot.term(index, coefficient));
        }
    }
}
