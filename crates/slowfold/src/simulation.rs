//! Running a model, or the system that it stands for.

mod comparison;
mod ensembles;
mod failure;
mod paths;
mod results;
mod setup;

pub use comparison::{Approximation, Comparison};
pub use ensembles::EnsembleComparison;
pub use paths::Simulation;
pub use results::{Ensemble, Estimate, Trajectory};
pub use setup::Setup;
