//! Ends the process if work that has used up its budget does not stop.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use slowfold::Budget;

use crate::failure::Failure;
use crate::output::abandon;

const POLL: Duration = Duration::from_millis(20);
/// What stopped work may still take to let go of its memory, and to say how far it came.
const GRACE_TIME: Duration = Duration::from_secs(3);
const GRACE_BYTES: usize = 100_000_000;

/// The budget of a command's whole run. It is watched until this is dropped.
pub struct Watchdog {
    pub budget: Budget,
    watch: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Watchdog {
    pub fn new(budget: Budget) -> Self {
        let (working, done) = mpsc::channel();
        let watched = budget.clone();
        let thread = std::thread::Builder::new().spawn(move || {
            let is_working = || done.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout);
            let stop = loop {
                match watched.check() {
                    Err(stop) => break stop,
                    Ok(()) if is_working() => {}
                    Ok(()) => return,
                }
            };
            let (stopped, grace) = (Instant::now(), Budget::new(Some(GRACE_BYTES), None));
            // Past the limit on address space every budget is spent at once, and only time can count.
            let counts_memory = is_working() && grace.check().is_ok();
            while is_working() {
                if stopped.elapsed() > GRACE_TIME || counts_memory && grace.check().is_err() {
                    return abandon(|| std::process::exit(Failure::from(stop).report().into()));
                }
            }
        });
        Self { budget, watch: thread.ok().map(|thread| (working, thread)) }
    }
}

impl Drop for Watchdog {
    fn drop(&mut self) {
        if let Some((working, thread)) = self.watch.take() {
            drop(working);
            let _ = thread.join();
        }
    }
}
