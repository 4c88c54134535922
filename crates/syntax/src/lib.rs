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
//! let error = slowfold_syntax::parse("u_t = u_xx + u/phi", None).unwrap_err();
//! assert_eq!(&error.source_text()[error.span()], "phi");
//! # Ok::<(), slowfold_syntax::SyntaxError>(())
//! ```

mod algebra;
mod amend;
mod bulk;
mod characters;
mod check;
mod choices;
mod complete;
mod decode;
mod default_order;
mod description;
mod doubts;
mod early;
mod echo;
mod ends;
mod error;
mod expand;
mod expansion;
mod file;
mod formula;
mod functions;
mod gallery;
mod insertion;
mod ito;
mod leading;
mod lexer;
pub mod limits;
mod names;
mod number;
mod order;
mod parser;
mod passage;
mod point;
mod reserved;
mod rewrite;
mod scope;
mod smallness;
mod standard;
mod support;
mod survey;
mod system;
mod token;
mod tokens;
mod tree;
mod values;

use slowfold_problem::Problem;
use slowfold_series::Order;

pub use decode::decode_text;
pub use description::{Description, InputCalculus};
pub use error::{Cause, SyntaxError};
pub use formula::Formula;
pub use gallery::GALLERY;
pub use order::parse_order;

pub use values::{parse_assignments, parse_monomial};

/// Reads Stratonovich equations, to be modelled to `order` or else to the default order.
pub fn parse(equations: &str, order: Option<&str>) -> Result<Problem, SyntaxError> {
    let mut description = Description::from_equations(equations);
    if let Some(order) = order {
        description.set_order(order);
    }
    description.check()
}

/// The problem that has these [`equations`](Problem::equations), [`order`](Problem::order) and
/// [`choices`](Problem::choices), as a saved model records them.
pub fn rebuild(
    equations: &str,
    order: &Order,
    choices: &[(String, String)],
) -> Result<Problem, SyntaxError> {
    let mut description = Description::from_equations(equations);
    description.set_order(&order.to_string());
    choices.iter().try_for_each(|(key, text)| description.set(key, text))?;
    description.check()
}
