//! Derived stochastic slow manifold models, their difference form and their JSON.
//!
//! A [`Model`] is a [`Setting`] and some sums of [`Term`]s.
//!
//! ```
//! use slowfold_model::Model;
//! use slowfold_series::ratio;
//!
//! # let text = include_str!("../tests/fixtures/made-up-finite.json");
//! let model = Model::from_json(text)?.with_values(&[("e".into(), ratio(1, 10))])?;
//! let mut saved = Vec::new();
//! model.write_json(&mut saved)?;
//! assert_eq!(Model::from_json(str::from_utf8(&saved)?)?, model);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod amplitude;
mod coefficient;
mod collect;
mod counts;
mod difference;
mod equivalent;
mod error;
mod json;
mod layout;
mod model;
mod operations;
mod shape;
mod term;
mod terms;

pub use amplitude::{Amplitude, Amplitudes};
pub use coefficient::Coefficient;
pub use collect::{collect_terms, root_of_rational};
pub use counts::Counts;
pub use difference::Differences;
pub use equivalent::{EquivalentPde, MAX_POWER_OF_H};
pub use error::ModelError;
pub use json::{Fault, JSON_FORMAT, JsonError};
pub use layout::{Assumption, Coordinate, Finite, Layout, Pair, Unit};
pub use model::{
    Calculus, Covariance, Edge, Edges, Emergent, Equation, Manifold, Model, ModelKind, Origin,
    Profile, Setting, Sources,
};
pub use shape::{Shape, Support};
pub use term::{Forcing, Places, Term};
pub use terms::{Row, Sheet, TermView, Terms};
