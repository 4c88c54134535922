//! What a run records, and when.

use std::ops::Range;
use std::sync::Arc;

use slowfold_simulate as inner;

/// What a run records and when, with what a plot of it needs to know.
#[derive(Clone, Debug, PartialEq)]
pub struct Axes(Arc<inner::Axes>);

impl Axes {
    pub(super) fn new(axes: inner::Axes) -> Self {
        Self(axes.into())
    }

    /// The name of each quantity, such as `U[0]`, `mean(U)` or `x`.
    pub fn columns(&self) -> &[String] {
        &self.0.columns
    }

    /// The time of each sample, from zero.
    pub fn times(&self) -> &[f64] {
        &self.0.times
    }

    /// The equally spaced values of `x` at which fields are recorded, if any are.
    pub fn positions(&self) -> &[f64] {
        &self.0.positions
    }

    /// Each field, with its column for each position. Where both are recorded, these are the
    /// microscale fields and not the amplitudes.
    pub fn fields(&self) -> impl ExactSizeIterator<Item = (&str, Range<usize>)> {
        self.0.fields.iter().map(|(name, columns)| (name.as_str(), columns.clone()))
    }

    /// A few columns that sum the run up.
    pub fn featured(&self) -> &[usize] {
        &self.0.featured
    }

    /// For each oscillation, the two columns of its phase portrait.
    pub fn pairs(&self) -> &[[usize; 2]] {
        &self.0.pairs
    }
}
