//! The algebra of white noises and their exponential convolutions.
//!
//! `H_k X` is `X` convolved over the past with `exp(−β_k t)`, or more generally `X` passed through
//! a linear [`Filter`]. A [`Noise`] is a product of such factors, and a table of [`Rates`] says
//! what each label `k` stands for.
//!
//! ```
//! use slowfold_noise::{Noise, Rates, Source};
//! use slowfold_series::{Budget, Exact};
//!
//! let rates = Rates::new([0, 4].map(Exact::from));
//! let phi = Noise::white(Source::default());
//! // H φ = φ/4 − d/dt (H φ)/4
//! let split = rates.by_parts(&phi.convolved(1), &Exact::ZERO, &Budget::unlimited())?;
//! assert_eq!(split.secular, vec![(phi.clone(), Exact::ratio(1, 4))]);
//! assert_eq!(split.bounded, vec![(phi.convolved(1), Exact::ratio(-1, 4))]);
//! # Ok::<(), slowfold_series::Stopped>(())
//! ```

mod calculus;
mod covariance;
mod encoding;
mod kronecker;
mod place;
mod product;
mod rates;
mod reduced;
mod substitute;

pub use calculus::ByParts;
pub use covariance::Kernels;
pub use place::{Offset, Place};
pub use product::{Core, Factor, Label, Noise, Source};
pub use rates::{Combination, Filter, Rates, collect};
pub use reduced::Basis;
