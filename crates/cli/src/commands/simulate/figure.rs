//! The figures of `slowfold simulate`.

use slowfold::Trajectory;

use crate::plot::{Mark, Panel, Series};
use crate::run::{field, gridded, history, in_time, shown};

/// One for each colour.
pub const MOST_PATHS: usize = 7;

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
