//! Models as JSON.

use slowfold_series::{Budget, Stopped};
/// The version of the format that is written, and the newest that can be read.
pub const JSON_FORMAT: u64 = 2;

/// Why a text is no saved model.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum JsonError {
    /// The text ends before the JSON does.
    #[error("the saved model is cut off at line {line}; save it again")]
    CutOff {
        /// The last line.
        line: usize,
    },
    /// The text is not JSON, or not laid out as a model is.
    #[error("this is not a saved model: {0}; `slowfold derive --format json` writes one")]
    Malformed(String),
    /// A later version wrote it.
    #[error(
        "the model was saved in format {0}, and this version of slowfold reads formats up to \
         {JSON_FORMAT}; upgrade slowfold, or derive the model again"
    )]
    Newer(u64),
    /// A part breaks a rule that every derived model keeps.
    #[error("the saved model is damaged at {place}: {fault}; derive it again")]
    Damaged {
        /// Where, as in `evolution.U[3]`.
        place: String,
        /// What is wrong there.
        fault: Fault,
    },
    /// A limit was reached.
    #[error("stopped at {0}")]
    Stopped(#[from] Stopped),
}

/// Why a model was not written whole.
#[derive(Debug, thiserror::Error)]
pub enum WriteError {
    /// The destination failed.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// A limit was reached.
    #[error("stopped at {0}")]
    Stopped(#[from] Stopped),
}

/// What is wrong with one part of a saved model, in words.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Fault(String);

impl crate::Model {
    /// Writes.
    pub fn write_json(&self, _: &mut impl std::io::Write, _: &Budget) -> Result<(), WriteError> {
        unimplemented!()
    }
    /// Reads.
    pub fn from_json(_: &str, _: &Budget) -> Result<Self, JsonError> {
        unimplemented!()
    }
    /// Expands.
    pub fn equivalent_pde(
        &self,
        _: &slowfold_problem::Problem,
        _: Option<u16>,
        _: &Budget,
    ) -> Result<crate::EquivalentPde, crate::ModelError> {
        unimplemented!()
    }
}
impl crate::EquivalentPde {
    /// Writes.
    pub fn write_json(&self, _: &mut impl std::io::Write, _: &Budget) -> Result<(), WriteError> {
        unimplemented!()
    }
}
