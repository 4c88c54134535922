//! Long work, on threads of its own, while Python's thread waits for signals and shows progress.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use pyo3::prelude::*;
use slowfold::Budget;
use slowfold_cli::flags;

use crate::error::{bad_input, fault, raise};
use crate::keywords::{read, whole};

const POLL: Duration = Duration::from_millis(50);

/// How long cancelled work is waited for. After that it is left to free its memory alone.
const GRACE: Duration = Duration::from_millis(500);

const MOST_THREADS: usize = 1024;

/// The limits on one call, and who hears of its progress.
#[pyclass(frozen, module = "slowfold._native")]
pub struct Resources {
    memory: Option<usize>,
    time_limit: Option<Duration>,
    /// Zero for one on each core.
    threads: usize,
    progress: Option<Py<PyAny>>,
}

/// What the work is given.
#[derive(Clone)]
pub struct Work {
    pub budget: Budget,
    news: Arc<Mutex<Option<(f64, String)>>>,
}

impl Work {
    /// Says what fraction is done, and what was done last.
    pub fn report(&self, done: f64, last: String) {
        *self.news.lock().unwrap_or_else(PoisonError::into_inner) = Some((done, last));
    }

    /// The problem, under this work's budget and reporting to it.
    pub fn follow(&self, problem: slowfold::Problem) -> slowfold::Problem {
        let work = self.clone();
        problem.within(&self.budget).on_progress(move |step| {
            work.report(step.finished() as f64 / step.total() as f64, step.order());
        })
    }
}

#[pymethods]
impl Resources {
    #[new]
    fn new(
        memory: Option<&str>,
        time_limit: Option<&str>,
        threads: Option<&str>,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<Self> {
        let threads = threads.map(|text| read("threads", whole, text)).transpose()?;
        if threads.is_some_and(|count| !(1..=MOST_THREADS).contains(&count)) {
            return Err(bad_input(format!("threads must be from 1 to {MOST_THREADS}")));
        }
        let bytes = |text: &str| whole(text).or_else(|_| flags::bytes(text));
        Ok(Self {
            memory: memory.map(|text| read("memory", bytes, text)).transpose()?,
            time_limit: time_limit
                .map(|own| read("time_limit", flags::duration, own))
                .transpose()?,
            threads: threads.unwrap_or(0),
            progress,
        })
    }
}

impl Resources {
    /// Does the work without the GIL. An exception from a signal's handler cancels it.
    pub fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        task: impl FnOnce(&Work) -> slowfold::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let work = Work { budget: Budget::new(self.memory, self.time_limit), news: Arc::default() };
        let (sender, mut receiver) = mpsc::channel();
        let (given, threads) = (work.clone(), self.threads);
        std::thread::Builder::new().spawn(move || {
            // A pool for each call, since a lasting one would be dead in a forked process.
            let pooled = || slowfold::with_threads(threads, || task(&given)).and_then(|own| own);
            let _ = sender.send(catch_unwind(AssertUnwindSafe(pooled)));
        })?;
        loop {
            let mut wait = |time| {
                let receiver = &mut receiver;
                py.detach(move || receiver.recv_timeout(time))
            };
            match wait(POLL) {
                Ok(Ok(result)) => return result.map_err(raise),
                Ok(Err(panic)) => return Err(fault(&*panic)),
                Err(RecvTimeoutError::Disconnected) => return Err(fault(&"the work was lost")),
                Err(RecvTimeoutError::Timeout) => {}
            }
            if let Err(interruption) = py.check_signals().and_then(|()| self.tell(py, &work)) {
                work.budget.cancel();
                drop(wait(GRACE));
                return Err(interruption);
            }
        }
    }

    fn tell(&self, py: Python<'_>, work: &Work) -> PyResult<()> {
        let news = work.news.lock().unwrap_or_else(PoisonError::into_inner).clone();
        match (&self.progress, news) {
            (Some(progress), Some(news)) => progress.call1(py, news).map(drop),
            _ => Ok(()),
        }
    }
}
