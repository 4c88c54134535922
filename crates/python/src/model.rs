//! A derived model.

use pyo3::prelude::*;
use pyo3::types::PyList;
use slowfold::{Assumption, Budget, Side, Style, Verification};
use slowfold_cli::flags;

use crate::error::{guarded, raise};
use crate::keywords::{Keywords, form, read, whole, word, word_of};
use crate::terms::{list, tree, trees};
use crate::work::Resources;

#[pyclass(frozen, eq, module = "slowfold._native")]
#[derive(PartialEq)]
pub struct Model(pub slowfold::Model);

/// Whether a check passed, and its report.
pub type Verdict = (bool, String);

/// The sort of an assumption, and the expressions that it is about.
type Condition<'py> = (&'static str, Vec<Bound<'py, PyAny>>);

pub fn verdict(verification: &Verification) -> Verdict {
    (verification.passed(), verification.to_string())
}

fn style(format: &str, keywords: &Keywords) -> PyResult<Style> {
    let plain = Style::from(word("format", flags::MODEL_FORMATS, format)?);
    keywords.iter().try_fold(plain, |style, (key, text)| {
        Ok(match key.as_str() {
            "shifts" => style.shifts(),
            "digits" => style.digits(read(key, whole, text)?),
            "width" => style.width(read(key, whole, text)?),
            _ => style.name(text),
        })
    })
}

impl Model {
    /// Lets go of the budget of the call that made the model.
    pub fn new(model: slowfold::Model) -> Self {
        Self(model.within(&Budget::unlimited()))
    }

    /// Does some work on the model, under the budget of one call.
    pub fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        resources: &Resources,
        task: impl FnOnce(slowfold::Model) -> slowfold::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let model = self.0.clone();
        resources.run(py, move |work| task(model.within(&work.budget)))
    }
}

#[pymethods]
impl Model {
    #[staticmethod]
    fn from_json(py: Python<'_>, json: &[u8], resources: &Resources) -> PyResult<Self> {
        let json = json.to_owned();
        let loaded =
            resources.run(py, move |work| slowfold::Model::from_json_within(json, &work.budget));
        loaded.map(Self::new)
    }

    #[getter]
    fn equations(&self) -> &str {
        self.0.equations()
    }

    #[getter]
    fn order(&self) -> String {
        self.0.order()
    }

    #[getter]
    fn kind(&self) -> Option<&'static str> {
        word_of(flags::KINDS, self.0.kind())
    }

    #[getter]
    fn calculus(&self) -> Option<&'static str> {
        word_of(flags::CALCULI, self.0.calculus())
    }

    #[getter]
    fn has_grid(&self) -> bool {
        self.0.has_grid()
    }

    #[getter]
    fn notes(&self) -> Vec<&str> {
        self.0.notes().collect()
    }

    #[getter]
    fn variables(&self) -> Vec<&str> {
        self.0.variables().collect()
    }

    #[getter]
    fn system_variables(&self) -> Vec<&str> {
        self.0.system_variables().collect()
    }

    #[getter]
    fn parameters(&self) -> PyResult<Vec<String>> {
        guarded(|| Ok(self.0.parameters()))
    }

    #[getter]
    fn rate_unit<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        guarded(|| tree(py, &self.0.rate_unit()))
    }

    #[getter]
    fn assumptions<'py>(&self, py: Python<'py>) -> PyResult<Vec<Condition<'py>>> {
        let plain = |assumption| match assumption {
            Assumption::Positive(value) => Some(("positive", vec![value])),
            Assumption::NonZero(value) => Some(("nonzero", vec![value])),
            Assumption::Decays(polynomial) => Some(("decays", polynomial)),
            _ => None,
        };
        guarded(|| {
            let each = self.0.assumptions().into_iter().filter_map(plain);
            each.map(|(sort, values)| Ok((sort, trees(py, &values)?))).collect()
        })
    }

    /// Lists of terms: one for `evolution` or `manifold`, one for each slow variable for `start`,
    /// and one for each element for `left` or `right`.
    fn terms<'py>(&self, py: Python<'py>, part: &str) -> PyResult<Vec<Bound<'py, PyList>>> {
        guarded(|| match part {
            "evolution" => Ok(vec![list(py, self.0.terms())?]),
            "manifold" => Ok(vec![list(py, self.0.manifold_terms())?]),
            "start" => self.0.start_terms().map(|terms| list(py, terms)).collect(),
            "left" => self.0.edge_terms(Side::Left).map(|terms| list(py, terms)).collect(),
            _ => self.0.edge_terms(Side::Right).map(|terms| list(py, terms)).collect(),
        })
    }

    fn with_manifold(&self, part: &str) -> PyResult<Self> {
        let part = word("manifold", flags::MANIFOLDS, part)?;
        guarded(|| self.0.clone().with_manifold(part).map(Self).map_err(raise))
    }

    /// Changes the form, then picks one order, and then sets values.
    fn changed(&self, py: Python<'_>, keywords: Keywords, resources: &Resources) -> PyResult<Self> {
        let form = form(&keywords)?;
        let changed = self.run(py, resources, move |model| {
            let texts = |wanted| keywords.iter().filter(move |(key, _)| key == wanted);
            let model =
                texts("only").try_fold(model.into_form(form)?, |own, (_, text)| own.only(text));
            texts("set").try_fold(model?, |own, (_, text)| own.set(text))
        });
        changed.map(Self::new)
    }

    fn verify(&self, py: Python<'_>, resources: &Resources) -> PyResult<Verdict> {
        self.run(py, resources, |model| Ok(verdict(&model.verify()?)))
    }

    fn render(
        &self,
        py: Python<'_>,
        format: &str,
        keywords: Keywords,
        resources: &Resources,
    ) -> PyResult<String> {
        let style = style(format, &keywords)?;
        self.run(py, resources, move |model| model.render(style))
    }

    fn preview(
        &self,
        py: Python<'_>,
        most_terms: usize,
        resources: &Resources,
    ) -> PyResult<String> {
        self.run(py, resources, move |model| model.preview(most_terms))
    }

    fn equivalent_pde(
        &self,
        py: Python<'_>,
        power: Option<&str>,
        format: &str,
        resources: &Resources,
    ) -> PyResult<String> {
        let power = power.map(|text| read("power", whole, text)).transpose()?;
        let style = style(format, &Vec::new())?;
        self.run(py, resources, move |model| model.equivalent_pde(power)?.render(style))
    }

    /// The counts as JSON and as text.
    fn table(&self, py: Python<'_>, resources: &Resources) -> PyResult<(String, String)> {
        self.run(py, resources, |model| {
            let table = model.table()?;
            Ok((table.render(slowfold::Format::Json)?, table.render(slowfold::Format::Text)?))
        })
    }
}
