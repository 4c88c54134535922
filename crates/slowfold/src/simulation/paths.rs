//! Paths and ensembles of a model, or of the system that it stands for.

use std::fmt;
use std::ops::Range;

use slowfold_simulate::{self as inner, Method};

use super::axes::Axes;
use super::results::{Ensemble, Trajectory};
use super::setup::Setup;
use crate::error::{Lift, Result};
use crate::model::Model;

/// Equations that are ready to run along any path of the noise.
///
/// A path's random numbers depend on the seed and on its own number, and on nothing else. So an
/// ensemble may be split by path number, and gives the same result on any number of threads.
/// Every run counts against the model's budget.
///
/// ```
/// use slowfold::{Problem, Setup, Simulation};
///
/// let model = Problem::new("x' = y; y' = -4*y + sigma*phi").derive()?;
/// let setup = Setup::new().value("sigma", 2.0).time(3.0).samples(1);
/// let ensemble = Simulation::new(&model, &setup)?.ensemble(0..20_000)?;
///
/// // The amplitude obeys s' = σφ/4, so its variance grows at ¼.
/// assert!((ensemble.variance(1, 0).value - 0.75).abs() < 0.03);
/// # Ok::<(), slowfold::Error>(())
/// ```
pub struct Simulation {
    inner: inner::Simulation,
    axes: Axes,
}

impl Simulation {
    /// Runs a model of any kind. It records the slow variables, then the manifold at the grid
    /// points if the model holds that, and on a grid then the mean of the amplitudes.
    pub fn new(model: &Model, setup: &Setup) -> Result<Self> {
        inner::Simulation::of_model(model.inner(), &setup.0, model.budget()).lift().map(Self::wrap)
    }

    /// Runs the equations that a model was derived from, with the same sort of noise. It records
    /// each variable at the grid points, and on a grid then its mean over the domain.
    ///
    /// On an interval it records the model's modes, and then the fields. A system with no elements
    /// starts on the model's manifold, or at [`Setup::start`], so the model must hold that.
    pub fn microscale(model: &Model, setup: &Setup) -> Result<Self> {
        Self::of_equations(model, Method::RESOLVED, setup)
    }

    /// As [`Simulation::microscale`], but by central differences with so many points to an
    /// element, and with the noise sampled at those points.
    pub fn differences(model: &Model, points: u16, setup: &Setup) -> Result<Self> {
        Self::of_equations(model, Method::Differences { points }, setup)
    }

    fn of_equations(model: &Model, method: Method, setup: &Setup) -> Result<Self> {
        let problem = model.equations_as_problem()?;
        inner::Simulation::of_microscale(&problem, model.inner(), method, &setup.0, model.budget())
            .lift()
            .map(Self::wrap)
    }

    pub(super) fn wrap(inner: inner::Simulation) -> Self {
        let axes = Axes::new(inner.axes().clone());
        Self { inner, axes }
    }

    /// What is recorded, and when.
    pub fn axes(&self) -> &Axes {
        &self.axes
    }

    /// The name of each quantity that is recorded, such as `U[0]`, `mean(U)` or `x`.
    pub fn columns(&self) -> &[String] {
        self.axes.columns()
    }

    /// When they are recorded.
    pub fn times(&self) -> &[f64] {
        self.axes.times()
    }

    /// The length of a step.
    pub fn step(&self) -> f64 {
        self.inner.step()
    }

    /// Follows one path. To blow up, or to leave the region where the equations hold, is an error
    /// of kind [`crate::ErrorKind::Numerical`].
    pub fn path(&self, number: u64) -> Result<Trajectory> {
        self.inner.path(number).lift().map(|rows| Trajectory::new(&self.axes, rows))
    }

    /// Follows some paths in parallel, and gives them in order. Only a few are held at once.
    pub fn paths(&self, numbers: Range<u64>) -> impl Iterator<Item = Result<Trajectory>> {
        self.inner.paths(numbers).map(|rows| Ok(Trajectory::new(&self.axes, rows.lift()?)))
    }

    /// All the numbers of some paths in one array: by path, then by time, and then by column.
    pub fn record(&self, numbers: Range<u64>) -> Result<Vec<f64>> {
        self.inner.record(numbers).lift()
    }

    /// The means and variances over two paths or more.
    pub fn ensemble(&self, numbers: Range<u64>) -> Result<Ensemble> {
        self.ensemble_with_progress(numbers, || ())
    }

    /// As [`Simulation::ensemble`], with a function that is called as each path is counted.
    pub fn ensemble_with_progress(
        &self,
        numbers: Range<u64>,
        counted: impl FnMut(),
    ) -> Result<Ensemble> {
        let rows = self.inner.statistics(numbers, counted).lift()?;
        Ok(Ensemble::new(&self.axes, self.step(), rows))
    }
}

impl fmt::Debug for Simulation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Simulation");
        fields.field("columns", &self.columns()).field("step", &self.step()).finish_non_exhaustive()
    }
}
