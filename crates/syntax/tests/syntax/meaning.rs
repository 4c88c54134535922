//! The terms that equations stand for.

use slowfold_noise::Place;
use slowfold_problem::{Field, Kind, Leading, Probe, Reduction, Scale, Summand};
use slowfold_series::{Monomial, Rational, ratio};

use crate::{assert_same, problem};

pub fn term(
    size: Rational,
    symbols: &[(&str, i32)],
    probes: &[Probe],
    noise: Option<usize>,
) -> Summand {
    let symbols = Monomial::new(symbols.iter().copied());
    Summand { coefficient: size.into(), symbols, probes: probes.to_vec(), noise }
}

pub fn scale(rational: Rational, symbols: &[(&str, i32)]) -> Scale {
    Scale { rational, symbols: Monomial::new(symbols.iter().copied()) }
}

fn slope(order: u16) -> Probe {
    Probe { field: Field(0), place: Place::Derivative(order) }
}

fn variable(index: u16) -> Probe {
    Probe { field: Field(index), place: Place::HERE }
}

fn second_order(diffusion: Scale) -> Kind {
    Kind::Continuum { leading: vec![Leading::Second(diffusion)], ends: None }
}

#[test]
fn burgers_equation_has_two_terms_beside_its_diffusion() {
    let text = "u_t = u_xx - alpha*u*u_x + sigma*phi";
    let burgers = problem(text);
    assert_eq!(burgers.kind, second_order(scale(ratio(1, 1), &[])));
    let advection = term(ratio(-1, 1), &[("alpha", 1)], &[slope(0), slope(1)], None);
    assert_eq!(burgers.terms, [[advection, term(ratio(1, 1), &[("sigma", 1)], &[], Some(0))]]);
    assert_eq!(burgers.equations, text);
    assert!(burgers.notes.is_empty() && burgers.inserted.is_empty());
}

#[test]
fn a_finite_system_keeps_its_linear_terms_and_the_order_of_its_variables() {
    let system = problem("y' = -c*y + sigma*phi10; x' = e*x*y^2/3 + sigma*x*phi2");
    assert_eq!(system.kind, Kind::Finite(Reduction::default()));
    assert_eq!(system.variables, ["y", "x"]);
    assert_eq!(system.noises, ["phi2", "phi10"]);
    let (y, x) = (variable(0), variable(1));
    let fast = [
        term(ratio(-1, 1), &[("c", 1)], &[y], None),
        term(ratio(1, 1), &[("sigma", 1)], &[], Some(1)),
    ];
    let slow = [
        term(ratio(1, 3), &[("e", 1)], &[y, y, x], None),
        term(ratio(1, 1), &[("sigma", 1)], &[x], Some(0)),
    ];
    assert_eq!(system.terms, [fast, slow]);
}

#[test]
fn operators_bind_as_in_mathematics() {
    for (typed, coefficient, degree) in [
        ("-u^2", ratio(-1, 1), 2),
        ("(-u)^2", ratio(1, 1), 2),
        ("2^3^2", ratio(512, 1), 0),
        ("-2^2*u", ratio(-4, 1), 1),
        ("u/2*u", ratio(1, 2), 2),
        ("u/2/3", ratio(1, 6), 1),
        ("1/2 u", ratio(1, 2), 1),
        ("2^-2*u", ratio(1, 4), 1),
        ("2u^3", ratio(2, 1), 3),
        ("u^2u", ratio(1, 1), 3),
        ("u*-3", ratio(-3, 1), 1),
        ("u - 2*u - 3*u", ratio(-4, 1), 1),
        ("u^(1+1)", ratio(1, 1), 2),
        ("0.1*u", ratio(1, 10), 1),
        (".25u", ratio(1, 4), 1),
        ("1e-3*u", ratio(1, 1000), 1),
        ("1.5E+2*u", ratio(150, 1), 1),
        ("u/1000000000000", ratio(1, 1_000_000_000_000), 1),
    ] {
        let expected = term(coefficient, &[("alpha", 1)], &vec![slope(0); degree], None);
        assert_eq!(
            problem(&format!("u_t = u_xx + alpha*({typed})")).terms,
            [[expected]],
            "{typed}"
        );
    }
}

#[test]
fn derivatives_of_expressions_follow_the_product_rule() {
    assert_same("u_t = u_xx + (u^2/2)_x", "u_t = u_xx + u*u_x");
    assert_same("u_t = u_xx + (u^3)_xx", "u_t = u_xx + 6*u*u_x^2 + 3*u^2*u_xx");
    assert_same("u_t = ((1 + alpha*u)*u_x)_x", "u_t = u_xx + alpha*(u_x^2 + u*u_xx)");
}

#[test]
fn the_diffusion_is_the_multiple_of_u_xx_that_is_not_small() {
    for (text, expected) in [
        ("u_t = nu/2*u_xx", scale(ratio(1, 2), &[("nu", 1)])),
        ("u_t = 0.1*u_xx/Re", scale(ratio(1, 10), &[("Re", -1)])),
        ("tau*T_t = 3*T_xx", scale(ratio(3, 1), &[("tau", -1)])),
        ("u_t = (2 + alpha)*u_xx + u*u_xx", scale(ratio(2, 1), &[])),
    ] {
        assert_eq!(problem(text).kind, second_order(expected), "{text}");
    }
}

#[test]
fn names_that_other_systems_reserve_are_ordinary() {
    let symbols = [("E", 2), ("I", 2), ("alpha", 1), ("beta", 1), ("lambda", 1)];
    let expected = term(ratio(1, 1), &symbols, &[slope(0)], None);
    assert_eq!(problem("u_t = u_xx + alpha*beta*lambda*E^2*I^2*u").terms, [[expected]]);
}

#[test]
fn gamma_and_h_are_ordinary_in_a_finite_system() {
    let expected = term(ratio(-1, 1), &[("gamma", 1)], &[variable(0)], None);
    assert_eq!(problem("h' = -gamma*h").terms, [[expected]]);
}

#[test]
fn a_constant_that_may_be_a_slip_gets_a_note() {
    let notes = |text| problem(text).notes;
    let no_noise = "is read as a constant; a noise is written phi, or listed under `noises`.";
    assert_eq!(notes("x' = sigma*w*x"), [format!("w {no_noise}")]);
    assert!(notes("x' = e*H(x-1)")[0].starts_with("H is read as a constant times a bracket"));
    assert!(notes("x' = i*x")[0].starts_with("i is read as a real constant"));
    assert!(notes("x' = e*r(1-x) + e*H*(1-x) + w*x").is_empty());
    assert_eq!(notes("u_t = u_xx + α η"), [format!("eta {no_noise}")]);
    assert_eq!(notes("y1' = e*y1*y3"), ["y3 is read as a constant, having no equation."]);
    assert_eq!(notes("x' = e*y*z"), ["y and z are read as constants, having no equation."]);
    assert!(notes("u_t = u_xx + alpha*h*u")[0].contains("taken for the grid spacing"));
    assert!(notes("u_t = eta*u_xx + sigma*phi").is_empty());
}
