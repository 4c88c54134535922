//! What to derive.

use slowfold_noise::Basis;
use slowfold_problem::Resolution;

/// What to derive.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// How finely an element or an interval is resolved and forced.
    pub subgrid: Resolution,
    /// How chains of convolutions are written.
    pub basis: Basis,
    /// How much of the result is wanted.
    pub goal: Goal,
}

/// How much of the result is wanted. Less is much cheaper.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Goal {
    /// The noise-free terms, and the mean of the terms with two noises. That short cut is for a
    /// periodic row of elements: any other system gives its strong evolution.
    Drift,
    /// The strong evolution.
    #[default]
    Evolution,
    /// That, and the manifold at the grid point.
    GridValue,
    /// That, and the whole field of an element.
    Field,
    /// The manifold of a system with no elements, and the projection of a state on it.
    Start,
}

impl Goal {
    pub(crate) fn wants_manifold(self) -> bool {
        matches!(self, Self::GridValue | Self::Field | Self::Start)
    }
}
