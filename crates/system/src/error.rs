//! Why a model is no system, or a system cannot be evaluated.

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
