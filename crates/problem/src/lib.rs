//! Checked systems of stochastic equations, and their expansion about what is slow.
//!
//! A [`Problem`] is the system as its author has it. Its [`Core`] is the polynomial system that a
//! derivation starts from.

mod core;
mod error;
mod kind;
mod problem;
mod resolution;

pub use crate::core::{Core, FastTime, Galerkin, Mode, clock_name};
pub use error::ProblemError;
pub use kind::{Condition, Ends, Interval, Keep, Kind, Leading, Reduction, Scale, Side, Wave};
pub use problem::{COUPLING, Field, Probe, Problem, SPACING, Summand, TIME};
pub use resolution::{NoiseKind, Projection, Resolution};
