//! Threads, memory and progress.

use slowfold_manifold::Step;

use crate::{Error, ErrorKind, Result};

/// One finished order of a derivation.
#[derive(Clone, Debug)]
pub struct Progress(pub(crate) Step);

impl Progress {
    /// The order's product of small parameters, such as `alpha^2*sigma`.
    pub fn order(&self) -> String {
        self.0.order.to_string()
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

/// Does some work on just so many threads. No result depends on their number.
///
/// Otherwise work runs on rayon's current pool, which by default has a thread for each core.
pub fn with_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> Result<T> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    Ok(pool.map_err(|error| Error::new(ErrorKind::Io, error))?.install(work))
}

/// Three quarters of the memory that this process can have, where Linux says how much that is.
pub(crate) fn default_memory_budget() -> usize {
    const WHERE_UNKNOWN: usize = 8_000_000_000;
    const ROUNDING: usize = 1_000_000;
    let number = |path: &str, word: usize| {
        std::fs::read_to_string(path).ok()?.split_whitespace().nth(word)?.parse::<usize>().ok()
    };
    let machine = number("/proc/meminfo", 1).map(|kibibytes| kibibytes.saturating_mul(1024));
    let container = number("/sys/fs/cgroup/memory.max", 0);
    let least = machine.into_iter().chain(container).min();
    least.map_or(WHERE_UNKNOWN, |bytes| bytes / 4 * 3 / ROUNDING * ROUNDING)
}
