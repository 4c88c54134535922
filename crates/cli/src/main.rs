//! The `slowfold` command.

mod commands;
mod failure;
mod flags;
mod input;
mod output;
mod plot;
mod progress;
mod run;

use std::process::ExitCode;

use clap::Parser;

use commands::Command;

/// Exact stochastic slow manifolds of SPDEs, lattices and SDE systems.
#[derive(Parser)]
#[command(name = "slowfold", version, after_help = EXAMPLES, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// How many threads to use [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024), help_heading = "Resources")]
    threads: Option<u16>,
}

const EXAMPLES: &str = "Examples:
  slowfold derive burgers
  slowfold derive \"u_t = u_xx + alpha*(u - u^3) + sigma*phi\" --model weak --digits 4
  slowfold derive \"x' = -e*x*y; y' = -y + e*x^2 + sigma*phi\" --format latex
  slowfold table burgers --order \"sigma^3, alpha^4, gamma^4\"";

fn main() -> ExitCode {
    let Cli { command, threads } = Cli::parse();
    let outcome = match threads {
        Some(threads) => slowfold::with_threads(threads.into(), || command.run())
            .unwrap_or_else(|error| Err(error.into())),
        None => command.run(),
    };
    outcome.map_or_else(|failure| failure.report(), |()| ExitCode::SUCCESS)
}
