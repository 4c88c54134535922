//! The library as its users call it.

mod as_typed;
mod budget;
mod finite;
mod general;
mod input;
mod released;
mod strong;
mod written;
