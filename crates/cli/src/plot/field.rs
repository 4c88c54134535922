//! A field over space and time, in colour.

use std::ops::Range;

use plotters::prelude::*;

use super::axis::{span, tick};
use super::{Area, Drawn, FONT, LABEL_SIZE, TITLE_SIZE};

/// From low to high: blue, through white, to red.
const RAMP: [[f64; 3]; 5] = [
    [24.0, 72.0, 140.0],
    [103.0, 169.0, 207.0],
    [247.0, 247.0, 247.0],
    [239.0, 138.0, 98.0],
    [150.0, 20.0, 35.0],
];
/// More cells than this along an axis would be too small to see, so some are skipped.
const MOST_CELLS: usize = 128;
const BAR_WIDTH: u32 = 72;
const BAR_CELLS: u32 = 48;
const FOOT: u32 = 44;

pub struct Field {
    pub title: String,
    /// Where the first value of a row is, and how far on each next one is.
    pub origin: f64,
    pub gap: f64,
    /// The time of the last row. The first is at zero.
    pub time: f64,
    /// A value for each position, at equally spaced times. There are two rows or more.
    pub rows: Vec<Vec<f64>>,
    /// The values at the ends of the colour scale.
    pub scale: Range<f64>,
}

fn colour(fraction: f64) -> ShapeStyle {
    let place = fraction.clamp(0.0, 1.0) * (RAMP.len() - 1) as f64;
    let below = (place as usize).min(RAMP.len() - 2);
    let mix =
        |i: usize| RAMP[below][i] + (place - below as f64) * (RAMP[below + 1][i] - RAMP[below][i]);
    RGBColor(mix(0) as u8, mix(1) as u8, mix(2) as u8).filled()
}

/// The indices to draw out of `count`, each with the edges of its cell.
fn cells(count: usize) -> impl Iterator<Item = (usize, f64, f64)> {
    let stride = count.div_ceil(MOST_CELLS);
    (0..count)
        .step_by(stride)
        .map(move |i| (i, i as f64 - 0.5, (i + stride).min(count) as f64 - 0.5))
}

impl Field {
    /// A field whose colours span its own values.
    pub fn new(
        title: impl Into<String>,
        positions: &[f64],
        time: f64,
        rows: Vec<Vec<f64>>,
    ) -> Self {
        let scale = span(rows.iter().flatten().copied(), 0.0);
        let (origin, gap) =
            (positions[0], positions.get(1).map_or(1.0, |next| next - positions[0]));
        Self { title: title.into(), origin, gap, time, rows, scale }
    }

    pub(super) fn draw<B: DrawingBackend>(&self, area: &Area<B>) -> Drawn<B> {
        let area = area.titled(&self.title, (FONT, TITLE_SIZE))?.margin(8, 0, 0, 0);
        let (map, bar) = area.split_horizontally(area.dim_in_pixel().0 - BAR_WIDTH);
        let (elements, times) = (self.rows[0].len(), 0.0..self.time);
        let position = |index: f64| self.origin + index * self.gap;
        let xs = position(-0.5)..position(elements as f64 - 0.5);
        let mut axes = ChartBuilder::on(&map)
            .x_label_area_size(FOOT)
            .y_label_area_size(66)
            .build_cartesian_2d(xs.clone(), times.clone())?;
        let interval = self.time / (self.rows.len() - 1) as f64;
        let Range { start: low, end: high } = self.scale;
        axes.draw_series(cells(self.rows.len()).flat_map(|(sample, from, to)| {
            cells(elements).map(move |(element, left, right)| {
                let corners = [(position(left), from * interval), (position(right), to * interval)];
                Rectangle::new(corners, colour((self.rows[sample][element] - low) / (high - low)))
            })
        }))?;
        axes.configure_mesh()
            .disable_mesh()
            .x_labels(6)
            .y_labels(7)
            .x_label_formatter(&|&x| tick(x, &xs))
            .y_label_formatter(&|&t| tick(t, &times))
            .x_desc("position x")
            .y_desc("time t")
            .label_style((FONT, LABEL_SIZE))
            .draw()?;
        self.draw_bar(&bar.margin(0, FOOT, 8, 0))
    }

    fn draw_bar<B: DrawingBackend>(&self, area: &Area<B>) -> Drawn<B> {
        let mut axes = ChartBuilder::on(area)
            .right_y_label_area_size(BAR_WIDTH - 20)
            .build_cartesian_2d(0.0..1.0, self.scale.clone())?;
        let value =
            |fraction: f64| self.scale.start + fraction * (self.scale.end - self.scale.start);
        axes.draw_series((0..BAR_CELLS).map(|cell| {
            let [from, to] = [cell, cell + 1].map(|edge| f64::from(edge) / f64::from(BAR_CELLS));
            Rectangle::new([(0.0, value(from)), (1.0, value(to))], colour((from + to) / 2.0))
        }))?;
        axes.configure_mesh()
            .disable_mesh()
            .y_labels(6)
            .y_label_formatter(&|&value| format!(" {}", tick(value, &self.scale)))
            .label_style((FONT, LABEL_SIZE))
            .draw()
    }
}
