//! The independent quantities that a residual is a function of.
//!
//! No identity between convolutions is used but their definition, so one calculus serves both
//! bases: a model in either has to satisfy its equations term by term as it is written.

use std::sync::Arc;

use slowfold_noise::Label;

/// One amplitude: a field of the element at an offset, or a finite system's slow variable.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Coordinate {
    pub(crate) index: usize,
    pub(crate) at: i32,
}

/// A white noise, or a convolution.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Process {
    /// The white noise `name`, in one mode of the element at offset `at`.
    White { name: usize, mode: u16, at: i32 },
    /// `H_label` of a sorted product.
    Convolved(Label, Arc<[Process]>),
}

/// A quantity that is independent of all the others.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Unknown {
    Pi,
    /// `h`, or a symbolic constant.
    Constant(Arc<str>),
    Amplitude(Coordinate),
    Noise(Process),
}
