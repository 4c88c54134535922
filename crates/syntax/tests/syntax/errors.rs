//! Bad equations: where each error points, and what it says would work.

use slowfold_syntax::Cause;

use crate::{assert_refused, parse};

fn assert_all(cause: Cause, cases: &[(&str, &str, &str)]) {
    for (text, place, words) in cases {
        let outcome = parse(text, None);
        assert_eq!(outcome.as_ref().err().map(|error| error.cause()), Some(cause), "{text}");
        assert_refused(outcome, place, words);
    }
}

#[test]
fn what_the_method_cannot_do() {
    let cases = [
        ("x' = atan(x)", "atan(x)", "the functions are sqrt"),
        ("x' = sqrt(-2)*x", "sqrt(-2)", "no real value"),
        ("x' = log(0)*x", "log(0)", "no real value"),
        ("x' = sin(phi)", "sin(phi)", "a function of a white noise"),
        ("x' = e*cos(t^2)", "cos(t^2)", "frequency"),
        ("u_t = pi*u_xx", "pi*u_xx", "give it one name"),
        ("u_t = u_xxxx", "u_xxxx", "needs a negative coefficient"),
        ("u_t = u_xx + u/alpha", "u/alpha", "rescale time"),
        ("u_t = u_xx + u/phi", "phi", "division by a noise"),
        ("u_t = u_xx + u/(1 - 1)", "(1 - 1)", "division by zero"),
        ("u_t = -alpha*u*u_x", "u_t = -alpha*u*u_x", "add `u_xx`"),
        ("u_t = u^2 + phi", "u_t = u^2 + phi", "`u' = …`"),
        ("u_t = u_xx - u_xx", "u_t = u_xx - u_xx", "no diffusion"),
        ("u_t = alpha*u_xx", "alpha*u_xx", "small parameter `alpha`"),
        ("u_t = -2*u_xx", "2*u_xx", "the diffusion is negative"),
        ("u_t + u_xx = 0", "u_xx", "positive coefficient"),
        ("u_t = (a + b)*u_xx", "(a + b)*u_xx", "is a sum"),
        ("u_t = u_xx + phi1*phi2", "phi1*phi2", "each term may hold one noise"),
        ("u_t = u_xx + (u + phi)^2", "(u + phi)^2", "multiplied by a noise"),
        ("u_t = u_xx + (u*phi)_x", "(u*phi)_x", "a noise cannot be differentiated"),
        ("u_t = u_xx + v_x", "v_x", "`v` is a constant"),
        ("u_t = u_xx + ∂_x 2u", "∂_x 2", "is a constant"),
        ("u_t = u_xx + f(x)", "f(x)", "may not depend on `x` or `t`"),
        ("u_t = u_xx + v; v_t = u - v", "v_t = u - v", "modes do not decay"),
        ("u_t = u_xx + u[i+1]", "u_xx", "both derivatives in `x` and lattice sites"),
        ("u_t = u_xx + u_xxt", "u_xxt", "both `x` and `t`"),
        ("u_t^2 = u_xx", "u_t^2", "cannot be solved"),
        ("sin(u_t) = u_xx", "sin(u_t)", "cannot be solved"),
        ("u_t = u_t + u_xx", "u_t = u_t + u_xx", "cannot be solved"),
        ("(u^2)_t = u_xx", "(u^2)_t", "only an unknown itself"),
        ("u_tt = u_xx", "u_tt", "the field `u` has no diffusion"),
        ("y' = -y(t-1)", "y(t-1)", "delays are not handled"),
        ("x' = -x + sigma*w", "sigma*w", "w is read as a constant"),
        ("x' + y' = -x; y' = -y", "y'", "solve for the time derivatives"),
        ("x' = -x; x' = x", "x'", "two equations"),
        ("x' = -a*x; a = 2", "a = 2", "in place of `a`"),
    ];
    assert_all(Cause::Unsupported, &cases);
}

