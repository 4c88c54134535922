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
//! use slowfold_series::Budget;
//!
//! let problem = slowfold_syntax::parse("u_t = u_xx - alpha*u*u_x + sigma*phi", None)?;
//! let (options, budget) = (Options { goal: Goal::Field, ..Options::default() }, Budget::unlimited());
//! let report = slowfold_verify::verify(&problem, &derive(&problem, &options, &budget)?, &budget)?;
//! assert!(report.passed(), "{report}");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod algebra;
mod arithmetic;
mod balance;
mod case;
mod coefficient;
mod continuum;
mod dynamics;
mod element;
mod error;
mod finite;
mod formula;
mod grading;
mod interval;
mod jet;
mod lattice;
mod matrix;
mod meter;
mod method;
mod modes;
mod modular;
mod multinomial;
mod noises;
mod piece;
mod reader;
mod report;
mod resonance;
mod sample;
mod scalar;
mod spectrum;
mod start;
mod text;
mod typed;
mod unknown;

pub use error::VerifyError;
pub use method::{verify, verify_by_sampling};
pub use report::{Certainty, Check, Report};
