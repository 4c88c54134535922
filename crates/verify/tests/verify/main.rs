//! Derived models, put back into their equations.

mod altered;
mod derived;
mod general;
mod grids;
mod leading;
mod random;
mod random_general;
mod refused;
mod sampled;

use slowfold_manifold::{Goal, Options, derive};
use slowfold_model::{Model, Term, Terms};
use slowfold_noise::Basis;
use slowfold_problem::{NoiseKind, Problem, Projection};
use slowfold_series::Budget;
use slowfold_syntax::{Description, SyntaxError};
use slowfold_verify::{Report, VerifyError, verify, verify_by_sampling};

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
    case_with(equations, order, &[])
}

/// The keys are those of a model file.
fn case_with(equations: &str, order: &str, keys: &[(&str, &str)]) -> Case {
    try_case(equations, order, keys).unwrap_or_else(|error| panic!("{equations}: {error}"))
}

fn try_case(equations: &str, order: &str, keys: &[(&str, &str)]) -> Result<Case, SyntaxError> {
    let mut description = Description::from_equations(equations);
    for (key, text) in keys.iter().chain(&[("order", order)]) {
        description.set(key, text)?;
    }
    let problem = description.check()?;
    let goal = if problem.kind.has_elements() { Goal::Field } else { Goal::Start };
    Ok(Case {
        problem,
        options: Options { goal, subgrid: description.resolution(), ..Options::default() },
    })
}

/// Changes the terms of a sum.
fn edit(terms: &mut Terms, change: impl FnOnce(&mut Vec<Term>)) {
    let mut listed = terms.iter().collect();
    change(&mut listed);
    listed.sort_by(|a: &Term, b| a.key().cmp(&b.key()));
    *terms = Terms::sorted(listed);
}

impl Case {
    fn modes(mut self, modes: u16, forced: u16) -> Self {
        self.options.subgrid.modes = modes;
        self.options.subgrid.forced_modes = Some(0..forced);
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
        derive(&self.problem, &self.options, &Budget::unlimited()).unwrap()
    }

    fn verify(&self, model: &Model) -> Result<Report, VerifyError> {
        verify(&self.problem, model, &Budget::unlimited())
    }

    fn sample(&self, model: &Model) -> Report {
        verify_by_sampling(&self.problem, model, &Budget::unlimited()).unwrap()
    }

    /// The report, once sampling has given each check the same verdict.
    #[track_caller]
    fn report(&self, model: &Model) -> Report {
        let (report, sampled) = (self.verify(model).unwrap(), self.sample(model));
        assert_eq!(failures(&report), failures(&sampled), "{report}\n{sampled}");
        report
    }

    /// The model passes, and fails once any of about a dozen of its terms is altered.
    #[track_caller]
    fn is_pinned_down(&self) {
        self.passes();
        altered::catches_altered_terms(self, 12);
    }

    #[track_caller]
    fn passes(&self) {
        let report = self.report(&self.model());
        assert!(
            report.passed() && report.caveats.is_empty(),
            "{}\n{report}",
            self.problem.equations
        );
        assert!(report.checks.iter().any(|check| check.cancelled > 0), "{report}");
    }
}

fn failures(report: &Report) -> Vec<&str> {
    report.checks.iter().filter(|check| !check.passed()).map(|check| &*check.name).collect()
}
