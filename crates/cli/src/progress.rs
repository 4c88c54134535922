//! The progress bar, which shows only on a terminal and only for long work.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use slowfold::Problem;

const QUIET_START: Duration = Duration::from_millis(400);
const TICK: Duration = Duration::from_millis(200);

/// A bar on standard error, which is wiped when this is dropped.
pub struct Bar(ProgressBar);

impl Bar {
    pub fn new() -> Self {
        let style =
            ProgressStyle::with_template("{elapsed:>4} {bar:30} {pos}/{len} orders, last {msg}");
        Self(ProgressBar::hidden().with_style(style.expect("the template is well formed")))
    }

    /// The problem, reporting to this bar.
    pub fn follow(&self, problem: Problem) -> Problem {
        let bar = self.0.clone();
        problem.on_progress(move |progress| {
            bar.set_length(progress.total() as u64);
            bar.set_position(progress.finished() as u64);
            bar.set_message(progress.order());
            if bar.is_hidden()
                && bar.elapsed() > QUIET_START
                && !ProgressDrawTarget::stderr().is_hidden()
            {
                bar.set_draw_target(ProgressDrawTarget::stderr());
                bar.enable_steady_tick(TICK);
            }
        })
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