#[test]
fn names_that_would_be_misread() {
    let cases = [
        ("u_t = u_xx + gamma*u", "gamma", "rename yours"),
        ("u_t = u_xx + γu", "γ", "coupling"),
        ("pi' = -pi", "pi", "the number π"),
        ("x' = e*cos(wt)", "wt", "write `w*t`"),
        ("u_t = u_xx + alpha*cos(t)", "t", "on a grid"),
        ("u_t = u_xx + V; v_t = v_xx", "V", "amplitude"),
        ("u_t = u_xx + x*u", "x", "explicitly"),
        ("y' = -y + t*y", "t", "explicitly"),
        ("u_t = u_xx - U*u_x", "U", "amplitude"),
        ("U_t = U_xx", "U", "call the unknown `u`"),
        ("h_t = h_xx + h_x^2", "h", "grid spacing"),
        ("phi_t = phi_xx", "phi", "is a noise"),
        ("u_t = u_xx + σξ", "ξ", "write `phi`"),
        ("u_t = uxx", "uxx", "write `u_xx`"),
        ("u_t = u_xx + u_yy", "u_yy", "one dimension"),
        ("u_t = u_xx + ru", "ru", "write `r*u`"),
        ("u_t = u_xx + ∂_x uu_x", "uu", "write `u*u`"),
        ("u_t = u_xx + sigmaphi", "sigmaphi", "write `sigma*phi`"),
        ("x' = -exy; y' = -y", "exy", "write `e*x*y`"),
        ("x' = -x + sigma*dW", "dW", "differential"),
        ("x' = -x + phi_a", "phi_a", "`phi1`"),
        ("x' = k_{-1}*x - k_m1*x", "k_m1", "which is taken"),
        ("x1' = -x_1", "x_1", "spell it one way"),
    ];
    assert_all(Cause::Name, &cases);
}

#[test]
fn text_that_cannot_be_read_or_has_two_readings() {
    let cases = [
        ("", "", "there is no equation"),
        ("# nothing\n", "", "there is no equation"),
        ("u_xx + u", "u_xx + u", "has no `=`"),
        ("u_t = u_xx +", "+", "after `+`"),
        ("u_t = u_xx = 0", "=", "one `=`"),
        ("u_t = (u_xx", "(", "never closed"),
        ("u_t = (u_xx]", "]", "expected `)`"),
        ("x' = e*x + e^x", "e^x", "Euler's number"),
        ("x' = e^n*x", "e^n", "Euler's number"),
        ("x' = max(x)", ")", "expected `,`"),
        ("u_t = u_xx)", ")", "expected an operator"),
        ("u_t = u_xx + u 2", "2", "before the number"),
        ("u_t = u_xx + 1 000*u", "000", "before the number"),
        ("u_t = 0,5*u_xx", "0,5", "with a point"),
        ("u_t = 1½u_xx", "½", "unexpected character"),
        ("u_t = u_xx + α/2h", "2h", "`a/(2*h)`"),
        ("u_t = u_xx + u^2_x", "_x", "`(u^2)_x` or `u_x^2`"),
        ("u_t = ∂u/∂x²", "∂u/∂x²", "`(∂u/∂x)²`"),
        ("u_t = ∂²u/∂y²", "∂²u", "in `x` or `t`"),
        ("u_t = u_xx + f(u)", "f(u)", "`f*(…)`"),
        ("u_t = u_xx + g(u^2)", "g(u^2)", "used as a function"),
        ("u_t = u_xx + erf(1 + u)", "erf(1 + u)", "used as a function"),
        ("u_t = u_xx + sin u^2", "sin", "is a function"),
        ("x[1]' = -x[1]", "[1]", "`x1`, `x2`"),
        (r"u_t = \int u_xx", r"\int", "LaTeX command"),
        (r"\dot x = -k_ax", "_ax", "`_{ax}` or `_a x`"),
        ("u_t = u_xx % heat", "%", "starts with `#`"),
        ("u_t = u_xx\u{1b}", "\u{1b}", "U+001B; delete it"),
    ];
    assert_all(Cause::Grammar, &cases);
}

#[test]
fn an_error_alone_gives_the_line_the_column_the_text_and_the_help() {
    assert_eq!(
        parse("x' = ε x y\ny' = σφ φ", None).unwrap_err().to_string(),
        "equations:2:6: a noise is multiplied by a noise, at `σφ φ`; a product of white noises \
         has no meaning; each term may hold one noise"
    );
}
