//! What `slowfold compare` prints and draws of ensembles.

use std::io::{self, Write};

use serde_json::{Value, json};
use slowfold::{Ensemble, EnsembleComparison, Estimate};

use super::names::{Names, rounded};
use crate::plot::Panel;
use crate::run::{MOMENTS, SUMMARY_COLUMNS, moment_charts, seed_fields, summary, write_summary};

pub(super) struct Report<'a> {
    pub comparison: EnsembleComparison,
    pub names: Names<'a>,
    pub paths: u64,
    pub is_weak: bool,
}

/// An estimate and its interval, to the digit that the interval's width decides.
fn with_interval(Estimate { value, low, high, .. }: Estimate) -> String {
    let width = high - low;
    if width <= 1e-9 * value.abs() {
        return rounded(value);
    }
    if !(1e-6..1e4).contains(&width) {
        return format!("{value:.3e} ({low:.3e}, {high:.3e})");
    }
    let digits = (1.0 - width.log10().floor()).max(0.0) as usize;
    format!("{value:.digits$} ({low:.digits$}, {high:.digits$})")
}

impl Report<'_> {
    /// The microscale system first.
    fn runs(&self) -> Vec<(String, &Ensemble)> {
        let comparison = &self.comparison;
        let baselines = self.names.baselines(comparison.point_sampling(), comparison.differences());
        let others = self.names.models(comparison.models()).chain(baselines);
        [("microscale".to_owned(), comparison.microscale())].into_iter().chain(others).collect()
    }

    pub fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let (runs, truth) = (self.runs(), self.comparison.microscale());
        let last = truth.times().len() - 1;
        let mut lines: Vec<[String; 3]> = Vec::new();
        for &column in truth.axes().featured() {
            let title = format!("{} at t = {}", truth.columns()[column], truth.times()[last]);
            lines.push([title, "mean".to_owned(), "variance".to_owned()]);
            lines.extend(runs.iter().map(|(name, run)| {
                let [mean, variance] = MOMENTS.map(|(_, moment)| {
                    let (own, wanted) = (moment(run, last, column), moment(truth, last, column));
                    with_interval(own) + if own.overlaps(wanted) { "" } else { " *" }
                });
                [format!("  {name}"), mean, variance]
            }));
            lines.push(Default::default());
        }
        let [names, means] =
            [0, 1].map(|i| lines.iter().map(|line| line[i].chars().count()).max().unwrap_or(0));
        for [name, mean, variance] in lines {
            writeln!(out, "{}", format!("{name:names$}  {mean:means$}  {variance}").trim_end())?;
        }
        let (paths, seed) = (self.paths, self.names.seed);
        writeln!(
            out,
            "In brackets are 95% confidence intervals, from {paths} paths with seed {seed}."
        )?;
        writeln!(out, "A * marks one that does not meet that of the microscale system.")?;
        if self.is_weak {
            writeln!(
                out,
                "A weak model leaves out the fast fluctuations about its manifold, and so their share \
                 of a variance,\nand of the mean of a variable that holds them times a slow one."
            )?;
        }
        Ok(())
    }

    pub fn json(&self) -> Value {
        let comparison = &self.comparison;
        let entry = |run: &Ensemble, key: Option<(&str, Value)>| {
            let mut entry = summary(run);
            entry["step"] = json!(run.step());
            key.into_iter().for_each(|(key, value)| entry[key] = value);
            entry
        };
        let orders = (self.names.orders.iter().zip(comparison.models()))
            .map(|(order, run)| entry(run, Some(("order", json!(order)))));
        let differences = (self.names.points.iter().zip(comparison.differences()))
            .map(|(points, run)| entry(run, Some(("points", json!(points)))));
        let mut object = json!({
            "format": 1,
            "paths": self.paths,
            "columns": comparison.microscale().columns(),
            "times": comparison.microscale().times(),
            "microscale": entry(comparison.microscale(), None),
            "point_sampling": comparison.point_sampling().map(|run| entry(run, None)),
            "orders": Value::from_iter(orders),
            "differences": Value::from_iter(differences),
        });
        seed_fields(self.names.seed).for_each(|(key, value)| object[key] = value);
        object
    }

    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "run,{SUMMARY_COLUMNS}")?;
        let mut runs = self.runs().into_iter();
        runs.try_for_each(|(name, run)| write_summary(out, &format!("\"{name}\","), run))
    }

    pub fn figure(&self) -> Vec<Vec<Panel>> {
        moment_charts(&self.runs())
    }
}
