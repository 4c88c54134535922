//! How a command fails: what it says, and its exit code.

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use miette::{
    GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteDiagnostic, NamedSource, Report,
};
use slowfold::{ErrorKind, Location};

/// A line longer than this would bury the marker under it, so only the message is shown.
const LONGEST_SHOWN_LINE: usize = 400;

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

impl Failure {
    /// Says what went wrong, and gives the exit code: 2 for bad input and 1 otherwise.
    pub fn report(&self) -> ExitCode {
        let (location, is_bad_input) = match self {
            // The reader has all that it wants.
            Self::Write { error, .. } if error.kind() == io::ErrorKind::BrokenPipe => {
                return ExitCode::SUCCESS;
            }
            Self::Library(error) => (
                error.location(),
                matches!(error.kind(), ErrorKind::Input | ErrorKind::Request | ErrorKind::Saved),
            ),
            other => (None, matches!(other, Self::BadInput(_))),
        };
        tell(location.and_then(drawn).unwrap_or_else(|| format!("error: {self}")));
        ExitCode::from(if is_bad_input { 2 } else { 1 })
    }
}

/// The text at fault, with a marker under the place.
fn drawn(location: Location<'_>) -> Option<String> {
    let text = location.text();
    let is_unfit = |c: char| c.is_control() && c != '\n' && c != '\t';
    if text.trim().is_empty()
        || text.contains(is_unfit)
        || text.lines().any(|line| line.len() > LONGEST_SHOWN_LINE)
    {
        return None;
    }
    let mut diagnostic = MietteDiagnostic::new(location.message())
        .with_label(LabeledSpan::underline(location.span()));
    diagnostic.help = location.help().map(str::to_owned);
    let report = Report::new(diagnostic)
        .with_source_code(NamedSource::new(location.name(), text.to_owned()));
    let in_colour = io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
    let mut theme =
        if in_colour { GraphicalTheme::unicode() } else { GraphicalTheme::unicode_nocolor() };
    theme.characters.error = "error:".to_owned();
    let mut drawn = String::new();
    let handler =
        GraphicalReportHandler::new_themed(theme).with_wrap_lines(false).with_context_lines(1);
    handler.render_report(&mut drawn, report.as_ref()).ok()?;
    Some(drawn.trim().to_owned())
}
