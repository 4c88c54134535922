//! Derived stochastic slow manifold models, their difference form and their JSON.

mod coefficient;
mod collect;
mod counts;
mod difference;
mod equivalent;
mod error;
mod json;
mod model;
mod operations;
mod term;

pub use coefficient::Coefficient;
pub use collect::collect_terms;
pub use counts::Counts;
pub use difference::Differences;
pub use equivalent::{EquivalentPde, MAX_POWER_OF_H};
pub use error::ModelError;
pub use json::{Fault, JSON_FORMAT, JsonError};
pub use model::{
    Calculus, Covariance, Emergent, Equation, Manifold, Model, ModelKind, Origin, Profile, Setting,
    Sources,
};
pub use term::{Forcing, Offsets, Term};
