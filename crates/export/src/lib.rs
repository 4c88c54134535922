//! Writes slow manifold models as Python, C, Rust and MATLAB.
//!
//! All four come from one [`System`], and share everything but a template and a few spellings.
//! Each file stands alone, with functions for the drift, the noise coefficients and the manifold.
//!
//! ```
//! use slowfold_export::{Language, export};
//!
//! let problem = slowfold_syntax::parse("u_t = u_xx + sigma*phi", Some("sigma^2, gamma^2"))?;
//! let model = slowfold_manifold::derive(&problem, &Default::default())?;
//! let code = export(&model, Language::Python, "slowfold derive heat.toml", None)?;
//! assert!(code.contains("def drift(state, *, gamma=1.0, h, sigma):"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod comment;
mod dialect;
mod expression;
mod header;
mod names;
mod program;
mod routine;

use slowfold_model::Model;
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
) -> Result<String, SystemError> {
    let system = System::new(model)?;
    let dialect = language.dialect();
    Ok(Program::new(&model.setting, &system, dialect, command, name.unwrap_or("model")).render())
}
