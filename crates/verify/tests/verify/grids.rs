//! Coupled fields, fourth order and boundaries: each kind passes, and fails if altered.

use crate::{BURGERS, Case, case, case_with, failures};

const ORDER: &str = "sigma^2, alpha^2+gamma^2";
const PAIR: &str =
    "u_t = u_xx + alpha*(u*v - v_x) + sigma*phi1; v_t = d*v_xx + alpha*u + sigma*phi2";
const KURAMOTO: &str = "u_t = -k*u_xxxx - alpha*(u_xx + u*u_x) + sigma*phi";

fn between(left: &str, equations: &str, order: &str, right: &str) -> Case {
    case_with(equations, order, &[("left", left), ("right", right)])
}

#[test]
fn coupled_fields() {
    case(PAIR, "sigma^3, alpha^2+gamma^2").is_pinned_down();
    case(PAIR, ORDER).overlap().reduced().passes();
}

#[test]
fn coupled_lattices() {
    let step = |u| format!("4/h^2*({u}[i+1] - 2*{u}[i] + {u}[i-1])");
    let equations = format!(
        "u_t = {} + alpha*u[i]*v[i+1] + sigma*phi[i]; v_t = d*{} + alpha*u[i-1]",
        step("u"),
        step("v")
    );
    case(&equations, "sigma^3, alpha^3+gamma^2").is_pinned_down();
}

#[test]
fn fourth_order() {
    case(KURAMOTO, "sigma^2, alpha^2+gamma^3").is_pinned_down();
    case(KURAMOTO, ORDER).overlap().is_pinned_down();
    case(
        "u_t = u_xx + alpha*u*v + sigma*phi; v_t = -v_xxxx + alpha*u_x",
        "sigma^2, alpha^3+gamma^2",
    )
    .passes();
}

#[test]
fn functions_on_a_grid() {
    case(
        "u_t = u_xx + alpha*cos(alpha*u)/(k + alpha*u_x) + sigma*exp(alpha*u)*phi",
        "sigma^2, alpha^3+gamma^2",
    )
    .is_pinned_down();
    case("u_t = u_xx - sqrt(2)*pi*alpha*u*u_x/(a + b) + sqrt(alpha)*phi", "alpha^2+gamma^2")
        .is_pinned_down();
}

#[test]
fn boundaries() {
    between("u=b", BURGERS, ORDER, "u_x=c-k*u").is_pinned_down();
    between("u_x=c+k*u", BURGERS, ORDER, "u=b").overlap().is_pinned_down();
    between("u=b", BURGERS, "sigma^3, alpha^3+gamma^3", "u_x=0").passes();
}

#[test]
fn one_field_held_and_another_free() {
    between("u=b, v_x=c", PAIR, ORDER, "u_x=0, v=0").is_pinned_down();
    between("u=b, v_x=c", PAIR, ORDER, "u=0, v=b").overlap().passes();
}

#[test]
fn a_wrong_row_is_caught_at_its_own_end() {
    let walls = between("u_x=0", "u_t = u_xx", "gamma^3", "u_x=k*u");
    let mut model = walls.model();
    let other = between("u_x=0", "u_t = u_xx", "gamma^3", "u_x=0").model();
    model.edges.as_mut().unwrap().right[1] = other.edges.unwrap().right[1].clone();
    assert_eq!(
        failures(&walls.report(&model)),
        ["the right end's conditions, and all that in its 4 elements"]
    );
}
