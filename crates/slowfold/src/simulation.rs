//! Running a model, or the system that it stands for.

mod axes;
mod comparison;
mod ensembles;
mod failure;
mod paths;
mod results;
mod sde;
mod setup;

pub use axes::Axes;
pub use comparison::{Approximation, Comparison};
pub use ensembles::EnsembleComparison;
pub use paths::Simulation;
pub use results::{Ensemble, Estimate, Trajectory};
pub use sde::Sde;
pub use setup::Setup;
