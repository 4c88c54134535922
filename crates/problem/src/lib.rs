//! Checked systems of stochastic equations, and their expansion about what is slow.
//!
//! A [`Problem`] is the system as its author has it. Its [`Core`] is the polynomial system that a
//! derivation starts from.

mod base;
mod check;
mod collect;
mod core;
mod error;
mod expand;
mod fast_time;
mod forcing;
mod galerkin;
mod kind;
mod modes;
mod names;
mod orders;
mod prepare;
mod problem;
mod resolution;
mod solve;
mod spectrum;
mod values;

pub use crate::core::{Core, FastTime, Galerkin, Mode, clock_name};
pub use error::{Flaw, IntervalError, ProblemError, ScalingError, TimeError};
pub use kind::{Condition, Ends, Interval, Keep, Kind, Leading, Reduction, Scale, Side, Wave};
pub use problem::{COUPLING, Field, Probe, Problem, SPACING, Summand, TIME};
pub use resolution::{NoiseKind, Projection, Resolution};
