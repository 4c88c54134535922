//! The microscale system beside its models and finite differences: on one path of the noise, or
//! by ensembles.

use rayon::prelude::*;
use slowfold_model::{Model, ModelKind};
use slowfold_subgrid::{Layout, NoiseKind};
use slowfold_syntax::{COUPLING, Kind, Problem};

use crate::clock::Clock;
use crate::error::SimulateError;
use crate::flow::{Flow, Record};
use crate::prepared::{Prepared, check_size};
use crate::reference::{Method, Microscale};
use crate::settings::Settings;
use crate::simulation::Simulation;
use crate::solver::{Rows, Solver, follow};

/// What [`compare`] found. Every row holds the microscale variables, at the grid points.
#[derive(Clone, Debug, PartialEq)]
pub struct Comparison {
    /// The name of each number in a row.
    pub columns: Vec<String>,
    /// The time of each row.
    pub times: Vec<f64>,
    /// The length of a step.
    pub step: f64,
    /// The microscale system.
    pub microscale: Rows,
    /// The RMS distance between that and the same system without noise.
    pub signal: f64,
    /// Each model, mapped through its manifold.
    pub models: Vec<Contender>,
    /// Finite differences with each number of points to an element.
    pub differences: Vec<Contender>,
}

/// One approximation to the microscale system.
#[derive(Clone, Debug, PartialEq)]
pub struct Contender {
    /// Its path.
    pub rows: Rows,
    /// Its RMS distance from the microscale system.
    pub error: f64,
    /// That over the signal, unless the noise has no effect.
    pub relative_error: Option<f64>,
}

/// The root mean square of the differences, over every time but the start.
fn distance(left: &Rows, right: &Rows) -> f64 {
    let pairs = left[1..].iter().flatten().zip(right[1..].iter().flatten());
    let (count, sum) = pairs.fold((0.0, 0.0), |(n, sum), (a, b)| (n + 1.0, sum + (a - b).powi(2)));
    (sum / count).sqrt()
}

/// At least one model, all of which stand for this one system.
fn prepare(
    problem: &Problem,
    models: &[&Model],
    settings: &Settings,
) -> Result<Vec<Prepared>, SimulateError> {
    let needed = Microscale::parameters(problem);
    let prepared = models.iter().map(|model| Prepared::new(model, &needed, settings));
    let prepared = prepared.collect::<Result<Vec<_>, _>>()?;
    let Some(first) = prepared.first() else {
        return Err(SimulateError::range("the number of models", "at least 1"));
    };
    let reason = if prepared.iter().any(|each| each.system.manifold.is_empty()) {
        "a comparison needs the model's manifold at the grid points; derive the model with it"
    } else if first.system.grid.is_some() && first.values.get(COUPLING) != Some(1.0) {
        "the model stands for the microscale system only at gamma = 1; leave gamma unset"
    } else if models.iter().any(|model| {
        let (own, wanted) = (&model.setting, &models[0].setting);
        (&own.equations, own.noise, &own.values, forced_modes(model))
            != (&wanted.equations, wanted.noise, &wanted.values, forced_modes(models[0]))
    }) {
        "models can be compared only if they have the same equations, values and forced modes"
    } else {
        return Ok(prepared);
    };
    Err(SimulateError::Unsuitable { reason })
}

fn forced_modes(model: &Model) -> Option<u16> {
    match model.setting.layout {
        _ if model.setting.noise == NoiseKind::Alternating || model.setting.noises.is_empty() => {
            None
        }
        Layout::Continuum { forced_modes, .. } => Some(forced_modes),
        _ => None,
    }
}

fn methods(differences: &[u16]) -> impl Iterator<Item = Method> {
    let differences = differences.iter().map(|&points| Method::Differences { points });
    std::iter::once(Method::RESOLVED).chain(differences)
}

fn name(model: &Model) -> String {
    format!("the model of order {}", model.setting.order)
}

