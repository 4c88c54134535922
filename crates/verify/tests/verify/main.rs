//! Derived models, put back into their equations.

mod altered;
mod derived;
mod leading;
mod random;
mod refused;
mod sampled;

use slowfold_manifold::{Goal, Options, derive};
use slowfold_model::Model;
use slowfold_noise::Basis;
use slowfold_subgrid::{NoiseKind, Projection};
use slowfold_syntax::{Problem, parse};
use slowfold_verify::{Report, verify, verify_by_sampling};

const BURGERS: &str = "u_t = u_xx - alpha*u*u_x + sigma*phi";
const LATTICE: &str =
    "u_t = 4/h^2*(u[i+1] - 2*u[i] + u[i-1]) - alpha/h*u[i]*(u[i+1] - u[i-1]) + sigma*phi[i]";
const PAIR: &str = "x' = -e*x*y; y' = -y + e*(x^2 - 2*y^2) + sigma*phi";

/// A problem, and how to derive its model.
#[derive(Clone)]
struct Case {
    problem: Problem,
    options: Options,
}

fn case(equations: &str, order: &str) -> Case {
    let options = Options { goal: Goal::Field, ..Options::default() };
    let problem =
        parse(equations, Some(order)).unwrap_or_else(|error| panic!("{equations}: {error}"));
    Case { problem, options }
}

impl Case {
    fn modes(mut self, modes: u16, forced: u16) -> Self {
        self.options.subgrid.modes = modes;
        self.options.subgrid.forced_modes = Some(forced);
        self
    }

    fn overlap(mut self) -> Self {
        self.options.subgrid.projection = Projection::Overlap;
        self
    }

    fn noise(mut self, kind: NoiseKind) -> Self {
        self.options.subgrid.noise = kind;
        self
    }

    fn reduced(mut self) -> Self {
        self.options.basis = Basis::Reduced;
        self
    }

    fn model(&self) -> Model {
        derive(&self.problem, &self.options).unwrap()
    }

    /// The report, once sampling has given each check the same verdict.
    #[track_caller]
    fn report(&self, model: &Model) -> Report {
        let report = verify(&self.problem, model).unwrap();
        let sampled = verify_by_sampling(&self.problem, model).unwrap();
        assert_eq!(failures(&report), failures(&sampled), "{report}\n{sampled}");
        report
    }

    #[track_caller]
    fn passes(&self) {
        let report = self.report(&self.model());
        assert!(report.passed(), "{}\n{report}", self.problem.equations);
        assert!(report.checks.iter().any(|check| check.cancelled > 0), "{report}");
    }
}

fn failures(report: &Report) -> Vec<&str> {
    report.checks.iter().filter(|check| !check.passed()).map(|check| &*check.name).collect()
}
