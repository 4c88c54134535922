//! The figure of `slowfold compare`.

use std::ops::Range;

use slowfold::{Approximation, Trajectory};

use super::pathwise::Report;
use crate::plot::{Chart, Field, Mark, Panel, Series};
use crate::run::{field, in_rows, path_charts, shown_fields};

/// The fields side by side, then the paths, and then the errors if there are several to compare.
pub(super) fn of(report: &Report) -> Vec<Vec<Panel>> {
    let microscale = report.comparison.microscale();
    let sampling = report.comparison.point_sampling().map(Approximation::trajectory);
    let mut runs = vec![("microscale", microscale), ("model", report.model().trajectory())];
    runs.extend(sampling.map(|run| ("point sampling", run)));

    let mut drawn: Vec<_> =
        (0..).zip(&runs).map(|(colour, run)| (run.0.to_owned(), colour, run.1)).collect();
    // The model is drawn last, on top.
    drawn[1..].reverse();
    let mut charts = path_charts(&drawn);
    let has_choices = report.names.orders.len() > 1 || !report.names.points.is_empty();
    charts.extend(has_choices.then(|| errors(report)));
    let rows = shown_fields(microscale.axes()).map(|(name, columns)| fields(&runs, name, columns));
    rows.chain(in_rows(charts)).collect()
}

/// One field of every run, in the colours of the first.
fn fields(runs: &[(&str, &Trajectory)], name: &str, columns: Range<usize>) -> Vec<Panel> {
    let fields =
        runs.iter().map(|(run, path)| field(format!("{name}: {run}"), path, columns.clone()));
    let fields: Vec<_> = fields.collect();
    let scale = fields[0].scale.clone();
    fields.into_iter().map(|field| Panel::Field(Field { scale: scale.clone(), ..field })).collect()
}

/// An order in few enough letters to stand under a tick: `σ²,α³+γ³`.
fn abbreviated(order: &str) -> String {
    let greek = [("sigma", "σ"), ("alpha", "α"), ("gamma", "γ"), ("epsilon", "ε"), (" ", "")];
    let order =
        greek.iter().fold(order.to_owned(), |order, (name, letter)| order.replace(name, letter));
    let mut parts = order.split('^');
    let start = parts.next().unwrap_or_default().to_owned();
    parts.fold(start, |text, part| {
        let rest = part.trim_start_matches(|c: char| c.is_ascii_digit());
        let digits = part[..part.len() - rest.len()].bytes();
        let raised: String =
            digits.filter_map(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth((digit - b'0').into())).collect();
        text + if raised.is_empty() { "^" } else { &raised } + rest
    })
}

fn errors(report: &Report) -> Chart {
    let error = |run: &Approximation| run.relative_error().unwrap_or(run.error());
    let models = report.comparison.models().iter().enumerate();
    let mut series =
        vec![Series::new("model", Mark::Points, 1, models.map(|(i, run)| (i as f64, error(run))))];
    let ends = [-0.5, report.names.orders.len() as f64 - 0.5];
    series.extend((2..).zip(report.baselines()).map(|(colour, (name, run))| {
        Series::new(name, Mark::Dashes, colour, ends.map(|x| (x, error(run))))
    }));
    let is_relative = report.model().relative_error().is_some();
    Chart {
        title: if is_relative { "relative error" } else { "RMS error" }.to_owned(),
        x_label: "order".to_owned(),
        x_names: report.names.orders.iter().map(|order| abbreviated(order)).collect(),
        log_y: true,
        series,
        ..Chart::default()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn orders_are_abbreviated() {
        assert_eq!(super::abbreviated("sigma^2, e^12+gamma^(5/2)"), "σ²,e¹²+γ^(5/2)");
    }
}
