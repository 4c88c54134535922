//! The one token through which long work is limited, followed and cancelled.

use std::fmt;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use crate::monomial::Monomial;

/// How often memory and time are read. Little can be allocated in between.
const POLL: Duration = Duration::from_millis(5);

/// When to give up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Limits {
    /// By how many bytes the process's resident memory may grow.
    pub memory: Option<usize>,
    /// How large the process's address space may become.
    pub address_space: Option<usize>,
    /// How long the work may take.
    pub time: Option<Duration>,
}

/// Why work was stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Stopped {
    /// The memory budget, in bytes, was reached.
    #[error("the memory budget of {}", size(*.0))]
    Memory(usize),
    /// The time limit was reached.
    #[error("the time limit of {} s", .0.as_secs_f64())]
    Time(Duration),
    /// [`Budget::cancel`] was called.
    #[error("a request to cancel")]
    Cancelled,
    /// One coefficient grew too large to work with.
    #[error("the limit on the size of one coefficient")]
    Swell,
}

fn size(bytes: usize) -> String {
    match bytes {
        1_000_000_000.. => format!("{} GB", bytes as f64 / 1e9),
        _ => format!("{} MB", bytes as f64 / 1e6),
    }
}

/// One finished order of a derivation.
#[derive(Clone, Debug)]
pub struct Step {
    /// Its product of small parameters.
    pub order: Monomial,
    /// How many orders are finished, this one included.
    pub finished: usize,
    /// How many orders there are in all.
    pub total: usize,
}

/// A function that hears of each finished order, perhaps from several threads at once.
pub type Listener = Arc<dyn Fn(&Step) + Send + Sync>;

/// Limits that count from the moment they are set. Clones share them, and stop together.
///
/// A thread of its own does the measuring, so that [`Budget::check`] costs one load.
#[derive(Clone, Default)]
pub struct Budget {
    meter: Arc<Meter>,
    listener: Option<Listener>,
}

#[derive(Default)]
struct Meter {
    limits: Limits,
    grown: AtomicUsize,
    address_space: AtomicUsize,
    reached: OnceLock<Stopped>,
}

/// The resident and the virtual size of the process.
fn process_size() -> (usize, usize) {
    memory_stats::memory_stats().map_or((0, 0), |stats| (stats.physical_mem, stats.virtual_mem))
}

impl Budget {
    /// A budget that only cancelling can stop.
    pub fn unlimited() -> Self {
        Self::default()
    }

    /// Starts the clock.
    pub fn new(limits: Limits) -> Self {
        let meter = Arc::new(Meter { limits, ..Meter::default() });
        if limits != Limits::default() {
            let (started, (resident, address_space)) = (Instant::now(), process_size());
            meter.address_space.store(address_space, Ordering::Relaxed);
            let shared = Arc::downgrade(&meter);
            let measure = move || {
                while let Some(meter) = shared.upgrade().filter(|m| m.reached.get().is_none()) {
                    meter.measure(resident, started.elapsed());
                    drop(meter);
                    std::thread::sleep(POLL);
                }
            };
            // A system that has no thread to spare has no memory to spare either.
            if std::thread::Builder::new().stack_size(1 << 17).spawn(measure).is_err() {
                meter.stop(Stopped::Memory(limits.address_space.or(limits.memory).unwrap_or(0)));
            }
        }
        Self { meter, listener: None }
    }

    /// The same budget, with a function that hears of progress.
    #[must_use]
    pub fn with_listener(self, listener: Listener) -> Self {
        Self { listener: Some(listener), ..self }
    }

    /// The limits that were set.
    pub fn limits(&self) -> Limits {
        self.meter.limits
    }

    /// Whether work may go on.
    #[inline]
    pub fn check(&self) -> Result<(), Stopped> {
        self.meter.reached.get().map_or(Ok(()), |&reason| Err(reason))
    }

    /// Whether work may go on, and take about `bytes` more memory.
    pub fn admit(&self, bytes: usize) -> Result<(), Stopped> {
        self.meter.reserve(bytes);
        self.check()
    }

    /// Stops all work under this budget, from any thread.
    pub fn cancel(&self) {
        self.meter.stop(Stopped::Cancelled);
    }

    /// Stops all work under this budget, from a place that cannot hand an error on.
    pub fn stop(&self, reason: Stopped) {
        self.meter.stop(reason);
    }

    /// Tells the listener, if there is one, of a finished order.
    pub fn report(&self, step: impl FnOnce() -> Step) {
        if let Some(tell) = &self.listener {
            tell(&step());
        }
    }
}

impl Meter {
    fn stop(&self, reason: Stopped) {
        self.reached.get_or_init(|| reason);
    }

    fn measure(&self, resident_at_start: usize, elapsed: Duration) {
        let (resident, address_space) = process_size();
        self.grown.store(resident.saturating_sub(resident_at_start), Ordering::Relaxed);
        self.address_space.store(address_space, Ordering::Relaxed);
        self.reserve(0);
        if let Some(limit) = self.limits.time.filter(|&limit| elapsed > limit) {
            self.stop(Stopped::Time(limit));
        }
    }

    fn reserve(&self, bytes: usize) {
        let Limits { memory, address_space, .. } = self.limits;
        for (used, limit) in [(&self.grown, memory), (&self.address_space, address_space)] {
            let wanted = used.load(Ordering::Relaxed).saturating_add(bytes);
            if let Some(limit) = limit.filter(|&limit| wanted > limit) {
                self.stop(Stopped::Memory(limit));
            }
        }
    }
}

impl fmt::Debug for Budget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Budget").field("limits", &self.meter.limits).finish_non_exhaustive()
    }
}
