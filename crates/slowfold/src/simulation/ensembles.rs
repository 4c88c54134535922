//! The statistics of the microscale system, beside those of its models and finite differences.

use std::ops::Range;

use slowfold_simulate::side_by_side;

use super::comparison::Lineup;
use super::paths::Simulation;
use super::results::Ensemble;
use super::setup::Setup;
use crate::error::{Lift, Result};
use crate::model::Model;

/// The statistics of the microscale system, beside those of its models and finite differences.
/// This is the way to check a weak model, which follows no single path of its system.
///
/// Every ensemble holds the microscale variables at the grid points, and on a grid then their
/// means over the domain. The manifold of a weak model is a mean, so the variances of such a model
/// leave out the fast fluctuations about it.
///
/// ```
/// use slowfold::{EnsembleComparison, Kind, Manifold, Problem, Setup};
///
/// let problem = Problem::new("x' = e*(y^2 - x); y' = -y + sigma*phi").order("sigma^3, e^2");
/// let model = problem.form(Kind::Weak).manifold(Manifold::Grid).derive()?;
/// let setup = Setup::new().values("e=0.1, sigma=1")?.initial("1/2")?.time(5.0).samples(1);
/// let comparison = EnsembleComparison::new(&[model], &[], 0..100, &setup)?;
///
/// let (truth, model) = (comparison.microscale(), &comparison.models()[0]);
/// assert!(model.mean(1, 0).overlaps(truth.mean(1, 0)));
/// # Ok::<(), slowfold::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct EnsembleComparison {
    microscale: Ensemble,
    models: Vec<Ensemble>,
    point_sampling: Option<Ensemble>,
    differences: Vec<Ensemble>,
}

impl EnsembleComparison {
    /// Runs these paths of models of the same equations, each of which holds its manifold at the
    /// grid points. For a PDE, `differences` asks for finite differences with so many points to an
    /// element as well.
    pub fn new(
        models: &[Model],
        differences: &[u16],
        paths: Range<u64>,
        setup: &Setup,
    ) -> Result<Self> {
        Self::with_progress(models, differences, paths, setup, |_| ())
    }

    /// As [`EnsembleComparison::new`], with a function that is told what fraction is done.
    pub fn with_progress(
        models: &[Model],
        differences: &[u16],
        paths: Range<u64>,
        setup: &Setup,
        mut progress: impl FnMut(f64),
    ) -> Result<Self> {
        let lineup = Lineup::new(models, differences)?;
        let runs =
            side_by_side(&lineup.problem, &lineup.models, &lineup.points, &setup.0, lineup.budget)
                .lift()?;
        let (mut done, all) = (0.0, runs.len() as f64 * paths.end.abs_diff(paths.start) as f64);
        let ensembles = runs.into_iter().map(|run| {
            Simulation::wrap(run).ensemble_with_progress(paths.clone(), || {
                done += 1.0;
                progress(done / all);
            })
        });
        let mut others = ensembles.collect::<Result<Vec<_>>>()?;
        Ok(Self {
            microscale: others.remove(0),
            models: others.split_off(lineup.points.len()),
            point_sampling: others.pop_if(|_| lineup.has_grid),
            differences: others,
        })
    }

    /// The microscale system itself.
    pub fn microscale(&self) -> &Ensemble {
        &self.microscale
    }

    /// Each model, mapped through its manifold.
    pub fn models(&self) -> &[Ensemble] {
        &self.models
    }

    /// Finite differences on the model's own grid. A system without a grid has none.
    pub fn point_sampling(&self) -> Option<&Ensemble> {
        self.point_sampling.as_ref()
    }

    /// The finite differences that were asked for.
    pub fn differences(&self) -> &[Ensemble] {
        &self.differences
    }
}
