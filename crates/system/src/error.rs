//! Why a model is no system, or a system cannot be evaluated.

use slowfold_series::Stopped;
use thiserror::Error;

/// Why a model is no system, or a system cannot be evaluated.
#[derive(Clone, Debug, Error, PartialEq)]
#[non_exhaustive]
pub enum SystemError {
    /// The model breaks a rule that every derived model keeps.
    #[error("the model is not a system of SDEs: {reason}; derive it again")]
    Malformed {
        /// The rule that is broken.
        reason: &'static str,
    },
    /// A coefficient overflows a double.
    #[error("a coefficient of the model is too large for floating point; rescale the equation")]
    Overflow,
    /// A term needs a convolution with a growing mode.
    #[error(
        "the model holds a convolution with a growing mode, which looks into the future of the \
         noise, so no SDE can follow it forwards in time; use its weak form where there is one, \
         or the system without noise"
    )]
    LooksAhead,
    /// The values that were set in the model break one of its assumptions.
    #[error("the values that were set break an assumption of the model; derive it with them")]
    NeverHolds,
    /// The values of the parameters break a [`crate::Guard`].
    #[error("the model does not hold at these values: {condition}, but it is {value}")]
    Broken {
        /// The condition, as a clause.
        condition: String,
        /// What its value came to.
        value: f64,
    },
    /// The model does not say where to start.
    #[error("the model was derived without the projection that says where to start")]
    NoStart,
    /// The projection found no point of the manifold.
    #[error(
        "the start is too far from the manifold to be projected onto it; start nearer, or give \
         the slow variables themselves"
    )]
    StartTooFar,
    /// The rows of the two ends overlap.
    #[error(
        "this model needs {fewest} or more grid points, both ends included: on {elements}, the \
         rows of the two ends would meet"
    )]
    EndsMeet {
        /// How many were asked for.
        elements: usize,
        /// How many would do.
        fewest: usize,
    },
    /// A limit was reached.
    #[error("stopped at {0}")]
    Stopped(#[from] Stopped),
    /// Some parameters have no value.
    #[error("no value is given for {}", names.join(", "))]
    Missing {
        /// Their names.
        names: Vec<String>,
    },
    /// A parameter's value is outside its range.
    #[error("{name} must be {wanted}, but is {value}")]
    Value {
        /// The parameter.
        name: String,
        /// Its value.
        value: f64,
        /// What would do.
        wanted: &'static str,
    },
    /// The grid is too small.
    #[error(
        "this model needs a grid of {fewest} or more elements: on {elements}, noises that it takes \
         to be independent would wrap round onto each other"
    )]
    TooFewElements {
        /// How many were asked for.
        elements: usize,
        /// How many would do.
        fewest: usize,
    },
    /// The grid is empty.
    #[error("a grid needs at least one element")]
    NoElements,
    /// Alternating noise does not fit the grid.
    #[error("alternating noise needs an even number of elements, not {elements}")]
    OddElements {
        /// How many were asked for.
        elements: usize,
    },
    /// A grid was given to a finite system.
    #[error("a finite system has no elements, so it cannot run on {elements} of them")]
    NoGrid {
        /// How many were asked for.
        elements: usize,
    },
}

pub(crate) fn malformed(reason: &'static str) -> SystemError {
    SystemError::Malformed { reason }
}
