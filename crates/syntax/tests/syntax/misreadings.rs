//! Text from papers and forums that could pass for some other system.

use crate::{assert_refused, assert_same, checked, described, exact, parse, problem, read};

#[test]
fn a_subscript_t_under_a_derivative_only_says_when() {
    for typed in [
        r"\frac{dX_t}{dt} = -X_t^3",
        r"\dot{X}_t = -X_t^3",
        r"\frac{d}{dt} X_t = -X_t^3",
        "Ẋ_t = -X_t^3",
        "X_t' = -X_t^3",
    ] {
        assert_same(typed, "X' = -X^3");
    }
    assert_same("dX_t/dt = X_t*dW_t/dt", "X' = X*phi");
    assert_same(r"u_t = u_{xx} + \dot W_t", "u_t = u_xx + phi");
}

#[test]
fn an_operator_in_brackets_acts_on_the_next_factor() {
    let swift_hohenberg = "u_t = r*u - u - 2*u_xx - u_xxxx";
    for typed in [
        r"\partial_t u = r u - \left(1 + \partial_x^2\right)^2 u",
        r"\partial_t u = [r - (1 + \nabla^2)^{2}] u",
        "u_t = r u - (1 + Δ)^2 u",
        "u_t = r*u - (∂²/∂x² + 1)(1 + ∂_xx)*u",
    ] {
        assert_same(typed, swift_hohenberg);
    }
    assert_same("(∂_t - D ∂_x^2) u = -u^3", "u_t = D*u_xx - u^3");
    assert_same("u_t = u_xx + ∂_x (a + u ∂_x) u^2", "u_t = u_xx + (a*u^2 + 2*u^2*u_x)_x");
    assert_same(r"\partial_t u = \nabla \cdot (D \nabla u)", "u_t = D*u_xx");
    for typed in [
        "u_t = u (1 + ∂_xx)",
        "u_t = 1/(1 + ∂_xx) u",
        "u_t = (1 + ∂_xx)^(-1) u",
        "u_t = exp(∂_xx) u",
    ] {
        assert!(parse(typed, None).unwrap_err().message().contains("acts on"), "{typed}");
    }
    assert_refused(parse("(1 - ∂_xx) u_t = u_xx", None), "∂_xx) u_t", "both `x` and `t`");
    assert!(parse("u_t = (1 + ∂_x)^99 u", None).unwrap_err().message().contains("limit"));
}

#[test]
fn a_sized_bracket_is_read_as_a_plain_one() {
    assert_same(r"\dot x\left(t\right) = \sigma \xi\left(t\right)", "x' = sigma*phi");
    assert!(problem(r"\dot x = e H\left(x-1\right)").notes[0].contains("times a bracket"));
    assert_refused(parse(r"\dot x = x f\left(x\right)", None), r"f\left(x\right)", "function");
}

#[test]
fn text_with_two_readings_is_refused() {
    for (typed, place, words) in [
        ("u_t = u'' - u^3", "u''", "two notations"),
        ("u_t = u_xx + alpha*u*u'", "u'", "two notations"),
        ("dx = x o dW", "o", "Stratonovich"),
        ("x' = x*arctan (x)", "arctan (x)", "function"),
        ("x' = x*erf x", "erf x", "function"),
        (r"\dot x = x \log_2 (1+x)", r"\log_2 (1+x)", "function"),
        ("x' = x*sinx", "sinx", "function"),
        (r"\dot x = x cosx", "cosx", "function"),
        ("x' = x*sin 2*x", "sin", "no clear argument"),
        ("x' = x*e^-2x", "e^-2x", "exponent"),
        ("x' = x^2/(1+x)(2+x)", "(1+x)(2+x)", "divides"),
    ] {
        assert_refused(parse(typed, None), place, words);
    }
    assert_same("x' = √2*x^2*sin x*cos x", "x' = sqrt(2)*x^2*sin(x)*cos(x)");
    assert_same("dx = x^2/(1+x)dt", "x' = x^2/(1+x)");
}

#[test]
fn incomplete_coefficients_on_a_grid_are_noted() {
    let is_noted = |text, ends: &[_]| read(text, ends).unwrap().notes.concat().contains("may add");
    assert!(is_noted("u_t = u_xx + u - u^3", &[]));
    assert!(is_noted("u_t = u_xx + u^2 - u^3", &[]));
    assert!(is_noted("u_t = u_xx - u*u_x", &[("left", "u=1"), ("right", "u=0")]));
    assert!(!is_noted("u_t = u_xx - u*u_x", &[("left", "u=0"), ("right", "u=0")]));
    assert!(!is_noted("u_t = u_xx - u*u_x + phi", &[]));
    assert!(!is_noted("u_t = u_xx + alpha*u - u^3", &[]));
}

#[test]
fn names_with_a_meaning_of_ours_are_noted() {
    let robin = read("u_t = u_xx", &[("left", "u=0"), ("right", "u_x=-h*u")]).unwrap();
    assert!(robin.notes[0].contains("taken for the grid spacing"));
    for (value, is_noted) in [("2", true), ("1/10", false)] {
        let mut description = described("x' = -x*y; y' = -alpha*y + x^2", &[]).unwrap();
        description.fixed = vec![("alpha".to_owned(), exact(value))];
        let notes = checked(&description).unwrap().notes.concat();
        assert_eq!(notes.contains("alpha is taken for a small parameter"), is_noted);
    }
}
