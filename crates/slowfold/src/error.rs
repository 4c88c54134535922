//! The one error type.

use std::fmt;
use std::ops::Range;

use slowfold_manifold::DeriveError;
use slowfold_model::{JsonError, ModelError, WriteError};
use slowfold_render::RenderError;
use slowfold_series::Stopped;
use slowfold_syntax::SyntaxError;
use slowfold_system::SystemError;
use slowfold_verify::VerifyError;
use slowfold_weak::WeakError;

/// The result of anything that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// What sort of failure an [`Error`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Equations, an order, values or a model file cannot be used as written.
    Input,
    /// What was asked for does not apply to this system or model.
    Request,
    /// A saved model, or a file of counts, is damaged or from a newer version.
    Saved,
    /// The memory budget or the time limit was reached, or the work was cancelled.
    Limit,
    /// A numerical computation did not come to a result.
    Numerical,
    /// The operating system refused something, such as a write.
    Io,
}

/// Why something failed. Its `Display` is one line that names the cause and what would work.
#[derive(Debug)]
pub struct Error {
    kind: ErrorKind,
    cause: Box<dyn std::error::Error + Send + Sync>,
}

/// The place in the user's text that an [`Error`] points at.
#[derive(Clone, Copy, Debug)]
pub struct Location<'a>(&'a SyntaxError);

impl Error {
    pub(crate) fn new(
        kind: ErrorKind,
        cause: impl Into<Box<dyn std::error::Error + Send + Sync>>,
    ) -> Self {
        Self { kind, cause: cause.into() }
    }

    pub(crate) fn request(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Request, message.into())
    }

    /// A stop in any `stage` of the work but the derivation, which can say more.
    pub(crate) fn stopped(limit: Stopped, stage: &str) -> Self {
        let advice = match limit {
            Stopped::Cancelled => "",
            Stopped::Swell => "; give some constants numbers with --set",
            _ => "; allow more, or choose a lower order or fewer modes",
        };
        Self::new(ErrorKind::Limit, format!("stopped at {limit} while {stage}{advice}"))
    }

    /// What sort of failure this is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Where the fault is, if it is in a text.
    pub fn location(&self) -> Option<Location<'_>> {
        self.cause.downcast_ref().map(Location)
    }

    /// The operating system's error, if that is the cause.
    pub fn as_io(&self) -> Option<&std::io::Error> {
        self.cause.downcast_ref()
    }
}

impl<'a> Location<'a> {
    /// The file's name, or a word such as `equations` or `order` for text that was given directly.
    pub fn name(&self) -> &'a str {
        self.0.source_name()
    }

    /// The whole text. It is empty if the input was too long, or was not text.
    pub fn text(&self) -> &'a str {
        self.0.source_text()
    }

    /// The bytes of the text that are at fault.
    pub fn span(&self) -> Range<usize> {
        self.0.span()
    }

    /// What is wrong there.
    pub fn message(&self) -> &'a str {
        self.0.message()
    }

    /// What would work.
    pub fn help(&self) -> Option<&'a str> {
        self.0.help()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.cause.fmt(f)
    }
}

impl std::error::Error for Error {}

/// An error of an inner crate. A private trait, unlike `From`, keeps those types out of the API.
pub(crate) trait Cause: std::error::Error + Send + Sync + Sized + 'static {
    fn kind(&self) -> ErrorKind {
        ErrorKind::Request
    }

    fn into_error(self) -> Error {
        Error::new(self.kind(), self)
    }
}

/// Turns an inner crate's result into ours.
pub(crate) trait Lift<T> {
    fn lift(self) -> Result<T>;
}

impl<T, E: Cause> Lift<T> for std::result::Result<T, E> {
    fn lift(self) -> Result<T> {
        self.map_err(Cause::into_error)
    }
}

impl Cause for Stopped {
    fn into_error(self) -> Error {
        Error::stopped(self, "at work")
    }
}

impl Cause for ModelError {
    fn into_error(self) -> Error {
        match self {
            Self::Stopped(limit) => Error::stopped(limit, "rewriting the model"),
            other => Error::new(ErrorKind::Request, other),
        }
    }
}

impl Cause for SystemError {
    fn into_error(self) -> Error {
        match self {
            Self::Stopped(limit) => Error::stopped(limit, "writing the model as a system of SDEs"),
            other => Error::new(ErrorKind::Request, other),
        }
    }
}

impl Cause for VerifyError {
    fn into_error(self) -> Error {
        match self {
            Self::Stopped(limit) => Error::stopped(limit, "verifying the model"),
            other => Error::new(ErrorKind::Request, other),
        }
    }
}

impl Cause for RenderError {
    fn into_error(self) -> Error {
        match self {
            Self::Stopped(limit) => Error::stopped(limit, "printing the model"),
            Self::Io(error) => error.into_error(),
        }
    }
}

impl Cause for SyntaxError {
    fn kind(&self) -> ErrorKind {
        ErrorKind::Input
    }
}

impl Cause for JsonError {
    fn into_error(self) -> Error {
        match self {
            Self::Stopped(limit) => Error::stopped(limit, "loading the model"),
            other => Error::new(ErrorKind::Saved, other),
        }
    }
}

impl Cause for WriteError {
    fn into_error(self) -> Error {
        match self {
            Self::Stopped(limit) => Error::stopped(limit, "saving the model"),
            Self::Io(error) => error.into_error(),
        }
    }
}

impl Cause for std::io::Error {
    fn kind(&self) -> ErrorKind {
        ErrorKind::Io
    }
}

impl Cause for WeakError {
    fn into_error(self) -> Error {
        match self {
            Self::Stopped(limit) => Error::stopped(limit, "changing the model's form"),
            Self::OutOfRange | Self::RankUnsettled => Error::new(ErrorKind::Numerical, self),
            other => Error::new(ErrorKind::Request, other),
        }
    }
}

impl Cause for DeriveError {
    fn kind(&self) -> ErrorKind {
        match self {
            Self::Stopped { .. } => ErrorKind::Limit,
            Self::TooManyOrders | Self::DriftAboveQuadratic => ErrorKind::Request,
            _ => ErrorKind::Input,
        }
    }
}
