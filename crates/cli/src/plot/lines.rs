//! Lines and markers on a pair of axes.

use plotters::prelude::*;

use super::axis::{span, tick};
use super::{Area, Drawn, FONT, LABEL_SIZE, TITLE_SIZE};

/// Okabe and Ito's colours, which stay apart for colour-blind readers.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 0, 0),
    RGBColor(213, 94, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(0, 114, 178),
    RGBColor(230, 159, 0),
];
const LEGEND_ROW: u32 = 20;
const LEGEND_SAMPLE: i32 = 22;
const DASH: i32 = 7;
const GAP: i32 = 5;
const MARKER: u32 = 4;

/// How a series is drawn.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mark {
    Line,
    Dashes,
    /// Markers, joined by a line.
    Points,
    /// The shaded inside of the polygon that the points outline.
    Band,
}

pub struct Series {
    /// What the legend calls it. If empty, it is left out.
    pub label: String,
    pub points: Vec<(f64, f64)>,
    pub mark: Mark,
    /// Counted round a palette that starts with black.
    pub colour: usize,
}

#[derive(Default)]
pub struct Chart {
    pub title: String,
    pub x_label: String,
    pub y_label: String,
    /// If there are any, they name x = 0, 1, 2, … in place of numbers.
    pub x_names: Vec<String>,
    /// Whether y is on a logarithmic scale, where points that are not positive are left out.
    pub log_y: bool,
    /// Whether x has room beyond its values, as y has.
    pub pads_x: bool,
    pub series: Vec<Series>,
}

impl Series {
    pub fn new(
        label: impl Into<String>,
        mark: Mark,
        colour: usize,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        Self { label: label.into(), points: points.into_iter().collect(), mark, colour }
    }

    /// A short piece of the series for the legend, to the right of a point.
    fn draw_key<B: DrawingBackend>(&self, area: &Area<B>, (x, y): (i32, i32)) -> Drawn<B> {
        let style = self.style().filled();
        let bar = |from: i32, to: i32, half: i32| {
            area.draw(&Rectangle::new([(x + from, y - half), (x + to, y + half - 1)], style))
        };
        match self.mark {
            Mark::Line => bar(0, LEGEND_SAMPLE, 1),
            Mark::Band => bar(0, LEGEND_SAMPLE, 5),
            Mark::Dashes => {
                let dash = (LEGEND_SAMPLE - GAP) / 2;
                bar(0, dash, 1).and(bar(dash + GAP, LEGEND_SAMPLE, 1))
            }
            Mark::Points => bar(0, LEGEND_SAMPLE, 1).and(area.draw(&Circle::new(
                (x + LEGEND_SAMPLE / 2, y),
                MARKER,
                style,
            ))),
        }
    }

    fn style(&self) -> ShapeStyle {
        let colour = COLOURS[self.colour % COLOURS.len()];
        if self.mark == Mark::Band { colour.mix(0.2).filled() } else { colour.stroke_width(2) }
    }
}

impl Chart {
    fn placed(&self, series: &Series) -> Vec<(f64, f64)> {
        let placed =
            series.points.iter().map(|&(x, y)| (x, if self.log_y { y.log10() } else { y }));
        placed.filter(|(x, y)| x.is_finite() && y.is_finite()).collect()
    }

    pub(super) fn draw<B: DrawingBackend>(&self, area: &Area<B>) -> Drawn<B> {
        let area = self.draw_legend(&area.titled(&self.title, (FONT, TITLE_SIZE))?)?;
        let all: Vec<_> = self.series.iter().flat_map(|series| self.placed(series)).collect();
        let has_markers = self.series.iter().any(|series| series.mark == Mark::Points);
        let xs = match self.x_names.len() {
            0 => span(
                all.iter().map(|point| point.0),
                if has_markers || self.pads_x { 0.04 } else { 0.0 },
            ),
            count => -0.5..count as f64 - 0.5,
        };
        let mut ys = span(all.iter().map(|point| point.1), 0.05);
        let mut y_ticks = 7;
        if self.log_y {
            ys = ys.start.floor()..ys.end.ceil();
            y_ticks = y_ticks.min((ys.end - ys.start) as usize + 1);
        }
        let x_text = |&x: &f64| match self.x_names.get(x.round() as usize) {
            _ if self.x_names.is_empty() => tick(x, &xs),
            Some(name) if x.fract() == 0.0 => name.clone(),
            _ => String::new(),
        };
        let y_text =
            |&y: &f64| if self.log_y { tick(10_f64.powf(y), &(0.0..0.0)) } else { tick(y, &ys) };
        let mut axes = ChartBuilder::on(&area)
            .margin_top(8)
            .x_label_area_size(44)
            .y_label_area_size(78)
            .build_cartesian_2d(xs.clone(), ys.clone())?;
        axes.configure_mesh()
            .x_labels(if self.x_names.is_empty() { 7 } else { self.x_names.len() + 1 })
            .y_labels(y_ticks)
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.08))
            .x_label_formatter(&x_text)
            .y_label_formatter(&y_text)
            .x_desc(&self.x_label)
            .y_desc(&self.y_label)
            .label_style((FONT, LABEL_SIZE))
            .draw()?;
        for series in &self.series {
            let (points, style) = (self.placed(series), series.style());
            match series.mark {
                Mark::Line => axes.draw_series(LineSeries::new(points, style))?,
                Mark::Dashes => {
                    axes.draw_series(DashedLineSeries::new(points, DASH, GAP, style))?
                }
                Mark::Points => {
                    axes.draw_series(LineSeries::new(points, style.filled()).point_size(MARKER))?
                }
                Mark::Band => axes.draw_series([Polygon::new(points, style)])?,
            };
        }
        Ok(())
    }

    /// Draws the legend above the axes, where it hides nothing, and gives the space that is left.
    fn draw_legend<B: DrawingBackend>(
        &self,
        area: &Area<B>,
    ) -> Result<Area<B>, DrawingAreaErrorKind<B::ErrorType>> {
        let font = TextStyle::from((FONT, LABEL_SIZE));
        let (left, right) = (2 * LEGEND_SAMPLE, area.dim_in_pixel().0 as i32);
        let (mut x, mut height) = (right, 0);
        for series in self.series.iter().filter(|series| !series.label.is_empty()) {
            let width = 2 * LEGEND_SAMPLE + area.estimate_text_size(&series.label, &font)?.0 as i32;
            if x + width > right {
                (x, height) = (left, height + LEGEND_ROW);
            }
            let middle = (height - LEGEND_ROW / 2) as i32;
            series.draw_key(area, (x, middle))?;
            area.draw_text(&series.label, &font, (x + LEGEND_SAMPLE + 5, middle - 7))?;
            x += width;
        }
        Ok(area.margin(height, 0, 0, 0))
    }
}
