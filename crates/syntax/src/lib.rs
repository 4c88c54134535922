//! Reads stochastic equations and model files into checked problems.

mod problem;

pub use problem::{COUPLING, Kind, Probe, Problem, SPACING, Scale, Term};
