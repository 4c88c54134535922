//! Models as JSON.

mod header;
mod read;
mod read_term;
mod rules;
mod write;
mod write_term;

/// The version of the format that is written, and the newest that can be read.
pub const JSON_FORMAT: u64 = 1;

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
}

/// What is wrong with one part of a saved model, in words.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Fault(String);

impl Fault {
    /// Escapes control characters, since a message may quote the file.
    fn new(message: impl AsRef<str>) -> Self {
        let escape = |c: char| if c.is_control() { c.escape_debug().collect() } else { c.into() };
        Self(message.as_ref().chars().map(escape).collect::<Vec<String>>().concat())
    }

    fn at(self, place: impl Into<String>) -> JsonError {
        JsonError::Damaged { place: place.into(), fault: self }
    }
}

/// Returns a [`Fault`] with this message unless the condition holds.
macro_rules! require {
    ($condition:expr, $($message:tt)+) => {
        if !$condition {
            return Err($crate::json::Fault::new(format!($($message)+)));
        }
    };
}
use require;
