//! Readings of the unknowns.

pub(crate) use slowfold_problem::{COUPLING, Kind, Problem, SPACING, Scale};

/// One linear reading of the unknowns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Probe {
    /// In a continuum: `u` differentiated so many times in `x`.
    Derivative(u16),
    /// On a lattice: `u[i + offset]`, with an offset of −1, 0 or 1.
    Neighbour(i16),
    /// In a finite system: an index into the variables.
    Variable(u16),
}
