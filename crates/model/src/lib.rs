//! Derived stochastic slow manifold models, their difference form and their JSON.
//!
//! A [`Model`] is a [`Setting`] and some sums of [`Term`]s.
//!
//! ```
//! use slowfold_model::Model;
//! use slowfold_series::{Budget, Exact};
//!
//! # let text = include_str!("../tests/fixtures/made-up-finite.json");
//! let budget = Budget::unlimited();
//! let values = [("e".into(), Exact::ratio(1, 10))];
//! let model = Model::from_json(text, &budget)?.with_values(&values, &budget)?;
//! let mut saved = Vec::new();
//! model.write_json(&mut saved, &budget)?;
//! assert_eq!(Model::from_json(str::from_utf8(&saved)?, &budget)?, model);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod amplitude;
mod assumption;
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
mod oscillation;
mod setting;
mod shape;
mod term;
mod terms;
mod values;

pub use amplitude::{Amplitude, Amplitudes};
pub use coefficient::Coefficient;
pub use counts::Counts;
pub use equivalent::EquivalentPde;
pub use error::{MAX_POWER_OF_H, ModelError};
pub use json::{Fault, JSON_FORMAT, JsonError, WriteError};
pub use layout::{
    Assumption, Coordinate, Finite, LATTICE_COMPONENTS, LATTICE_POINTS, Layout, Pair, Unit,
};
pub use model::{
    Calculus, Covariance, Edge, Edges, Emergent, Equation, Manifold, Model, ModelKind, Origin,
    Profile, Setting, Sources,
};
pub use operations::Role;
pub use oscillation::{Criticality, Cycle, Hopf, Oscillation, PairNames};
pub use shape::{Shape, Support};
pub use term::{Forcing, Places, Term};
pub use terms::{Row, Sheet, TermView, Terms};
