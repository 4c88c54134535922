//! Why a model could not be checked.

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
    /// The caller asked to stop.
    #[error("verification was stopped before it finished")]
    Stopped,
}

pub(crate) const OTHER_KIND: VerifyError = VerifyError::Mismatch { what: "their kind of system" };

pub(crate) const fn malformed(what: &'static str) -> VerifyError {
    VerifyError::Malformed { what }
}

pub(crate) fn require(holds: bool, otherwise: VerifyError) -> Result<(), VerifyError> {
    if holds { Ok(()) } else { Err(otherwise) }
}
