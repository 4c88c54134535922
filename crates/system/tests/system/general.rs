//! Functions, filters, guards, oscillations, intervals and the start.

use slowfold_manifold::Goal;
use slowfold_model::{Calculus, Covariance};
use slowfold_series::Budget;
use slowfold_system::{Demand, System, SystemError};
use slowfold_weak::weaken;

use crate::support::{assert_close, assert_same_paths, at, built, derived, scattered};

const ENZYME: &str = "x' = e*(-x + (x + k - l)*y); y' = x - (x + k)*y + sigma*phi";

fn system(equations: &str, keys: &[(&str, &str)]) -> System {
    built(&derived(equations, keys, Goal::Start))
}

#[test]
fn a_quotient_of_constants_is_evaluated_and_its_assumption_checked() {
    let system = system("x' = -x*y; y' = -(a - b)*y + x^2", &[("order", "|s|^4")]);
    assert_close(&at(&system, 1, &[("a", 5.0), ("b", 1.0)]).drift(0.0, &[2.0]), &[-2.0]);
    let error = system.instance(1, &[1.0, 5.0]).unwrap_err();
    assert!(error.to_string().contains("a - b must be positive"), "{error}");
}

#[test]
fn a_filter_of_degree_two_is_a_state_and_its_derivative() {
    let equations = "x' = sigma*y*phi2; y' = v; v' = -b*y - a*v + sigma*phi1";
    let system = system(equations, &[("order", "sigma^3")]);
    assert_eq!(system.states[1].meaning, "[1/(D^2 + a*D + b)] phi1");
    assert_eq!(system.states[2].meaning, "[D/(D^2 + a*D + b)] phi1");
    let instance = at(&system, 1, &[("a", 2.0), ("b", 7.0), ("sigma", 0.5)]);
    assert_close(&instance.drift(0.0, &[9.0, 1.0, 3.0]), &[0.0, 3.0, -13.0]);
    assert_close(&instance.noise(0.0, &[9.0, 1.0, 3.0]).concat(), &[0.0, 0.25, 0.0, 0.0, 1.0, 0.0]);
    assert!(system.instance(1, &[-2.0, 7.0, 0.5]).is_err());
}

#[test]
fn a_convolution_with_a_growing_mode_is_refused() {
    let noisy =
        derived("x' = sigma*y*phi; y' = y + sigma*phi", &[("order", "sigma^3")], Goal::Evolution);
    assert_eq!(System::new(&noisy, &Budget::unlimited()), Err(SystemError::LooksAhead));
    let quiet = system("x' = x*y; y' = y + x^2", &[("order", "|s|^4")]);
    assert_close(&at(&quiet, 1, &[]).drift(0.0, &[2.0]), &[-8.0]);
}

#[test]
fn a_global_model_says_where_it_holds() {
    let system = system(ENZYME, &[("order", "e^2, sigma"), ("slow", "x")]);
    let instance = at(&system, 1, &[("e", 0.1), ("k", 1.0), ("l", 0.5), ("sigma", 0.0)]);
    assert_close(&instance.drift(0.0, &[3.0]), &[-0.1 * 0.5 * 3.0 / 4.0]);
    assert!(instance.broken(0.0, &[3.0]).is_none());
    let guard = instance.broken(0.0, &[-3.0]).unwrap();
    assert!(guard.text.starts_with("k + x must be positive") && !guard.is_fixed, "{guard:?}");
}

#[test]
fn a_root_is_guarded_and_its_ito_correction_is_finite_at_zero() {
    let equations = "x' = sigma*sqrt(x)*phi; y' = -y";
    let mut system = system(equations, &[("order", "sigma^3"), ("slow", "x")]);
    assert!(system.guards.iter().any(|guard| guard.demand == Demand::NotNegative));
    system.convert_to(Calculus::Ito, &Budget::unlimited()).unwrap();
    assert_close(&at(&system, 1, &[("sigma", 2.0)]).drift(0.0, &[0.0]), &[1.0]);
}

#[test]
fn the_ito_correction_goes_through_functions_and_moving_rates() {
    let strong = derived(ENZYME, &[("order", "e^3, sigma^3"), ("slow", "x")], Goal::GridValue);
    let weak = weaken(&strong, Covariance::Exact, &Budget::unlimited()).unwrap();
    for plain in [built(&strong), built(&weak)] {
        let mut ito = plain.clone();
        ito.convert_to(Calculus::Ito, &Budget::unlimited()).unwrap();
        let values = [("e", 0.4), ("k", 1.0), ("l", 0.5), ("sigma", 0.9)];
        assert_same_paths(
            &at(&plain, 1, &values),
            &at(&ito, 1, &values),
            &scattered(plain.states.len()),
        );
    }
}

#[test]
fn an_oscillation_is_a_pair_that_turns() {
    let system = system("x' = v; v' = -4*x - e*x^3", &[("order", "e")]);
    let instance = at(&system, 1, &[("e", 0.0)]);
    assert_eq!((system.rotations.len(), system.rotations[0].first), (1, 0));
    assert_close(&[instance.value(&system.rotations[0].frequency, 0.0, &[0.0; 2])], &[2.0]);
    assert_close(&instance.drift(0.0, &[1.0, 3.0]), &[-6.0, 2.0]);
}

#[test]
fn a_forcing_is_a_function_of_time() {
    let system = system("x' = e*x*cos(3*t); y' = -y", &[("order", "e^2")]);
    assert!(system.is_forced && system.parameters.len() == 1);
    let manifold = at(&system, 1, &[("e", 0.3)]).manifold(0.5, &[2.0]);
    assert_close(&manifold, &[2.0 + 0.2 * 1.5_f64.sin(), 0.0]);
}

#[test]
fn an_interval_gives_its_field() {
    let keys = [("order", "e^2"), ("domain", "1..1+pi"), ("left", "u=0"), ("right", "u=0")];
    let system = system("u_t = u_xx + u - e*u*u_x", &keys);
    let field = at(&system, 1, &[("e", 0.6)]).field(0.0, &[2.0], 1.5);
    assert_close(&field, &[2.0 * 0.5_f64.sin() - 0.6 * 4.0 / 6.0 * 1.0_f64.sin()]);
}

#[test]
fn the_start_solves_the_projection_or_says_that_it_cannot() {
    // z = (1, e(1 + s²)) and w = (s, 0), so e·y·s² − s + x + e·y = 0.
    let system = system("x' = e*(1 + x^2)*y; y' = -y", &[("order", "e^2")]);
    let instance = at(&system, 1, &[("e", 1.0)]);
    assert_close(&instance.start(0.0, &[0.5, 0.25]).unwrap(), &[1.0]);
    assert_eq!(instance.start(0.0, &[0.0, 3.0]), Err(SystemError::StartTooFar));
}

#[test]
fn a_point_of_the_manifold_is_its_own_start() {
    let equations = "x' = v + e*x*y; v' = -x + e*y; y' = 1 - y + e*x^2";
    let system = system(equations, &[("order", "e^3"), ("at", "y=1")]);
    let instance = at(&system, 1, &[("e", 0.2)]);
    let point = instance.manifold(0.0, &[0.7, -0.4]);
    assert_close(&instance.start(0.0, &point).unwrap(), &[0.7, -0.4]);
}
