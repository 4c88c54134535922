//! Why a derivation gave no model.

use slowfold_problem::ProblemError;
use slowfold_series::Stopped;
use slowfold_subgrid::SubgridError;

use crate::user_time::NoLimit;

/// The most products of small parameters that an order may keep.
pub(crate) const MAX_ORDERS: usize = 100_000;

/// Why a derivation gave no model.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DeriveError {
    /// The problem has no expansion about what is slow.
    #[error(transparent)]
    Problem(ProblemError),
    /// The linear problem, or a choice about it, is not one that can be handled.
    #[error(transparent)]
    Subgrid(SubgridError),
    /// The order keeps too many products of small parameters.
    #[error("the order keeps more than {MAX_ORDERS} products of small parameters; lower it")]
    TooManyOrders,
    /// A drift was asked for where three noises meet.
    #[error(
        "the order keeps products of three noises, and the rules for drifts cover only two; \
         lower it to `sigma^3`"
    )]
    DriftAboveQuadratic,
    /// The model grows without bound as a small parameter that divides goes to zero.
    #[error(transparent)]
    NoLimit(#[from] NoLimit),
    /// A limit was reached.
    #[error("stopped at {limit}{}", match finished {
        Some(order) => format!("; the order reached was `{order}`, so ask for that, or allow more"),
        None => String::new(),
    })]
    Stopped {
        /// Which limit.
        limit: Stopped,
        /// An order that keeps just the terms that were finished, if they make a model.
        finished: Option<String>,
    },
}

impl From<Stopped> for DeriveError {
    fn from(limit: Stopped) -> Self {
        Self::Stopped { limit, finished: None }
    }
}

impl From<ProblemError> for DeriveError {
    fn from(error: ProblemError) -> Self {
        match error {
            ProblemError::Stopped(limit) => limit.into(),
            other => Self::Problem(other),
        }
    }
}

impl From<SubgridError> for DeriveError {
    fn from(error: SubgridError) -> Self {
        match error {
            SubgridError::Stopped(limit) => limit.into(),
            other => Self::Subgrid(other),
        }
    }
}
