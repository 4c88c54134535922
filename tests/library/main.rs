//! The library as its users call it.

mod finite;
mod input;
mod released;
mod strong;
mod written;
