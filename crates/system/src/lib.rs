//! A slow manifold model as one explicit system of SDEs.
//!
//! A [`System`] turns each convolution of a model into a state of its own, and each noise into a
//! sum of independent unit white noises. What is left is polynomial, and is the same in every
//! element, so a code generator can write each equation as one line of array arithmetic. An
//! [`Instance`] evaluates it for given parameters on a given periodic grid.
//!
//! ```
//! use slowfold_system::System;
//!
//! let problem = slowfold_syntax::parse("u_t = u_xx + sigma*phi", Some("sigma^2, gamma^2"))?;
//! let system = System::new(&slowfold_manifold::derive(&problem, &Default::default())?)?;
//! let values = system.values(&[("h".into(), 0.5), ("sigma".into(), 1.0)])?;
//! let drift = system.instance(3, &values)?.drift(&[0.0, 1.0, 0.0]);
//! assert_eq!(drift, [4.0, -8.0, 4.0]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod build;
mod channels;
mod correction;
mod error;
mod instance;
mod meaning;
mod polynomial;
mod system;

pub use error::SystemError;
pub use instance::Instance;
pub use polynomial::{Factor, Polynomial, Power, Term, collect};
pub use slowfold_model::Calculus;
pub use system::{Channel, Forcing, Grid, Output, Parameter, Scope, State, System};
