//! One set of limits for a whole piece of work.

use std::panic::AssertUnwindSafe;
use std::sync::OnceLock;
use std::time::Duration;

use slowfold_series::{self as inner, Limits};

use crate::error::{Lift, Result};
use crate::machine;

/// Limits on memory and time, and a way to cancel, for all the work that is done
/// [within](crate::Problem::within) it. Clones share them, and stop together.
///
/// Work that is stopped gives an error of kind [`ErrorKind::Limit`](crate::ErrorKind::Limit).
///
/// ```
/// use slowfold::{Budget, ErrorKind, Kind, Problem};
///
/// let budget = Budget::new(Some(2_000_000_000), None);
/// let model = Problem::builtin("burgers")?.within(&budget).derive()?;
/// budget.cancel();
/// assert_eq!(model.into_form(Kind::Weak).unwrap_err().kind(), ErrorKind::Limit);
/// # Ok::<(), slowfold::Error>(())
/// ```
#[derive(Debug)]
pub struct Budget(
    // It holds nothing that a panic could leave half changed, and a model must be unwind safe.
    AssertUnwindSafe<inner::Budget>,
);

impl Budget {
    /// Starts the clock. `memory` is by how many bytes the process may grow: by default three
    /// quarters of what the machine and its control groups allow. `ulimit -v` holds in any case.
    pub fn new(memory: Option<usize>, time: Option<Duration>) -> Self {
        static USUAL: OnceLock<Option<usize>> = OnceLock::new();
        let memory = memory.or_else(|| *USUAL.get_or_init(machine::memory_budget));
        let limits = Limits { memory, address_space: machine::address_space_budget(), time };
        Self(AssertUnwindSafe(inner::Budget::new(limits)))
    }

    /// Stops the work, from any thread.
    pub fn cancel(&self) {
        self.0.cancel();
    }

    /// An error if a limit has been reached, or the work has been cancelled.
    pub fn check(&self) -> Result<()> {
        self.0.check().lift()
    }

    /// A budget that only cancelling can stop.
    pub fn unlimited() -> Self {
        Self(AssertUnwindSafe(inner::Budget::unlimited()))
    }

    pub(crate) fn of_token(token: &inner::Budget) -> Self {
        Self(AssertUnwindSafe(token.clone()))
    }

    pub(crate) fn token(&self) -> &inner::Budget {
        &self.0
    }
}

impl Clone for Budget {
    fn clone(&self) -> Self {
        Self::of_token(self.token())
    }
}
