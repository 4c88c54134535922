//! Removes unfinished files when the process is ended, as by a signal.

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// The files to remove. A signal waits for this to be let go.
pub fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    #[cfg(unix)]
    {
        static WATCHING: std::sync::Once = std::sync::Once::new();
        WATCHING.call_once(watch);
    }
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the files and calls `end`, before any other can be begun.
pub fn abandon(end: impl FnOnce()) {
    let unfinished = UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner);
    unfinished.iter().for_each(|path| drop(std::fs::remove_file(path)));
    end();
}

#[cfg(unix)]
fn watch() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ};
    use signal_hook::iterator::Signals;

    let mut wanted = vec![SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ];
    // What `nohup` or a shell has set to be ignored must stay so, and only Linux says what that is.
    if let Some(ignored) = ignored_signals() {
        wanted.push(SIGHUP);
        wanted.retain(|signal| ignored & (1 << (signal - 1)) == 0);
    }
    let Ok(mut signals) = Signals::new([0; 0]) else { return };
    let handle = signals.handle();
    let waiting = std::thread::Builder::new().spawn(move || {
        // Once the signal for too large a file is caught, the write fails and says why.
        for signal in signals.forever().filter(|&signal| signal != SIGXFSZ) {
            abandon(|| drop(signal_hook::low_level::emulate_default_handler(signal)));
        }
    });
    // With no thread to act on them, caught signals would be lost.
    if waiting.is_ok() {
        wanted.into_iter().for_each(|signal| drop(handle.add_signal(signal)));
    }
}

/// A bit for each signal, from the first.
#[cfg(unix)]
fn ignored_signals() -> Option<u128> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    u128::from_str_radix(mask.trim(), 16).ok()
}
