//! Integrates slow manifold models, and the microscale systems that they stand for.
//!
//! Every solver here sees white noise as constant over each step. That makes each SDE an ODE,
//! whose solutions tend to the Stratonovich ones, and lets [`compare`] give different solvers
//! exactly the same forcing.
//!
//! ```
//! use slowfold_simulate::{Initial, Settings, Simulation};
//!
//! let problem = slowfold_syntax::parse("u_t = u_xx", Some("gamma^2"))?;
//! let budget = slowfold_series::Budget::unlimited();
//! let model = slowfold_manifold::derive(&problem, &Default::default(), &budget)?;
//! let settings = Settings {
//!     elements: Some(2),
//!     values: vec![("h".into(), 2.0)],
//!     initial: Initial::Values(vec![1.0, -1.0]),
//!     ..Settings::default()
//! };
//! let path = Simulation::of_model(&model, &settings, &budget)?.path(0)?;
//! assert!((path.last().unwrap()[0] - (-1.0_f64).exp()).abs() < 1e-9);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod axes;
mod clock;
mod compare;
mod compile;
mod equations;
mod error;
mod flow;
mod fourier;
mod functions;
mod initial;
mod interval;
mod lag;
mod lower;
mod lump;
mod machine;
mod merged;
#[cfg(test)]
mod plain_tests;
mod prepared;
mod program;
mod reference;
mod scales;
mod scheme;
mod sde;
mod settings;
mod simulation;
mod solver;
mod start;
mod statistics;
mod values;

pub use axes::Axes;
pub use compare::{Comparison, Contender, compare, side_by_side};
pub use error::SimulateError;
pub use initial::Initial;
pub use reference::Method;
pub use sde::Sde;
pub use settings::Settings;
pub use simulation::Simulation;
pub use solver::Rows;
pub use statistics::{Estimate, Statistics};
pub use values::parse_values;
