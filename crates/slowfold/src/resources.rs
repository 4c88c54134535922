//! Threads and progress.

use slowfold_series::Step;

use crate::error::{Error, ErrorKind, Result};

/// What a main thread has, since the work was written for one.
const STACK_BYTES: usize = 8 << 20;

/// One finished order of a derivation.
#[derive(Clone, Debug)]
pub struct Progress(pub(crate) Step);

impl Progress {
    /// The order's product of small parameters, such as `alpha^2*sigma`.
    pub fn order(&self) -> String {
        // The driver's own parameters have names that no user can type.
        self.0.order.filter(|name| !name.starts_with('#')).to_string()
    }

    /// How many orders of this derivation are finished, this one included.
    pub fn finished(&self) -> usize {
        self.0.finished
    }

    /// How many orders it has in all.
    pub fn total(&self) -> usize {
        self.0.total
    }
}

/// Does some work on just so many threads, or for zero on one for each core. No result depends on
/// their number.
///
/// Otherwise work runs on rayon's current pool, which by default has a thread for each core.
pub fn with_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> Result<T> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build();
    Ok(pool.map_err(|error| Error::new(ErrorKind::Io, error))?.install(work))
}
