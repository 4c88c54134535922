//! `slowfold derive`.

use clap::{Args, value_parser};
use slowfold::{Format, Manifold, Model, Style};

use crate::failure::{Outcome, note};
use crate::flags::{self, one_of};
use crate::input::{Input, ModelArgs};
use crate::output::OutputArgs;

#[derive(Args)]
pub struct Derive {
    #[command(flatten)]
    model: ModelArgs,
    /// How much of the slow manifold to give; start adds where a state starts on it [default: grid for code, else none]
    #[arg(long, value_name = "PART", value_parser = one_of(flags::MANIFOLDS), help_heading = "Result")]
    manifold: Option<Manifold>,
    /// Keep one order alone, such as "sigma^2*alpha*gamma"
    #[arg(long, value_name = "POWERS", help_heading = "Result")]
    only: Option<String>,
    /// Give parameters exact values, such as h=pi/2,gamma=1
    #[arg(long, value_name = "VALUES", help_heading = "Result")]
    set: Vec<String>,
    /// Give the equivalent PDE at gamma = 1, to its first error or to this power of h
    #[arg(long, value_name = "POWER", require_equals = true, conflicts_with_all = ["manifold", "only"], help_heading = "Result")]
    equivalent_pde: Option<Option<u16>>,
    /// The language of the result
    #[arg(long, default_value = "text", value_parser = one_of(flags::MODEL_FORMATS), help_heading = "Output")]
    format: Format,
    /// Write neighbours as shifts, in place of centred differences
    #[arg(long, help_heading = "Output")]
    shifts: bool,
    /// Write decimals of this many significant digits, in place of exact coefficients
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1000), help_heading = "Output")]
    digits: Option<u16>,
    /// Wrap lines at this many columns [default: 80]
    #[arg(long, value_name = "COLUMNS", value_parser = value_parser!(u16).range(40..), help_heading = "Output")]
    width: Option<u16>,
    #[command(flatten)]
    output: OutputArgs,
}

impl Derive {
    pub fn run(self, typed: &str) -> Outcome {
        self.output.check()?;
        let model = self.derive()?;
        if !self.is_read_on_screen() {
            model.notes().for_each(note);
        }
        if let Some(power) = self.equivalent_pde {
            return self
                .output
                .write_text(&model.equivalent_pde(power)?.render(self.style(typed))?);
        }
        let written = self.output.stream(|out| model.write(self.style(typed), out));
        // The process ends next, and freeing a million terms one by one takes a while.
        std::mem::forget(model);
        written
    }

    fn derive(&self) -> Outcome<Model> {
        let usual = if self.format.is_code() { Manifold::Grid } else { Manifold::None };
        let model = match self.model.input()? {
            Input::Problem(problem) => {
                let problem =
                    self.only.iter().fold(problem, |problem, powers| problem.only(powers));
                let problem = self.set.iter().fold(problem, |problem, values| problem.set(values));
                return self.model.model(Input::Problem(problem), self.manifold.unwrap_or(usual));
            }
            saved => self.model.model(saved, usual)?,
        };
        let model = self.manifold.into_iter().try_fold(model, Model::with_manifold)?;
        let model = self.only.iter().try_fold(model, |model, powers| model.only(powers))?;
        Ok(if self.set.is_empty() { model } else { model.set(&self.set.join(","))? })
    }

    /// Whether the result's own header shows the notes to the user.
    fn is_read_on_screen(&self) -> bool {
        matches!(self.format, Format::Text | Format::Ascii) && self.output.output.is_none()
    }

    fn style(&self, typed: &str) -> Style {
        let mut style = Style::from(self.format);
        if self.shifts {
            style = style.shifts();
        }
        if let Some(digits) = self.digits {
            style = style.digits(digits.into());
        }
        if let Some(width) = self.width {
            style = style.width(width.into());
        }
        if let Some(name) = self.output.output.as_ref().and_then(|path| path.file_stem()) {
            style = style.name(&name.to_string_lossy());
        }
        if self.is_read_on_screen() { style } else { style.command(typed) }
    }
}
