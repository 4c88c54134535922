//! Models of systems with no grid, against results that are published or can be found by hand.

mod derived;
mod global;
mod interval;
mod local;
mod oscillation;
