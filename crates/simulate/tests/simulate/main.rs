//! Simulations of derived models, against known answers and against the microscale systems.

mod accuracy;
mod ensembles;
mod input;
mod microscale;

use slowfold_manifold::{Goal, Options, derive};
use slowfold_model::Model;
use slowfold_noise::Basis;
use slowfold_simulate::{Initial, Settings, parse_values};
use slowfold_subgrid::{Projection, Resolution};
use slowfold_syntax::Problem;

const BURGERS: &str = "u_t = u_xx - alpha*u*u_x + sigma*phi";
const LATTICE: &str =
    "u_t = 4/h^2*(u[i+1] - 2*u[i] + u[i-1]) - alpha/h*u[i]*(u[i+1] - u[i-1]) + sigma*phi[i]";
const PAPER: &str = "sigma^3, alpha^3+gamma^3";
const STANDARD: &str = "h=1, alpha=1/2, sigma=1/2";

fn derived(equations: &str, order: &str, subgrid: Resolution) -> (Problem, Model) {
    let problem = slowfold_syntax::parse(equations, Some(order)).unwrap();
    // The overlap models are many times larger in the ordered basis.
    let basis =
        if subgrid.projection == Projection::Overlap { Basis::Reduced } else { Basis::Ordered };
    let options = Options { subgrid, basis, goal: Goal::GridValue, ..Options::default() };
    let model = derive(&problem, &options).unwrap();
    (problem, model)
}

fn plain(equations: &str, order: &str) -> (Problem, Model) {
    derived(equations, order, Resolution::default())
}

fn settings(values: &str, initial: &str, time: f64) -> Settings {
    let (values, initial) = (parse_values(values).unwrap(), Initial::parse(initial).unwrap());
    Settings { values, initial, time, samples: 50, ..Settings::default() }
}
