//! `slowfold compare`.

mod ensembles;
mod figure;
mod names;
mod pathwise;

use std::ops::Range;

use clap::Args;
use indicatif::ProgressBar;
use slowfold::{Comparison, EnsembleComparison, Kind, Manifold, Model, Setup};

use crate::failure::{Failure, Outcome, tell};
use crate::flags::{Words, one_of};
use crate::input::{Input, ModelArgs};
use crate::output::OutputArgs;
use crate::run::{RunArgs, path_numbers, tell_notes};
use names::Names;

/// The ensemble of a weak model, unless another is asked for.
const USUAL_PATHS: Range<u64> = 0..200;
const BAR_LENGTH: f64 = 1000.0;

#[derive(Clone, Copy)]
enum Format {
    Text,
    Json,
    Csv,
}

const FORMATS: Words<Format> =
    &[("text", Format::Text), ("json", Format::Json), ("csv", Format::Csv)];

#[derive(Args)]
pub struct Compare {
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    run: RunArgs,
    /// Compare models of several orders, separated by semicolons and lowest first
    #[arg(long, value_delimiter = ';', conflicts_with = "order", help_heading = "Run")]
    orders: Vec<String>,
    /// Also run finite differences with this many points to an element, such as 2,4,8
    #[arg(long, value_name = "N", value_delimiter = ',', help_heading = "Run")]
    differences: Vec<u16>,
    /// Compare the means and variances of this many paths [default: 200, but one path of a strong model]
    #[arg(long, value_name = "N|A..B", value_parser = path_numbers, help_heading = "Run")]
    paths: Option<Range<u64>>,
    /// The errors as text or JSON, or the paths as CSV; or the statistics of ensembles
    #[arg(long, default_value = "text", value_parser = one_of(FORMATS), help_heading = "Output")]
    format: Format,
    #[command(flatten)]
    output: OutputArgs,
}

impl Compare {
    pub fn run(self) -> Outcome {
        self.output.check()?;
        let input = self.model.input_to_run(&self.run.set)?;
        let setup = self.run.setup(&input)?;
        let is_projected = self.run.start(&input)?.is_some();
        let models =
            self.models(input, if is_projected { Manifold::Start } else { Manifold::Grid })?;
        tell_notes(&models[0]);
        let orders = models.iter().map(Model::order).collect();
        let names = Names { orders, points: &self.differences, seed: self.run.seed };
        let is_weak = models[0].kind() != Kind::Strong;
        let Some(paths) = self.paths.clone().or(is_weak.then_some(USUAL_PATHS)) else {
            if is_projected {
                tell(
                    "note: the errors include the time that the system takes to reach the manifold",
                );
            }
            return self.pathwise(&models, names, &setup);
        };
        let (bar, count) = (ProgressBar::new(BAR_LENGTH as u64), paths.end - paths.start);
        let show = |done: f64| bar.set_position((done * BAR_LENGTH) as u64);
        let comparison =
            EnsembleComparison::with_progress(&models, names.points, paths, &setup, show);
        bar.finish_and_clear();
        let report = ensembles::Report { comparison: comparison?, names, paths: count, is_weak };
        self.run.plot.iter().try_for_each(|plot| plot.write(&report.figure()))?;
        self.output.write(|out| match self.format {
            Format::Text => report.write_text(out),
            Format::Json => writeln!(out, "{}", report.json()),
            Format::Csv => report.write_csv(out),
        })
    }

    fn pathwise(&self, models: &[Model], names: Names, setup: &Setup) -> Outcome {
        let comparison = Comparison::new(models, names.points, setup)?;
        let report = pathwise::Report { comparison, names };
        self.run.plot.iter().try_for_each(|plot| plot.write(&figure::of(&report)))?;
        self.output.write(|out| match self.format {
            Format::Text => report.write_text(out),
            Format::Json => writeln!(out, "{:#}", report.json()),
            Format::Csv => report.write_csv(out),
        })
    }

    fn models(&self, input: Input, manifold: Manifold) -> Outcome<Vec<Model>> {
        match input {
            input if self.orders.is_empty() => Ok(vec![self.model.model(input, manifold)?]),
            Input::Problem(problem) => (self.orders.iter())
                .map(|order| Input::Problem(problem.clone().order(order.trim())))
                .map(|input| self.model.model(input, manifold))
                .collect(),
            Input::Saved(_) => Err(Failure::BadInput(
                "a saved model has its own order; leave out --orders, or give the equations".into(),
            )),
        }
    }
}
