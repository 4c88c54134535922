//! Checks a derived slow manifold against its equations in plain arithmetic.
//!
//! [`verify`] puts a strong model's manifold and evolution back into the equations, and reports
//! whether every residual vanishes to the order. Its products, derivatives, integrals and noise
//! calculus are its own, so that it shares no such fault with the derivation. A small model's
//! residuals are expanded exactly. A large one's are evaluated at a pseudo-random point modulo a
//! prime, at a cost that is linear in its terms.
//!
//! ```
//! use slowfold_manifold::{Goal, Options, derive};
//!
//! let problem = slowfold_syntax::parse("u_t = u_xx - alpha*u*u_x + sigma*phi", None)?;
//! let options = Options { goal: Goal::Field, ..Options::default() };
//! let report = slowfold_verify::verify(&problem, &derive(&problem, &options)?)?;
//! assert!(report.passed(), "{report}");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod algebra;
mod arithmetic;
mod balance;
mod continuum;
mod element;
mod error;
mod expanded;
mod finite;
mod jet;
mod lattice;
mod matrix;
mod method;
mod modes;
mod reader;
mod report;
mod sample;
mod shape;
mod spectrum;
mod text;
mod unknown;
mod verifier;

pub use error::VerifyError;
pub use method::{verify, verify_by_sampling, verify_until};
pub use report::{Certainty, Check, Report};
