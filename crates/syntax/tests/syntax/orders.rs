//! Orders, and the small parameters that are put in.

use slowfold_syntax::parse_order;

use crate::{assert_refused, parse, problem};

const BURGERS: &str = "u_t = u_xx - alpha*u*u_x + sigma*phi";

#[test]
fn an_order_is_typed_as_equations_are() {
    for typed in ["σ³, α³+γ^(5/2)", "O(sigma**3,α^3 + γ^2.5)", "σ^{3}, alpha³+gamma^{5/2}"]
    {
        assert_eq!(parse_order(typed).unwrap().to_string(), "sigma^3, alpha^3+gamma^(5/2)");
    }
    assert_refused(parse_order("σα"), "σα", "no power of a small parameter");
    assert_refused(parse_order("e⁻¹"), "e⁻¹", "must be positive");
    assert_refused(parse_order(""), "", "bounds nothing");
}

/// Found by fuzzing: the message repeated the tab, and so would any other control character.
#[test]
fn a_message_about_an_order_holds_no_control_character() {
    assert_refused(parse_order("u[\ti]"), "u[\ti]", "`u[ i]` is no power");
}

#[test]
fn the_default_order_names_what_the_system_needs() {
    for (text, order) in [
        ("u_t = u_xx", "sigma^3, alpha^3+gamma^3"),
        ("x' = x*y; y' = -y + phi", "sigma^3, e^3"),
        ("x' = eps*x*y; y' = -y", "eps^3"),
        ("x' = α x y; y' = -y + σφ", "sigma^3, alpha^3"),
        ("x' = sigma*y*phi; y' = -y", "sigma^3"),
        ("x' = e*x*y; y' = -alpha*y", "e^3"),
        ("x' = e*x*y; y' = -y + alpha*x^2", "e^3+alpha^3"),
        ("x' = y; y' = -y", "e^3"),
        ("x' = y; eps*y' = x - y", "eps^2"),
        ("x' = y/eps; y' = -y/eps^2 + phi/eps", "sigma^3, eps^2"),
        ("x' = x*y; y' = -y/alpha", "e^3"),
        ("x'' + x = e*(f*cos(t) - c*x' - x^3)", "e^3"),
        ("x' = e*sin(x)*y; y' = -y", "e^3, |s|^4"),
        ("x' = x*y; y' = -alpha*tanh(y) + phi", "sigma^3, |s|^4+sigma^4"),
        ("e' = e*sigma; sigma' = -sigma + phi", "sigma0^3, eps^3"),
    ] {
        assert_eq!(problem(text).order.to_string(), order, "{text}");
    }
}

#[test]
fn a_term_without_a_small_parameter_gets_one_and_a_note() {
    for (text, order, derived, inserted) in [
        ("u_t = u_xx - u*u_x + phi", None, BURGERS, &["alpha", "sigma"][..]),
        ("u_t + u*u_x = u_xx + sigma*phi", None, BURGERS, &["alpha"]),
        ("x' = -x*y; y' = -c*y + x^2", None, "x' = -e*x*y; y' = -c*y + e*x^2", &["e"]),
        ("x' = x^2", Some("alpha^3"), "x' = alpha*x^2", &["alpha"]),
        ("u_t = u_xx + u", Some("sigma^2, b^2+gamma^2"), "u_t = u_xx + b*u", &["b"]),
        ("x' = x^2 + phi", Some("s^2, e^2"), "x' = e*x^2 + s*phi", &["e", "s"]),
        ("x' = e*x + x^2", Some("e^2+eps^2"), "x' = e*x + eps*x^2", &["eps"]),
    ] {
        let problem = parse(text, order).unwrap();
        assert_eq!(problem.equations, derived);
        assert_eq!(problem.inserted, inserted);
        assert!(problem.notes[0].contains(derived), "{problem:?}");
    }
}

#[test]
fn a_name_of_the_users_is_never_put_on_other_terms() {
    for (text, order, derived, widened) in [
        (
            "u_t = u_xx + alpha*u - u^3",
            "alpha^3+gamma^3",
            "u_t = u_xx + alpha*u - e*u^3",
            "alpha^3+gamma^3+e^3",
        ),
        ("x' = e*x - x^2", "e^(5/2)", "x' = e*x - eps*x^2", "e^(5/2)+eps^(5/2)"),
        ("x' = σφ1 + φ2", "sigma^3", "x' = sigma*phi1 + sigma1*phi2", "sigma^3+sigma1^3"),
        ("x' = σx + φ", "sigma^3", "x' = sigma*x + sigma1*phi", "sigma^3+sigma1^3"),
    ] {
        let problem = parse(text, Some(order)).unwrap();
        assert_eq!((problem.equations.as_str(), problem.inserted.len()), (derived, 1));
        assert_eq!(problem.order.to_string(), widened);
    }
}

#[test]
fn sigma_is_small_only_if_it_multiplies_a_noise_or_the_order_names_it() {
    for (text, order, is_small) in [
        ("x' = sigma*(y - x); y' = x - y - x^3", None, false),
        ("x' = -sigma*x + phi", None, false),
        ("u_t = sigma*u_xx", None, false),
        ("u_t = sigma*u_xx + phi", None, false),
        ("x' = sigma*x", Some("sigma^2"), true),
        ("x' = sigma*x*phi", None, true),
    ] {
        assert_eq!(parse(text, order).unwrap().order.is_small("sigma"), is_small, "{text}");
    }
}

