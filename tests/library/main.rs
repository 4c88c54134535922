//! The library as its users call it.

mod finite;
mod input;
mod strong;
mod written;
