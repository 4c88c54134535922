//! Derived models, saved, changed and printed.

mod equivalent;
mod general;
mod limits;
mod printed;
mod saved;
mod tables;

use slowfold_manifold::{Goal, Options, derive};
use slowfold_model::{Covariance, EquivalentPde, Model, ModelError};
use slowfold_problem::{NoiseKind, Projection, Resolution};
use slowfold_render::Format;
use slowfold_series::Budget;
use slowfold_weak::{consolidate, drift, to_ito, weaken};

const BURGERS: &str = "u_t = u_xx - alpha*u*u_x + sigma*phi";
const LATTICE: &str =
    "u_t = 4/h^2*(u[i+1] - 2*u[i] + u[i-1]) - alpha/h*u[i]*(u[i+1] - u[i-1]) + sigma*phi[i]";
const PAIR: &str = "x' = -e*x*y; y' = -y + e*(x^2 - 2*y^2) + sigma*phi";
const PAPER_ORDER: &str = "sigma^3, alpha^3+gamma^3";

fn derived(equations: &str, order: &str, subgrid: Resolution, goal: Goal) -> Model {
    let problem = slowfold_syntax::parse(equations, Some(order)).unwrap();
    derive(&problem, &Options { subgrid, goal, ..Options::default() }, &Budget::unlimited())
        .unwrap()
}

fn render(model: &Model, options: &slowfold_render::Options) -> String {
    let mut bytes = Vec::new();
    slowfold_render::render(model, options, &mut bytes, &Budget::unlimited()).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn print(model: &Model, format: Format) -> String {
    render(model, &slowfold_render::Options { format, ..Default::default() })
}

/// The evolution alone.
fn evolution(text: &str) -> &str {
    text.split("\n\n").nth(1).unwrap().trim_end()
}

fn render_pde(pde: &EquivalentPde, options: &slowfold_render::Options) -> String {
    let mut bytes = Vec::new();
    slowfold_render::render_pde(pde, options, &mut bytes, &Budget::unlimited()).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn pde_of(model: &Model, power: Option<u16>) -> Result<EquivalentPde, ModelError> {
    let setting = &model.setting;
    let problem = slowfold_syntax::rebuild(&setting.equations, &setting.order, &setting.choices);
    model.equivalent_pde(&problem.map_err(|_| ModelError::NoGrid)?, power, &Budget::unlimited())
}

fn weak(model: &Model, covariance: Covariance) -> Model {
    weaken(model, covariance, &Budget::unlimited()).unwrap().cut()
}

fn strong(equations: &str, order: &str) -> Model {
    derived(equations, order, Resolution::default(), Goal::Evolution)
}

fn with_field(equations: &str, order: &str) -> Model {
    derived(equations, order, Resolution::default(), Goal::Field)
}

/// A model of every kind, with every sort of noise, coefficient and manifold.
fn assortment() -> Vec<Model> {
    let low = "sigma^3, alpha^2+gamma^2";
    let (usual, budget) = (Resolution::default, &Budget::unlimited());
    let resolved = |subgrid| derived(BURGERS, low, subgrid, Goal::Field);
    let quadratic = [
        strong(BURGERS, PAPER_ORDER),
        with_field(LATTICE, PAPER_ORDER),
        with_field("u_t = nu*u_xx - alpha*u*u_x + sigma*phi1 + sigma*k*u*phi2", low),
        resolved(Resolution { noise: NoiseKind::White, modes: 6, ..usual() }),
        resolved(Resolution {
            projection: Projection::Overlap,
            forced_modes: Some(0..2),
            ..usual()
        }),
        derived(
            BURGERS,
            PAPER_ORDER,
            Resolution { noise: NoiseKind::Alternating, ..usual() },
            Goal::Field,
        ),
        with_field(
            "p' = -p + q - e*p^2 + sigma*phi; q' = p - q + e*q^2 - sigma*phi",
            "e^3, sigma^3",
        ),
        with_field(
            "x' = e*x*y*z; y' = -y/2 + sigma*phi1; z' = -3*z + e*y + sigma*phi2",
            "e^3, sigma^3",
        ),
    ];
    let mut models = vec![
        with_field(PAIR, "e^5, sigma^5"),
        with_field(
            "u_t = 16/h^2*(u[i+1] - 2*u[i] + u[i-1]) + alpha*(u[i] - u[i]^3)",
            "alpha^3+gamma^3",
        ),
        derived(BURGERS, PAPER_ORDER, usual(), Goal::Drift),
    ];
    for model in quadratic {
        for covariance in [Covariance::Published, Covariance::Exact] {
            models.push(weak(&model, covariance));
            models.push(consolidate(&model, covariance, budget).unwrap());
        }
        models.extend([drift(&model, budget).unwrap(), to_ito(&model, budget).unwrap(), model]);
    }
    models.iter().map(Model::cut).chain(general::assortment()).collect()
}
