//! Quotients, powers and functions.

use crate::{assert_refused, assert_same, exact, parse, problem, read, side};

#[test]
fn each_function_has_its_value() {
    for (typed, value) in [
        ("V x/(K + x)", "V*x/(K + x)"),
        ("1/x + x^-2", "(x + 1)/x^2"),
        ("x/(a + b) + π", "x/(a + b) + pi"),
        ("x^1.5 - x√x + x^(-1/3)", "x^(2/3)/x"),
        ("x^n/(1 + x^n)", "1 - 1/(1 + exp(n*log(x)))"),
        ("sqrt(1 + x)^2", "1 + x"),
        ("sin^2 x + cos(x)^2 + tan x", "1 + sin(x)/cos(x)"),
        ("cosh(x) + sinh(x) + ln(x) + tanh(-x)", "exp(x) + log(x) - tanh(x)"),
        ("sech(x)", "2/(exp(x) + exp(-x))"),
        ("|x - 1| + max(2, 3) + min(-π, 0)", "sqrt((x - 1)^2) + 3 - pi"),
        ("e^(-x^2) + e^x", "exp(-x^2) + exp(x)"),
        (r"\sqrt{2x} + \frac{\exp(-x)}{1 + x^{2}}", "sqrt(2*x) + exp(-x)/(1 + x^2)"),
    ] {
        let problem = read(&format!("x' = eps*({typed}); y' = -y"), &[("slow", "x")]).unwrap();
        assert_eq!(side(&problem, 0), exact(&format!("eps*({value})")), "{typed}");
    }
}

#[test]
fn whole_powers_stay_out_of_the_coefficient() {
    let problem = problem("x' = y; y' = -y/eps^2 + sigma*a*x^2*phi/(sqrt(eps)*(1 + x))");
    let noise = problem.terms[1].last().unwrap();
    assert_eq!((noise.symbols.to_string().as_str(), noise.probes.len()), ("a*eps^-1*sigma", 2));
    assert_eq!(noise.coefficient, exact("sqrt(eps)/(1 + x)"));
}

#[test]
fn equations_in_functions_keep_their_shape() {
    for (typed, kept) in [
        ("q'' = -c q' + (cos q - 1)*sin q", "q' = v; v' = -c*v + (cos(q) - 1)*sin(q)"),
        ("x' = -x sinh(x) + 2cosh(x)φ", "x' = -x*sinh(x) + 2*sigma*cosh(x)*phi"),
        ("x' = y; eps y' = x - y + √(eps) φ", "x' = y; eps*y' = x - y + sigma*sqrt(eps)*phi"),
        ("x' = x^2/(1 + x) + σφ + exp(x)φ", "x' = x^2/(1 + x) + sigma*phi + sigma1*exp(x)*phi"),
        ("x'' + x = e f cos(ωt)", "x' = v; v' + x = e*f*cos(omega*t)"),
    ] {
        assert_eq!(problem(typed).equations, kept);
    }
}

#[test]
fn a_mass_may_be_any_function() {
    assert_eq!(side(&problem("(1 + x^2)*x' = x^2"), 0), exact("x^2/(1 + x^2)"));
}

#[test]
fn a_function_of_a_field_is_differentiated_and_shifted() {
    assert_same("u_t = u_xx + (sin(alpha*u))_x", "u_t = u_xx + alpha*cos(alpha*u)*u_x");
    let lattice = |term| format!("u_t = u[i+1] - 2*u + u[i-1] + {term}");
    assert_same(&lattice("tanh(alpha*u)[i+1]"), &lattice("tanh(alpha*u[i+1])"));
}

#[test]
fn a_small_parameter_inside_a_function_makes_it_small() {
    let problem = problem("u_t = (exp(alpha*u)*u_x)_x + sin(alpha*u)");
    assert!(problem.inserted.is_empty());
    let rest = "(exp(alpha*u) - 1)*u_xx + alpha*exp(alpha*u)*u_x^2 + sin(alpha*u)";
    assert_eq!(side(&problem, 0), exact(rest));
}

#[test]
fn a_term_that_is_not_smooth_at_the_equilibrium_is_named() {
    for term in [
        "abs(x)",
        "x*|x|",
        "max(x, 0)",
        "sign(x)",
        "sqrt(x)",
        "sigma*sqrt(x)*phi",
        "x^n",
        "x*log(x)",
        "y/x",
    ] {
        assert_refused(
            parse(&format!("x' = -x + {term}; y' = 0"), None),
            term,
            "not smooth where x = 0",
        );
    }
    let at = [("at", "x=1")];
    assert_refused(read("x' = min(x, 1) - 1", &at), "min(x, 1)", "not smooth where x = 1");
    assert!(read("x' = abs(x) - sqrt(x)", &at).is_ok());
    assert!(parse("x' = abs(x)^2 + x^3/x", None).is_ok());
}
