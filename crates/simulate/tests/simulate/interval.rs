//! PDEs on an interval.

use std::f64::consts::PI;

use slowfold_series::Budget;
use slowfold_simulate::{Method, Settings, side_by_side};

use crate::common::{
    assert_estimates, at_the_end, compared, history, keyed, model_errors, of_microscale, settings,
    started, weakened,
};

const HELD: [(&str, &str); 3] = [("domain", "0..pi"), ("left", "u=0"), ("right", "u=0")];
const BURGERS: &str = "u_t = u_xx + u + e^2*r*u - e*u*u_x + sigma*phi";

fn burgers_keys() -> Vec<(&'static str, &'static str)> {
    [&HELD[..], &[("modes", "5"), ("forced-modes", "2..3")]].concat()
}

#[test]
fn the_solver_between_held_ends_matches_cole_and_hopf() {
    // u = −2 ∂x ln(1 + a·exp(−t)·cos x) solves Burgers' equation, which this is at r = −1.
    let (problem, model) = keyed(BURGERS, "sigma^2, e^3", &burgers_keys());
    let start = started("e=1, r=-1, sigma=0", "u = sin(x)/(1 + cos(x)/2)", 0.2);
    let system = of_microscale(&problem, &model, Method::RESOLVED, &start).unwrap();
    let (axes, end) = (system.axes(), system.path(0).unwrap().remove(50));
    assert_eq!((axes.positions[0], axes.positions[32]), (0.0, PI));
    for (x, value) in axes.positions.iter().zip(&end[axes.fields[0].1.clone()]) {
        let a = (-0.2_f64).exp() / 2.0;
        assert!((value - 2.0 * a * x.sin() / (1.0 + a * x.cos())).abs() < 1e-7, "{x}");
    }
}

#[test]
fn a_term_of_the_wrong_parity_is_projected_on_the_interval_alone() {
    // The sine's share of sin² x is 8/(3π), though on a whole period it has none.
    let (problem, model) = keyed("u_t = u_xx + u + e*u^2", "e^2", &HELD);
    let system =
        of_microscale(&problem, &model, Method::RESOLVED, &started("e=0.001", "u=sin(x)", 0.1));
    let system = system.unwrap();
    let rate = (history(&system, &system.axes().columns[0])[50] - 1.0) / 0.1 / 0.001;
    assert!((rate - 8.0 / (3.0 * PI)).abs() < 1e-3, "{rate}");
}

#[test]
fn burgers_field_is_followed_better_at_each_order() {
    let models = [2, 3, 4].map(|n| keyed(BURGERS, &format!("sigma^{n}+e^{n}"), &burgers_keys()));
    let start = Settings { step: Some(0.02), ..settings("e=0.2, r=1, sigma=0.2", "1", 4.0) };
    let errors = model_errors(&models, &start);
    assert!(errors[0] > 3.0 * errors[1] && errors[1] > 3.0 * errors[2], "{errors:?}");
}

#[test]
fn periodic_insulated_and_coupled_fields_share_their_noise_with_the_model() {
    let periodic = [("domain", "1..1+2*pi"), ("noise", "white"), ("modes", "4")];
    let insulated = [("domain", "0..L"), ("left", "u_x=0, v_x=0"), ("right", "u_x=0, v_x=0")];
    let pair = "u_t = u_xx + e*(v^2 - u^3) + sigma*phi1; v_t = 2*v_xx - v + u_xx + sigma*u*phi2";
    for (equations, keys, length) in [
        ("u_t = -u - 2*u_xx - u_xxxx + e*(u - u^3) + sigma*phi", &periodic, ""),
        (pair, &insulated, ", L=2"),
    ] {
        let model = keyed(equations, "sigma^3+e^3", keys);
        let start = settings(&format!("e=0.05, sigma=0.05{length}"), "0.5", 1.0);
        let comparison = compared(&[model], &[], &Settings { step: Some(0.005), ..start });
        let error = comparison.models[0].relative_error.unwrap();
        assert!(error < 0.05, "{equations}: {error}");
    }
}

#[test]
fn an_ito_noise_leaves_the_mean_alone() {
    let keys = [&HELD[..], &[("modes", "6"), ("forced-modes", "1..2")]].concat();
    let (problem, strong) = keyed(
        "du = (u_xx + u) dt + sigma*u dW",
        "sigma^3",
        &[&keys[..], &[("noise", "modes")]].concat(),
    );
    let start = Settings { samples: 1, step: Some(0.05), ..settings("sigma=0.6", "1", 1.0) };
    let runs = side_by_side(&problem, &[&weakened(&strong)], &[], &start, &Budget::unlimited());
    // In Stratonovich's sense it would grow by 14%.
    for run in runs.unwrap() {
        let mode = &run.axes().columns[run.axes().featured[0]];
        assert_estimates(at_the_end(&run, mode, 300).mean, 1.0, 0.075);
    }
}
