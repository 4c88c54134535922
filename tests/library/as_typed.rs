//! With no order given, the model is that of the system as it was typed.

use slowfold::{Model, Problem};

use crate::written::assert_terms;

fn derive(equations: &str, values: &str) -> Model {
    Problem::new(equations).set(values).derive().unwrap()
}

#[test]
fn the_users_parameter_stays_on_its_own_terms() {
    // On y = x/(x + 2), the drift is −eps x/(x + 2).
    let enzyme = derive("x' = eps*(-x + (x + 1)*y); y' = x - (x + 2)*y", "");
    let first = enzyme.terms().filter(|term| term.power("eps") == 1);
    assert_terms(first, &["-1/2 eps x", "1/4 eps x^2", "-1/8 eps x^3"]);

    let transcritical = derive("x' = y - x - x^2; y' = (1 + epsilon)*x - y - y^2", "e=1");
    assert_terms(transcritical.terms(), &["1/2 epsilon s", "-1 s^2", "-1/8 epsilon^2 s"]);
}

#[test]
fn a_term_outlives_a_parameter_that_it_does_not_hold() {
    let model = derive("u_t = u_xx + alpha*u - u^3", "alpha=0");
    let uncoupled = model.terms().filter(|term| term.power("gamma") == 0);
    assert_terms(uncoupled, &["-1 e U[0] U[0] U[0]"]);
}

#[test]
fn sigma_may_be_a_prandtl_number() {
    let model = derive("x' = sigma*(y - x); y' = x*(1 - z) - y; z' = x*y - 8/3*z", "sigma=10, e=1");
    assert_terms(model.terms(), &["-15/44 s^3"]);
}

#[test]
fn every_coefficient_is_complete() {
    for values in ["", "e=1"] {
        let model = derive("x' = -x*y - x^4; y' = -y + x^2 + x*y", values);
        assert_terms(model.terms(), &["-1 x^3", "-2 x^4"]);
    }
}

/// Whichever default is chosen, a far higher order adds nothing to a coefficient that it printed.
#[test]
fn no_higher_order_changes_a_printed_coefficient() {
    let extras = ["x^3", "x^4", "y^2", "x*y^2", "x^2*y", "x*y", "y"];
    for slow in extras {
        for fast in &extras[..6] {
            let equations = format!("x' = -3*x*y + {slow}; y' = -y + x^2 + 2*{fast}");
            let model = derive(&equations, "e=1");
            let name = model.variables().next().unwrap();
            let exact = Problem::new(&equations).order("|s|^10").derive().unwrap();
            for term in model.terms() {
                let same = exact.terms().find(|own| own.power(name) == term.power(name));
                assert_eq!(same.and_then(|own| own.exact()), term.exact(), "{equations}");
            }
        }
    }
}

#[test]
fn a_rate_may_take_any_value_that_it_can_be_derived_with() {
    assert_terms(derive("x' = -x*y; y' = c*y + x^2", "c=-pi, e=1").terms(), &["-1*pi^-1 x^3"]);
}
