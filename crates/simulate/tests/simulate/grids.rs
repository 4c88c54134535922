//! Coupled fields, fourth order, and boundaries.

use std::f64::consts::PI;

use slowfold_model::Model;
use slowfold_series::Budget;
use slowfold_simulate::{Method, Settings, Simulation, side_by_side};

use crate::common::{
    assert_estimates, at_the_end, compared, history, keyed, of_microscale, of_model, settings,
    weakened,
};

const OVERLAP: [(&str, &str); 1] = [("projection", "overlap")];

/// A grid of so many gaps on `0..1`.
fn on_unit_length(gaps: usize, values: &str, initial: &str, time: f64) -> Settings {
    let start = settings(&format!("h=1/{gaps}, {values}"), initial, time);
    let step = Some(0.2 / (gaps * gaps) as f64);
    Settings { elements: Some(gaps + 1), samples: 4, step, ..start }
}

/// How fast a column decays at the end of a run.
fn last_rate(simulation: &Simulation, column: &str) -> f64 {
    let (values, times) = (history(simulation, column), &simulation.axes().times);
    (values[3] / values[4]).ln() / (times[4] - times[3])
}

/// The error in the slowest rate, on 8 gaps and on 16.
fn rate_errors(model: &Model, values: &str, initial: &str, column: &str, rate: f64) -> [f64; 2] {
    [8, 16].map(|gaps| {
        let simulation =
            of_model(model, &on_unit_length(gaps, values, initial, 2.0 / rate)).unwrap();
        last_rate(&simulation, &format!("{column}[{}]", gaps / 2)) - rate
    })
}

fn order([coarse, fine]: [f64; 2]) -> f64 {
    (coarse / fine).abs().log2()
}

#[test]
fn the_slowest_rate_gains_two_powers_of_h_with_each_of_gamma() {
    for (left, right, initial, wavenumber) in [
        ("u=0", "u=0", "sin(pi*x)", PI),
        ("u_x=0", "u=0", "cos(pi*x/2)", PI / 2.0),
        ("u=0", "u_x=0", "sin(pi*x/2)", PI / 2.0),
    ] {
        for power in 1..=3 {
            let keys = [("left", left), ("right", right)];
            let (_, model) = keyed("u_t = u_xx", &format!("gamma^{}", power + 1), &keys);
            let found = order(rate_errors(&model, "", initial, "U", wavenumber * wavenumber));
            assert!((found - f64::from(2 * power)).abs() < 0.15, "{left}, {right}: {found}");
        }
    }
}

/// The least root of `k tan k = 1`, so that `cos kx` has `u_x = −u` at 1.
const ROBIN: f64 = 0.860_333_589_019_379_8;

#[test]
fn a_robin_end_errs_by_the_cube_of_h() {
    let errors = [2, 3, 4].map(|gamma| {
        let keys = [("left", "u_x=0"), ("right", "u_x=-u")];
        let (_, model) = keyed("u_t = u_xx", &format!("gamma^{gamma}"), &keys);
        rate_errors(&model, "", &format!("cos({ROBIN}*x)"), "U", ROBIN * ROBIN)
    });
    assert!((order(errors[0]) - 2.0).abs() < 0.3, "{errors:?}");
    assert!(errors[1..].iter().all(|&own| (order(own) - 3.0).abs() < 0.35), "{errors:?}");
    assert!((3.0..8.0).contains(&(errors[1][1] / errors[2][1]).abs()), "{errors:?}");
}

#[test]
fn two_fields_with_different_kinds_at_one_end_converge() {
    // Each field forces the other, up to the end where u has a slope and v a value.
    let equations = "u_t = u_xx + alpha*v; v_t = 2*v_xx + alpha*u";
    let keys = [("left", "u_x=0, v=0"), ("right", "u=0, v=0")];
    let start = "u=cos(pi*x/2), v=0";
    let (problem, low) = keyed(equations, "alpha^2+gamma^2", &keys);
    // Richardson's extrapolation of the microscale's second-order differences.
    let [coarse, fine] = [2, 4].map(|points| {
        let run = on_unit_length(8, "alpha=1", start, 1.2);
        last_rate(
            &of_microscale(&problem, &low, Method::Differences { points }, &run).unwrap(),
            "u[4]",
        )
    });
    let rate = fine + (fine - coarse) / 3.0;
    let errors = [2, 3].map(|n| {
        let (_, model) = keyed(equations, &format!("alpha^{n}, gamma^{n}"), &keys);
        [8, 16].map(|gaps| {
            let simulation =
                of_model(&model, &on_unit_length(gaps, "alpha=1", start, 1.2)).unwrap();
            last_rate(&simulation, &format!("U[{}]", gaps / 2)) - rate
        })
    });
    assert!((order(errors[0]) - 2.0).abs() < 0.2 && order(errors[1]) > 2.8, "{errors:?}");
    assert!(errors[1][0].abs() < errors[0][0].abs() / 10.0, "{errors:?}");
}

