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
mod expression;
mod form;
mod limit;
mod machine;
mod model;
mod noise_factor;
mod output;
mod pde;
mod problem;
mod reproduce;
mod resources;
mod simulation;
mod symbols;
mod table;
mod term;
mod term_name;
mod values;
mod verification;

pub use num_rational::BigRational;

pub use budget::Budget;
pub use choices::{Basis, Calculus, Covariance, Keep, Kind, Manifold, Noise, Projection, Side};
pub use error::{Error, ErrorKind, Location, Result};
pub use expression::{Assumption, Expression};
pub use form::Form;
pub use limit::{ModeLimit, Trend};
pub use model::Model;
pub use noise_factor::{Filter, NoiseFactor, WhiteNoise};
pub use output::{Format, Style};
pub use pde::EquivalentPde;
pub use problem::Problem;
pub use reproduce::{Figure, Section, Verdict, reproduce};
pub use resources::{Progress, with_threads};
pub use simulation::*;
pub use symbols::Role;
pub use table::{Difference, Table};
pub use term::Term;
pub use values::parse_values;
pub use verification::Verification;
