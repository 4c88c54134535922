//! Sums that ought to vanish, and the checks that are made of them.

use slowfold_model::Model;

use crate::algebra::Expansion;
use crate::arithmetic::Value;
use crate::grading::Grading;
use crate::report::Check;
use crate::text::write_terms;

/// How many terms of a residual a failed check shows.
const TERMS_SHOWN: usize = 5;

/// The two sides of an identity, taken one from the other as they are built.
#[derive(Default)]
pub(crate) struct Balance<V> {
    /// Tells this from the other identities of its check. Empty if there are none.
    place: String,
    residual: Expansion<V>,
    entered: usize,
}

impl<V: Value> Balance<V> {
    pub(crate) fn at(place: String) -> Self {
        Self { place, ..Self::default() }
    }

    /// The identity `left = right`.
    pub(crate) fn between(left: &Expansion<V>, right: &Expansion<V>) -> Self {
        let mut balance = Self::default();
        balance.add(left);
        balance.subtract(right);
        balance
    }

    pub(crate) fn add(&mut self, part: &Expansion<V>) {
        self.entered += part.len();
        self.residual.add(part);
    }

    pub(crate) fn most_noises(&self) -> usize {
        self.residual.iter().map(|(_, slot, _)| slot.noises).max().unwrap_or(0)
    }

    pub(crate) fn subtract(&mut self, part: &Expansion<V>) {
        self.add(&part.negated());
    }
}

/// The checks that have been made.
pub(crate) struct Ledger<'a> {
    pub(crate) model: &'a Model,
    pub(crate) grading: &'a Grading<'a>,
    pub(crate) checks: Vec<Check>,
    /// A bound on the chance that they all pass although the model is wrong. One residual that is
    /// not zero must vanish for that, so this is the largest of their bounds and not the sum.
    pub(crate) doubt: f64,
}

impl Ledger<'_> {
    /// Checks that every one of some balances is zero.
    pub(crate) fn check<V: Value>(&mut self, name: impl Into<String>, balances: &[Balance<V>]) {
        let mut left: Vec<_> = balances
            .iter()
            .flat_map(|balance| balance.residual.iter().map(|entry| (&balance.place, entry)))
            .filter(|(_, (degree, slot, _))| self.grading.determines(degree, slot.noises))
            .collect();
        let unchecked = balances.iter().flat_map(|balance| balance.residual.iter());
        let unchecked =
            unchecked.filter(|(degree, slot, _)| !self.grading.determines(degree, slot.noises));
        let unchecked: usize = unchecked.map(|(_, _, value)| value.len()).sum();
        self.doubt = left.iter().map(|(_, entry)| entry.2.doubt()).fold(self.doubt, f64::max);
        left.retain(|(_, (_, _, value))| !value.vanishes());
        // A fault shows first at its own order, and everything above follows from it.
        left.sort_by_key(|(_, (degree, _, _))| degree.total());
        let shown = left.iter().flat_map(|&(place, (degree, slot, value))| {
            let terms =
                write_terms(self.model, self.grading, degree, slot, value, TERMS_SHOWN).into_iter();
            terms.map(move |text| if place.is_empty() { text } else { format!("{place}: {text}") })
        });
        let entered: usize = balances.iter().map(|balance| balance.entered).sum();
        let remaining = left.iter().map(|(_, (_, _, value))| value.len()).sum();
        let first_terms = shown.take(TERMS_SHOWN).collect();
        self.checks.push(Check {
            name: name.into(),
            cancelled: entered - remaining - unchecked,
            remaining,
            first_terms,
        });
    }

    /// Like [`Self::check`], but the report has a line for this check only if it fails.
    pub(crate) fn check_quietly<V: Value>(&mut self, name: &str, balances: &[Balance<V>]) {
        self.check(name, balances);
        self.checks.pop_if(|check| check.passed());
    }

    /// Makes one line of all the checks from the `first` on. Their names go before their terms.
    pub(crate) fn merge(&mut self, first: usize, name: String) {
        let mut merged = Check { name, cancelled: 0, remaining: 0, first_terms: Vec::new() };
        for check in self.checks.drain(first..) {
            merged.cancelled += check.cancelled;
            merged.remaining += check.remaining;
            merged
                .first_terms
                .extend(check.first_terms.iter().map(|term| format!("{}: {term}", check.name)));
        }
        merged.first_terms.truncate(TERMS_SHOWN);
        self.checks.push(merged);
    }

    /// Records a fault that is no residual.
    pub(crate) fn fail(&mut self, name: &str, reason: &str) {
        let name = format!("{name}: {reason}");
        self.checks.push(Check { name, cancelled: 0, remaining: 1, first_terms: Vec::new() });
    }
}
