//! `slowfold simulate`.

mod figure;

use std::io::{self, Write};
use std::ops::Range;

use clap::Args;
use indicatif::ProgressBar;
use serde_json::json;
use slowfold::{Ensemble, Manifold, Simulation, Trajectory};

use crate::failure::{Failure, Outcome, tell};
use crate::flags::{Words, one_of};
use crate::input::ModelArgs;
use crate::output::OutputArgs;
use crate::run::{
    RunArgs, SUMMARY_COLUMNS, header, moment_charts, path_numbers, seed_fields, summary,
    tell_notes, write_rows, write_summary,
};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Format {
    Csv,
    Json,
}

const FORMATS: Words<Format> = &[("csv", Format::Csv), ("json", Format::Json)];
const MANIFOLDS: Words<Manifold> = &[("none", Manifold::None), ("grid", Manifold::Grid)];

#[derive(Args)]
pub struct Simulate {
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    run: RunArgs,
    /// How many paths to run, or which: 100..200 runs paths 100 to 199
    #[arg(long, default_value = "1", value_name = "N|A..B", value_parser = path_numbers, help_heading = "Run")]
    paths: Range<u64>,
    /// Run the equations themselves in place of the model
    #[arg(long, conflicts_with_all = ["differences", "manifold"], help_heading = "Run")]
    microscale: bool,
    /// Run finite differences with this many points to an element in place of the model
    #[arg(long, value_name = "N", conflicts_with = "manifold", help_heading = "Run")]
    differences: Option<u16>,
    /// With grid, also record the microscale variables that the model stands for [default: none]
    #[arg(long, value_name = "PART", value_parser = one_of(MANIFOLDS), help_heading = "Output")]
    manifold: Option<Manifold>,
    /// Give means and variances with 95% confidence intervals, in place of the paths
    #[arg(long, help_heading = "Output")]
    summary: bool,
    /// The language of the result
    #[arg(long, default_value = "csv", value_parser = one_of(FORMATS), help_heading = "Output")]
    format: Format,
    #[command(flatten)]
    output: OutputArgs,
}

impl Simulate {
    pub fn run(self) -> Outcome {
        self.output.check()?;
        if self.summary && self.paths.end - self.paths.start < 2 {
            return Err(Failure::BadInput(
                "a summary needs two paths or more; try --paths 100".into(),
            ));
        }
        let simulation = self.simulation()?;
        if !self.summary {
            return self.write_paths(&simulation);
        }
        let bar = ProgressBar::new(self.paths.end - self.paths.start);
        let ensemble = simulation.ensemble_with_progress(self.paths.clone(), || bar.inc(1));
        bar.finish_and_clear();
        let ensemble = ensemble?;
        self.run.plot.iter().try_for_each(|plot| {
            plot.write(&moment_charts(&[("estimate".to_owned(), &ensemble)]))
        })?;
        self.output.write(|out| self.write_summary(out, &simulation, &ensemble))
    }

    fn simulation(&self) -> Outcome<Simulation> {
        let input = self.model.input_to_run(&self.run.set)?;
        let mut setup = self.run.setup(&input)?;
        let is_projected = self.run.start(&input)?.is_some();
        let recorded = self.manifold.unwrap_or(Manifold::None);
        let needed = match self.microscale {
            _ if is_projected => Manifold::Start,
            // A finite system starts on the manifold, even where the model itself is not run.
            true => Manifold::Grid,
            false => recorded,
        };
        let mut model = self.model.model(input, needed)?;
        if !self.microscale && self.differences.is_none() {
            if is_projected {
                let projection = model.project(&setup)?;
                setup = setup.initial_values(&projection);
            }
            model = model.with_manifold(recorded)?;
        }
        tell_notes(&model);
        Ok(match self.differences {
            Some(points) => Simulation::differences(&model, points, &setup)?,
            None if self.microscale => Simulation::microscale(&model, &setup)?,
            None => Simulation::new(&model, &setup)?,
        })
    }

    /// The start of the JSON object, up to the value of its last key.
    fn open_json(&self, out: &mut dyn Write, simulation: &Simulation, key: &str) -> io::Result<()> {
        let (columns, times) = (json!(simulation.columns()), json!(simulation.times()));
        write!(out, r#"{{"format":1,"#)?;
        seed_fields(self.run.seed)
            .try_for_each(|(key, value)| write!(out, r#""{key}":{value},"#))?;
        let step = json!(simulation.step());
        write!(out, r#""step":{step},"columns":{columns},"times":{times},"{key}":"#)
    }

    /// Draws the first few paths, and only then writes each as it comes: a reader may leave early.
    fn write_paths(&self, simulation: &Simulation) -> Outcome {
        let mut paths = simulation.paths(self.paths.clone());
        let mut drawn = Vec::new();
        if let Some(plot) = &self.run.plot {
            drawn = paths.by_ref().take(figure::MOST_PATHS).collect::<Result<_, _>>()?;
            plot.write(&figure::of_paths(self.paths.start, &drawn))?;
            let (shown, all) = (drawn.len() as u64, self.paths.end - self.paths.start);
            if shown < all {
                tell(format_args!(
                    "note: the plot shows the first {shown} of {all} paths; --summary draws on all"
                ));
            }
        }
        let mut failure = None;
        let written = self.output.write(|out| {
            for (number, trajectory) in
                self.paths.clone().zip(drawn.into_iter().map(Ok).chain(paths))
            {
                // Failing the write leaves no half-written file.
                let trajectory = trajectory.map_err(|error| {
                    failure = Some(error);
                    io::ErrorKind::Other
                })?;
                self.write_path(out, simulation, number, &trajectory)?;
            }
            if self.format == Format::Json { writeln!(out, "]}}") } else { Ok(()) }
        });
        failure.map_or(written, |error| Err(error.into()))
    }

    fn write_path(
        &self,
        out: &mut dyn Write,
        simulation: &Simulation,
        number: u64,
        trajectory: &Trajectory,
    ) -> io::Result<()> {
        let is_first = number == self.paths.start;
        if self.format == Format::Csv {
            if is_first {
                writeln!(out, "{}", header("path", simulation.columns()))?;
            }
            return write_rows(out, &number.to_string(), trajectory);
        }
        if is_first {
            self.open_json(out, simulation, "paths")?;
        }
        let path = json!({"path": number, "rows": trajectory.rows().collect::<Vec<_>>()});
        write!(out, "{}\n{path}", if is_first { '[' } else { ',' })
    }

    fn write_summary(
        &self,
        out: &mut dyn Write,
        simulation: &Simulation,
        ensemble: &Ensemble,
    ) -> io::Result<()> {
        if self.format == Format::Csv {
            writeln!(out, "{SUMMARY_COLUMNS}")?;
            return write_summary(out, "", ensemble);
        }
        let mut summary = summary(ensemble);
        summary["paths"] = json!(self.paths.end - self.paths.start);
        self.open_json(out, simulation, "summary")?;
        writeln!(out, "{summary}}}")
    }
}
