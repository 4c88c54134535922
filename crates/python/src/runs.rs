//! Paths, ensembles, comparisons and the functions of an SDE. Arrays are the bytes of doubles.

use pyo3::prelude::*;
use pyo3::types::PyByteArray;
use slowfold::{
    Approximation, Axes, Comparison, Ensemble, EnsembleComparison, Simulation, Trajectory,
};
use slowfold_cli::flags;

use crate::error::{bad_input, guarded, raise};
use crate::keywords::{Keywords, read, whole, word_of};
use crate::model::Model;
use crate::work::Resources;

/// Doubles, which Python gets as a `bytearray`.
pub struct Doubles(Vec<f64>);

impl<'py> IntoPyObject<'py> for Doubles {
    type Target = PyByteArray;
    type Output = Bound<'py, PyByteArray>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        PyByteArray::new_with(py, size_of_val(&self.0[..]), |bytes| {
            let places = bytes.chunks_exact_mut(size_of::<f64>());
            places.zip(&self.0).for_each(|(place, own)| place.copy_from_slice(&own.to_ne_bytes()));
            Ok(())
        })
    }
}

/// One run, or the statistics of one.
#[derive(IntoPyObject)]
pub struct Record {
    columns: Vec<String>,
    times: Vec<f64>,
    /// The columns that are worth drawing.
    featured: Vec<usize>,
    step: f64,
    /// Paths × times × columns; or times × columns × (mean, variance) × (value, low, high).
    values: Doubles,
}

impl Record {
    fn new(axes: &Axes, step: f64, values: Vec<f64>) -> Self {
        let (columns, times) = (axes.columns().to_vec(), axes.times().to_vec());
        Self { columns, times, featured: axes.featured().to_vec(), step, values: Doubles(values) }
    }

    fn of_path(path: &Trajectory, step: f64) -> Self {
        Self::new(path.axes(), step, path.rows().flatten().copied().collect())
    }

    fn of_ensemble(own: &Ensemble) -> Self {
        let width = own.columns().len();
        let cells = (0..own.times().len() * width).map(|cell| (cell / width, cell % width));
        let estimates =
            cells.flat_map(|(at, column)| [own.mean(at, column), own.variance(at, column)]);
        let values = estimates.flat_map(|estimate| [estimate.value, estimate.low, estimate.high]);
        Self::new(own.axes(), own.step(), values.collect())
    }
}

#[pyclass(frozen, module = "slowfold._native")]
pub struct Setup(slowfold::Setup);

#[pymethods]
impl Setup {
    #[new]
    fn new(keywords: Keywords, initial: Option<Vec<f64>>) -> PyResult<Self> {
        let number = |text: &str| text.parse().map_err(|_| "give a number");
        let plain = slowfold::Setup::new();
        let first = initial.iter().fold(plain, |setup, values| setup.initial_values(values));
        let set = |setup: slowfold::Setup, (key, text): &(String, String)| {
            Ok(match key.as_str() {
                "values" => setup.values(text).map_err(raise)?,
                "initial" => setup.initial(text).map_err(raise)?,
                "start" => setup.start(text).map_err(raise)?,
                "elements" => setup.elements(read(key, whole, text)?),
                "samples" => setup.samples(read(key, whole, text)?),
                "seed" => setup.seed(read(key, whole, text)?),
                "time" => setup.time(read(key, number, text)?),
                _ => setup.step(read(key, number, text)?),
            })
        };
        guarded(|| keywords.iter().try_fold(first, set).map(Self))
    }
}

fn path_numbers(text: &str) -> PyResult<std::ops::Range<u64>> {
    let paths = read("paths", flags::range, text)?;
    if paths.is_empty() { Err(bad_input("paths must name one path or more")) } else { Ok(paths) }
}

