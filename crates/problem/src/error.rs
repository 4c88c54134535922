//! Why a problem has no core.

use slowfold_series::Stopped;

/// Why a problem has no core.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ProblemError {
    /// A limit was reached.
    #[error("stopped at {0}")]
    Stopped(#[from] Stopped),
}
