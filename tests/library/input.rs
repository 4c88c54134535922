//! Input as people write it, followed all the way to the model.

use std::collections::BTreeMap;

use slowfold::{BigRational, Calculus, ErrorKind, Kind, Model, NoiseFactor, Problem, Term};

/// A term apart from its number: its powers, amplitudes, noise and power of π.
type Shape = (Vec<(String, i32)>, Vec<i16>, Vec<NoiseFactor>, i32);

fn derive(equations: &str, order: &str) -> Model {
    Problem::new(equations).order(order).derive().unwrap()
}

fn number(text: &str) -> BigRational {
    text.parse().unwrap()
}

/// The exact terms of a model, each multiplied by its `factor`.
fn scaled(model: &Model, factor: impl Fn(&Term) -> BigRational) -> BTreeMap<Shape, BigRational> {
    let mut terms = BTreeMap::new();
    for term in model.terms() {
        for (pi, rational) in term.exact().unwrap() {
            let powers = term.powers().map(|(name, power)| (name.to_owned(), power)).collect();
            let shape = (powers, term.amplitudes().to_vec(), term.noise(), pi);
            terms.insert(shape, rational * factor(&term));
        }
    }
    assert!(!terms.is_empty());
    terms
}

fn terms(model: &Model) -> BTreeMap<Shape, BigRational> {
    scaled(model, |_| number("1"))
}

#[test]
fn whiteboard_notation_gives_the_model_of_the_clean_form() {
    let clean = derive("u_t = u_xx - alpha*u*u_x + sigma*phi", "sigma^3, alpha^2+gamma^2");
    for typed in [
        "∂u/∂t + α u ∂u/∂x = ∂²u/∂x² + σφ",
        "du/dt = u_xx − 0.5α(u²)_x + σφ",
        "2u_t - 2u_xx + alpha*(u**2)_x = 2000e-3*sigma*phi",
        "u_t = u_xx - uu_x + phi",
    ] {
        assert_eq!(terms(&derive(typed, "σ³, α²+γ²")), terms(&clean), "{typed}");
    }
}

#[test]
fn a_file_saved_on_windows_gives_the_same_model() {
    let builtin = Problem::builtin("pair").unwrap();
    let text = format!("\u{feff}{}", builtin.text().replace('\n', "\r\n\r\n"));
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.as_bytes(), &utf16] {
        let model = Problem::from_file("pair.sf", bytes).unwrap().derive().unwrap();
        assert_eq!(model, builtin.derive().unwrap());
    }
}

#[test]
fn signs_powers_and_quotients_bind_as_in_mathematics() {
    let model = |terms: &str| derive(&format!("u_t = u_xx + alpha*({terms})"), "alpha^3, gamma^2");
    let square = model("u*u");
    for (typed, factor) in [("-u^2", "-1"), ("2^3^2*u^2", "512"), ("u/2*u", "1/2")] {
        let expected = scaled(&square, |term| number(factor).pow(term.power("alpha")));
        assert_eq!(terms(&model(typed)), expected, "{typed}");
    }
}

/// A factor on the advection rescales α, so it enters each term to the power that α has.
#[test]
fn a_tiny_coefficient_stays_exact_at_every_order() {
    let order = "sigma^3, alpha^5+gamma^3";
    let burgers = derive("u_t = u_xx - alpha*u*u_x + sigma*phi", order);
    assert!(burgers.terms().any(|term| term.power("alpha") == 4));
    let expected = scaled(&burgers, |term| number("1/1000000000000").pow(term.power("alpha")));
    for tiny in ["1/1000000000000", "1e-12", "0.000000000001"] {
        let model = derive(&format!("u_t = u_xx - {tiny}*alpha*u*u_x + sigma*phi"), order);
        assert_eq!(terms(&model), expected, "{tiny}");
    }
}

#[test]
fn beta_lambda_e_and_i_are_ordinary_constants() {
    let order = "sigma^2, alpha^3+gamma^3";
    let named = derive("u_t = u_xx + alpha*(beta*u - lambda*E^2*u^3) + sigma*I^2*phi", order);
    let values = [("beta", "2"), ("lambda", "3"), ("E", "5"), ("I", "7")];
    let named = named.with_values(&values.map(|(name, value)| (name, number(value)))).unwrap();
    let numeric = derive("u_t = u_xx + alpha*(2*u - 75*u^3) + 49*sigma*phi", order);
    assert_eq!(terms(&named), terms(&numeric));
}

#[test]
fn a_lattice_written_without_h_has_a_model_without_h() {
    let order = "sigma^3, alpha^2+gamma^2";
    let side = "(u[i+1] - 2*u[i] + u[i-1]) - alpha*u[i]^2 + sigma*phi[i]";
    let with_h = derive(&format!("u_t = 4/h^2*{side}"), order);
    let expected = with_h.with_values(&[("h", number("2"))]).unwrap();
    assert_eq!(terms(&derive(&format!("u_t = {side}"), order)), terms(&expected));
}

/// An Itô integral has mean zero, whereas the Stratonovich one has the drift σ²/2.
#[test]
fn the_calculus_of_the_input_decides_the_drift() {
    let drift = |calculus| {
        let problem = Problem::new("x' = sigma*y*phi; y' = -y + sigma*phi");
        let model = problem.input_calculus(calculus).form(Kind::Weak).derive().unwrap();
        model.terms().filter(Term::is_noise_free).map(|term| term.value()).collect::<Vec<_>>()
    };
    assert_eq!(drift(Calculus::Stratonovich), [0.5]);
    assert!(drift(Calculus::Ito).is_empty());
}

#[test]
fn every_built_in_model_satisfies_its_equations() {
    for name in Problem::gallery() {
        let (_, verification) = Problem::builtin(name).unwrap().derive_verified().unwrap();
        assert!(verification.passed(), "{name}");
    }
}

#[test]
fn bad_input_is_refused_with_its_place() {
    for (equations, place) in [
        ("u_t = u_xx + gamma*u", "gamma"),
        ("u_t = u_xx + j*u", "j"),
        ("u_t = -u_xx", "u_xx"),
        ("u_t = u_xx + (u+u_x+a+b+c)^100000", "100000"),
    ] {
        let error = Problem::new(equations).derive().unwrap_err();
        let location = error.location().unwrap();
        assert_eq!((error.kind(), &location.text()[location.span()]), (ErrorKind::Input, place));
    }
}
