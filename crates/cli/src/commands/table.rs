//! `slowfold table`.

use std::path::PathBuf;

use clap::Args;
use slowfold::{Format, Manifold};

use crate::failure::{Failure, Outcome, note, tell};
use crate::flags::{self, one_of};
use crate::input::ModelArgs;
use crate::output::OutputArgs;

#[derive(Args)]
pub struct Table {
    #[command(flatten)]
    model: ModelArgs,
    /// The language of the table
    #[arg(long, default_value = "text", value_parser = one_of(flags::TABLE_FORMATS), help_heading = "Output")]
    format: Format,
    /// Compare with the counts in this CSV or JSON file, name each difference, and exit 1 if there is any
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    expect: Option<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
}

impl Table {
    pub fn run(self) -> Outcome {
        self.output.check()?;
        let read = |path: &PathBuf| {
            std::fs::read(path).map_err(|error| {
                Failure::BadInput(format!("cannot read `{}`: {error}", path.display()))
            })
        };
        let expected = self.expect.as_ref().map(read).transpose()?;
        let model = self.model.model(self.model.input()?, Manifold::None)?;
        model.notes().for_each(note);
        let table = model.table()?;
        let differences = expected.map(|expected| table.differences(expected)).transpose()?;
        // A reader that leaves early must not hide a difference from the exit code.
        let written = self.output.write_text(&table.render(self.format)?);
        differences.iter().flatten().for_each(tell);
        match differences.as_deref() {
            None => {}
            Some([]) => tell("Every expected count agrees."),
            Some([_]) => return Err(Failure::Failed("1 count differs".to_owned())),
            Some(all) => return Err(Failure::Failed(format!("{} counts differ", all.len()))),
        }
        written
    }
}
