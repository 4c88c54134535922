//! What `simulate` and `compare` share: the flags of a run, and the parts of its tables and figures.

use std::io::{self, Read, Write};
use std::ops::Range;
use std::path::PathBuf;

use clap::Args;
use slowfold::{Setup, Trajectory};

use crate::failure::{Failure, Outcome};
use crate::input::Input;
use crate::plot::{Chart, Field, PlotFile, Series};

/// Room for a value in full precision at each of the most elements that a grid may have.
const MOST_INITIAL_BYTES: u64 = 1 << 24;
/// How many variables of a finite system a figure shows.
pub const MOST_VARIABLES: usize = 4;

#[derive(Args)]
#[command(next_help_heading = "Run")]
pub struct RunArgs {
    /// The number of elements in the periodic grid [default: 8]
    #[arg(long, value_name = "M")]
    elements: Option<usize>,
    /// Values of parameters, such as h=pi/2,sigma=0.5 [default: those of the model file]
    #[arg(long, value_name = "VALUES")]
    set: Vec<String>,
    /// The start: a constant, a formula such as "sin(2*pi*x/L)", or values such as x1=1,x2=0 [default: 0]
    #[arg(long, value_name = "STATE", allow_hyphen_values = true)]
    initial: Option<String>,
    /// Start from the numbers in this file, one for each element or slow variable
    #[arg(long, value_name = "FILE", conflicts_with = "initial")]
    initial_file: Option<PathBuf>,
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
    /// Reads every flag and file, before any long work.
    pub fn setup(&self, input: &Input) -> Outcome<Setup> {
        self.plot.iter().try_for_each(PlotFile::check)?;
        let mut setup = Setup::new().time(self.time).samples(self.samples).seed(self.seed);
        if let Input::Problem(problem) = input {
            for (name, value) in problem.values() {
                setup = setup.values(&format!("{name}={value}"))?;
            }
        }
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

/// Writes some text and then numbers, as one line of CSV. Each number reads back exactly.
pub fn write_line(
    out: &mut dyn Write,
    start: std::fmt::Arguments,
    numbers: impl IntoIterator<Item = f64>,
) -> io::Result<()> {
    out.write_fmt(start)?;
    numbers.into_iter().try_for_each(|number| write!(out, ",{number:?}"))?;
    writeln!(out)
}

/// Writes a line of CSV for each time, with `label` in its first column.
pub fn write_rows(out: &mut dyn Write, label: &str, trajectory: &Trajectory) -> io::Result<()> {
    let mut rows = trajectory.times().iter().zip(trajectory.rows());
    rows.try_for_each(|(t, row)| {
        write_line(out, format_args!("{label},{t:?}"), row.iter().copied())
    })
}

/// One column against time.
pub fn history(trajectory: &Trajectory, column: usize) -> impl Iterator<Item = (f64, f64)> {
    trajectory.times().iter().zip(trajectory.rows()).map(move |(&t, row)| (t, row[column]))
}

/// The name and the columns of the last variable that has one for each element, if any has.
pub fn gridded(columns: &[String]) -> Option<(&str, Range<usize>)> {
    let start = columns.iter().rposition(|name| name.ends_with("[0]"))?;
    let count = columns[start..].iter().take_while(|name| name.ends_with(']')).count();
    Some((columns[start].strip_suffix("[0]")?, start..start + count))
}

/// Some columns of a trajectory, over space and time.
pub fn field(title: String, trajectory: &Trajectory, columns: Range<usize>) -> Field {
    let rows = trajectory.rows().map(|row| row[columns.clone()].to_vec()).collect();
    Field::new(title, trajectory.times().last().copied().unwrap_or_default(), rows)
}

/// A chart of one quantity against time.
pub fn in_time(name: &str, series: Vec<Series>) -> Chart {
    Chart { title: name.to_owned(), x_label: "time t".to_owned(), series, ..Chart::default() }
}