#[test]
fn any_names_can_be_small_and_the_usual_ones_can_be_idle() {
    let text = "u_t = u_xx + a*u - b*k*u^3 + s*phi";
    let problem = parse(text, Some("s^3, a^2+b^2+gamma^2, sigma, alpha, e")).unwrap();
    assert_eq!(problem.equations, text);
    assert!(problem.notes.is_empty());
}

#[test]
fn an_order_that_does_not_suit_the_equations_is_refused() {
    for (text, order, place, words) in [
        (BURGERS, "sigma^3, alpha^3", "sigma^3, alpha^3", "does not bound `gamma`"),
        (BURGERS, "sigma^3, gamma^3", "alpha*u*u_x", "does not bound `alpha`"),
        (BURGERS, "alpha^3, gamma^3", "sigma*phi", "`alpha^3, gamma^3, sigma^3`"),
        (BURGERS, "sigma^3, alpah^3+gamma^3", "alpah", "did you mean `alpha`?"),
        (BURGERS, "sigma^3, alpha^3+gama^3", "gama", "did you mean `gamma`?"),
        (BURGERS, "Sigma^3, alpha^3+gamma^3", "Sigma", "did you mean `sigma`?"),
        (BURGERS, "σ³, α³+γ³, β", "β", "do not hold it"),
        (BURGERS, "σ³, α³+γ³, u^4", "u", "is an unknown"),
        (BURGERS, "φ³, α³+γ³", "φ", "is a noise"),
        (BURGERS, "σ³, α³+γ³+h²", "h", "grid spacing"),
        ("u_t = u_xx + u", "pi^2, gamma^2", "pi", "no constant may have"),
        ("u_t = u_xx + u", "sin^2, gamma^2", "sin", "no constant may have"),
        ("u_t = u_xx + u^2", "gamma^2", "u^2", "add `alpha`"),
        ("x' = x^2 + phi", "a^2, b^2", "a", "in the terms that it multiplies"),
        ("x' = x^2", "gamma^3", "gamma", "no elements to couple"),
        ("x' = x^2", "|x|^3", "|x|^3", "is `|s|`"),
        ("x' = x^2", "x^3", "x", "`|s|^4`"),
        ("x' = mu*x + x^2", "mu^2", "x^2", "`mu^2, |s|^4`"),
        ("x' = x*tanh(x)", "e^3", "x*tanh(x)", "`e^3, |s|^4`"),
        ("x' = x^2 + phi", "|s|^3", "phi", "`|s|^3, sigma^3`"),
        ("x' = y/eps; y' = -y/eps^2 + phi/eps", "eps", "phi/eps", "`eps, sigma^3`"),
        ("x'' + x = f*cos(2t)", "e^3", "f*cos(2t)", "a forcing must be small"),
        (BURGERS, "σ³, α³+γ³, |s|^3", "σ³, α³+γ³, |s|^3", "the field is not small"),
    ] {
        assert_refused(parse(text, Some(order)), place, words);
    }
}

#[test]
fn an_order_in_the_amplitudes_leaves_the_drift_as_typed() {
    let problem = parse("x' = mu*x - x*y; y' = -y + x^2 + phi", Some("σ³, |s|⁴+μ²")).unwrap();
    assert_eq!(problem.equations, "x' = mu*x - x*y; y' = -y + x^2 + sigma*phi");
    assert_eq!(problem.order.to_string(), "sigma^3, |s|^4+mu^2");
}

#[test]
fn a_parameter_is_inserted_by_default_only_where_coefficients_stay_complete() {
    for (text, order) in [
        ("x' = -x*y; y' = -y + x^2 + sigma*phi", "sigma^3, e^3"),
        ("x' = y - x - x^2; y' = (1 + epsilon)*x - y - y^2", "epsilon^3+e^3"),
        ("x' = e*x*y - x^3; y' = -y + e*x^2", "e^3+eps^3"),
        ("x' = x^2 + x^3", "e^3"),
        ("x' = -x*y + x^3; y' = -y + x^2", "e^3"),
        ("x' = -x*y - x^4; y' = -y + x^2", "e^3"),
        ("x' = x*y + x^3 + x*y^2; y' = -y + x^2 + x^2*y", "e^3"),
        ("x' = y; y' = -y + x^2 + x^4", "|s|^5"),
        ("x' = -x*y - x^4; y' = -y + x^2 + x*y", "|s|^5"),
        ("x' = eps*(-x + (x + 1)*y); y' = x - (x + 2)*y", "eps^3, |s|^4"),
        ("x' = -x*y; y' = -y + x^2 + y^3 + sigma*(1 + x)*phi", "sigma^3, |s|^4+sigma^4"),
    ] {
        let problem = problem(text);
        assert_eq!(problem.order.to_string(), order, "{text}");
        assert_eq!(problem.inserted.is_empty(), order.contains("|s|"), "{text}");
        assert!(!problem.notes.concat().contains("complete"), "{text}");
    }
}

#[test]
fn a_note_says_when_the_given_order_leaves_a_coefficient_incomplete() {
    let notes = |text| parse(text, Some("e^3")).unwrap().notes.concat();
    assert!(notes("x' = -x*y - x^4; y' = -y + x^2 + x*y").contains("At e = 1 the terms"));
    assert!(!notes("x' = -x*y; y' = -y + x^2 + x*y").contains("At e = 1 the terms"));
}

#[test]
fn a_system_with_no_equilibrium_at_the_point_stays_as_typed() {
    let text = "x' = a - (1 + b)*x + x^2*y; y' = b*x - x^2*y";
    for order in [None, Some("e^3")] {
        assert_eq!(parse(text, order).unwrap().equations, text);
    }
}
