//! Decay rates, and sums of noise products.

use slowfold_series::Rational;

use crate::{Label, Noise};

/// A sum of noise products with rational weights.
pub type Combination = Vec<(Noise, Rational)>;

/// The decay rate of each [`Label`]. Labels that stand in convolutions must have positive rates,
/// no two the same.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Rates {
    by_label: Vec<Rational>,
}

impl Rates {
    /// The rates of labels 0, 1, 2, …
    pub fn new(by_label: Vec<Rational>) -> Self {
        Self { by_label }
    }

    /// The rate of one label. Panics if there is none.
    pub fn get(&self, label: Label) -> &Rational {
        &self.by_label[usize::from(label)]
    }

    /// All the rates, by label.
    pub fn as_slice(&self) -> &[Rational] {
        &self.by_label
    }
}

/// The normal form of a sum: sorted, with no product twice and no zero weight.
pub fn collect(terms: impl IntoIterator<Item = (Noise, Rational)>) -> Combination {
    let mut terms: Combination = terms.into_iter().collect();
    terms.sort_by(|a, b| a.0.cmp(&b.0));
    terms.dedup_by(|later, earlier| {
        let same = later.0 == earlier.0;
        if same {
            earlier.1 += &later.1;
        }
        same
    });
    terms.retain(|(_, weight)| !weight.is_zero());
    terms
}