#[test]
fn the_solver_between_walls_has_each_kind_of_end() {
    for (left, right, steady, mode, wavenumber) in [
        ("u=b", "u_x=2", "b + 2*x", "sin(pi*x/2)".to_owned(), PI / 2.0),
        ("u_x=b", "u_x=1-u", "1 - 2*b + b*x", format!("cos({ROBIN}*x)"), ROBIN),
    ] {
        let (problem, model) = keyed("u_t = u_xx", "gamma^2", &[("left", left), ("right", right)]);
        let middle = |initial: &str| {
            let run = on_unit_length(4, "b=3", initial, 0.02);
            history(&of_microscale(&problem, &model, Method::RESOLVED, &run).unwrap(), "u[2]")
        };
        let (rest, moving) = (middle(steady), middle(&format!("{steady} + {mode}")));
        assert!((rest[4] - rest[0]).abs() < 1e-10, "{rest:?}");
        let decay = (moving[4] - rest[4]) / (moving[0] - rest[0]);
        assert!((decay - (-0.02 * wavenumber * wavenumber).exp()).abs() < 3e-4, "{decay}");
    }
}

#[test]
fn a_grid_on_which_the_ends_meet_is_refused() {
    let (_, model) = keyed("u_t = u_xx", "gamma^6", &[("left", "u=0"), ("right", "u_x=0")]);
    let error = of_model(&model, &on_unit_length(4, "", "0", 0.01)).err().unwrap().to_string();
    assert!(error.contains("or more"), "{error}");
    assert!(of_model(&model, &settings("h=1", "0", 0.01)).unwrap().axes().positions.len() > 8);
}

#[test]
fn each_new_class_is_followed_path_by_path() {
    let walls = [&OVERLAP[..], &[("left", "u=1"), ("right", "u_x=0")]].concat();
    let fields =
        "u_t = u_xx + alpha*(u - u^3 - v) + sigma*phi1; v_t = d*v_xx + alpha*u + sigma*phi2";
    let lattice = "u_t = 4/h^2*(u[i+1] - 2*u[i] + u[i-1]) - alpha*u[i]*v[i] + sigma*phi[i]; \
                   v_t = 8/h^2*(v[i+1] - 2*v[i] + v[i-1]) + alpha*u[i+1]";
    for (equations, keys, values, degree) in [
        (fields, &OVERLAP[..], "h=1, d=1/2", 3),
        (lattice, &[], "h=1", 3),
        ("u_t = -u_xxxx - alpha*(u_xx + u*u_x) + sigma*phi", &OVERLAP, "h=1.5", 4),
        ("u_t = u_xx - alpha*u*u_x + sigma*phi", &walls, "h=1", 3),
    ] {
        let model = keyed(equations, &format!("sigma^2, alpha^{degree}+gamma^{degree}"), keys);
        let start = settings(&format!("{values}, alpha=0.2, sigma=0.2"), "1", 0.25);
        let comparison = compared(&[model], &[1], &Settings { step: Some(0.005), ..start });
        let [model, sampling] =
            [&comparison.models, &comparison.differences].map(|own| own[0].error);
        assert!(
            model < 0.12 * comparison.signal && model < sampling / 3.0,
            "{equations}: {model} {sampling} {}",
            comparison.signal
        );
    }
}

#[test]
fn finite_differences_tend_to_the_spectral_solution_of_mixed_orders() {
    let equations = "u_t = -u_xxxx + alpha*v_xx; v_t = v_xx + alpha*u*u_x + sigma*phi";
    let model = keyed(equations, "sigma^2, alpha^2+gamma^2", &[]);
    let start = settings("h=3, alpha=1, sigma=0.1", "u=sin(2*pi*x/L), v=cos(2*pi*x/L)", 0.5);
    let comparison =
        compared(&[model], &[4, 8], &Settings { elements: Some(4), step: Some(0.01), ..start });
    let [coarse, fine] = [0, 1].map(|index| comparison.differences[index].error);
    assert!((3.0..5.0).contains(&(coarse / fine)), "{coarse} {fine}");
}

#[test]
fn a_weak_model_between_walls_spreads_as_its_system_does() {
    let keys = [("projection", "overlap"), ("left", "u=0"), ("right", "u_x=0")];
    let (problem, strong) = keyed("u_t = u_xx + sigma*phi", "sigma^3, gamma^3", &keys);
    let start = Settings { samples: 1, step: Some(0.05), ..settings("h=1, sigma=1", "0", 1.0) };
    let runs =
        side_by_side(&problem, &[&weakened(&strong)], &[3], &start, &Budget::unlimited()).unwrap();
    let variance = |run| at_the_end(run, "mean(u)", 400).variance;
    assert_estimates(variance(&runs[2]), variance(&runs[1]).value, 0.17);
}
