//! How many terms a model has at each order.

use std::collections::BTreeMap;

use slowfold_series::{Degree, Order};

use crate::{Model, ModelError};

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
    /// Counts the terms of the evolution. Powers of π do not split a term.
    pub fn counts(&self) -> Result<Counts, ModelError> {
        let order = self.setting.order.clone();
        let mut terms = BTreeMap::new();
        for degree in order.levels().flatten() {
            terms.insert(degree, 0);
            if terms.len() > MOST_DEGREES {
                return Err(ModelError::TooManyOrders(MOST_DEGREES));
            }
        }
        for equation in &self.evolution {
            for run in equation.terms.chunk_by(|a, b| a.powers == b.powers) {
                *terms.entry(order.degree(run[0].powers.iter())).or_default() += run.len();
            }
        }
        Ok(Counts { order, terms })
    }
}
