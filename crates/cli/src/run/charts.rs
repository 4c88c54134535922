//! The parts of a run's figures.

use std::ops::Range;

use slowfold::{Axes, Ensemble, Trajectory};

use super::tables::{MOMENTS, Moment};
use crate::plot::{Chart, Field, Mark, Panel, Series};

/// How many fields, and how many phase portraits, a figure shows.
const MOST_FIELDS: usize = 2;
const MOST_PORTRAITS: usize = 2;

/// One column against time.
fn history(trajectory: &Trajectory, column: usize) -> impl Iterator<Item = (f64, f64)> {
    trajectory.times().iter().zip(trajectory.rows()).map(move |(&t, row)| (t, row[column]))
}

/// The fields that a figure shows.
pub fn shown_fields(axes: &Axes) -> impl Iterator<Item = (&str, Range<usize>)> {
    axes.fields().take(MOST_FIELDS)
}

/// Some columns of a trajectory, over space and time.
pub fn field(title: String, trajectory: &Trajectory, columns: Range<usize>) -> Field {
    let rows = trajectory.rows().map(|row| row[columns.clone()].to_vec()).collect();
    let time = trajectory.times().last().copied().unwrap_or_default();
    Field::new(title, trajectory.axes().positions(), time, rows)
}

/// Each featured column of some runs against time, and then their phase portraits. A run has a
/// name and a colour.
pub fn path_charts(runs: &[(String, usize, &Trajectory)]) -> Vec<Chart> {
    let axes = runs[0].2.axes();
    let series = |points: &dyn Fn(&Trajectory) -> Vec<(f64, f64)>| {
        let each = runs
            .iter()
            .map(|(name, colour, run)| Series::new(name, Mark::Line, *colour, points(run)));
        each.collect()
    };
    let histories = axes.featured().iter().map(|&column| {
        in_time(&axes.columns()[column], series(&|run| history(run, column).collect()))
    });
    let portraits = axes.pairs().iter().take(MOST_PORTRAITS).map(|&[across, up]| Chart {
        title: "phase portrait".to_owned(),
        x_label: axes.columns()[across].clone(),
        y_label: axes.columns()[up].clone(),
        pads_x: true,
        series: series(&|run| run.rows().map(|row| (row[across], row[up])).collect()),
        ..Chart::default()
    });
    histories.chain(portraits).collect()
}

/// Charts, two to a row.
pub fn in_rows(charts: Vec<Chart>) -> impl Iterator<Item = Vec<Panel>> {
    let mut panels = charts.into_iter().map(Panel::Chart);
    std::iter::from_fn(move || {
        Some(Vec::from_iter(panels.by_ref().take(2))).filter(|row| !row.is_empty())
    })
}

/// A chart of one quantity against time.
fn in_time(name: &str, series: Vec<Series>) -> Chart {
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
    runs[0].1.axes().featured().iter().copied().map(row).collect()
}
