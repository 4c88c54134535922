//! Assignments, monomials and formulas.

use std::f64::consts::PI;

use slowfold_series::{Exact, Monomial};
use slowfold_syntax::{Formula, parse_assignments, parse_monomial};

use crate::assert_refused;

#[test]
fn assignments_are_exact() {
    let values = parse_assignments("h=1/2,alpha=0.1,σ=1e-3, k_1 = −2^3; b=0").unwrap();
    let expected = [("h", 1, 2), ("alpha", 1, 10), ("sigma", 1, 1000), ("k_1", -8, 1), ("b", 0, 1)];
    assert_eq!(
        values,
        expected.map(|(name, above, below)| (name.to_owned(), Exact::ratio(above, below)))
    );
    let values =
        parse_assignments("h=π/2, a=√8, b=cos(pi/3)").unwrap().into_iter().map(|own| own.1);
    assert!(values.eq(["pi/2", "2*sqrt(2)", "1/2"].map(crate::exact)));
    assert_eq!(parse_assignments(""), Ok(Vec::new()));
}

#[test]
fn bad_assignments_are_refused() {
    for (text, place, words) in [
        ("h", "h", "`h=1/2`"),
        ("h=", "=", "expected a number"),
        ("h=0,5", "0,5", "with a point"),
        ("h=1/0", "0", "division by zero"),
        ("h=L/4", "L/4", "no exact number"),
        ("h=sqrt(-2)", "sqrt(-2)", "no real value"),
        ("2h=1", "2h", "only a name"),
        ("sigma=1,σ=2", "σ", "two values"),
        ("pi=3", "pi", "has its value already"),
    ] {
        assert_refused(parse_assignments(text), place, words);
    }
}

#[test]
fn a_monomial_is_a_product_of_names() {
    let expected = Monomial::new([("sigma", 2), ("alpha", 1), ("h", -1)]);
    for text in ["sigma^2*alpha/h", "σ²αh⁻¹", "sigma alpha sigma h**-1 gamma^0"] {
        assert_eq!(parse_monomial(text).as_ref(), Ok(&expected), "{text}");
    }
    assert_eq!(parse_monomial("1"), Ok(Monomial::one()));
    for text in ["2*sigma", "alpha+gamma", "0", "sigma*phi"] {
        assert_refused(parse_monomial(text), text, "`sigma^2*alpha*gamma`");
    }
}

#[test]
fn formulas_have_their_usual_values() {
    let x: f64 = 0.3;
    for (text, expected) in [
        ("1", 1.0),
        ("max(x, 1 - x) + min(2x, 5)", 1.3),
        ("-x^2 + 2^3^2", 512.0 - x * x),
        ("sin(2πx) + cos(x)^2", (2.0 * PI * x).sin() + x.cos().powi(2)),
        ("2sech(x - 1)²", 2.0 / (x - 1.0).cosh().powi(2)),
        ("exp(-x/2*x) + log(x)", (-x * x / 2.0).exp() + x.ln()),
        ("sqrt(abs(x - 1)) - tanh(x)", 0.7_f64.sqrt() - x.tanh()),
        ("x(1 - x)^0.5 + sign(-x) + floor(1.5e0)", x * 0.7_f64.sqrt()),
    ] {
        let value = Formula::parse(text).unwrap().eval(&|name| (name == "x").then_some(x));
        assert!((value.unwrap() - expected).abs() < 1e-12, "{text}");
    }
}

#[test]
fn a_formula_names_what_it_lacks() {
    let formula = Formula::parse("a*sin(pi*x/L) + x").unwrap();
    assert_eq!(formula.names(), ["L", "a", "x"]);
    assert_refused(formula.eval(&|name| (name != "L").then_some(1.0)), "L", "has no value");
    assert_refused(Formula::parse("1 + sine(x)"), "sine(x)", "did you mean `sin`?");
    assert_refused(Formula::parse("erf(x - 1)"), "erf(x - 1)", "used as a function");
    assert_refused(Formula::parse("u_x"), "u_x", "no derivative");
}
