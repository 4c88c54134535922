//! The `slowfold` command, as a function. Programs that want results should use the crate
//! `slowfold` instead.

mod commands;
pub mod excerpt;
mod failure;
pub mod flags;
mod input;
mod output;
mod plot;
mod progress;
mod run;
mod shell;
mod watchdog;

use std::ffi::OsString;

use clap::{CommandFactory, FromArgMatches};

use commands::Cli;

/// Runs the command with these arguments, which leave out the program's name, and gives its exit
/// code: 0 on success, 2 for bad input and 1 otherwise.
///
/// It is meant to be all that a process does. It uses the standard streams, leaves large results
/// for the exit to free, handles the signals that end a process once it has begun a file, and itself
/// ends the process if work overruns its budget.
pub fn run(arguments: impl IntoIterator<Item: Into<OsString>>) -> u8 {
    let words: Vec<OsString> =
        std::iter::once("slowfold".into()).chain(arguments.into_iter().map(Into::into)).collect();
    let mut command = Cli::command();
    let parsed = command
        .try_get_matches_from_mut(&words)
        .and_then(|matches| Ok((Cli::from_arg_matches(&matches)?, matches)));
    let (cli, matches) = match parsed {
        Ok(parsed) => parsed,
        // Help and the version come this way too.
        Err(usage) => {
            let _ = usage.print();
            return if usage.use_stderr() { 2 } else { 0 };
        }
    };
    match output::refuse_clashes(&matches).and_then(|()| cli.run(&shell::quoted(&words))) {
        Ok(()) => {
            output::note_unasked_format(&command, &matches);
            0
        }
        Err(failure) => failure.report(),
    }
}
