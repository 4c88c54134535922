//! How a command fails: what it says, and its exit code.

use std::io::{self, IsTerminal, Write};

use slowfold::ErrorKind;

use crate::excerpt;

/// Why a command did not succeed.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// The library refused.
    #[error(transparent)]
    Library(#[from] slowfold::Error),
    /// The user's arguments or files cannot be used.
    #[error("{0}")]
    BadInput(String),
    /// A result could not be written.
    #[error("cannot write to {place}: {error}")]
    Write { place: String, error: io::Error },
    /// A check did not pass, or the work failed in some other way.
    #[error("{0}")]
    Failed(String),
}

pub type Outcome<T = ()> = Result<T, Failure>;

/// Writes a line to standard error. If that is closed, there is nobody left to tell.
pub fn tell(line: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "{line}");
}

/// Tells something that the user should know, and that is no failure.
pub fn note(line: impl std::fmt::Display) {
    tell(format_args!("note: {line}"));
}

impl Failure {
    /// Says what went wrong, and gives the exit code: 2 for bad input and 1 otherwise.
    pub fn report(&self) -> u8 {
        let (location, is_bad_input) = match self {
            // The reader has all that it wants.
            Self::Write { error, .. } if error.kind() == io::ErrorKind::BrokenPipe => return 0,
            Self::Library(error) => (
                error.location(),
                matches!(error.kind(), ErrorKind::Input | ErrorKind::Request | ErrorKind::Saved),
            ),
            other => (None, matches!(other, Self::BadInput(_))),
        };
        let drawn = location.and_then(|location| excerpt::report(location, shows_colour()));
        tell(drawn.unwrap_or_else(|| format!("error: {self}")));
        if is_bad_input { 2 } else { 1 }
    }
}

fn shows_colour() -> bool {
    let setting = |name| std::env::var_os(name).unwrap_or_default();
    io::stderr().is_terminal() && setting("NO_COLOR").is_empty() && setting("TERM") != "dumb"
}
