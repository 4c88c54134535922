//! Why a derivation gave no model.

use slowfold_subgrid::SubgridError;

use crate::Limit;
use crate::plan::MAX_ORDERS;

/// Why a derivation gave no model.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DeriveError {
    /// The linear problem, or a choice about it, is not one that can be handled.
    #[error(transparent)]
    Subgrid(#[from] SubgridError),
    /// The order keeps too many products of small parameters.
    #[error("the order keeps more than {MAX_ORDERS} products of small parameters; lower it")]
    TooManyOrders,
    /// A drift was asked for where three noises meet.
    #[error(
        "the order keeps products of three noises, and the rules for drifts cover only two; \
         lower it to `sigma^3`"
    )]
    DriftAboveQuadratic,
    /// A limit was reached.
    #[error("stopped at {limit}; {}", match finished {
        Some(order) => format!("the order reached was `{order}`, so ask for that, or allow more"),
        None => "no order was finished".to_owned(),
    })]
    Stopped {
        /// Which limit.
        limit: Limit,
        /// An order that keeps just the terms that were finished.
        finished: Option<String>,
    },
}
