//! Stops a run that passes its memory budget or its time limit.

use std::fmt;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{OnceLock, mpsc};
use std::time::{Duration, Instant};

use slowfold_series::{Stopped, Watch};

/// How often memory and time are read. Little can be allocated in between.
const POLL: Duration = Duration::from_millis(5);

/// When to give up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Limits {
    /// By how many bytes the process's resident memory may grow.
    pub memory: Option<usize>,
    /// How long the run may take.
    pub time: Option<Duration>,
}

/// A limit that was reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    /// The memory budget, in bytes.
    Memory(usize),
    /// The time limit.
    Time(Duration),
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Memory(bytes) if bytes >= 1_000_000_000 => {
                write!(f, "the memory budget of {} GB", bytes as f64 / 1e9)
            }
            Self::Memory(bytes) => write!(f, "the memory budget of {} MB", bytes as f64 / 1e6),
            Self::Time(time) => write!(f, "the time limit of {} s", time.as_secs_f64()),
        }
    }
}

/// A [`Watch`] that enforces [`Limits`]. A thread of its own does the measuring, so that asking
/// costs one load.
pub struct Monitor {
    limits: Limits,
    grown: AtomicUsize,
    reached: OnceLock<Limit>,
}

fn resident_bytes() -> usize {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem)
}

impl Monitor {
    /// Does some work under a monitor.
    pub fn run<T>(limits: Limits, work: impl FnOnce(&Self) -> T) -> T {
        let monitor = &Self { limits, grown: AtomicUsize::new(0), reached: OnceLock::new() };
        if limits == Limits::default() {
            return work(monitor);
        }
        let (started, at_start) = (Instant::now(), resident_bytes());
        std::thread::scope(|scope| {
            // Dropping the sender, even in a panic, ends the measuring thread.
            let (_working, done) = mpsc::channel::<()>();
            scope.spawn(move || {
                while done.recv_timeout(POLL) == Err(mpsc::RecvTimeoutError::Timeout) {
                    monitor.measure(resident_bytes().saturating_sub(at_start), started.elapsed());
                }
            });
            work(monitor)
        })
    }

    fn measure(&self, grown: usize, elapsed: Duration) {
        self.grown.store(grown, Ordering::Relaxed);
        self.reserve(0);
        if let Some(limit) = self.limits.time.filter(|&limit| elapsed > limit) {
            self.reached.get_or_init(|| Limit::Time(limit));
        }
    }

    fn reserve(&self, bytes: usize) {
        let wanted = self.grown.load(Ordering::Relaxed).saturating_add(bytes);
        if let Some(budget) = self.limits.memory.filter(|&budget| wanted > budget) {
            self.reached.get_or_init(|| Limit::Memory(budget));
        }
    }

    /// The limit that stopped the work. Panics if none has.
    pub fn reached(&self) -> Limit {
        *self.reached.get().expect("only a limit stops the work")
    }
}

impl Watch for Monitor {
    fn admit(&self, bytes: usize) -> Result<(), Stopped> {
        if bytes > 0 {
            self.reserve(bytes);
        }
        self.reached.get().map_or(Ok(()), |_| Err(Stopped))
    }
}
