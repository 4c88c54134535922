//! The simulator's errors, as ours.

use slowfold_simulate::SimulateError;
use slowfold_system::SystemError;

use crate::error::{Cause, Error, ErrorKind};

impl Cause for SimulateError {
    fn into_error(self) -> Error {
        let kind = match self {
            // This keeps the place of the fault, where `Error::location` will find it.
            Self::Formula(error) => return error.into_error(),
            Self::Model(error) => return error.into_error(),
            Self::System(error @ SystemError::Stopped(_)) => return error.into_error(),
            Self::Stopped(_) => ErrorKind::Limit,
            Self::BlowUp { .. } | Self::Left { .. } => ErrorKind::Numerical,
            Self::Unsuitable { .. } | Self::TooManySteps { .. } => ErrorKind::Request,
            _ => ErrorKind::Input,
        };
        Error::new(kind, self)
    }
}
