//! The microscale solvers, which comparisons take as the truth.

use std::f64::consts::PI;

use slowfold_problem::{NoiseKind, Resolution};
use slowfold_series::Budget;
use slowfold_simulate::{Method, Rows, Settings, Simulation};

use crate::common::{
    BURGERS, LATTICE, PAPER, STANDARD, compare, derived, of_microscale, of_model, plain, settings,
};

const LOW: &str = "sigma^2, alpha^2+gamma^2";

fn largest_difference(left: &Rows, right: &Rows) -> f64 {
    let pairs = left.iter().flatten().zip(right.iter().flatten());
    pairs.map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}

#[test]
fn refining_the_solver_in_space_and_time_changes_little() {
    let multiplicative = "u_t = u_xx + alpha*(u*u_x)_x + sigma*u*phi";
    for (equations, tolerance) in [(BURGERS, 1e-4), (multiplicative, 3e-3), (LATTICE, 1e-7)] {
        let (problem, model) = plain(equations, LOW);
        let run = |refinement| {
            let (method, settings) =
                (Method::Resolved { refinement }, settings(STANDARD, "1", 0.1));
            of_microscale(&problem, &model, method, &settings).unwrap().path(0).unwrap()
        };
        let [usual, finer, finest] = [1, 2, 4].map(run);
        let changes = [&usual, &finer].map(|rows| largest_difference(rows, &finest));
        assert!(
            changes[0] < tolerance && changes[1] < changes[0] / 2.0,
            "{equations}: {changes:?}"
        );
    }
}

#[test]
fn finite_differences_tend_to_the_spectral_solution() {
    for noise in [NoiseKind::White, NoiseKind::Alternating] {
        let (problem, model) = derived(BURGERS, LOW, Resolution { noise, ..Resolution::default() });
        let settings = settings(STANDARD, "1", 0.2);
        let comparison = compare(&problem, &[&model], &[8, 16], &settings).unwrap();
        let [coarse, fine] = [0, 1].map(|i| comparison.differences[i].relative_error.unwrap());
        assert!(fine < 0.02 && (3.0..5.0).contains(&(coarse / fine)), "{coarse} {fine}");
    }
}

#[test]
fn the_spectral_solver_matches_cole_and_hopf() {
    // u = −2 ∂x ln(1 + a·exp(−t)·cos x) solves Burgers' equation.
    let (problem, model) = plain("u_t = u_xx - alpha*u*u_x", "alpha^2, gamma^2");
    let start = settings("h=pi/16, alpha=1", "sin(x)/(1 + cos(x)/2)", 0.2);
    let settings = Settings { elements: Some(32), ..start };
    let simulation = of_microscale(&problem, &model, Method::RESOLVED, &settings);
    let rows = simulation.unwrap().path(0).unwrap();
    for (j, value) in rows[50][..32].iter().enumerate() {
        let (x, a) = (j as f64 * PI / 16.0, (-0.2_f64).exp() / 2.0);
        assert!((value - 2.0 * a * x.sin() / (1.0 + a * x.cos())).abs() < 1e-8);
    }
}

#[test]
fn stiff_dispersion_is_integrated_exactly() {
    let (problem, model) = plain("u_t = u_xx + alpha*u_xxx", "alpha^2, gamma^2");
    let settings = settings("h=pi/4, alpha=2", "sin(x)", 0.5);
    let simulation = of_microscale(&problem, &model, Method::RESOLVED, &settings);
    let first = simulation.unwrap().path(0).unwrap()[50][0];
    assert!((first - (-0.5_f64).exp() * (-1.0_f64).sin()).abs() < 1e-12);
}

/// Only the noise moves the mean of u. So the drift σ²α²U that the weak model gives a uniform
/// state comes from its projection and truncation, and is not in the SPDE.
#[test]
fn burgers_equation_conserves_the_mean_that_its_weak_model_lets_drift() {
    let (problem, strong) = plain(BURGERS, PAPER);
    let settings = |alpha: f64, start: &str| Settings {
        elements: Some(4),
        step: Some(0.005),
        ..settings(&format!("h=1, alpha={alpha}, sigma=1"), start, 0.5)
    };
    let end = |simulation: Result<Simulation, _>| simulation.unwrap().path(0).unwrap().remove(50);
    let microscale = |alpha, start| {
        end(of_microscale(&problem, &strong, Method::RESOLVED, &settings(alpha, start)))
    };
    let (linear, nonlinear) = (microscale(0.0, "0"), microscale(1.0, "2"));
    assert!((nonlinear[4] - 2.0 - linear[4]).abs() < 1e-13);
    assert!((nonlinear[0] - 2.0 - linear[0]).abs() > 1e-3);

    let drift = slowfold_weak::drift(&strong, &Budget::unlimited()).unwrap();
    let rate = (end(of_model(&drift, &settings(1.0, "2")))[0] / 2.0).ln() / 0.5;
    assert!((rate - 8.0 / (5.0 * PI.powi(4))).abs() < 1e-9, "{rate}");
}
