//! Weak, consolidated and Itô forms of stochastic slow manifold models.
//!
//! Over long times a white noise times a convolved one acts as a drift and as new white noises.
//! [`weaken`] makes that replacement in a strong model, [`consolidate`] makes it with the fewest
//! noises, and [`drift`] keeps the drift alone. Each takes a strong model in either calculus, so
//! the way to an exact Itô form is [`to_ito`] first. Set values and pick single orders last.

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
