//! The subcommands, one to a file.

mod compare;
mod completions;
mod derive;
mod gallery;
mod limit;
mod reproduce;
mod simulate;
mod table;

use clap::Subcommand;

use crate::failure::Outcome;

#[derive(Subcommand)]
pub enum Command {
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

impl Command {
    pub fn run(self) -> Outcome {
        match self {
            Self::Derive(command) => command.run(),
            Self::Table(command) => command.run(),
            Self::Limit(command) => command.run(),
            Self::Reproduce(command) => command.run(),
            Self::Simulate(command) => command.run(),
            Self::Compare(command) => command.run(),
            Self::Gallery(command) => command.run(),
            Self::Completions(command) => command.run(),
        }
    }
}
