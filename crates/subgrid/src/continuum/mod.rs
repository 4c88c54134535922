//! The elements of stochastic PDEs: each field has a power of `∂²/∂θ²` on `−π ≤ θ ≤ π`.

mod element;
mod integral;
mod modes;
mod polynomial;
mod row;

pub(crate) use row::Continuum;
