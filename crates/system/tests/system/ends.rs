//! Several fields, and grids with boundaries.

use slowfold_manifold::Goal;
use slowfold_model::Calculus;
use slowfold_series::Budget;
use slowfold_system::{System, SystemError};

use crate::support::{assert_close, assert_same_paths, at, built, derived, scattered};

fn system(equations: &str, order: &str, left: &str, right: &str) -> System {
    built(&derived(
        equations,
        &[("order", order), ("left", left), ("right", right)],
        Goal::GridValue,
    ))
}

#[test]
fn each_field_reads_the_other() {
    let equations = "u_t = u_xx + alpha*v; v_t = d*v_xx";
    let system = built(&derived(equations, &[("order", "alpha^2+gamma^2")], Goal::GridValue));
    let instance = at(&system, 3, &[("alpha", 10.0), ("d", 2.0), ("h", 1.0)]);
    let drift = instance.drift(0.0, &[1.0, 0.0, 0.0, 0.0, 1.0, 0.0]);
    assert_close(&drift, &[-2.0, 11.0, 1.0, 2.0, -4.0, 2.0]);
}

#[test]
fn a_held_end_gives_its_value_and_an_insulated_one_reflects() {
    let system = system("u_t = u_xx", "gamma^2", "u=b", "u_x=0");
    let instance = at(&system, 5, &[("b", 7.0), ("h", 1.0)]);
    let state = [99.0, 1.0, 4.0, 9.0, 16.0];
    assert_close(&instance.drift(0.0, &state), &[0.0, 9.0, 2.0, 2.0, -14.0]);
    assert_close(&instance.manifold(0.0, &state), &[7.0, 1.0, 4.0, 9.0, 16.0]);
}

#[test]
fn the_rows_of_the_ends_may_not_meet() {
    let system = system("u_t = u_xx", "gamma^3", "u=0", "u=0");
    let error = system.instance(5, &[1.0, 1.0]).unwrap_err();
    assert_eq!(error, SystemError::EndsMeet { elements: 5, fewest: 6 });
    assert!(system.instance(6, &[1.0, 1.0]).is_ok());
}

const NOISY: &str = "u_t = u_xx - alpha*u*u_x + sigma*(1 + u)*phi";
const VALUES: [(&str, f64); 3] = [("alpha", 0.7), ("h", 1.3), ("sigma", 0.8)];

#[test]
fn no_amplitude_sees_round_the_ends() {
    let system = system(NOISY, "sigma^3, alpha^2+gamma^2", "u_x=0", "u=1");
    let (elements, instance) = (9, at(&system, 9, &VALUES));
    let state = scattered(instance.state_count());
    let mut other = state.clone();
    other.iter_mut().skip(elements - 1).step_by(elements).for_each(|last| *last += 1.0);
    assert_eq!(instance.drift(0.0, &state)[..3], instance.drift(0.0, &other)[..3]);
    let rows = instance.noise(0.0, &state);
    assert_eq!(rows[..3], instance.noise(0.0, &other)[..3]);
    assert!(rows[0].iter().skip(elements - 1).step_by(elements).all(|&entry| entry == 0.0));
}

#[test]
fn the_ito_correction_uses_the_rows_of_the_ends() {
    let plain = system(NOISY, "sigma^2, alpha^2+gamma^2", "u_x=0", "u=1");
    let mut ito = plain.clone();
    ito.convert_to(Calculus::Ito, &Budget::unlimited()).unwrap();
    let (plain, ito) = (at(&plain, 9, &VALUES), at(&ito, 9, &VALUES));
    assert_same_paths(&plain, &ito, &scattered(plain.state_count()));
}
