//! The parts of a run's figures.

use std::ops::Range;

use slowfold::{Ensemble, Trajectory};

use super::tables::{MOMENTS, Moment};
use crate::plot::{Chart, Field, Mark, Panel, Series};

/// How many variables of a finite system a figure shows.
pub const MOST_VARIABLES: usize = 4;

/// The first element and the domain's mean, or the first few variables of a finite system.
pub fn shown(columns: &[String]) -> Vec<usize> {
    match gridded(columns) {
        Some((_, range)) => vec![range.start, columns.len() - 1],
        None => (0..columns.len().min(MOST_VARIABLES)).collect(),
    }
}

/// One column against time.
pub fn history(trajectory: &Trajectory, column: usize) -> impl Iterator<Item = (f64, f64)> {
    trajectory.times().iter().zip(trajectory.rows()).map(move |(&t, row)| (t, row[column]))
}

/// The name and the columns of the last variable that has one for each element, if any has.
pub fn gridded(columns: &[String]) -> Option<(&str, Range<usize>)> {
    let start = columns.iter().rposition(|name| name.ends_with("[0]"))?;
    let count = columns[start..].iter().take_while(|name| name.ends_with(']')).count();
    Some((columns[start].strip_suffix("[0]")?, start..start + count))
}

/// Some columns of a trajectory, over space and time.
pub fn field(title: String, trajectory: &Trajectory, columns: Range<usize>) -> Field {
    let rows = trajectory.rows().map(|row| row[columns.clone()].to_vec()).collect();
    Field::new(title, trajectory.times().last().copied().unwrap_or_default(), rows)
}

/// A chart of one quantity against time.
pub fn in_time(name: &str, series: Vec<Series>) -> Chart {
    Chart { title: name.to_owned(), x_label: "time t".to_owned(), series, ..Chart::default() }
}

/// The means of some ensembles beside their variances, each within its confidence interval.
pub fn moment_charts(runs: &[(String, &Ensemble)]) -> Vec<Vec<Panel>> {
    let is_alone = runs.len() == 1;
    let columns = runs[0].1.columns();
    let chart = |(what, moment): (&str, Moment), column: usize| {
        let (mut bands, mut lines) = (Vec::new(), Vec::new());
        for (colour, (name, run)) in (usize::from(is_alone)..).zip(runs) {
            let each = || run.times().iter().enumerate().map(|(i, &t)| (t, moment(run, i, column)));
            let outline =
                each().map(|(t, e)| (t, e.low)).chain(each().rev().map(|(t, e)| (t, e.high)));
            let label = if is_alone { "95% confidence" } else { "" };
            bands.push(Series::new(label, Mark::Band, colour, outline));
            lines.push(Series::new(name, Mark::Line, colour, each().map(|(t, e)| (t, e.value))));
        }
        bands.append(&mut lines);
        Panel::Chart(in_time(&format!("{what} of {}", columns[column]), bands))
    };
    let row = |column| MOMENTS.into_iter().map(|moment| chart(moment, column)).collect();
    shown(columns).into_iter().map(row).collect()
}
