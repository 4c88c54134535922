//! Equations and their keywords.

use pyo3::prelude::*;
use slowfold::{Role, Trend};

use crate::error::{guarded, raise};
use crate::keywords::{Keywords, configure};
use crate::model::{Model, Verdict, verdict};
use crate::work::Resources;

#[pyclass(frozen, module = "slowfold._native")]
pub struct Problem(slowfold::Problem);

/// A term, its samples, its trend, and the trend's limit, error and exponent.
type Limit = (String, Vec<(u16, f64)>, &'static str, Option<f64>, Option<f64>, Option<f64>);

#[pymethods]
impl Problem {
    /// `text` is a built-in name or equations, or else the name of the file with these contents.
    #[new]
    fn new(text: &str, contents: Option<&[u8]>, keywords: Keywords) -> PyResult<Self> {
        guarded(|| {
            let is_name = text.chars().all(|c| c.is_alphanumeric() || c == '-' || c == '_');
            let problem = match contents {
                Some(contents) => slowfold::Problem::from_file(text, contents),
                None if is_name => slowfold::Problem::builtin(text),
                None => Ok(slowfold::Problem::new(text)),
            };
            configure(problem.map_err(raise)?, &keywords).map(Self)
        })
    }

    #[getter]
    fn text(&self) -> &str {
        self.0.text()
    }

    #[getter]
    fn values(&self) -> String {
        self.0.values_text()
    }

    #[getter]
    fn start(&self) -> PyResult<Option<String>> {
        guarded(|| self.0.start_text().map_err(raise))
    }

    fn roles(
        &self,
        py: Python<'_>,
        resources: &Resources,
    ) -> PyResult<Vec<(String, &'static str)>> {
        let problem = self.0.clone();
        let word = |role| match role {
            Role::Variable => "variable",
            Role::Noise => "noise",
            _ => "parameter",
        };
        let symbols = resources.run(py, move |_| problem.symbols())?;
        Ok(symbols.into_iter().map(|(name, role)| (name, word(role))).collect())
    }

    fn derive(&self, py: Python<'_>, resources: &Resources) -> PyResult<Model> {
        let problem = self.0.clone();
        resources.run(py, move |work| work.follow(problem).derive().map(Model::new))
    }

    fn derive_verified(&self, py: Python<'_>, resources: &Resources) -> PyResult<(Model, Verdict)> {
        let problem = self.0.clone();
        resources.run(py, move |work| {
            let (model, verification) = work.follow(problem).derive_verified()?;
            Ok((Model::new(model), verdict(&verification)))
        })
    }

    fn limits(&self, py: Python<'_>, most: u16, resources: &Resources) -> PyResult<Vec<Limit>> {
        let problem = self.0.clone();
        let found =
            resources.run(py, move |work| work.follow(problem).many_mode_limits(most, None))?;
        let plain = |own: &slowfold::ModeLimit| {
            let (trend, limit, error, exponent) = match own.trend() {
                Trend::Converges { limit, error } => ("converges", Some(limit), Some(error), None),
                Trend::Diverges { exponent } => ("diverges", None, None, Some(exponent)),
                _ => ("unsettled", None, None, None),
            };
            (own.term().to_owned(), own.samples().to_vec(), trend, limit, error, exponent)
        };
        Ok(found.iter().map(plain).collect())
    }
}
