//! Gram–Schmidt on the rows of a table whose coefficients are functions.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexMap;
use slowfold_model::{Coefficient, Covariance, Setting};
use slowfold_problem::TIME;
use slowfold_series::{Budget, Exact, Total};

use super::table::{NewNoise, Table, pivot_order, shifts};
use crate::chain::Speeds;
use crate::error::WeakError;
use crate::kernel::{Component, components};
use crate::product::Slot;
use crate::unit::{inverse_root, with_root};

/// A coefficient with more terms than this is of no use to a reader, and the next would be far
/// longer.
const MOST_TERMS: usize = 150;

/// Coefficients by orthogonal noise.
type Entries = BTreeMap<usize, Exact>;

/// A slot with no constants in its powers, and a function that multiplies its row.
type Key = (Slot, Exact);

/// The new noises of any table: one for each row that is independent of those before
/// it. The mixture of noises depends on the slow variables only if it `may_follow_state`.
pub(super) fn factor(
    setting: &Setting,
    speeds: &Speeds,
    table: &Table,
    rules: Covariance,
    may_follow_state: bool,
    budget: &Budget,
) -> Result<Vec<NewNoise>, WeakError> {
    let is_forced = setting.layout.finite().is_some_and(|own| !own.forcing.is_empty());
    let varies =
        |name: &str| is_forced && name == TIME || !may_follow_state && setting.is_slow(name);
    let slots = &table.products.slots;
    let (mut entries, mut variances) = (vec![Entries::new(); slots.len()], Vec::new());
    for (make, products) in &table.products.by_make {
        for Component { inverse_norm, weights, .. } in
            components(setting, speeds, rules, products, budget)?
        {
            for (slot, weight) in weights {
                entries[slot].insert(variances.len(), weight);
            }
            variances.push(make.variance(setting).number / inverse_norm);
        }
    }
    let rows =
        gathered(setting, table.rows.iter().map(|&row| (&slots[row], &entries[row])), &varies);
    let short = |value: Exact| match value.is_defined() && value.size() <= MOST_TERMS {
        true => budget.check().map(|()| value).map_err(WeakError::from),
        false => Err(too_long(setting, &rows, &variances)),
    };
    let covariance = |a: &Entries, b: &Entries| {
        let mut total = Total::default();
        for (column, own) in a {
            b.get(column).inspect(|other| total.add_product(&(own * &variances[*column]), other));
        }
        short(total.finish())
    };

    // What the noises so far leave of each row.
    let mut rests = Vec::from_iter(rows.values().cloned());
    let mut noises = Vec::new();
    for index in pivot_order(rows.keys().map(|(slot, _)| slot)) {
        let pivot = std::mem::take(&mut rests[index]);
        if pivot.is_empty() {
            continue;
        }
        let variance = covariance(&pivot, &pivot)?;
        let (inverse, size) = (variance.inverse(), inverse_root(setting, &variance));
        let mut noise = NewNoise::new();
        for (other, ((slot, function), rest)) in rows.keys().zip(&mut rests).enumerate() {
            let shared = if other == index { variance.clone() } else { covariance(&pivot, rest)? };
            if shared.is_zero() {
                continue;
            }
            let multiple = short(&shared * &inverse)?;
            for (column, own) in pivot.iter().filter(|_| other != index) {
                let entry = rest.entry(*column).or_default();
                *entry = short(&*entry - &multiple * own)?;
            }
            rest.retain(|_, own| !own.is_zero());
            let (symbols, number) = (shared * &size.number * function).split_monomial(|_| true);
            let (powers, root) = with_root(&slot.powers.times(&symbols), &slot.root, &size.symbols);
            let shifts = shifts(&Slot { powers, root, ..slot.clone() }, budget)?.into_iter();
            noise.extend(
                shifts.map(|(slot, weight)| (slot, Coefficient::Exact(number.scaled(&weight, 0)))),
            );
        }
        noises.push(noise);
    }
    Ok(noises)
}

/// The rows, added over their constants, and split so that no entry holds a name that varies.
fn gathered<'a>(
    setting: &Setting,
    table: impl Iterator<Item = (&'a Slot, &'a Entries)>,
    varies: &dyn Fn(&str) -> bool,
) -> IndexMap<Key, Entries> {
    let is_varying = |value: &Exact| value.names().into_iter().any(varies);
    let mut rows: IndexMap<Key, Entries> = IndexMap::new();
    for (slot, entries) in table {
        let constants = Exact::from(&slot.powers.filter(|name| !setting.is_graded(name)));
        let slot =
            Slot { powers: slot.powers.filter(|name| setting.is_graded(name)), ..slot.clone() };
        for (column, entry) in entries {
            let entry = entry * &constants;
            for part in if is_varying(&entry) { entry.summands() } else { vec![entry] } {
                let factors = if is_varying(&part) { part.factors() } else { Vec::new() };
                let varying = factors.into_iter().filter(|(own, _)| is_varying(own));
                let function: Exact = varying.map(|(own, count)| own.pow(count)).product();
                let fixed = part / &function;
                *rows.entry((slot.clone(), function)).or_default().entry(*column).or_default() +=
                    &fixed;
            }
        }
    }
    rows.values_mut().for_each(|row| row.retain(|_, own| !own.is_zero()));
    rows
}

fn too_long(setting: &Setting, rows: &IndexMap<Key, Entries>, variances: &[Exact]) -> WeakError {
    let values = rows.values().flat_map(Entries::values).chain(variances);
    let names: BTreeSet<&str> = values.flat_map(Exact::names).collect();
    WeakError::TooLongToConsolidate(
        names.into_iter().filter(|name| !setting.is_slow(name)).map(str::to_owned).collect(),
    )
}
