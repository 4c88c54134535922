//! Sums that ought to vanish, and the checks that are made of them.

use slowfold_series::Series;

use crate::algebra::Expansion;
use crate::verifier::Verifier;
use crate::{Check, VerifyError};

/// How many terms of a residual a failed check shows.
const TERMS_SHOWN: usize = 5;

/// The two sides of an identity, taken one from the other as they are built.
pub(crate) struct Balance<'a> {
    verifier: &'a Verifier<'a>,
    /// Tells this from the other identities of its check. Empty if there are none.
    place: String,
    residual: Expansion,
    entered: usize,
}

fn count_terms(series: &Expansion) -> usize {
    series.iter().map(|(_, sum)| sum.len()).sum()
}

impl Balance<'_> {
    pub(crate) fn add(&mut self, part: Expansion) -> Result<(), VerifyError> {
        self.entered += count_terms(&part);
        self.verifier.algebra.add(&mut self.residual, part)
    }

    pub(crate) fn subtract(&mut self, part: &Expansion) -> Result<(), VerifyError> {
        self.add(self.verifier.algebra.negate(part)?)
    }
}

impl Verifier<'_> {
    pub(crate) fn balance(&self, place: impl Into<String>) -> Balance<'_> {
        let residual = Series::zero(self.algebra.order);
        Balance { verifier: self, place: place.into(), residual, entered: 0 }
    }

    /// The check that every one of some balances is zero.
    pub(crate) fn check(&self, name: impl Into<String>, balances: &[Balance]) -> Check {
        let mut orders: Vec<_> = balances
            .iter()
            .flat_map(|balance| balance.residual.iter().map(move |order| (balance, order)))
            .collect();
        // A fault shows first at its own order, and everything above follows from it.
        orders.sort_by_key(|(_, (degree, _))| degree.total());
        let shown = orders.iter().flat_map(|(balance, (degree, sum))| {
            sum.iter().map(|(term, coefficient)| {
                let text = self.write_term(degree, term, coefficient);
                if balance.place.is_empty() { text } else { format!("{}: {text}", balance.place) }
            })
        });
        let entered: usize = balances.iter().map(|balance| balance.entered).sum();
        let remaining = balances.iter().map(|balance| count_terms(&balance.residual)).sum();
        Check {
            name: name.into(),
            cancelled: entered - remaining,
            remaining,
            first_terms: shown.take(TERMS_SHOWN).collect(),
        }
    }

    /// The check that two series are equal.
    pub(crate) fn check_equal(
        &self,
        name: impl Into<String>,
        left: Expansion,
        right: &Expansion,
    ) -> Result<Check, VerifyError> {
        let mut balance = self.balance("");
        balance.add(left)?;
        balance.subtract(right)?;
        Ok(self.check(name, &[balance]))
    }
}
