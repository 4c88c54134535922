//! Writes slow manifold models as Python, C, Rust and MATLAB.
//!
//! All four come from one [`System`], and share everything but a template and a few spellings.
//! Each file stands alone, with functions for the drift, the noise coefficients and the manifold.
//!
//! ```
//! use slowfold_export::{Language, export};
//!
//! let problem = slowfold_syntax::parse("u_t = u_xx + sigma*phi", Some("sigma^2, gamma^2"))?;
//! let budget = slowfold_series::Budget::unlimited();
//! let model = slowfold_manifold::derive(&problem, &Default::default(), &budget)?;
//! let code = export(&model, Language::Python, "slowfold derive heat.sf", None, &budget)?;
//! assert!(code.contains("def drift(state, *, gamma=1.0, h, sigma):"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod comment;
mod dialect;
mod expression;
mod formula;
mod header;
mod names;
mod program;
mod routine;
mod rows;

use slowfold_model::Model;
use slowfold_series::Budget;
use slowfold_system::{System, SystemError};

pub use dialect::Language;

use program::Program;

/// The source file of a model.
///
/// Its header quotes `command` as the way to make the file again. `name` is the file's name
/// without its extension, if that is known, and else is taken to be `model`. It names MATLAB's
/// function, which must agree with its file, and is the prefix of C's functions.
pub fn export(
    model: &Model,
    language: Language,
    command: &str,
    name: Option<&str>,
    budget: &Budget,
) -> Result<String, SystemError> {
    let (system, name) = (System::new(model, budget)?, name.unwrap_or("model"));
    let program = Program::new(&model.setting, &system, language.dialect(), command, name, budget)?;
    Ok(program.render())
}
