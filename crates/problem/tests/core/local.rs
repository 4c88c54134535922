//! Expansion about one equilibrium.

use slowfold_problem::{Kind, Leading, Resolution, Scale};
use slowfold_series::{Budget, Monomial, Rational};

use crate::written::{assert_says, assert_sides, core, exact, finite, problem, refusal};

#[test]
fn a_polynomial_system_at_the_origin_keeps_its_terms() {
    let problem = finite("x: -e*a*x*y; y: -y + e^5*x^2 + sigma*phi", "sigma^3, e^3", "", "");
    let core = core(&problem);
    assert_eq!((core.terms, core.order), (problem.terms, problem.order));
}

#[test]
fn functions_go_one_power_past_the_order() {
    let core = core(&finite("x: x*tanh(y); y: -sin(y) + x^2/(K + x)", "|s|^4", "", ""));
    assert_sides(&core, &["X*Y - X*Y^3/3", "-Y + Y^3/6 + X^2/K - X^3/K^2 + X^4/K^3"]);
}

#[test]
fn a_probe_can_be_worth_a_noise() {
    // With y of size sigma, y^4 is kept though |s|^4 is not.
    let core = core(&finite("x: cos(y) - 1; y: -y + sigma*phi", "|s|^2, sigma^4", "", ""));
    assert_sides(&core, &["-Y^2/2 + Y^4/24", "-Y + sigma*phi"]);
    assert!(core.order.keeps(&core.order.degree([("|s|", 4)])));
    assert!(!core.order.keeps(&core.order.degree([("|s|", 5)])));
}

#[test]
fn the_equilibrium_may_hold_small_parameters() {
    let equations = "x: a - (2 + a^2 + mu)*x + x^2*y; y: (1 + a^2 + mu)*x - x^2*y";
    let core = core(&finite(equations, "|s|^4, mu^2", "x=a, y=(1 + a^2 + mu)/a", ""));
    let curved = "(1 + a^2 + mu)/a*X^2 + 2*a*X*Y + X^2*Y";
    let first = format!("(a^2 + mu)*X + a^2*Y + {curved}");
    assert_sides(&core, &[&first, &format!("-(1 + a^2 + mu)*X - a^2*Y - ({curved})")]);
    assert_eq!(core.base[1], exact("(1 + a^2 + mu)/a"));
}

#[test]
fn a_quotient_keeps_its_monomial_among_its_symbols() {
    let core = core(&finite("x: (a^2*b + a^3)/(a + 2*b)*x^2", "|s|^3", "", ""));
    let [summand] = &core.terms[0][..] else { panic!("{:?}", core.terms) };
    assert_eq!(summand.symbols, Monomial::new([("a", 2)]));
    assert_eq!(summand.coefficient, exact("(a + b)/(a + 2*b)"));
}

#[test]
fn small_parameters_alone_can_bound_a_function() {
    let core = core(&finite("x: e*y/(1 + e*x); y: -y + e*x", "e^3", "", ""));
    assert_sides(&core, &["e*Y - e^2*X*Y", "-Y + e*X"]);
    for equations in ["x: e*tanh(x)", "x: e/x", "x: x^2"] {
        let message = refusal(&finite(equations, "e^3", "", ""));
        assert_says(&message, "`|s|^4`, or name the slow variables with `--slow`");
    }
}

#[test]
fn what_is_not_smooth_is_named() {
    let says = |equations, at, part| {
        assert_says(&refusal(&finite(equations, "|s|^3, sigma^2", at, "")), part)
    };
    says(
        "x: x*sqrt(x^2)",
        "",
        "`abs(x)` in the equation for x is not smooth, or not real, at the origin",
    );
    says("x: sigma*sqrt(x)*phi", "", "`sqrt(x)` in the equation for x");
    says("x: sigma*log(x - 2)*phi", "x=1", "`log(x - 2)` in the equation for x");
    says("x: sigma*sqrt(x)*phi", "x=-a^2", "`sqrt(x)` in the equation for x");
    says("x: x^2", "x=log(sigma)", "`x=log(sigma)` is not real, or not smooth");
}

#[test]
fn a_noise_must_be_small() {
    assert_says(
        &refusal(&finite("x: x*phi", "|s|^3", "", "")),
        "`phi*x` in the equation for x must be small",
    );
}

#[test]
fn equilibria_are_offered() {
    let says =
        |equations, at, part| assert_says(&refusal(&finite(equations, "|s|^3", at, "")), part);
    let brusselator = "x: a - (1 + b)*x + x^2*y; y: b*x - x^2*y";
    says(brusselator, "", "the origin is no equilibrium: there x' = a; try `--at \"x=a, y=b/a\"`");
    says(
        "x: 2/(1 + y^2) - x; y: 2/(1 + x^2) - y",
        "x=2",
        "there y' = 2/5; try `--at \"x=1, y=1\"`",
    );
    says("x: 2 - x^2", "", "try `--at \"x=sqrt(2)\"` or `--at \"x=-sqrt(2)\"`");
    says("x: 2 + x^2", "", "give one with `--at`");
    says("x: x - x^2", "x=2", "`--at \"x=0\"` or `--at \"x=1\"`");
}

#[test]
fn a_curve_of_equilibria_is_pointed_out() {
    let enzyme = finite("x: e*(-x + (x + 1)*y); y: x - (x + 2)*y", "|s|^4, e^2", "", "");
    assert_says(&core(&enzyme).notes[0], "`--slow x`");
    assert!(core(&finite("x: -x*y; y: -y + x^2", "|s|^4", "", "")).notes.is_empty());
}

#[test]
fn advice_is_given_up_where_it_would_swell() {
    // Solving these in turn would give a polynomial of degree 9^9.
    let chain =
        Vec::from_iter((1..10).map(|k| format!("y{k}: y{}^9 + a*y0 + b*y0^2 - y{k}", k - 1)))
            .join("; ");
    assert!(core(&finite(&format!("y0: e*y9; {chain}"), "|s|^3, e^2", "", "")).notes.is_empty());
    assert_says(
        &refusal(&finite(&format!("y0: 1 - y0; {chain}"), "|s|^3", "", "")),
        "give one with `--at`",
    );
}

#[test]
fn functions_on_a_grid_expand_in_small_parameters() {
    let scale = Scale { rational: Rational::ONE, symbols: Monomial::one() };
    let kind = Kind::Continuum { leading: vec![Leading::Second(scale)], ends: None };
    let on_grid = |equation| problem(equation, "alpha^4, gamma^2", kind.clone());
    let expanded = on_grid("u: alpha*u*u_x - alpha^3*u^3*u_x/6");
    assert_eq!(core(&on_grid("u: u_x*sin(alpha*u)")).terms[0].len(), 2);
    assert!(
        core(&on_grid("u: u_x*sin(alpha*u)")).terms[0]
            .iter()
            .all(|own| expanded.terms[0].contains(own))
    );
    assert_says(
        &refusal(&on_grid("u: alpha*sin(u)")),
        "`alpha*sin(u)` in the equation for u is no polynomial",
    );
    assert_says(&refusal(&on_grid("u: u*exp(alpha*u)")), "`u` in the equation for u must be small");
}

#[test]
fn a_cancelled_budget_stops_the_expansion() {
    let budget = Budget::unlimited();
    budget.cancel();
    let error = finite("x: sin(x)", "|s|^4", "", "").core(&Resolution::default(), &budget);
    assert_says(&error.unwrap_err().to_string(), "cancel");
}
