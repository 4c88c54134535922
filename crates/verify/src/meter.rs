//! Counts the work that is done, and says when to stop.

use std::sync::atomic::{AtomicUsize, Ordering};

use slowfold_series::Budget;

use crate::error::Halt;

/// A budget, and a limit on the terms that may be handled under it.
pub(crate) struct Meter<'a> {
    budget: &'a Budget,
    allowance: usize,
    spent: AtomicUsize,
}

impl<'a> Meter<'a> {
    pub(crate) fn new(budget: &'a Budget, allowance: usize) -> Self {
        Self { budget, allowance, spent: AtomicUsize::new(0) }
    }

    /// To be called before the work.
    pub(crate) fn spend(&self, terms: usize) -> Result<(), Halt> {
        self.budget.check()?;
        let spent = self.spent.fetch_add(terms, Ordering::Relaxed).saturating_add(terms);
        if spent > self.allowance { Err(Halt::TooHard) } else { Ok(()) }
    }
}
