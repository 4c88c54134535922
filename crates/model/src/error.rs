//! Why an operation on a model is refused.

use slowfold_series::Stopped;

/// The highest power of `h` that an equivalent PDE is expanded to.
pub const MAX_POWER_OF_H: u16 = 40;

/// Why an operation on a model is refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ModelError {
    /// A value was given for something that is no parameter.
    #[error("the model has no parameter `{name}`; {}", choices(.known))]
    UnknownParameter {
        /// The name given.
        name: String,
        /// The names that can take values.
        known: Vec<String>,
    },
    /// A parameter was given a second value.
    #[error("`{0}` already has a value; give each parameter just one")]
    AlreadySet(String),
    /// The spacing, or a constant in the decay rates, was given a value that is not positive.
    #[error("`{0}` must be positive, since it sets the spacing or the decay rates")]
    NotPositive(String),
    /// A divisor was given the value zero.
    #[error("`{0}` cannot be zero, since the model divides by it")]
    DivisionByZero(String),
    /// An approximate coefficient left the range of doubles.
    #[error("these values take a coefficient past 1e308; choose values nearer to one")]
    Overflow,
    /// An order was picked by a name that is no small parameter.
    #[error("`{name}` is no small parameter; {}", choices(.small))]
    NotSmall {
        /// The name given.
        name: String,
        /// The small parameters.
        small: Vec<String>,
    },
    /// An order was picked that the model does not keep.
    #[error("the order `{order}` does not keep {powers}; derive the model to an order that does")]
    NotKept {
        /// The product of small parameters.
        powers: String,
        /// The model's error term.
        order: String,
    },
    /// The work needs the powers of a small parameter that has been given a value.
    #[error("`{0}` has been given a value, which merges its orders; leave it as a symbol")]
    OrdersMerged(String),
    /// The work needs orders that have been cut away.
    #[error("the model holds its {0} terms alone; start from the whole model")]
    OneOrderOnly(String),
    /// A table would be too long.
    #[error("the order keeps more than {0} products of small parameters; choose a lower one")]
    TooManyOrders(usize),
    /// An equivalent PDE was asked of a finite system.
    #[error("a finite system has no grid, and so no equivalent PDE")]
    NoGrid,
    /// The drift is no sum of powers of the spacing.
    #[error(
        "the drift is no sum of powers of h, since it divides by rates of unlike order; take the equivalent PDE of the strong model"
    )]
    SpacingInCoefficient,
    /// An equivalent PDE would be too long.
    #[error(
        "the equivalent PDE is too long to expand; choose a lower order, or a lower power of h \
         (at most {MAX_POWER_OF_H})"
    )]
    ExpansionTooLong,
    /// The equations that a model records do not fit it.
    #[error("the equations saved with the model do not fit it ({0}); derive it again")]
    Equations(String),
    /// A value holds a name, or is not real.
    #[error("`{0}` takes a real number here; for any other value, write it in the equations")]
    NotANumber(String),
    /// A diffusion coefficient would not be rational.
    #[error("`{0}` multiplies a leading operator, so its value must be rational, as in 1.414")]
    IrrationalScale(String),
    /// Values make a part of the model infinite or complex.
    #[error(
        "`{0}` stands in the model, and is infinite or not real at these values; choose others, or derive the model with them set"
    )]
    Singular(String),
    /// Values break what the derivation took to be true.
    #[error(
        "the model assumes that {0}, which fails at these values; choose others, or derive the model with them set"
    )]
    AssumptionFails(String),
    /// A limit was reached.
    #[error("stopped at {0}")]
    Stopped(#[from] Stopped),
}

fn choices(names: &[String]) -> String {
    match names {
        [] => "there are none left".to_owned(),
        _ => format!("choose from {}", names.join(", ")),
    }
}
