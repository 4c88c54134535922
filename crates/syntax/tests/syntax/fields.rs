//! Coupled fields, and the fourth derivative as the leading operator.

use slowfold_problem::{Kind, Leading};
use slowfold_series::ratio;

use crate::meaning::scale;
use crate::{exact, problem, side};

#[test]
fn each_field_has_a_leading_operator_of_its_own() {
    let problem = problem("u_t = 2*u_xx + v_xx + phi; v_t = -k*v_xxxx - v_xx + u*v + phi");
    let leading = vec![
        Leading::Second(scale(ratio(2, 1), &[])),
        Leading::Fourth(scale(ratio(1, 1), &[("k", 1)])),
    ];
    assert_eq!(problem.kind, Kind::Continuum { leading, ends: None });
    assert_eq!(side(&problem, 0), exact("alpha*v_xx + sigma*phi"));
    assert_eq!(side(&problem, 1), exact("alpha*(u*v - v_xx) + sigma*phi"));
}

#[test]
fn the_fourth_derivative_leads_where_there_is_no_plain_diffusion() {
    for (typed, derived) in [
        ("u_t + u_xxxx + u_xx + u*u_x = 0", "u_t = -u_xxxx + alpha*(-u_xx - u*u_x)"),
        ("u_t = (u^3 - u - k*u_xx)_xx", "u_t = -k*u_xxxx + alpha*(-u_xx + 6*u*u_x^2 + 3*u^2*u_xx)"),
        ("u_t = alpha*u_xx - u_xxxx", "u_t = alpha*u_xx - u_xxxx"),
        ("u_t = u_xx - u_xxxx", "u_t = u_xx - alpha*u_xxxx"),
    ] {
        assert_eq!(problem(typed).equations, derived);
    }
}

#[test]
fn coupled_lattices_share_one_spacing() {
    let problem = problem(
        "u_t = 9/h^2*(u[i+1] - 2*u + u[i-1]) + v[i+1]; v_t = d/h^2*(v[i+1] - 2*v + v[i-1])",
    );
    let diffusions = vec![scale(ratio(1, 1), &[]), scale(ratio(1, 9), &[("d", 1)])];
    assert_eq!(problem.kind, Kind::Lattice { diffusions, refinement: 3 });
    assert_eq!(side(&problem, 0).to_string(), "alpha*v[i+1]");
}
