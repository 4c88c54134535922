//! The figures of `slowfold simulate`.

use slowfold::Trajectory;

use crate::plot::Panel;
use crate::run::{field, in_rows, path_charts, shown_fields};

/// One for each colour.
pub const MOST_PATHS: usize = 7;

/// The paths side by side, under the fields of the first.
pub fn of_paths(first: u64, paths: &[Trajectory]) -> Vec<Vec<Panel>> {
    let named = |(colour, path)| (format!("path {}", first + colour as u64), colour, path);
    let runs: Vec<_> = paths.iter().enumerate().map(named).collect();
    let fields = shown_fields(paths[0].axes()).map(|(name, columns)| {
        vec![Panel::Field(field(format!("{name} on path {first}"), &paths[0], columns))]
    });
    fields.chain(in_rows(path_charts(&runs))).collect()
}
