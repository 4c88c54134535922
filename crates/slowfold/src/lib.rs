//! Exact stochastic slow manifolds of SPDEs, lattices and SDE systems.
//!
//! Describe a [`Problem`], derive its [`Model`], and then read, print, save or simulate that.
//!
//! ```
//! use slowfold::{Kind, Problem};
//!
//! let model = Problem::new("u_t = u_xx - alpha*u*u_x + sigma*phi")
//!     .order("sigma^3, alpha^3+gamma^3")
//!     .modes(4)
//!     .form(Kind::Weak)
//!     .derive()?;
//! println!("{model}");
//!
//! // The drift that the noise induces, in α²h²σ²U.
//! let drift = model.terms().find(|term| term.power("sigma") == 2 && term.is_noise_free());
//! assert_eq!(drift.map(|term| format!("{:.5}", term.value())).as_deref(), Some("0.01751"));
//! # Ok::<(), slowfold::Error>(())
//! ```
//!
//! Nothing here prints. Every failure is an [`Error`].

mod budget;
mod choices;
mod derivation;
mod error;
mod form;
mod limit;
mod machine;
mod model;
mod output;
mod pde;
mod problem;
mod reproduce;
mod resources;
mod simulation;
mod table;
mod term;
mod term_name;
mod verification;

pub use num_rational::BigRational;

pub use budget::Budget;
pub use choices::{Basis, Calculus, Covariance, Keep, Kind, Manifold, Noise, Projection};
pub use error::{Error, ErrorKind, Location, Result};
pub use form::Form;
pub use limit::{ModeLimit, Trend};
pub use model::Model;
pub use output::{Format, Style};
pub use pde::EquivalentPde;
pub use problem::{Problem, parse_values};
pub use reproduce::{Figure, Section, Verdict, reproduce};
pub use resources::{Progress, with_threads};
pub use simulation::{
    Approximation, Comparison, Ensemble, EnsembleComparison, Estimate, Setup, Simulation,
    Trajectory,
};
pub use table::{Difference, Table};
pub use term::{NoiseFactor, Term, WhiteNoise};
pub use verification::Verification;
