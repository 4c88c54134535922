//! One path of the noise through the microscale system, its models and finite differences.

use rayon::prelude::*;
use slowfold_model::{Model, ModelKind};
use slowfold_syntax::{COUPLING, Kind, Problem};

use crate::clock::Clock;
use crate::flow::{Flow, Record};
use crate::prepared::{Prepared, check_size};
use crate::reference::Microscale;
use crate::solver::{Solver, follow};
use crate::{Method, Rows, Settings, SimulateError};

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

fn check(models: &[&Model], prepared: &[Prepared]) -> Result<(), SimulateError> {
    let (first, coupling) = (&prepared[0], prepared[0].values.get(COUPLING));
    let reason = if models.iter().any(|model| model.setting.kind != ModelKind::Strong) {
        "only a strong model follows the system path by path; compare that, or simulate \
         ensembles of this model and of the microscale system"
    } else if prepared.iter().any(|each| each.system.manifold.is_empty()) {
        "a comparison needs the model's manifold at the grid points; derive the model with it"
    } else if first.system.grid.is_some() && coupling != Some(1.0) {
        "the model stands for the microscale system only at gamma = 1; leave gamma unset"
    } else if (models.iter().zip(prepared)).any(|(model, each)| {
        let (own, wanted) = (&model.setting, &models[0].setting);
        (&own.equations, own.noise, &own.values)
            != (&wanted.equations, wanted.noise, &wanted.values)
            || each.system.channels != first.system.channels
    }) {
        "models can be compared only if they have the same equations, values and forced modes"
    } else {
        return Ok(());
    };
    Err(SimulateError::Unsuitable { reason })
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
    let needed = Microscale::parameters(problem);
    let prepared = models.iter().map(|model| Prepared::new(model, &needed, settings));
    let prepared = prepared.collect::<Result<Vec<_>, _>>()?;
    let (Some(model), Some(last)) = (models.last(), prepared.last()) else {
        return Err(SimulateError::range("the number of models", "at least 1"));
    };
    check(models, &prepared)?;
    let microscale = Microscale::new(problem, &model.setting, last)?;
    let shortest = |step: f64, each: &Prepared| each.natural_step().map(|own| own.min(step));
    let clock =
        Clock::new(settings, prepared.iter().try_fold(microscale.natural_step()?, shortest)?)?;
    let columns = last.columns(&problem.variables);
    check_size("the number of samples times columns", clock.samples * columns.len())?;

    let mut solvers: Vec<(String, Box<dyn Solver>)> = Vec::new();
    for method in std::iter::once(Method::RESOLVED)
        .chain(differences.iter().map(|&points| Method::Differences { points }))
    {
        solvers.push((method.to_string(), microscale.solver(method, &clock)?));
    }
    for (model, each) in models.iter().zip(&prepared) {
        // No drift is put back, as the microscale system sees the same held noise and loses the same.
        let flow = Flow::new(
            &each.instance()?,
            each.initial.clone(),
            clock.step(),
            1,
            Record::NothingElse,
        );
        solvers.push((format!("the model of order {}", model.setting.order), Box::new(flow)));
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
        let mut rows = follow(&**solver, what, &clock, 0, draw)?;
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
