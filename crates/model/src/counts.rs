//! How many terms a model has at each order.

use std::collections::BTreeMap;

use slowfold_series::{Budget, Degree, Order};

use crate::error::ModelError;
use crate::model::Model;

/// No table this long could be derived, but a saved model can name any order.
const MOST_DEGREES: usize = 200_000;

/// The number of terms in a model's evolution, in shift form, at each order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Counts {
    /// The model's error term, which names the small parameters.
    pub order: Order,
    /// A count, perhaps zero, for every degree that the order keeps.
    pub terms: BTreeMap<Degree, usize>,
}

impl Model {
    /// Counts the terms of the evolution away from any ends. Powers of π do not split a term.
    pub fn counts(&self, budget: &Budget) -> Result<Counts, ModelError> {
        let (setting, order) = (&self.setting, self.setting.order.clone());
        let mut counts = BTreeMap::new();
        for degree in order.levels().flatten() {
            budget.check()?;
            counts.insert(degree, 0);
            if counts.len() > MOST_DEGREES {
                return Err(ModelError::TooManyOrders(MOST_DEGREES));
            }
        }

        for terms in self.evolution.iter().map(|equation| &equation.terms) {
            for run in terms.runs() {
                budget.check()?;
                let alike = if setting.varies_in_run() { 1 } else { run.len() };
                for first in run.step_by(alike) {
                    let degree = setting.degree(&terms.view(first), true);
                    counts.entry(degree).and_modify(|count| *count += alike);
                }
            }
        }
        Ok(Counts { order, terms: counts })
    }
}
