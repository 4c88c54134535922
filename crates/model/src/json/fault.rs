//! Why a text is no saved model, or a model was not written.

use slowfold_series::Stopped;

/// The newest version of the format. A model that the first can hold is still written in that.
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
pub struct Fault(pub(super) String);

impl Fault {
    /// Escapes control characters, since a message may quote the file.
    pub(super) fn new(message: impl AsRef<str>) -> Self {
        let escape = |c: char| if c.is_control() { c.escape_debug().collect() } else { c.into() };
        Self(message.as_ref().chars().map(escape).collect::<Vec<String>>().concat())
    }

    pub(super) fn at(self, place: impl Into<String>) -> JsonError {
        JsonError::Damaged { place: place.into(), fault: self }
    }
}

/// Returns a [`Fault`] with this message unless the condition holds.
macro_rules! require {
    ($condition:expr, $($message:tt)+) => {
        if !$condition {
            return Err($crate::json::fault::Fault::new(format!($($message)+)));
        }
    };
}
pub(super) use require;