/// Runs the model, or with `microscale` the system itself, or with `points` finite differences.
#[pyfunction]
pub fn simulate(
    py: Python<'_>,
    model: &Model,
    setup: &Setup,
    paths: &str,
    method: (bool, Option<u16>, bool),
    resources: &Resources,
) -> PyResult<Record> {
    let (microscale, points, summary) = method;
    let (paths, setup) = (path_numbers(paths)?, setup.0.clone());
    let model = model.0.clone();
    resources.run(py, move |work| {
        let model = model.within(&work.budget);
        let simulation = match points {
            Some(points) => Simulation::differences(&model, points, &setup)?,
            None if microscale => Simulation::microscale(&model, &setup)?,
            None => Simulation::new(&model, &setup)?,
        };
        let (all, mut done) = ((paths.end - paths.start) as f64, 0.0);
        let mut count = || {
            done += 1.0;
            work.report(done / all, format!("path {done}"));
        };
        if summary {
            return Ok(Record::of_ensemble(&simulation.ensemble_with_progress(paths, count)?));
        }
        let mut values = Vec::new();
        for path in simulation.paths(paths) {
            values.extend(path?.rows().flatten());
            count();
        }
        Ok(Record::new(simulation.axes(), simulation.step(), values))
    })
}

/// The microscale system, the model, point sampling if there is a grid, and finite differences.
type Lineup<T> = (Record, T, Option<T>, Vec<T>);

/// One path of each, the others with their RMS and relative errors.
#[pyfunction]
pub fn compare_paths(
    py: Python<'_>,
    model: &Model,
    setup: &Setup,
    differences: Vec<u16>,
    resources: &Resources,
) -> PyResult<Lineup<(Record, f64, Option<f64>)>> {
    let setup = setup.0.clone();
    model.run(py, resources, move |model| {
        let found = Comparison::new(&[model], &differences, &setup)?;
        let plain = |own: &Approximation| {
            (Record::of_path(own.trajectory(), found.step()), own.error(), own.relative_error())
        };
        Ok((
            Record::of_path(found.microscale(), found.step()),
            plain(&found.models()[0]),
            found.point_sampling().map(plain),
            found.differences().iter().map(plain).collect(),
        ))
    })
}

/// The statistics of each.
#[pyfunction]
pub fn compare_ensembles(
    py: Python<'_>,
    model: &Model,
    setup: &Setup,
    differences: Vec<u16>,
    paths: &str,
    resources: &Resources,
) -> PyResult<Lineup<Record>> {
    let (paths, setup) = (path_numbers(paths)?, setup.0.clone());
    let model = model.0.clone();
    resources.run(py, move |work| {
        let models = [model.within(&work.budget)];
        let report = |done| work.report(done, "ensembles".to_owned());
        let found =
            EnsembleComparison::with_progress(&models, &differences, paths, &setup, report)?;
        Ok((
            Record::of_ensemble(found.microscale()),
            Record::of_ensemble(&found.models()[0]),
            found.point_sampling().map(Record::of_ensemble),
            found.differences().iter().map(Record::of_ensemble).collect(),
        ))
    })
}

#[pyclass(frozen, module = "slowfold._native")]
pub struct Sde(slowfold::Sde);

#[pymethods]
impl Sde {
    #[new]
    fn new(py: Python<'_>, model: &Model, setup: &Setup, resources: &Resources) -> PyResult<Self> {
        let setup = setup.0.clone();
        model.run(py, resources, move |model| slowfold::Sde::new(&model, &setup)).map(Self)
    }

    #[getter]
    fn states(&self) -> &[String] {
        self.0.states()
    }

    #[getter]
    fn noises(&self) -> &[String] {
        self.0.noises()
    }

    #[getter]
    fn calculus(&self) -> Option<&'static str> {
        word_of(flags::CALCULI, self.0.calculus())
    }

    #[getter]
    fn initial(&self) -> Doubles {
        Doubles(self.0.initial().to_vec())
    }

    fn drift(&self, time: f64, state: Vec<f64>) -> PyResult<Doubles> {
        guarded(|| self.0.drift(time, &state).map(Doubles).map_err(raise))
    }

    fn diffusion(&self, time: f64, state: Vec<f64>) -> PyResult<Doubles> {
        guarded(|| self.0.diffusion(time, &state).map(Doubles).map_err(raise))
    }
}
