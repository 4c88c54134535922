//! The PDE that a model's noise-free terms are equivalent to.

use slowfold_series::Budget;

use crate::error::{Lift, Result};
use crate::model::Model;
use crate::output::{Format, Style, no_such_format, written};

/// A model's noise-free terms at `γ = 1`, as a series in `h` about the grid point.
#[derive(Clone, Debug, PartialEq)]
pub struct EquivalentPde(slowfold_model::EquivalentPde);

impl Model {
    /// The equivalent PDE up to a power of `h`, or else up to the first that is in error.
    pub fn equivalent_pde(&self, power_of_h: Option<u16>) -> Result<EquivalentPde> {
        let problem = self.equations_as_problem()?;
        self.inner().equivalent_pde(&problem, power_of_h, self.budget()).lift().map(EquivalentPde)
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
            Some(options) => written(|out| {
                slowfold_render::render_pde(&self.0, &options, out, &Budget::unlimited()).lift()
            }),
            None if style.format == Format::Json => {
                written(|out| self.0.write_json(out, &Budget::unlimited()).lift())
            }
            None => Err(no_such_format("an equivalent PDE", "text, LaTeX, JSON, SymPy or Reduce")),
        }
    }
}
