//! What `simulate` and `compare` share: the flags of a run, and the parts of its tables and figures.

mod charts;
mod tables;

use std::io::Read;
use std::ops::Range;
use std::path::PathBuf;

use clap::Args;
use slowfold::{Model, Setup};

use crate::failure::{Failure, Outcome, tell};
use crate::flags;
use crate::input::Input;
use crate::plot::PlotFile;
pub use charts::*;
pub use tables::*;

/// Room for a value in full precision at each of the most elements that a grid may have.
const MOST_INITIAL_BYTES: u64 = 1 << 24;

#[derive(Args)]
#[command(next_help_heading = "Run")]
pub struct RunArgs {
    /// The number of grid points, both ends included if there are ends [default: 8]
    #[arg(long, value_name = "M")]
    elements: Option<usize>,
    /// Values of parameters, such as h=pi/2,sigma=0.5 [default: those of the model file]
    #[arg(long, value_name = "VALUES")]
    pub set: Vec<String>,
    /// The slow variables at the start: a constant, a formula such as "sin(2*pi*x/L)", or values such as x1=1,x2=0 [default: 0]
    #[arg(long, value_name = "STATE", allow_hyphen_values = true)]
    initial: Option<String>,
    /// Start from the numbers in this file, one for each element or slow variable
    #[arg(long, value_name = "FILE", conflicts_with = "initial")]
    initial_file: Option<PathBuf>,
    /// Start the system at this state, such as "x=0.3, y=0.1", and the model at its projection
    #[arg(long, value_name = "STATE", conflicts_with_all = ["initial", "initial_file"])]
    start: Option<String>,
    /// When to stop
    #[arg(long, value_name = "T", default_value_t = 1.0, allow_negative_numbers = true)]
    time: f64,
    /// Record the state after each of this many equal intervals
    #[arg(long, value_name = "N", default_value_t = 250)]
    samples: usize,
    /// The longest time step [default: from the rates in the equations]
    #[arg(long, value_name = "DT", allow_negative_numbers = true)]
    step: Option<f64>,
    /// Fixes the noise
    #[arg(long, value_name = "S", default_value_t = 0)]
    pub seed: u64,
    /// Also draw the result in this .svg or .png file
    #[arg(long, value_name = "FILE", value_parser = PlotFile::parse, help_heading = "Output")]
    pub plot: Option<PlotFile>,
}

impl RunArgs {
    /// The state of the whole system to start from: the flag's, or else the model file's.
    pub fn start(&self, input: &Input) -> Outcome<Option<String>> {
        Ok(match input {
            _ if self.initial.is_some() || self.initial_file.is_some() => None,
            Input::Problem(problem) if self.start.is_none() => problem.start_text()?,
            _ => self.start.clone(),
        })
    }

    /// Reads every flag and file, before any long work.
    pub fn setup(&self, input: &Input) -> Outcome<Setup> {
        self.plot.iter().try_for_each(PlotFile::check)?;
        let mut setup = Setup::new().time(self.time).samples(self.samples).seed(self.seed);
        if let Input::Problem(problem) = input {
            setup = setup.values(&problem.values_text())?;
        }
        setup = self.start(input)?.iter().try_fold(setup, |setup, text| setup.start(text))?;
        setup = self.set.iter().try_fold(setup, |setup, text| setup.values(text))?;
        setup = self.elements.into_iter().fold(setup, Setup::elements);
        setup = self.step.into_iter().fold(setup, Setup::step);
        match (&self.initial, &self.initial_file) {
            (Some(text), _) => Ok(setup.initial(text)?),
            (None, Some(path)) => {
                let bad = |why: &dyn std::fmt::Display| {
                    Failure::BadInput(format!("cannot start from `{}`: {why}", path.display()))
                };
                let mut contents = Vec::new();
                std::fs::File::open(path)
                    .and_then(|file| file.take(MOST_INITIAL_BYTES).read_to_end(&mut contents))
                    .map_err(|error| bad(&error))?;
                if contents.len() as u64 == MOST_INITIAL_BYTES {
                    return Err(bad(&"it is too long to be one number for each element"));
                }
                setup.initial_file(&contents).map_err(|error| bad(&error))
            }
            (None, None) => Ok(setup),
        }
    }
}

/// Says what the header of a printed model would.
pub fn tell_notes(model: &Model) {
    model.notes().for_each(|note| tell(format_args!("note: {note}")));
    if !model.attracts() {
        tell(
            "note: a fast mode grows, so paths of the system move away from this model's manifold",
        );
    }
}

pub fn path_numbers(text: &str) -> Result<Range<u64>, &'static str> {
    flags::range(text)
        .ok()
        .filter(|range| !range.is_empty())
        .ok_or("give a count such as 100, or a range such as 100..200")
}
