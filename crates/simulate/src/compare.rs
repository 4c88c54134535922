//! The microscale system beside its models and finite differences: on one path of the noise, or
//! by ensembles.

use std::ops::Range;

use rayon::prelude::*;
use slowfold_model::{Calculus, Layout, Model, ModelKind};
use slowfold_problem::{COUPLING, NoiseKind, Problem};
use slowfold_series::Budget;

use crate::axes::Axes;
use crate::clock::Clock;
use crate::error::{SimulateError, check_size};
use crate::flow::Flow;
use crate::prepared::{MOST_NUMBERS, Prepared, Record, system_of};
use crate::reference::{Method, Microscale, parameters};
use crate::settings::Settings;
use crate::simulation::Simulation;
use crate::solver::{Rows, Run};

/// What [`compare`] found. Every row holds the microscale variables, at the grid points.
#[derive(Clone, Debug, PartialEq)]
pub struct Comparison {
    /// What is recorded, and when.
    pub axes: Axes,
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

/// The root mean square of the differences from some column on, over every time but the start.
fn distance(left: &Rows, right: &Rows, first: usize) -> f64 {
    let pairs = left[1..].iter().zip(&right[1..]).flat_map(|(a, b)| a.iter().zip(b).skip(first));
    let (count, sum) = pairs.fold((0.0, 0.0), |(n, sum), (a, b)| (n + 1.0, sum + (a - b).powi(2)));
    (sum / count).sqrt()
}

/// At least one model, all of which stand for this one system, on one grid.
fn prepare(
    problem: &Problem,
    models: &[&Model],
    settings: &Settings,
    budget: &Budget,
) -> Result<Vec<Prepared>, SimulateError> {
    let systems = models.iter().map(|model| system_of(model, Calculus::Stratonovich, budget));
    let (systems, mut shared) = (systems.collect::<Result<Vec<_>, _>>()?, settings.clone());
    for system in systems.iter().filter(|system| system.grid.is_some()) {
        shared.elements = shared.elements.max(Some(settings.element_count(system)?));
    }
    let needed = parameters(problem);
    let each = models.iter().zip(systems);
    let prepared = each.map(|(model, system)| Prepared::new(model, system, &needed, &shared));
    let prepared = prepared.collect::<Result<Vec<_>, _>>()?;
    let Some(first) = prepared.first() else {
        return Err(SimulateError::range("the number of models", "at least 1"));
    };
    let reason = if prepared.iter().any(|each| each.system().outputs.is_empty()) {
        "a comparison needs the model's manifold at the grid points; derive the model with it"
    } else if first.system().grid.is_some() && first.values.get(COUPLING) != Some(1.0) {
        "the model stands for the microscale system only at gamma = 1; leave gamma unset"
    } else if models.iter().any(|model| {
        let (own, wanted) = (&model.setting, &models[0].setting);
        (&own.variables, &own.noises, &own.choices)
            != (&wanted.variables, &wanted.noises, &wanted.choices)
            || (&own.equations, own.noise, &own.values, forced_modes(model))
                != (&wanted.equations, wanted.noise, &wanted.values, forced_modes(models[0]))
    }) {
        "models can be compared only if they have the same equations, values and forced modes"
    } else {
        return Ok(prepared);
    };
    Err(SimulateError::Unsuitable { reason })
}

fn forced_modes(model: &Model) -> Option<&Range<u16>> {
    match &model.setting.layout {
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
/// A system with no elements starts on the last model's manifold, unless it is given a start.
pub fn side_by_side(
    problem: &Problem,
    models: &[&Model],
    differences: &[u16],
    settings: &Settings,
    budget: &Budget,
) -> Result<Vec<Simulation>, SimulateError> {
    let prepared = prepare(problem, models, settings, budget)?;
    let microscale = Microscale::new(problem, &prepared[models.len() - 1])?;
    let run = |method| Simulation::of_equations(&microscale, method, settings, budget);
    let mut runs = methods(differences).map(run).collect::<Result<Vec<_>, _>>()?;
    for (model, each) in models.iter().zip(&prepared) {
        let (lowered, axes) = (each.lowered(Record::NothingElse, budget)?, runs[0].axes().clone());
        runs.push(Simulation::of_lowered(lowered, name(model), axes, settings, budget)?);
    }
    Ok(runs)
}

/// Drives the microscale system, strong models of it, and finite differences with so many points
/// to an element, all with path 0 of the noise.
///
/// A system with no elements starts on the last model's manifold, unless it is given a start.
pub fn compare(
    problem: &Problem,
    models: &[&Model],
    differences: &[u16],
    settings: &Settings,
    budget: &Budget,
) -> Result<Comparison, SimulateError> {
    if models.iter().any(|model| model.setting.kind != ModelKind::Strong) {
        let reason = "only a strong model follows the system path by path; compare ensembles";
        return Err(SimulateError::Unsuitable { reason });
    }
    let prepared = prepare(problem, models, settings, budget)?;
    let microscale = Microscale::new(problem, &prepared[models.len() - 1])?;
    let lowered = prepared.iter().map(|each| each.lowered(Record::NothingElse, budget));
    let lowered = lowered.collect::<Result<Vec<_>, _>>()?;
    let steps = lowered.iter().map(|each| each.natural_step);
    let clock = Clock::new(settings, steps.fold(microscale.natural_step(budget)?, f64::min))?;
    let axes = Axes { times: clock.times(), ..microscale.model.microscale_axes(false) };
    let size = clock.samples * axes.columns.len();
    check_size("the number of samples times columns", size, MOST_NUMBERS)?;

    let mut runs = Vec::new();
    let mut add = |what, solver| runs.push(Run { solver, what, clock, budget: budget.clone() });
    for method in methods(differences) {
        add(method.to_string(), microscale.solver(method, &clock, budget)?);
    }
    for (model, each) in models.iter().zip(lowered) {
        // No drift is put back, as the microscale system sees the same held noise and loses the same.
        add(name(model), Box::new(Flow::new(each.equations, clock.step(), 1, budget)?));
    }
    if runs.iter().any(|run| run.solver.noise_count() != runs[0].solver.noise_count()) {
        let reason = "the model has noises that its equations have not";
        return Err(SimulateError::Unsuitable { reason });
    }

    let follow = |run: &Run, noisy: bool| {
        let mut draw = clock.noise(0);
        let draw = |noise: &mut [f64]| {
            if noisy {
                draw(noise)
            }
        };
        let mut rows = run.follow(0, vec![draw]).remove(0)?;
        rows.iter_mut().for_each(|row| row.truncate(axes.columns.len()));
        Ok::<_, SimulateError>(rows)
    };
    let (noisy, quiet) = rayon::join(
        || runs.par_iter().map(|run| follow(run, true)).collect::<Vec<_>>(),
        || follow(&runs[0], false),
    );
    let mut paths = noisy.into_iter().collect::<Result<Vec<_>, _>>()?;
    let truth = paths.remove(0);
    // On an interval the modes come first, and only the fields count.
    let first = axes.fields.first().map_or(0, |(_, columns)| columns.start);
    let signal = distance(&truth, &quiet?, first);
    let mut contenders = paths.into_iter().map(|rows| {
        let error = distance(&rows, &truth, first);
        Contender { rows, error, relative_error: (signal > 0.0).then(|| error / signal) }
    });
    Ok(Comparison {
        differences: contenders.by_ref().take(differences.len()).collect(),
        models: contenders.collect(),
        axes,
        step: clock.step(),
        microscale: truth,
        signal,
    })
}
