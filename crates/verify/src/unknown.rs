//! The independent quantities that a residual is a function of.
//!
//! No identity between convolutions is used but their definition, so one calculus serves both
//! bases: a model in either has to satisfy its equations term by term as it is written.

use std::sync::Arc;

use slowfold_noise::Label;
use slowfold_series::{Exact, Generator, Integer};

/// A field of the element at an offset, or one of a finite system's slow variables.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct SlowVariable {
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
    /// The square root of a prime or of −1. Only exact arithmetic has these, and it knows their
    /// squares.
    Surd(Integer),
    /// `h`, time, a symbolic constant, or a slow variable of a system with no elements.
    Name(Arc<str>),
    /// An exponential, a logarithm or a hyperbolic tangent.
    Function(Generator),
    /// `exp(i·angle)`.
    Turn(Exact),
    /// One component of the direction that a derivative is taken in.
    Nudge(usize),
    /// The exponent of one of the exponentials that stand for the noises.
    Pitch(usize),
    /// How much of that exponential one noise holds.
    Loudness {
        name: usize,
        tone: usize,
    },
    /// A field of an element.
    Amplitude(SlowVariable),
    Noise(Process),
}