/// The microscale system, then finite differences with so many points to an element, and then
/// models of any kind, to be compared by their statistics. All record the same columns, and each
/// takes its own steps.
///
/// A finite system starts on the manifold of the last model.
pub fn side_by_side(
    problem: &Problem,
    models: &[&Model],
    differences: &[u16],
    settings: &Settings,
) -> Result<Vec<Simulation>, SimulateError> {
    let prepared = prepare(problem, models, settings)?;
    let last = models[models.len() - 1];
    let run = |method| Simulation::of_microscale(problem, last, method, settings);
    let mut runs = methods(differences).map(run).collect::<Result<Vec<_>, _>>()?;
    for (model, each) in models.iter().zip(prepared) {
        let (what, columns) = (name(model), runs[0].columns().to_vec());
        runs.push(Simulation::of_prepared(each, &what, Record::NothingElse, columns, settings)?);
    }
    Ok(runs)
}

/// Drives the microscale system, strong models of it, and finite differences with so many points
/// to an element, all with path 0 of the noise.
///
/// A finite system starts on the manifold of the last model.
pub fn compare(
    problem: &Problem,
    models: &[&Model],
    differences: &[u16],
    settings: &Settings,
) -> Result<Comparison, SimulateError> {
    if models.iter().any(|model| model.setting.kind != ModelKind::Strong) {
        let reason = "only a strong model follows the system path by path; compare ensembles";
        return Err(SimulateError::Unsuitable { reason });
    }
    let prepared = prepare(problem, models, settings)?;
    let (model, last) = (models[models.len() - 1], &prepared[models.len() - 1]);
    let microscale = Microscale::new(problem, &model.setting, last)?;
    let shortest = |step: f64, each: &Prepared| each.natural_step().map(|own| own.min(step));
    let clock =
        Clock::new(settings, prepared.iter().try_fold(microscale.natural_step()?, shortest)?)?;
    let columns = last.columns(&problem.variables);
    check_size("the number of samples times columns", clock.samples * columns.len())?;

    let mut solvers: Vec<(String, Box<dyn Solver>)> = Vec::new();
    for method in methods(differences) {
        solvers.push((method.to_string(), microscale.solver(method, &clock)?));
    }
    for (model, each) in models.iter().zip(&prepared) {
        // No drift is put back, as the microscale system sees the same held noise and loses the same.
        let flow =
            Flow::new(&each.instance()?, &each.initial, clock.step(), 1, Record::NothingElse);
        solvers.push((name(model), Box::new(flow)));
    }
    if solvers.iter().any(|(_, solver)| solver.noise_count() != solvers[0].1.noise_count()) {
        return Err(SimulateError::Unsuitable {
            reason: "the model has noises that its equations have not",
        });
    }
    let run = |(what, solver): &(String, Box<dyn Solver>), noisy: bool| {
        let mut draw = clock.noise(0);
        let draw = |noise: &mut [f64]| {
            if noisy {
                draw(noise)
            }
        };
        let mut rows = follow(&**solver, what, &clock, 0, vec![draw]).remove(0)?;
        if problem.kind != Kind::Finite {
            rows.iter_mut().for_each(|row| row.truncate(columns.len()));
        }
        Ok::<_, SimulateError>(rows)
    };
    let (noisy, quiet) = rayon::join(
        || solvers.par_iter().map(|solver| run(solver, true)).collect::<Vec<_>>(),
        || run(&solvers[0], false),
    );
    let mut runs = noisy.into_iter().collect::<Result<Vec<_>, _>>()?;
    let truth = runs.remove(0);
    let signal = distance(&truth, &quiet?);
    let mut contenders = runs.into_iter().map(|rows| {
        let error = distance(&rows, &truth);
        Contender { rows, error, relative_error: (signal > 0.0).then(|| error / signal) }
    });
    Ok(Comparison {
        differences: contenders.by_ref().take(differences.len()).collect(),
        models: contenders.collect(),
        columns,
        times: clock.times(),
        step: clock.step(),
        microscale: truth,
        signal,
    })
}
