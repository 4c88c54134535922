//! Exact expressions for other algebra systems. SymPy and Reduce differ only in spelling.

mod dialect;
pub mod reduce;
pub mod sympy;
mod writer;

pub use writer::Listing;
