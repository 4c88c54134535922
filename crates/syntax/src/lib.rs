//! Reads stochastic equations and model files into checked problems.
//!
//! [`parse`] takes equations as one would write them on a whiteboard. A [`Description`] adds the
//! settings of a model file. Either gives a [`Problem`], or a [`SyntaxError`] that points at the
//! fault and says what would work.
//!
//! ```
//! let problem = slowfold_syntax::parse("∂u/∂t + u u_x = u_xx + σφ", None)?;
//! assert_eq!(problem.equations, "u_t = u_xx - alpha*u*u_x + sigma*phi");
//! assert_eq!(problem.inserted, ["alpha"]);
//!
//! let error = slowfold_syntax::parse("u_t = u_xx + sin(u)", None).unwrap_err();
//! assert_eq!(&error.source_text()[error.span()], "sin(u)");
//! # Ok::<(), slowfold_syntax::SyntaxError>(())
//! ```

mod characters;
mod check;
mod decode;
mod description;
mod diffusion;
mod doubts;
mod echo;
mod error;
mod expand;
mod expansion;
mod file;
mod formula;
mod gallery;
mod ito;
mod lexer;
pub mod limits;
mod names;
mod number;
mod order;
mod parser;
mod problem;
mod reserved;
mod rewrite;
mod scope;
mod small;
mod standard;
mod token;
mod tokens;
mod tree;
mod values;

pub use decode::decode_text;
pub use description::{Description, InputCalculus, NoiseSetting, ProjectionSetting};
pub use error::{Cause, SyntaxError};
pub use formula::Formula;
pub use gallery::GALLERY;
pub use order::parse_order;
pub use problem::{COUPLING, Kind, Probe, Problem, SPACING, Scale, Term};
pub use values::{parse_assignments, parse_monomial};

/// Reads Stratonovich equations, to be modelled to `order` or else to the default order.
pub fn parse(equations: &str, order: Option<&str>) -> Result<Problem, SyntaxError> {
    let mut description = Description::from_equations(equations);
    if let Some(order) = order {
        description.set_order(order);
    }
    description.check()
}
