//! Derives models, and runs them with no limit.

use slowfold_manifold::{Goal, Options, derive};
use slowfold_model::{Covariance, Model};
use slowfold_noise::Basis;
use slowfold_problem::{Problem, Projection, Resolution};
use slowfold_series::Budget;
use slowfold_simulate::{
    Comparison, Estimate, Initial, Method, Settings, SimulateError, Simulation, Statistics,
    parse_values,
};
use slowfold_syntax::Description;

pub const BURGERS: &str = "u_t = u_xx - alpha*u*u_x + sigma*phi";
pub const LATTICE: &str =
    "u_t = 4/h^2*(u[i+1] - 2*u[i] + u[i-1]) - alpha/h*u[i]*(u[i+1] - u[i-1]) + sigma*phi[i]";
pub const PAPER: &str = "sigma^3, alpha^3+gamma^3";
pub const STANDARD: &str = "h=1, alpha=1/2, sigma=1/2";

type Outcome<T> = Result<T, SimulateError>;

fn with_margin(problem: &Problem, subgrid: Resolution, goal: Goal) -> Model {
    // The overlap models are many times larger in the ordered basis.
    let basis =
        if subgrid.projection == Projection::Overlap { Basis::Reduced } else { Basis::Ordered };
    derive(problem, &Options { subgrid, basis, goal }, &Budget::unlimited()).unwrap()
}

pub fn derived(equations: &str, order: &str, subgrid: Resolution) -> (Problem, Model) {
    let problem = slowfold_syntax::parse(equations, Some(order)).unwrap();
    let model = with_margin(&problem, subgrid, Goal::GridValue).cut();
    (problem, model)
}

pub fn plain(equations: &str, order: &str) -> (Problem, Model) {
    derived(equations, order, Resolution::default())
}

/// A model with some keys of a model file. It says where to start if it has no elements.
pub fn keyed(equations: &str, order: &str, keys: &[(&str, &str)]) -> (Problem, Model) {
    let mut description = Description::from_equations(equations);
    for (key, text) in [("order", order)].iter().chain(keys) {
        description.set(key, text).unwrap();
    }
    let problem = description.check().unwrap();
    let goal = if problem.kind.has_elements() { Goal::GridValue } else { Goal::Start };
    let model = with_margin(&problem, description.resolution(), goal).cut();
    (problem, model)
}

pub fn weakened(strong: &Model) -> Model {
    slowfold_weak::weaken(strong, Covariance::Exact, &Budget::unlimited()).unwrap()
}

pub fn settings(values: &str, initial: &str, time: f64) -> Settings {
    let (values, initial) = (parse_values(values).unwrap(), Initial::parse(initial).unwrap());
    Settings { values, initial, time, samples: 50, ..Settings::default() }
}

pub fn started(values: &str, start: &str, time: f64) -> Settings {
    Settings { initial: Initial::parse_start(start).unwrap(), ..settings(values, "0", time) }
}

pub fn of_model(model: &Model, settings: &Settings) -> Outcome<Simulation> {
    Simulation::of_model(model, settings, &Budget::unlimited())
}

pub fn of_microscale(
    problem: &Problem,
    model: &Model,
    method: Method,
    settings: &Settings,
) -> Outcome<Simulation> {
    Simulation::of_microscale(problem, model, method, settings, &Budget::unlimited())
}

pub fn compare(
    problem: &Problem,
    models: &[&Model],
    differences: &[u16],
    settings: &Settings,
) -> Outcome<Comparison> {
    slowfold_simulate::compare(problem, models, differences, settings, &Budget::unlimited())
}

/// Compares models that were all derived from one system.
pub fn compared(
    derived: &[(Problem, Model)],
    differences: &[u16],
    settings: &Settings,
) -> Comparison {
    let models: Vec<_> = derived.iter().map(|(_, model)| model).collect();
    compare(&derived[0].0, &models, differences, settings).unwrap()
}

/// The RMS error of each of those models.
pub fn model_errors(derived: &[(Problem, Model)], settings: &Settings) -> Vec<f64> {
    compared(derived, &[], settings).models.iter().map(|model| model.error).collect()
}

/// One column along path 0.
pub fn history(simulation: &Simulation, column: &str) -> Vec<f64> {
    let index = simulation.axes().columns.iter().position(|name| name == column).unwrap();
    simulation.path(0).unwrap().iter().map(|row| row[index]).collect()
}

pub fn at_the_end(simulation: &Simulation, column: &str, paths: u64) -> Statistics {
    let index = simulation.axes().columns.iter().position(|name| name == column).unwrap();
    simulation.statistics(0..paths, || ()).unwrap().last().unwrap()[index]
}

/// Within 1.7 times the 95% interval, which must itself be narrower than `tightness` of the truth.
#[track_caller]
pub fn assert_estimates(estimate: Estimate, truth: f64, tightness: f64) {
    let radius = (estimate.high - estimate.low) / 2.0;
    let is_near = (estimate.value - truth).abs() < 1.7 * radius;
    assert!(is_near && radius < tightness * truth.abs(), "{estimate:?} against {truth}");
}
