//! Strong models of finite systems.

use slowfold::{ErrorKind, Manifold, Model, Problem};

use crate::written::{assert_order, assert_terms};

const PAIR: &str = "x' = -e*x*y; y' = -y + e*(x^2 - 2*y^2) + sigma*phi";

fn verified(equations: &str, order: &str) -> Model {
    let (model, verification) =
        Problem::new(equations).order(order).manifold(Manifold::Grid).derive_verified().unwrap();
    assert!(verification.passed(), "{verification}");
    model
}

/// This and the next three are examples in Roberts' manuals for StoNormForm and SlowNonauto.
#[test]
fn the_pair() {
    assert_terms(
        verified(PAIR, "e^3, sigma^3").terms(),
        &["-1 e^2 x^3", "-1 e sigma x phi", "2 e^2 sigma^2 x phi H1 phi"],
    );
}

#[test]
fn a_linear_part_that_is_not_diagonal() {
    let model = verified(
        "u1' = -u1 + u2 - e*u1^2 + sigma*phi; u2' = u1 - u2 + e*u2^2 - sigma*phi",
        "e^3, sigma^3",
    );
    assert_terms(model.terms(), &["1 e^2 s^3", "-1 e s sigma phi", "1/2 e^2 s sigma^2 phi H2 phi"]);
    assert!(model.to_string().contains("u₂"), "the amplitude's definition is missing from {model}");
}

#[test]
fn the_catalan_numbers_outgrow_a_machine_word() {
    let model = Problem::new("x' = e*y; y' = -y - e*k*x + sigma*phi")
        .order("e^81, sigma^3")
        .derive()
        .unwrap();
    assert_order(&model, "e^10", &["-14 e^10 k^5 x"]);
    assert_order(&model, "e^80", &["-680425371729975800390 e^80 k^40 x"]);
}

#[test]
fn a_slow_jordan_block() {
    let model = verified(
        "x1' = x2; x2' = -e*x1*y; y' = -2*y + e*(x1^2 + x2^2) + sigma*phi",
        "e^3, sigma^3",
    );
    assert_order(&model, "1", &["1 x2"]);
    assert_order(&model, "e^2", &["-1/2 e^2 x1^3", "1/2 e^2 x1^2 x2", "-3/4 e^2 x1 x2^2"]);
}

#[test]
fn a_fast_jordan_block_convolves_twice() {
    let model = verified("x' = e*x*y; y' = -2*y + z; z' = -2*z + sigma*phi", "e^2, sigma^2");
    assert_terms(model.terms(), &["1/4 e sigma x phi"]);
    assert_terms(
        model.manifold_terms().filter(|term| term.variable() == "y"),
        &["1 sigma H2 H2 phi"],
    );
}

#[test]
fn constants_may_scale_all_rates_or_stand_off_the_diagonal() {
    assert_terms(verified("x' = -x*y; y' = -c*y + x^2", "e^3").terms(), &["-1 c^-1 e^2 x^3"]);
    // On the manifold y = b x2, so x1' = a b x2.
    let model = verified("x1' = a*y; x2' = e*y^2; y' = -y + b*x2 + sigma*phi", "e^2, sigma^2");
    assert_order(&model, "1", &["1 a b x2"]);
}

#[test]
fn the_pair_verifies_at_four_noises() {
    let model = verified(PAIR, "e^5, sigma^5");
    assert!(model.terms().any(|term| term.power("sigma") == 4));
}

#[test]
fn what_has_no_slow_manifold_is_refused_with_its_cause() {
    for (equations, cause) in [
        ("x' = -x + y^2; y' = -2*y", "eigenvalue"),
        ("x' = x*abs(y); y' = -y", "smooth"),
        ("x' = x*y; y' = 1 - y", "equilibrium"),
    ] {
        let error = Problem::new(equations).derive().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Input);
        assert!(error.to_string().contains(cause), "{error}");
    }
}
