//! `slowfold limit`.

use std::io::{self, Write};

use clap::Args;
use serde_json::{Value, json};
use slowfold::{Format, ModeLimit, Trend};

use super::reproduce::{REPORT_FORMATS, write_columns};
use crate::failure::{Failure, Outcome};
use crate::flags::one_of;
use crate::input::{Input, ModelArgs};
use crate::output::OutputArgs;
use crate::plot::{Chart, Mark, Panel, PlotFile, Series};
use crate::progress::Bar;

const DEFAULT_MODES: u16 = 48;
/// A figure with more panels than this could not be read.
const MOST_PANELS: usize = 12;
/// A growth exponent below this is that of a logarithm.
const LOGARITHMIC: f64 = 0.25;

#[derive(Args)]
#[command(
    mut_arg("modes", |arg| arg.help("The most modes to derive [default: 48]")),
    mut_arg("kind", |arg| arg.help("drift, or strong for the terms linear in the noise [default: drift]").hide_possible_values(true)),
    mut_arg("source", |arg| arg.help("A built-in name, a model file, the PDE itself, or - to read standard input")),
    mut_arg("verify", |arg| arg.hide(true).value_parser(refuse_verify)),
    mut_arg("covariance", |arg| arg.hide(true)),
    mut_arg("slow", |arg| arg.hide(true)),
    mut_arg("basis", |arg| arg.hide(true)),
    mut_arg("spacing", |arg| arg.hide(true)),
    mut_arg("fine_noises", |arg| arg.hide(true)),
)]
pub struct Limit {
    #[command(flatten)]
    model: ModelArgs,
    /// Follow one order alone, such as "sigma^2*alpha^2"
    #[arg(long, value_name = "POWERS", help_heading = "Result")]
    only: Option<String>,
    /// Give parameters exact values, such as a=1/2
    #[arg(long, value_name = "VALUES", help_heading = "Result")]
    set: Vec<String>,
    /// The language of the report
    #[arg(long, default_value = "text", value_parser = one_of(REPORT_FORMATS), help_heading = "Output")]
    format: Format,
    /// Draw each coefficient against 1/K, as SVG or PNG
    #[arg(long, value_name = "FILE", value_parser = PlotFile::parse, help_heading = "Output")]
    plot: Option<PlotFile>,
    #[command(flatten)]
    output: OutputArgs,
}

fn refuse_verify(given: &str) -> Result<bool, &'static str> {
    if given == "true" { Err("verify one model with `slowfold derive`") } else { Ok(false) }
}

impl Limit {
    pub fn run(self) -> Outcome {
        self.output.check()?;
        self.plot.iter().try_for_each(PlotFile::check)?;
        let bad = |message: &str| Err(Failure::BadInput(message.to_owned()));
        let Input::Problem(problem) = self.model.input()? else {
            return bad("a saved model has one number of modes; give its equations");
        };
        let problem = self.set.iter().fold(problem, |problem, values| problem.set(values));
        let most = self.model.modes.unwrap_or(DEFAULT_MODES);
        let limits = {
            let bar = Bar::new();
            bar.follow(problem).many_mode_limits(most, self.only.as_deref())?
        };
        if limits.is_empty() {
            return bad("the model has no such term at this order; raise --order, \
                 or follow the terms linear in the noise with --model strong");
        }
        if let Some(plot) = &self.plot {
            if limits.len() > MOST_PANELS {
                return bad("there are too many terms to draw; pick one order with --only");
            }
            let panels = |pair: &[ModeLimit]| pair.iter().map(chart).map(Panel::Chart).collect();
            plot.write(&limits.chunks(2).map(panels).collect::<Vec<_>>())?;
        }
        self.output.write(|out| match self.format {
            Format::Json => {
                let limits: Value = limits.iter().map(report).collect();
                writeln!(out, "{:#}", json!({ "format": 1, "limits": limits }))
            }
            _ => write_text(&limits, out),
        })
    }
}

/// A limit down to the first digit of its error, which is rounded up to cover that rounding too.
fn estimate(limit: f64, error: f64) -> String {
    if error == 0.0 {
        return format!("{limit}, which more modes no longer change");
    }
    let place = error.log10().floor() as i32;
    let unit = 10_f64.powi(place);
    let shown = (error / unit + 0.5).ceil() * unit;
    let rounded = if limit.abs() < unit / 2.0 { 0.0 } else { limit };
    format!("{rounded:.*} ± {shown:.0e}", (-place).max(0) as usize)
}

fn conclusion(trend: Trend) -> String {
    match trend {
        Trend::Converges { limit, error } => estimate(limit, error),
        Trend::Diverges { exponent } if exponent < LOGARITHMIC => {
            "none: it grows about like log K".to_owned()
        }
        Trend::Diverges { exponent } => format!("none: it grows about like K^{exponent:.1}"),
        _ => "none found: it oscillates, or needs more modes".to_owned(),
    }
}

fn write_text(limits: &[ModeLimit], out: &mut dyn Write) -> io::Result<()> {
    for (index, limit) in limits.iter().enumerate() {
        writeln!(out, "{}The coefficient of {}", if index > 0 { "\n" } else { "" }, limit.term())?;
        let samples = limit.samples();
        let shown = samples.iter().enumerate().filter(|&(at, (modes, _))| {
            at == 0 || at + 1 == samples.len() || modes.is_power_of_two()
        });
        let row = |(_, (modes, value)): (_, &(u16, f64))| {
            let is_plain = *value == 0.0 || (1e-4..1e6).contains(&value.abs());
            let value = if is_plain { format!("{value:.10}") } else { format!("{value:.7e}") };
            vec![format!("{modes:3} modes"), value]
        };
        let last = vec!["    limit".to_owned(), conclusion(limit.trend())];
        write_columns(&shown.map(row).chain([last]).collect::<Vec<_>>(), out)?;
    }
    Ok(())
}

fn report(limit: &ModeLimit) -> Value {
    let mut report = match limit.trend() {
        Trend::Converges { limit, error } => {
            json!({ "trend": "converges", "limit": limit, "error": error })
        }
        Trend::Diverges { exponent } => json!({ "trend": "diverges", "exponent": exponent }),
        _ => json!({ "trend": "unsettled" }),
    };
    let sample = |&(modes, value): &(u16, f64)| json!({ "modes": modes, "value": value });
    report["term"] = limit.term().into();
    report["samples"] = limit.samples().iter().map(sample).collect();
    report
}

fn chart(limit: &ModeLimit) -> Chart {
    let points = limit.samples().iter().map(|&(modes, value)| (1.0 / f64::from(modes), value));
    let widest = points.clone().map(|point| point.0).fold(0.0, f64::max);
    let label = format!("limit {}", conclusion(limit.trend()));
    let level = match limit.trend() {
        Trend::Converges { limit, .. } => vec![(0.0, limit), (widest, limit)],
        _ => Vec::new(),
    };
    Chart {
        title: format!("The coefficient of {}", limit.term()),
        x_label: "1/K".to_owned(),
        series: vec![
            Series::new("K modes", Mark::Points, 5, points),
            Series::new(label, Mark::Dashes, 1, level),
        ],
        ..Chart::default()
    }
}
