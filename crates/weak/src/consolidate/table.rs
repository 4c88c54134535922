//! The noisy terms in difference form. Each slot has a row of coefficients over the noises.

use std::cmp::Reverse;

use hashbrown::HashSet;
use slowfold_model::{Coefficient, Forcing, Model, Setting, TermView, Terms};
use slowfold_noise::{Label, Place};
use slowfold_problem::COUPLING;
use slowfold_series::{Budget, Exact, Rational, Stopped};

use crate::chain::Speeds;
use crate::error::WeakError;
use crate::product::{Batch, Products, Slot};

/// The terms of one new noise, in shift form.
pub(super) type NewNoise = Vec<(Slot, Coefficient)>;

/// The terms of an evolution that hold one noise, or those that hold two.
pub(super) struct Table {
    pub products: Products,
    /// Indices of slots: lowest order first, and those near the ends last.
    pub rows: Vec<usize>,
}

impl Table {
    /// The table of some sums, which are also given in batches. Terms stay in shifts near the ends,
    /// and where differences would be far longer.
    pub fn new(
        model: &Model,
        speeds: &Speeds,
        sums: &[Terms],
        batches: &[Batch],
        budget: &Budget,
    ) -> Result<Self, WeakError> {
        let (setting, inner) = (&model.setting, model.evolution.len());
        let mut rewritten = HashSet::new();
        for (sum, terms) in
            sums[..inner].iter().enumerate().filter(|_| setting.layout.has_elements())
        {
            let runs = terms.runs().filter(|run| !terms.prefers_shifts(run.clone()));
            rewritten.extend(
                runs.map(|run| terms.view(run.start)).map(|own| (sum, own.powers, own.root)),
            );
        }
        let in_differences =
            |sum, first: &TermView| rewritten.contains(&(sum, first.powers, first.root));
        let products = Products::new(setting, speeds, batches, &in_differences, budget)?;
        let mut rows = Vec::from_iter(0..products.slots.len());
        rows.sort_by_cached_key(|&row| {
            (products.slots[row].sum >= inner, precedence(setting, &products.slots[row]))
        });
        Ok(Self { products, rows })
    }

    /// Whether every rate is rational, and every coefficient and variance a polynomial in π.
    pub fn is_numerical(&self, setting: &Setting) -> bool {
        let is_polynomial = |value: &Exact| value.pi_terms().is_some();
        let is_rational = |&label: &Label| {
            setting.rates.rate(label).is_some_and(|own| own.as_rational().is_some())
        };
        self.products.by_make.iter().all(|(make, products)| {
            is_polynomial(&make.variance(setting).number)
                && products
                    .iter()
                    .all(|own| own.chain.iter().all(is_rational) && is_polynomial(&own.coefficient))
        })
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
