//! The algebra of white noises and their exponential convolutions.
//!
//! `H_k X` is `X` convolved over the past with `exp(−β_k t)`. A [`Noise`] is a product of such
//! factors, and a table of [`Rates`] gives each label `k` its `β_k`.
//!
//! ```
//! use slowfold_noise::{Noise, Rates, Source};
//! use slowfold_series::ratio;
//!
//! let rates = Rates::new(vec![ratio(0, 1), ratio(4, 1)]);
//! let phi = Noise::white(Source::default());
//! // H φ = φ/4 − d/dt (H φ)/4
//! let split = rates.by_parts(&phi.convolved(1));
//! assert_eq!(split.secular, vec![(phi.clone(), ratio(1, 4))]);
//! assert_eq!(split.bounded, vec![(phi.convolved(1), ratio(-1, 4))]);
//! ```

mod calculus;
mod covariance;
mod product;
mod rates;
mod reduced;
mod substitute;

pub use calculus::ByParts;
pub use product::{Core, Factor, Label, Noise, Source};
pub use rates::{Combination, Rates, collect};
pub use reduced::Basis;
