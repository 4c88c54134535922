//! The parts of a run's CSV and JSON.

use std::io::{self, Write};

use serde_json::{Value, json};
use slowfold::{Ensemble, Estimate, Trajectory};

/// A reader that takes JSON's numbers as doubles cannot tell larger whole numbers apart.
const LARGEST_SAFE_INTEGER: u64 = (1 << 53) - 1;

pub const SUMMARY_COLUMNS: &str =
    "t,variable,mean,mean_low,mean_high,variance,variance_low,variance_high";

/// One statistic of an ensemble, by sample and column.
pub type Moment = fn(&Ensemble, usize, usize) -> Estimate;

pub const MOMENTS: [(&str, Moment); 2] =
    [("mean", Ensemble::mean), ("variance", Ensemble::variance)];

/// The seed as a number, and also as a string if that number might be rounded on reading.
pub fn seed_fields(seed: u64) -> impl Iterator<Item = (&'static str, Value)> {
    let text = (seed > LARGEST_SAFE_INTEGER).then(|| ("seed_text", json!(seed.to_string())));
    [("seed", json!(seed))].into_iter().chain(text)
}

/// The first line of the CSV of some paths. The user's variables keep their names, so the two
/// columns before them take underscores until they differ.
pub fn header(label: &str, columns: &[String]) -> String {
    let fresh = [label, "t"].map(|name| {
        let mut name = name.to_owned();
        while columns.contains(&name) {
            name.push('_');
        }
        name
    });
    [&fresh, columns].concat().join(",")
}

/// Writes some text and then numbers, as one line of CSV. Each number reads back exactly.
fn write_line(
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

/// Writes a line of CSV for each time and column, each after `start`.
pub fn write_summary(out: &mut dyn Write, start: &str, ensemble: &Ensemble) -> io::Result<()> {
    for (sample, t) in ensemble.times().iter().enumerate() {
        for (column, name) in ensemble.columns().iter().enumerate() {
            let estimates = MOMENTS.map(|(_, moment)| moment(ensemble, sample, column));
            let numbers = estimates.into_iter().flat_map(|e| [e.value, e.low, e.high]);
            write_line(out, format_args!("{start}{t:?},{name}"), numbers)?;
        }
    }
    Ok(())
}

/// An object with the tables of an ensemble's means and variances.
pub fn summary(ensemble: &Ensemble) -> Value {
    let tables = |moment: Moment| {
        let part = |part: fn(Estimate) -> f64| -> Vec<Vec<f64>> {
            let row = |i| (0..ensemble.columns().len()).map(move |c| part(moment(ensemble, i, c)));
            (0..ensemble.times().len()).map(|i| row(i).collect()).collect()
        };
        json!({"value": part(|e| e.value), "low": part(|e| e.low), "high": part(|e| e.high)})
    };
    MOMENTS.into_iter().map(|(name, moment)| (name, tables(moment))).collect()
}
