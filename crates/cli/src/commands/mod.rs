//! The subcommands, one to a file.

mod compare;
mod completions;
mod derive;
mod gallery;
mod limit;
mod reproduce;
mod simulate;
mod table;

use clap::{CommandFactory, Parser, Subcommand, value_parser};

use crate::failure::Outcome;

/// Exact stochastic slow manifolds of SPDEs, lattices and SDE systems.
#[derive(Parser)]
#[command(name = "slowfold", version, after_help = EXAMPLES, max_term_width = 100)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
    /// How many threads to use [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = value_parser!(u16).range(1..=1024), help_heading = "Resources")]
    threads: Option<u16>,
}

const EXAMPLES: &str = "Examples:
  slowfold derive burgers
  slowfold derive \"u_t = u_xx + alpha*(u - u^3) + sigma*phi\" --model weak --digits 4
  slowfold derive \"x' = -e*x*y; y' = -y + e*x^2 + sigma*phi\" --format latex
  slowfold table burgers --order \"sigma^3, alpha^4, gamma^4\"";

#[derive(Subcommand)]
enum Command {
    /// Derive a model, and print or export it
    Derive(derive::Derive),
    /// Count a model's terms at each order
    Table(table::Table),
    /// Find the limit of a drift coefficient for many modes
    Limit(limit::Limit),
    /// Derive the paper's models afresh, and compare every published figure
    Reproduce(reproduce::Reproduce),
    /// Run a model along paths of its noise
    Simulate(simulate::Simulate),
    /// Measure a model against the microscale system, with the same noise
    Compare(compare::Compare),
    /// List the built-in models, or print one as a file to copy
    Gallery(gallery::Gallery),
    /// Print completions for a shell
    Completions(completions::Completions),
}

impl Cli {
    /// `typed` is the whole command, which files quote as the way to make them again.
    pub fn run(self, typed: &str) -> Outcome {
        match self.threads {
            Some(threads) => slowfold::with_threads(threads.into(), || self.command.run(typed))?,
            None => self.command.run(typed),
        }
    }
}

impl Command {
    fn run(self, typed: &str) -> Outcome {
        match self {
            Self::Derive(command) => command.run(typed),
            Self::Table(command) => command.run(),
            Self::Limit(command) => command.run(),
            Self::Reproduce(command) => command.run(),
            Self::Simulate(command) => command.run(),
            Self::Compare(command) => command.run(),
            Self::Gallery(command) => command.run(),
            Self::Completions(command) => command.run(Cli::command()),
        }
    }
}
