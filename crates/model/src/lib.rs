//! Derived stochastic slow manifold models, their difference form and their JSON.

mod coefficient;
mod difference;
mod model;
mod term;

pub use coefficient::Coefficient;
pub use difference::Differences;
pub use model::{
    Calculus, Covariance, Emergent, Equation, Manifold, Model, ModelKind, Origin, Profile, Setting,
    Sources,
};
pub use term::{Forcing, Offsets, Term};
