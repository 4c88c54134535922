//! Why printing stopped.

use std::io;

use slowfold_series::Stopped;

/// Why printing stopped. Part of the output may have been written.
#[derive(Debug, thiserror::Error)]
pub enum RenderError {
    /// The output could not be written.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// A limit was reached.
    #[error("stopped at {0}")]
    Stopped(#[from] Stopped),
}

/// The result of writing something.
pub type Written = Result<(), RenderError>;
