//! The residual driver that derives a stochastic slow manifold order by order.
//!
//! It knows no equation and no geometry: both reach it through a subgrid. The steps of one order
//! are in `driver.rs`.
//!
//! ```
//! use slowfold_manifold::{Options, derive};
//! use slowfold_series::Budget;
//!
//! let problem = slowfold_syntax::parse("x' = -e*x*y; y' = -y + e*x^2", Some("e^3"))?;
//! let model = derive(&problem, &Options::default(), &Budget::unlimited())?;
//! assert_eq!(model.evolution[0].terms.view(0).powers.to_string(), "e^2*x^3");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod assemble;
mod by_parts;
mod constants;
mod coupling;
mod derive;
mod driver;
mod error;
mod expansion;
mod finite_terms;
mod grid_terms;
mod keys;
mod mirror;
mod operands;
mod options;
mod plan;
mod products;
mod rules;
mod schedule;
mod setting;
mod signal;
mod start;
mod turning;
mod user_time;

pub use derive::derive;
pub use error::DeriveError;
pub use options::{Goal, Options};
pub use user_time::NoLimit;
