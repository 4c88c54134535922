//! `slowfold gallery`.

use clap::Args;
use slowfold::Problem;

use crate::failure::Outcome;
use crate::output::OutputArgs;

#[derive(Args)]
pub struct Gallery {
    /// The model to print; without it, all are listed
    name: Option<String>,
    #[command(flatten)]
    output: OutputArgs,
}

impl Gallery {
    pub fn run(self) -> Outcome {
        if let Some(name) = &self.name {
            return self.output.write_text(Problem::builtin(name)?.text());
        }
        let width = Problem::gallery().map(str::len).max().unwrap_or(0);
        let line = |name: &str| {
            Ok(format!("{name:width$}  {}\n", Problem::builtin(name)?.title().unwrap_or_default()))
        };
        self.output.write_text(&Problem::gallery().map(line).collect::<Outcome<String>>()?)
    }
}
