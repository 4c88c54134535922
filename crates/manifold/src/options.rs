//! What to derive, and within what limits.

use std::fmt;
use std::sync::Arc;

use slowfold_noise::Basis;
use slowfold_series::Monomial;
use slowfold_subgrid::Resolution;

use crate::Limits;

/// What to derive, and within what limits.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// How finely an element is resolved and forced.
    pub subgrid: Resolution,
    /// How chains of convolutions are written.
    pub basis: Basis,
    /// How much of the result is wanted.
    pub goal: Goal,
    /// When to give up.
    pub limits: Limits,
    /// Who is told of each finished order.
    pub observer: Option<Observer>,
}

/// How much of the result is wanted. Less is much cheaper.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Goal {
    /// The noise-free terms, and the mean of the terms with two noises.
    Drift,
    /// The strong evolution.
    #[default]
    Evolution,
    /// That, and the manifold at the grid point.
    GridValue,
    /// That, and the whole field of an element.
    Field,
}

impl Goal {
    pub(crate) fn wants_manifold(self) -> bool {
        matches!(self, Self::GridValue | Self::Field)
    }
}

/// A function that hears of each finished order, perhaps from several threads at once.
#[derive(Clone)]
pub struct Observer(pub Arc<dyn Fn(&Step) + Send + Sync>);

impl fmt::Debug for Observer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Observer")
    }
}

/// One finished order.
#[derive(Clone, Debug)]
pub struct Step {
    /// Its product of small parameters.
    pub order: Monomial,
    /// How many orders are finished, this one included.
    pub finished: usize,
    /// How many orders there are in all.
    pub total: usize,
}
