//! What is solved inside one element: continuum, lattice and finite systems.

mod options;
mod shape;

pub use options::{Amplitude, Layout, NoiseKind, Projection, Unit};
pub use shape::{Shape, Support, Wave};
