//! One path of the noise through the microscale system, its models and finite differences.

use slowfold_problem::Problem;
use slowfold_series::Budget;
use slowfold_simulate::{Contender, compare};

use super::axes::Axes;
use super::results::Trajectory;
use super::setup::Setup;
use crate::error::{Error, ErrorKind, Lift, Result};
use crate::model::Model;

/// What a comparison runs.
pub(super) struct Lineup<'a> {
    pub problem: Problem,
    pub models: Vec<&'a slowfold_model::Model>,
    /// The finite differences that were asked for, and on a grid then point sampling.
    pub points: Vec<u16>,
    pub has_grid: bool,
    /// That of the last model.
    pub budget: &'a Budget,
}

impl<'a> Lineup<'a> {
    pub fn new(models: &'a [Model], differences: &[u16]) -> Result<Self> {
        let last = models
            .last()
            .ok_or_else(|| Error::new(ErrorKind::Request, "a comparison needs a model"))?;
        let problem = last.equations_as_problem()?;
        let has_grid = problem.kind.has_elements();
        let points = differences.iter().copied().chain(has_grid.then_some(1)).collect();
        Ok(Self {
            problem,
            models: models.iter().map(Model::inner).collect(),
            points,
            has_grid,
            budget: last.budget(),
        })
    }
}

/// One path of the noise through the microscale system, its models and finite differences.
///
/// Every trajectory holds the microscale variables, at the grid points. On an interval it holds the
/// model's modes and then the fields, and errors are those of the fields.
///
/// ```
/// use slowfold::{Comparison, Manifold, Problem, Setup};
///
/// let model = Problem::builtin("lattice")?.manifold(Manifold::Grid).derive()?;
/// let setup = Setup::new().values("h=1, alpha=0.5, sigma=0.5")?.initial("1")?;
/// let comparison = Comparison::new(&[model], &[], &setup)?;
///
/// let sampling = comparison.point_sampling().expect("a lattice has a grid");
/// assert!(comparison.models()[0].error() < sampling.error() / 10.0);
/// # Ok::<(), slowfold::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Comparison {
    step: f64,
    signal: f64,
    microscale: Trajectory,
    models: Vec<Approximation>,
    point_sampling: Option<Approximation>,
    differences: Vec<Approximation>,
}

/// A model, or finite differences, beside the microscale system.
#[derive(Clone, Debug, PartialEq)]
pub struct Approximation {
    trajectory: Trajectory,
    error: f64,
    relative_error: Option<f64>,
}

impl Comparison {
    /// Runs strong models of the same equations, each of which holds its manifold at the grid
    /// points. For a PDE, `differences` asks for finite differences with so many points to an
    /// element as well.
    pub fn new(models: &[Model], differences: &[u16], setup: &Setup) -> Result<Self> {
        let Lineup { problem, models, points, has_grid, budget } =
            Lineup::new(models, differences)?;
        let mut found = compare(&problem, &models, &points, &setup.0, budget).lift()?;
        let axes = Axes::new(found.axes);
        let public = |Contender { rows, error, relative_error }| Approximation {
            trajectory: Trajectory::new(&axes, rows),
            error,
            relative_error,
        };
        Ok(Self {
            step: found.step,
            signal: found.signal,
            microscale: Trajectory::new(&axes, found.microscale),
            models: found.models.into_iter().map(public).collect(),
            point_sampling: found.differences.pop_if(|_| has_grid).map(public),
            differences: found.differences.into_iter().map(public).collect(),
        })
    }

    /// The length of the steps over which the noise was held.
    pub fn step(&self) -> f64 {
        self.step
    }

    /// The effect of the noise: the RMS distance between the microscale run and the same run
    /// without noise.
    pub fn signal(&self) -> f64 {
        self.signal
    }

    /// The microscale system itself.
    pub fn microscale(&self) -> &Trajectory {
        &self.microscale
    }

    /// Each model, mapped through its manifold.
    pub fn models(&self) -> &[Approximation] {
        &self.models
    }

    /// Finite differences on the model's own grid, with the noise sampled at the grid points.
    /// A finite system has none.
    pub fn point_sampling(&self) -> Option<&Approximation> {
        self.point_sampling.as_ref()
    }

    /// The finite differences that were asked for.
    pub fn differences(&self) -> &[Approximation] {
        &self.differences
    }
}

impl Approximation {
    /// Its path.
    pub fn trajectory(&self) -> &Trajectory {
        &self.trajectory
    }

    /// Its RMS distance from the microscale run.
    pub fn error(&self) -> f64 {
        self.error
    }

    /// That over [`Comparison::signal`], unless the noise has no effect.
    pub fn relative_error(&self) -> Option<f64> {
        self.relative_error
    }
}
