//! A slow manifold model as one explicit system of SDEs.
//!
//! A [`System`] turns each convolution of a model into states of its own, and each noise into a
//! sum of independent unit white noises. What is left is the same in every element but those near
//! an end, so a code generator can write each equation as one line of array arithmetic. An
//! [`Instance`] evaluates it for given parameters on a given grid.
//!
//! ```
//! use slowfold_series::Budget;
//! use slowfold_system::System;
//!
//! let problem = slowfold_syntax::parse("u_t = u_xx + sigma*phi", Some("sigma^2, gamma^2"))?;
//! let budget = Budget::unlimited();
//! let model = slowfold_manifold::derive(&problem, &Default::default(), &budget)?;
//! let system = System::new(&model, &budget)?;
//! let values = system.values(&[("h".into(), 0.5), ("sigma".into(), 1.0)])?;
//! let drift = system.instance(3, &values)?.drift(0.0, &[0.0, 1.0, 0.0]);
//! assert_eq!(drift, [4.0, -8.0, 4.0]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod addend;
mod build;
mod channels;
mod correction;
mod error;
mod guard;
mod instance;
mod meaning;
mod moving;
mod start;
mod survey;
mod symbols;
mod system;
mod table;
mod translate;

pub use addend::{Addend, Addends, Drive, ParameterPower, Reading, collect};
pub use error::SystemError;
pub use guard::{Demand, Guard};
pub use instance::Instance;
pub use meaning::harmonic;
pub use slowfold_model::Calculus;
pub use start::{START_STEPS, START_TOLERANCE};
pub use symbols::{Parameter, Symbol};
pub use system::{Channel, Domain, Element, Grid, Rotation, Scope, Slope, Start, State, System};
