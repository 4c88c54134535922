//! `slowfold._native`: the crate `slowfold` in plain Python data. The package in `python/` adds
//! SymPy, NumPy and plots, and `_native.pyi` there describes this module.

mod error;
mod keywords;
mod model;
mod problem;
mod runs;
mod terms;
mod work;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::model::Model;
    #[pymodule_export]
    use crate::problem::Problem;
    #[pymodule_export]
    use crate::runs::{Sde, Setup, compare_ensembles, compare_paths, simulate};
    #[pymodule_export]
    use crate::work::Resources;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the `slowfold` command, and gives its exit code.
    #[pyfunction]
    fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| slowfold_cli::run(arguments))
    }

    /// The names of the built-in models.
    #[pyfunction]
    fn gallery() -> Vec<&'static str> {
        slowfold::Problem::gallery().collect()
    }

    /// How a name such as `ε` is spelled in a model, if it is one name.
    #[pyfunction]
    fn spelling(name: &str) -> Option<String> {
        let mut values = slowfold::parse_values(&format!("{name}=1")).ok()?;
        values.pop().filter(|_| values.is_empty()).map(|(name, _)| name)
    }
}
