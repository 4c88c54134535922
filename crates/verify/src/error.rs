//! Why a model could not be checked.

use slowfold_series::Stopped;

/// Why a model could not be checked. A model that is checked and found wrong gives a
/// [`crate::Report`] instead.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum VerifyError {
    /// Only a strong Stratonovich model follows the equations path by path.
    #[error("only a strong model can be verified: verify the one that this model was made from")]
    NotStrong,
    /// The manifold, or its field, was not derived.
    #[error("verifying needs the whole manifold: derive the model with its field")]
    NoField,
    /// Parameters have been given values, or all orders but one have been left out.
    #[error("verify the model before giving its parameters values or picking out one order")]
    Specialised,
    /// The model and the problem disagree about what was derived.
    #[error("the model was not derived from this problem: they differ in {what}")]
    Mismatch {
        /// What they disagree about.
        what: &'static str,
    },
    /// The model holds something that no strong model can.
    #[error("the model is malformed: it has {what}")]
    Malformed {
        /// What it holds.
        what: &'static str,
    },
    /// The model may be right, but holds something that there is no check for.
    #[error("the model cannot be verified, since it has {what}")]
    Unsupported {
        /// What it holds.
        what: &'static str,
    },
    /// A limit was reached.
    #[error("verification was stopped at {0}")]
    Stopped(#[from] Stopped),
}

/// Why one run of the checks ended early. After all but an error, another run is made.
#[derive(Debug)]
pub(crate) enum Halt {
    Error(VerifyError),
    /// Exact arithmetic met a quotient, a root, or too much work.
    TooHard,
    /// A root does not exist at this point.
    NoRoot,
    /// Each angle has to be cut into this many times more parts.
    FinerAngles(u64),
    /// Each noise has to hold this many exponentials.
    MoreTones(usize),
}

impl From<VerifyError> for Halt {
    fn from(error: VerifyError) -> Self {
        Self::Error(error)
    }
}

impl From<Stopped> for Halt {
    fn from(limit: Stopped) -> Self {
        Self::Error(limit.into())
    }
}

pub(crate) const OTHER_KIND: VerifyError = differ("their kind of system");
pub(crate) const NOT_SMOOTH: VerifyError = malformed("a state at which a term is not smooth");

pub(crate) const fn differ(what: &'static str) -> VerifyError {
    VerifyError::Mismatch { what }
}

pub(crate) const fn malformed(what: &'static str) -> VerifyError {
    VerifyError::Malformed { what }
}

pub(crate) const fn unsupported(what: &'static str) -> VerifyError {
    VerifyError::Unsupported { what }
}

pub(crate) fn require(holds: bool, otherwise: VerifyError) -> Result<(), VerifyError> {
    if holds { Ok(()) } else { Err(otherwise) }
}
