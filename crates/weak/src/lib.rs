//! Weak, consolidated and Itô forms of stochastic slow manifold models.
//!
//! Over long times a white noise times a convolved one acts as a drift and as new white noises.
//! [`weaken`] makes that replacement in a strong model, [`consolidate`] makes it with the fewest
//! noises, and [`drift`] keeps the drift alone. Each takes a strong model in either calculus, so
//! the way to an exact Itô form is [`to_ito`] first. Cut the margin, pick single orders and give
//! values to small parameters last.
//!
//! ```
//! use slowfold_manifold::{Options, derive};
//! use slowfold_model::Covariance;
//! use slowfold_series::Budget;
//! use slowfold_weak::{consolidate, weaken};
//!
//! let problem = slowfold_syntax::parse("u_t = u_xx - alpha*u*u_x + sigma*phi", None)?;
//! let budget = Budget::unlimited();
//! let strong = derive(&problem, &Options::default(), &budget)?;
//! assert_eq!(weaken(&strong, Covariance::Published, &budget)?.emergent.len(), 16);
//! assert_eq!(consolidate(&strong, Covariance::Published, &budget)?.emergent.len(), 7);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod chain;
mod consolidate;
mod error;
mod fine;
mod ito;
mod kernel;
mod mean;
mod order;
mod product;
mod unit;
mod weaken;

pub use consolidate::consolidate;
pub use error::WeakError;
pub use fine::to_fine_noises;
pub use ito::to_ito;
pub use mean::drift;
pub use order::check_order;
pub use weaken::weaken;
