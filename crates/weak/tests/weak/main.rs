//! Weak, consolidated, drift and Itô forms of derived models.

mod consolidated;
mod drifts;
mod figures;
mod forms;
mod ito;
mod kinds;
mod refusals;
mod ring;
mod saved;

use slowfold_manifold::{Goal, Options, derive};
use slowfold_model::{Equation, Model, Term};
use slowfold_problem::{NoiseKind, Projection, Resolution};
use slowfold_syntax::Description;

use crate::forms::budget;

const BURGERS: &str = "u_t = u_xx - alpha*u*u_x + sigma*phi";
const LATTICE: &str =
    "u_t = 4/h^2*(u[i+1] - 2*u[i] + u[i-1]) - alpha/h*u[i]*(u[i+1] - u[i-1]) + sigma*phi[i]";
const MULTIPLICATIVE: &str = "u_t = nu*u_xx + alpha*u^2 + sigma*u*phi1 + sigma*phi2";
const TWO_RATES: &str =
    "x' = sigma*(y1 - y2)*phi2; y1' = -y1 + sigma*phi1; y2' = -2*y2 + sigma*phi1";
const PLANE: &str = "x1' = e*x2*y + sigma*x1*phi1; x2' = e*(y*z - x1*z); \
                     y' = -y + e*x1*z + sigma*phi1; z' = -3*z + e*x2*y + sigma*(phi1 + x1*phi2)";
const PAPER: &str = "sigma^3, alpha^3+gamma^3";

/// Equations or a model file, an order and a resolution.
#[derive(Clone, Debug)]
struct Case<'a>(&'a str, &'a str, Resolution);

fn case<'a>(equations: &'a str, order: &'a str) -> Case<'a> {
    Case(equations, order, Resolution::default())
}

impl Case<'_> {
    fn modes(self, modes: u16) -> Self {
        Self(self.0, self.1, Resolution { modes, ..self.2 })
    }

    fn noise(self, noise: NoiseKind) -> Self {
        Self(self.0, self.1, Resolution { noise, ..self.2 })
    }

    fn overlap(self) -> Self {
        Self(self.0, self.1, Resolution { projection: Projection::Overlap, ..self.2 })
    }

    fn derive(&self, goal: Goal) -> Model {
        let mut description = match self.0.contains('\n') {
            true => Description::from_bytes("case", self.0.as_bytes()).unwrap(),
            false => Description::from_equations(self.0),
        };
        description.set_order(self.1);
        let options = Options { subgrid: self.2.clone(), goal, ..Options::default() };
        derive(&description.check().unwrap(), &options, &budget()).unwrap()
    }

    fn strong(&self) -> Model {
        self.derive(Goal::Evolution)
    }
}

/// Every sort of system, of noise and of projection.
fn variety() -> [Case<'static>; 10] {
    [
        case(BURGERS, "sigma^3, alpha^4+gamma^4"),
        case(BURGERS, PAPER).modes(6).noise(NoiseKind::White),
        case(BURGERS, "sigma^3, alpha^3, gamma^3").modes(5).noise(NoiseKind::Alternating),
        case(BURGERS, PAPER).overlap(),
        case(MULTIPLICATIVE, "sigma^3, alpha^2+gamma^2").noise(NoiseKind::White),
        case("u_t = u_xx + alpha*(u - u^3) + sigma*phi", PAPER).modes(4),
        case(LATTICE, "sigma^3, alpha^3, gamma^2"),
        case(LATTICE, PAPER).noise(NoiseKind::White),
        case(TWO_RATES, "sigma^3"),
        case(PLANE, "sigma^3, e^4"),
    ]
}

/// The noise-free terms of a finite system's equation.
fn rational_terms(equation: &Equation) -> Vec<String> {
    let text = |term: Term| format!("{} {}", term.coefficient.as_exact().unwrap(), term.powers);
    equation.terms.iter().filter(|term| term.forcing.is_none()).map(text).collect()
}

#[track_caller]
fn assert_close(got: f64, want: f64, tolerance: f64) {
    assert!((got - want).abs() <= tolerance * want.abs(), "{got} is not {want}");
}
