//! The PDE that a model's noise-free terms are equivalent to.

use crate::error::Lift;
use crate::output::{no_such_format, written};
use crate::{Format, Model, Result, Style};

/// A model's noise-free terms at `γ = 1`, as a series in `h` about the grid point.
#[derive(Clone, Debug, PartialEq)]
pub struct EquivalentPde(slowfold_model::EquivalentPde);

impl Model {
    /// The equivalent PDE up to a power of `h`, or else up to the first that is in error.
    pub fn equivalent_pde(&self, power_of_h: Option<u16>) -> Result<EquivalentPde> {
        self.0.equivalent_pde(power_of_h).lift().map(EquivalentPde)
    }
}

impl EquivalentPde {
    /// The lowest power of `h` at which this differs from the original equation, if it does.
    pub fn consistency(&self) -> Option<i32> {
        self.0.consistency
    }

    /// The PDE as text in some format.
    pub fn render(&self, style: impl Into<Style>) -> Result<String> {
        let style = style.into();
        match style.printing() {
            Some(options) => Ok(slowfold_render::render_pde(&self.0, &options)),
            None if style.format == Format::Json => written(|out| self.0.write_json(out)),
            None => Err(no_such_format("an equivalent PDE", "text, LaTeX, JSON, SymPy or Reduce")),
        }
    }
}
