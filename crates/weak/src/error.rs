//! Why a model cannot be rewritten.

use slowfold_series::{Monomial, Stopped};

/// Why a model has no weak, consolidated, drift or Itô form.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum WeakError {
    /// The order keeps products of three or more noises.
    #[error(
        "weak, drift and Itô forms cover products of at most two noises, but the order `{order}` \
         keeps products of more{}; choose an order that drops them, or keep the strong \
         Stratonovich model",
        if powers.is_one() { String::new() } else { format!(", at {powers}") }
    )]
    AboveSecondOrder {
        /// The model's error term.
        order: String,
        /// The small parameters of one such product.
        powers: Monomial,
    },
    /// The model has been weakened already.
    #[error("the model has lost its products of noises already; start from the strong model")]
    NotStrong,
    /// The published rules were asked of a reduced model, for which they are not defined.
    #[error(
        "the published rules follow each chain of convolutions as it was built, and the reduced \
         basis has broken the chains up; use exact covariance, or the ordered basis"
    )]
    PublishedRulesNeedChains,
    /// Fine noises were asked of a continuum or a finite system.
    #[error("only a lattice has fine noises")]
    NotLattice,
    /// The Itô form was asked of a drift model.
    #[error(
        "the Itô correction comes from the noise terms, which a drift model has lost; \
         take the Itô form of the strong model first"
    )]
    ItoOfDrift,
    /// The Itô form was asked of a model that was cut down to one order.
    #[error(
        "the Itô correction mixes orders, and this model holds the terms in {0} alone; \
         take the Itô form of the whole model first"
    )]
    ItoOfOneOrder(Monomial),
    /// The Itô form was asked of a model in which a small parameter has a value.
    #[error(
        "the Itô correction is cut off at the model's order, which needs `{0}` as a symbol; \
         take the Itô form before giving it a value"
    )]
    ItoWithValue(String),
    /// A consolidated coefficient is too large or too small for floating point.
    #[error(
        "a consolidated coefficient is beyond the range of floating point; rescale the \
         equation, or use the weak model, which is exact"
    )]
    OutOfRange,
    /// No precision tried could tell which noises are independent.
    #[error("the number of independent noises could not be settled; use the weak model instead")]
    RankUnsettled,
    /// A product of noises holds a convolution that does not decay.
    #[error(
        "a product of two noises passes through a mode that does not decay, and so looks into the \
         future; no white noise stands for it. Keep the strong model, or choose an order that \
         drops products of noises"
    )]
    NoCovariance,
    /// A mean is needed of a filter with roots on both sides.
    #[error(
        "the mean of a product of noises needs the growing and the decaying modes apart, and here \
         their rates are roots of one polynomial; keep the strong Stratonovich model, or choose an \
         order that drops products of noises"
    )]
    NoMean,
    /// The Itô form was asked of a model that lacks the terms just beyond its order.
    #[error(
        "the Itô correction at {0} comes from noise terms beyond the model's order, which it no \
         longer holds; derive the Itô form from the equations"
    )]
    ItoNeedsMargin(Monomial),
    /// Exact consolidation would take coefficients too long to be of use.
    #[error(
        "the consolidated coefficients would be too long to write exactly; {}use the weak model",
        if .0.is_empty() { String::new() } else { format!("give values to {}, or ", .0.join(", ")) }
    )]
    TooLongToConsolidate(Vec<String>),
    /// A limit was reached.
    #[error("stopped at {0}")]
    Stopped(#[from] Stopped),
    /// The model breaks a rule that every derived model keeps.
    #[error("this is no derived model: {0}")]
    Malformed(&'static str),
}
