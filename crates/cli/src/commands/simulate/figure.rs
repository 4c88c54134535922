//! The figures of `slowfold simulate`.

use slowfold::{Ensemble, Estimate, Trajectory};

use crate::plot::{Chart, Mark, Panel, Series};
use crate::run::{MOST_VARIABLES, field, gridded, history, in_time};

/// One for each colour.
pub const MOST_PATHS: usize = 7;

/// The first element and the domain's mean, or the first few variables of a finite system.
fn shown(columns: &[String]) -> Vec<usize> {
    match gridded(columns) {
        Some((_, range)) => vec![range.start, columns.len() - 1],
        None => (0..columns.len().min(MOST_VARIABLES)).collect(),
    }
}

/// The paths side by side, under the field of the first.
pub fn of_paths(first: u64, paths: &[Trajectory]) -> Vec<Vec<Panel>> {
    let columns = paths[0].columns();
    let chart = |&column: &usize| {
        let each = paths.iter().enumerate().map(|(colour, path)| {
            let number = first + colour as u64;
            Series::new(format!("path {number}"), Mark::Line, colour, history(path, column))
        });
        Panel::Chart(in_time(&columns[column], each.collect()))
    };
    let title = |name| format!("{name} on path {first}");
    let field = gridded(columns).map(|(name, range)| field(title(name), &paths[0], range));
    let field = field.map(|field| vec![Panel::Field(field)]);
    field
        .into_iter()
        .chain(shown(columns).chunks(2).map(|row| row.iter().map(chart).collect()))
        .collect()
}

/// Means beside variances, each within its confidence interval.
pub fn of_ensemble(ensemble: &Ensemble) -> Vec<Vec<Panel>> {
    let chart = |what: &str, estimate: fn(&Ensemble, usize, usize) -> Estimate, column: usize| {
        let each = || {
            ensemble.times().iter().enumerate().map(|(i, &t)| (t, estimate(ensemble, i, column)))
        };
        let outline = each().map(|(t, e)| (t, e.low)).chain(each().rev().map(|(t, e)| (t, e.high)));
        let series = vec![
            Series::new("95% confidence", Mark::Band, 1, outline),
            Series::new("estimate", Mark::Line, 1, each().map(|(t, e)| (t, e.value))),
        ];
        let name = &ensemble.columns()[column];
        Panel::Chart(Chart { title: format!("{what} of {name}"), ..in_time("", series) })
    };
    let row = |column| {
        vec![chart("mean", Ensemble::mean, column), chart("variance", Ensemble::variance, column)]
    };
    shown(ensemble.columns()).into_iter().map(row).collect()
}
