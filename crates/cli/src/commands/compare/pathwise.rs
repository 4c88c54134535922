//! What `slowfold compare` prints of one path.

use std::io::{self, Write};

use serde_json::{Value, json};
use slowfold::{Approximation, Comparison};

use super::names::{Names, rounded};
use crate::run::{header, seed_fields, write_rows};

pub(super) struct Report<'a> {
    pub comparison: Comparison,
    pub names: Names<'a>,
}

impl Report<'_> {
    /// The model of the last order.
    pub fn model(&self) -> &Approximation {
        &self.comparison.models()[self.names.orders.len() - 1]
    }

    pub fn baselines(&self) -> impl Iterator<Item = (String, &Approximation)> {
        self.names.baselines(self.comparison.point_sampling(), self.comparison.differences())
    }

    fn approximations(&self) -> impl Iterator<Item = (String, &Approximation)> {
        self.names.models(self.comparison.models()).chain(self.baselines())
    }

    pub fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let width = self.approximations().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
        writeln!(out, "{:width$}  {:>10}  {:>14}", "", "RMS error", "relative error")?;
        for (name, run) in self.approximations() {
            let relative = run.relative_error().map_or("-".to_owned(), rounded);
            writeln!(out, "{name:width$}  {:>10}  {relative:>14}", rounded(run.error()))?;
        }
        let (seed, step) = (self.names.seed, rounded(self.comparison.step()));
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

    pub fn json(&self) -> Value {
        let comparison = &self.comparison;
        let entry = |key: &str, name: Value, run: &Approximation| json!({key: name, "rms_error": run.error(), "relative_error": run.relative_error()});
        let orders = self.names.orders.iter().zip(comparison.models());
        let differences = self.names.points.iter().zip(comparison.differences());
        let sampling = comparison.point_sampling();
        let mut object = json!({
            "format": 1,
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
        });
        seed_fields(self.names.seed).for_each(|(key, value)| object[key] = value);
        object
    }

    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let microscale = self.comparison.microscale();
        writeln!(out, "{}", header("run", microscale.columns()))?;
        write_rows(out, "microscale", microscale)?;
        // An order may hold a comma, but never a quotation mark.
        self.approximations()
            .try_for_each(|(name, run)| write_rows(out, &format!("\"{name}\""), run.trajectory()))
    }
}
