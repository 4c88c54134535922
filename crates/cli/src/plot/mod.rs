//! Figures, as SVG or PNG. The font is built in, so they look the same on every machine.

mod axis;
mod canvas;
mod field;
mod lines;

use std::path::{Path, PathBuf};

use plotters::coord::Shift;
use plotters::prelude::*;

use crate::failure::{Failure, Outcome};
use crate::output::{check_place, write_file};
use canvas::Canvas;
pub use field::Field;
pub use lines::{Chart, Mark, Series};

const FONT: &str = "sans-serif";
const WIDTH: u32 = 1000;
const ROW_HEIGHT: u32 = 360;
const TITLE_SIZE: u32 = 21;
const LABEL_SIZE: u32 = 17;

type Area<B> = DrawingArea<B, Shift>;
type Drawn<B> = Result<(), DrawingAreaErrorKind<<B as DrawingBackend>::ErrorType>>;

/// One part of a figure.
pub enum Panel {
    Chart(Chart),
    Field(Field),
}

/// Where a figure goes. Its extension says in what format.
#[derive(Clone)]
pub struct PlotFile {
    path: PathBuf,
    is_svg: bool,
}

impl PlotFile {
    /// Reads a flag's value.
    pub fn parse(text: &str) -> Result<Self, &'static str> {
        let extension = Path::new(text).extension().map(|extension| extension.to_ascii_lowercase());
        match extension.as_ref().and_then(|extension| extension.to_str()) {
            Some(format @ ("svg" | "png")) => {
                Ok(Self { path: text.into(), is_svg: format == "svg" })
            }
            _ => Err("give a file whose name ends in .svg or .png"),
        }
    }

    /// Refuses a place that cannot be written, before any long work.
    pub fn check(&self) -> Outcome {
        check_place(&self.path)
    }

    /// Draws rows of panels.
    pub fn write(&self, rows: &[Vec<Panel>]) -> Outcome {
        let bytes = self.encode(rows).map_err(|error| {
            Failure::Failed(format!("cannot draw `{}`: {error}", self.path.display()))
        })?;
        write_file(&self.path, |out| out.write_all(&bytes))
    }

    fn encode(&self, rows: &[Vec<Panel>]) -> Result<Vec<u8>, Box<dyn std::error::Error>> {
        plotters::style::register_font(FONT, FontStyle::Normal, dejavu::sans::regular())
            .map_err(|_| "the built-in font is damaged")?;
        let size = (WIDTH, ROW_HEIGHT * rows.len() as u32);
        if self.is_svg {
            let mut text = String::new();
            draw(&SVGBackend::with_string(&mut text, size).into_drawing_area(), rows)?;
            return Ok(text.into_bytes());
        }
        let mut pixels = vec![[0; 3]; (size.0 * size.1) as usize];
        draw(&Canvas::new(&mut pixels, size)?.into_drawing_area(), rows)?;
        Ok(canvas::png(&pixels, size))
    }
}

fn draw<B: DrawingBackend>(root: &Area<B>, rows: &[Vec<Panel>]) -> Drawn<B> {
    root.fill(&WHITE)?;
    for (strip, panels) in root.split_evenly((rows.len(), 1)).iter().zip(rows) {
        for (area, panel) in strip.split_evenly((1, panels.len())).iter().zip(panels) {
            match panel {
                Panel::Chart(chart) => chart.draw(&area.margin(10, 6, 6, 16))?,
                Panel::Field(field) => field.draw(&area.margin(10, 6, 6, 6))?,
            }
        }
    }
    root.present()
}
