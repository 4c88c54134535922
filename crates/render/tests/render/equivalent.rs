//! Equivalent PDEs, and their orders of consistency.

use slowfold_model::{Covariance, ModelError};
use slowfold_render::{Format, Options};
use slowfold_series::{Budget, Exact};

use crate::{BURGERS, LATTICE, PAIR, PAPER_ORDER, pde_of, render_pde, strong, weak};

fn consistency(equations: &str, order: &str) -> Option<i32> {
    pde_of(&strong(equations, order), None).unwrap().consistency
}

fn equation(equations: &str, order: &str, power: Option<u16>) -> String {
    let pde = pde_of(&strong(equations, order), power).unwrap();
    let text = render_pde(&pde, &Options::default());
    text.split("\n\n").nth(1).unwrap().split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn burgers_is_consistent_to_ever_higher_order() {
    let quiet = "u_t = u_xx - alpha*u*u_x";
    assert_eq!(consistency(quiet, "alpha^2, gamma^2"), Some(2));
    assert_eq!(consistency(quiet, "alpha^4, gamma^3"), Some(4));
    assert_eq!(consistency(quiet, "alpha^6, gamma^4"), Some(6));
}

#[test]
fn diffusion_has_the_errors_of_the_classic_stencils() {
    let diffusion = "u_t = u_xx + sigma*phi";
    let second = equation(diffusion, "sigma^2, gamma^2", Some(4));
    assert_eq!(second, "uₜ = uₓₓ + h²/12 uₓₓₓₓ + h⁴/360 ∂ₓ⁶u + O(h⁵)");
    assert_eq!(equation(diffusion, "sigma^2, gamma^3", None), "uₜ = uₓₓ − h⁴/90 ∂ₓ⁶u + O(h⁵)");
}

#[test]
fn a_lattice_is_compared_with_its_own_series() {
    let diffusion = "u_t = 4/h^2*(u[i+1] - 2*u[i] + u[i-1]) + sigma*phi[i]";
    assert_eq!(consistency(diffusion, "sigma^2, gamma^2"), Some(2));
    assert_eq!(consistency(diffusion, "sigma^2, gamma^3"), Some(4));
    assert_eq!(equation(diffusion, "sigma^2, gamma^3", Some(2)), "uₜ = uₓₓ + h²/48 uₓₓₓₓ + O(h³)");
    assert_eq!(consistency(LATTICE, PAPER_ORDER), Some(2));
}

#[test]
fn an_order_that_drops_a_term_is_called_inconsistent() {
    let pde = pde_of(&strong(BURGERS, "sigma^2, alpha^2+gamma^2"), None).unwrap();
    assert_eq!(pde.consistency, Some(0));
    assert!(render_pde(&pde, &Options::default()).contains("not consistent"));
}

#[test]
fn values_and_drifts_count() {
    let model = strong(BURGERS, "sigma^3, alpha^4, gamma^3");
    let set = |name: &str| {
        pde_of(
            &model.with_values(&[(name.into(), Exact::ratio(1, 2))], &Budget::unlimited()).unwrap(),
            None,
        )
    };
    assert_eq!(set("alpha").unwrap().consistency, Some(4));
    assert_eq!(set("h"), Err(ModelError::OrdersMerged("h".into())));
    assert_eq!(set("gamma"), Err(ModelError::OrdersMerged("gamma".into())));
    let weak = weak(&model, Covariance::Published);
    assert_eq!(pde_of(&weak, None).unwrap().consistency, Some(2));
}

#[test]
fn a_finite_system_and_an_endless_series_are_refused() {
    assert_eq!(pde_of(&strong(PAIR, "e^2, sigma^2"), None), Err(ModelError::NoGrid));
    let model = strong(BURGERS, PAPER_ORDER);
    assert_eq!(pde_of(&model, Some(1000)), Err(ModelError::ExpansionTooLong));
}

#[test]
fn json_lists_orders_of_derivatives() {
    let mut bytes = Vec::new();
    let pde = pde_of(&strong(BURGERS, PAPER_ORDER), None).unwrap();
    pde.write_json(&mut bytes, &Budget::unlimited()).unwrap();
    let json: serde_json::Value = serde_json::from_slice(&bytes).unwrap();
    assert_eq!((&json["consistency"], &json["power_of_h"]), (&2.into(), &2.into()));
    let derivatives: Vec<_> = (0..3).map(|n| json["pde"][n]["derivatives"].to_string()).collect();
    assert_eq!(derivatives, ["[2]", "[0,1]", "[0,3]"]);
}

#[test]
fn each_field_has_an_equation() {
    let fields = "u_t = u_xx + alpha*(u - v); v_t = d*v_xx + alpha*u";
    let pde = pde_of(&strong(fields, "alpha^2, gamma^2"), None).unwrap();
    let print = |format| render_pde(&pde, &Options { format, ..Options::default() });
    insta::assert_snapshot!(
        "two_field_pde",
        [Format::Text, Format::Sympy, Format::Reduce].map(print).join("\n")
    );
}
