//! The noisy terms in difference form, as rows of exact coefficients over independent blocks of
//! noises.

use std::cmp::Reverse;
use std::ops::Range;

use rayon::prelude::*;
use slowfold_model::{Coefficient, Covariance, Forcing, Model, Setting, Terms};
use slowfold_noise::Place;
use slowfold_problem::COUPLING;
use slowfold_series::{Budget, Exact, Rational, Stopped};

use crate::chain::{Chain, Speeds};
use crate::error::WeakError;
use crate::kernel::{Component, Expansion, components};
use crate::product::{Products, Slot};

/// The terms of one new noise, in shift form.
pub(super) type NewNoise = Vec<(Slot, Coefficient)>;

/// One product of parameters, amplitudes and operators.
pub(super) struct Line {
    pub slot: Slot,
    /// Coefficients by rising column.
    pub entries: Vec<(usize, Exact)>,
}

/// One noise, or one product of two with one kernel.
pub(super) struct Column {
    /// An index into [`Table::blocks`].
    pub block: usize,
    pub chain: Chain,
    /// One over the variance, if the table is orthogonal.
    pub inverse_variance: Exact,
}

/// The columns of one make. Columns of different blocks are independent.
pub(super) struct Block {
    pub columns: Range<usize>,
    /// Multiplies the covariances of the kernels.
    pub variance: Exact,
}

/// The terms of an evolution that hold one noise, or those that hold two.
pub(super) struct Table {
    /// Lowest order first, and those near the ends last.
    pub rows: Vec<Line>,
    pub columns: Vec<Column>,
    pub blocks: Vec<Block>,
    /// Whether the columns of a block are independent too. If not, all numbers are polynomials in π.
    pub is_orthogonal: bool,
}

fn is_numerical(value: &Exact) -> bool {
    value.as_rational().is_some() || value.pi_parts().is_some()
}

impl Table {
    pub fn new(
        model: &Model,
        speeds: &Speeds,
        sums: &[Terms],
        rules: Covariance,
        budget: &Budget,
    ) -> Result<Self, WeakError> {
        let (setting, inner) = (&model.setting, model.evolution.len());
        let sums = sums.iter().enumerate().map(|(index, terms)| {
            match index < inner && setting.layout.has_elements() {
                true => in_differences(terms, budget),
                false => Ok(terms.clone()),
            }
        });
        let sums: Vec<Terms> = sums.collect::<Result<_, _>>()?;
        let products = Products::new(setting, speeds, &sums, budget)?;

        // Exact orthogonal kernels have long weights, which the numerical path can do without.
        let is_rational =
            |&label: &u16| setting.rates.rate(label).is_some_and(|own| own.as_rational().is_some());
        let is_orthogonal = rules == Covariance::Published
            || !is_numerical(&setting.variance(0).split_monomial(|_| true).1)
            || !products.all.iter().all(|own| {
                let is_exact = |own: Coefficient| own.as_exact().is_some_and(is_numerical);
                !own.chain.is_empty()
                    && own.chain.iter().all(is_rational)
                    && is_exact(own.term.coefficient())
            });
        let expansion =
            if is_orthogonal { Expansion::Orthogonal(rules) } else { Expansion::Powers };
        let makes = products.by_make();
        let expand = |own: &&[_]| components(setting, speeds, expansion, own, budget);
        let expanded: Vec<Result<Vec<Component>, WeakError>> =
            makes.par_iter().map(expand).collect();

        let empty = |slot: &Slot| Line { slot: slot.clone(), entries: Vec::new() };
        let mut rows = Vec::from_iter(products.slots.iter().map(empty));
        let (mut columns, mut blocks) = (Vec::new(), Vec::new());
        for (own, components) in makes.iter().zip(expanded) {
            let (start, variance) = (columns.len(), own[0].make.variance(setting).number);
            for Component { chain, inverse_norm, weights } in components? {
                weights
                    .into_iter()
                    .for_each(|(slot, own)| rows[slot].entries.push((columns.len(), own)));
                columns.push(Column {
                    block: blocks.len(),
                    chain,
                    inverse_variance: inverse_norm / &variance,
                });
            }
            blocks.push(Block { columns: start..columns.len(), variance });
        }
        rows.retain(|row| !row.entries.is_empty());
        rows.sort_by_cached_key(|row| (row.slot.sum >= inner, precedence(setting, &row.slot)));
        Ok(Self { rows, columns, blocks, is_orthogonal })
    }

    /// Whether every coefficient and variance is a polynomial in π.
    pub fn is_numerical(&self) -> bool {
        let mut entries = self.rows.iter().flat_map(|row| &row.entries);
        let is_monomial = |own: &Exact| own.pi_parts().is_some_and(|parts| parts.len() == 1);
        !self.is_orthogonal
            || self.columns.iter().all(|column| is_monomial(&column.inverse_variance))
                && entries.all(|(_, own)| is_numerical(own))
    }
}

/// The order in which to take some rows: as they are, but for a plain δ² of one noise to go first.
/// The noise that neighbours share is then a single one.
pub(super) fn pivot_order<'a>(mut slots: impl ExactSizeIterator<Item = &'a Slot>) -> Vec<usize> {
    let mut order = Vec::from_iter(0..slots.len());
    if let Some(position) =
        slots.position(|own| own.amplitudes.is_empty() && own.at[..] == [Place::Difference(2)])
    {
        order[..=position].rotate_right(1);
    }
    order
}

/// A sum in differences, but for the runs that would be far longer so.
fn in_differences(terms: &Terms, budget: &Budget) -> Result<Terms, Stopped> {
    let mut all = Vec::new();
    for run in terms.runs() {
        match terms.prefers_shifts(run.clone()) {
            true => all.extend(run.map(|at| terms.view(at).to_term())),
            false => all.append(&mut terms.differences(run, budget)?.into_vec()),
        }
    }
    Ok(Terms::sorted(all))
}

/// Rows go by total order, then by coupling, and then by their operators: 1, μδ₂, μδ₁, μδ₁μδ₂,
/// δ₂², δ₁², and so on.
fn precedence(setting: &Setting, slot: &Slot) -> impl Ord + use<> {
    let degree = setting.degree(&slot.term(0, Coefficient::Exact(Exact::ONE)).view(), true);
    let Slot { sum, powers, root, amplitudes, at } = slot.clone();
    let coupling = if setting.layout.has_elements() { powers.exponent(COUPLING) } else { 0 };
    let operators = (at.iter().max().copied(), at.iter().min().copied(), at);
    (degree.total(), coupling, Reverse(degree), sum, amplitudes, operators, powers, root)
}

/// A slot as a sum of slots in shift form.
pub(super) fn shifts(slot: &Slot, budget: &Budget) -> Result<Vec<(Slot, Rational)>, Stopped> {
    let unit = Terms::sorted(vec![slot.term(0, Coefficient::Exact(Exact::ONE))]);
    let shifted = unit.in_shifts(budget)?.into_vec().into_iter().filter_map(|term| {
        let Forcing::Emergent { at, .. } = term.forcing else { return None };
        let weight = term.coefficient.as_exact()?.as_rational()?.clone();
        Some((Slot { amplitudes: term.amplitudes, at, ..slot.clone() }, weight))
    });
    Ok(shifted.collect())
}
