//! The simulator's errors, as ours.

use slowfold_simulate::SimulateError;

use crate::error::{Cause, Error, ErrorKind, Lift};

impl Cause for SimulateError {
    fn kind(&self) -> ErrorKind {
        match self {
            Self::BlowUp { .. } => ErrorKind::Numerical,
            Self::Unsuitable { .. } | Self::TooManySteps { .. } => ErrorKind::Request,
            _ => ErrorKind::Input,
        }
    }
}

/// Keeps the place of a fault in a formula, where [`Error::location`] will find it.
pub(super) fn lift<T>(
    result: std::result::Result<T, SimulateError>,
) -> std::result::Result<T, Error> {
    match result {
        Err(SimulateError::Formula(error)) => Err(error).lift(),
        other => other.lift(),
    }
}
