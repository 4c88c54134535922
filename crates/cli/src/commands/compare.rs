//! `slowfold compare`.

mod figure;

use std::io::{self, Write};

use clap::Args;
use serde_json::{Value, json};
use slowfold::{Approximation, Comparison, Manifold, Model};

use crate::failure::{Failure, Outcome, tell};
use crate::flags::{Words, one_of};
use crate::input::{Input, ModelArgs};
use crate::output::OutputArgs;
use crate::run::{RunArgs, write_rows};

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
    /// The errors as text or JSON, or the paths as CSV
    #[arg(long, default_value = "text", value_parser = one_of(FORMATS), help_heading = "Output")]
    format: Format,
    #[command(flatten)]
    output: OutputArgs,
}

/// A comparison, with what tells its parts apart.
struct Report<'a> {
    comparison: Comparison,
    orders: Vec<String>,
    points: &'a [u16],
    seed: u64,
}

impl Compare {
    pub fn run(self) -> Outcome {
        self.output.check()?;
        let input = self.model.input()?;
        let setup = self.run.setup(&input)?;
        let models = self.models(input)?;
        models[0].notes().for_each(|note| tell(format_args!("note: {note}")));
        let report = Report {
            comparison: Comparison::new(&models, &self.differences, &setup)?,
            orders: models.iter().map(Model::order).collect(),
            points: &self.differences,
            seed: self.run.seed,
        };
        self.run.plot.iter().try_for_each(|plot| plot.write(&figure::of(&report)))?;
        self.output.write(|out| match self.format {
            Format::Text => report.write_text(out),
            Format::Json => writeln!(out, "{:#}", report.json()),
            Format::Csv => report.write_csv(out),
        })
    }

    fn models(&self, input: Input) -> Outcome<Vec<Model>> {
        match input {
            input if self.orders.is_empty() => Ok(vec![self.model.model(input, Manifold::Grid)?]),
            Input::Problem(problem) => (self.orders.iter())
                .map(|order| Input::Problem(problem.clone().order(order.trim())))
                .map(|input| self.model.model(input, Manifold::Grid))
                .collect(),
            Input::Saved(_) => Err(Failure::BadInput(
                "a saved model has its own order; leave out --orders, or give the equations".into(),
            )),
        }
    }
}

/// Three significant digits.
fn rounded(value: f64) -> String {
    if (1e-4..1e3).contains(&value) {
        format!("{value:.*}", (2.0 - value.log10().floor()) as usize)
    } else if value == 0.0 {
        "0".to_owned()
    } else {
        format!("{value:.2e}")
    }
}

impl Report<'_> {
    /// The model of the last order.
    fn model(&self) -> &Approximation {
        &self.comparison.models()[self.orders.len() - 1]
    }

    fn baselines(&self) -> impl Iterator<Item = (String, &Approximation)> {
        let sampling =
            self.comparison.point_sampling().map(|run| ("point sampling".to_owned(), run));
        let names = self.points.iter().map(|points| format!("differences at h/{points}"));
        sampling.into_iter().chain(names.zip(self.comparison.differences()))
    }

    fn approximations(&self) -> impl Iterator<Item = (String, &Approximation)> {
        let names = self.orders.iter().map(|order| format!("model to O({order})"));
        names.zip(self.comparison.models()).chain(self.baselines())
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let width = self.approximations().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
        writeln!(out, "{:width$}  {:>10}  {:>14}", "", "RMS error", "relative error")?;
        for (name, run) in self.approximations() {
            let relative = run.relative_error().map_or("-".to_owned(), rounded);
            writeln!(out, "{name:width$}  {:>10}  {relative:>14}", rounded(run.error()))?;
        }
        let (seed, step) = (self.seed, rounded(self.comparison.step()));
        writeln!(
            out,
            "\nErrors are against the microscale system, with seed {seed} and steps of {step}."
        )?;
        match self.comparison.signal() {
            0.0 => writeln!(
                out,
                "No noise acts on it, so there is nothing for them to be relative to."
            ),
            signal => writeln!(
                out,
                "They are relative to {}, the RMS distance that the noise moves that system.",
                rounded(signal)
            ),
        }
    }

    fn json(&self) -> Value {
        let comparison = &self.comparison;
        let entry = |key: &str, name: Value, run: &Approximation| json!({key: name, "rms_error": run.error(), "relative_error": run.relative_error()});
        let orders = self.orders.iter().zip(comparison.models());
        let differences = self.points.iter().zip(comparison.differences());
        let sampling = comparison.point_sampling();
        json!({
            "format": 1,
            "seed": self.seed,
            "step": comparison.step(),
            "signal": comparison.signal(),
            "relative_error": {
                "model": self.model().relative_error(),
                "point_sampling": sampling.and_then(Approximation::relative_error),
            },
            "rms_error": {
                "model": self.model().error(),
                "point_sampling": sampling.map(Approximation::error),
            },
            "orders": Value::from_iter(orders.map(|(order, run)| entry("order", json!(order), run))),
            "differences": Value::from_iter(differences.map(|(n, run)| entry("points", json!(n), run))),
        })
    }

    fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let microscale = self.comparison.microscale();
        writeln!(out, "run,t,{}", microscale.columns().join(","))?;
        write_rows(out, "microscale", microscale)?;
        // An order may hold a comma, but never a quotation mark.
        self.approximations()
            .try_for_each(|(name, run)| write_rows(out, &format!("\"{name}\""), run.trajectory()))
    }
}
