//! Along a manifold of equilibria, and in a fast time.

use slowfold_manifold::{DeriveError, Goal};
use slowfold_series::Monomial;

use crate::derived::{
    assert_drifts, derived, drift, exact, noises, strong, variance, weak, weak_ito,
};

#[test]
fn the_enzyme() {
    let enzyme = "x' = eps*(-x + (x + k - l)*y); y' = x - (x + k)*y";
    assert_drifts(&strong(enzyme, "eps^2", &[("slow", "x")]), &["-eps*l*s/(s + k)"]);
    let second = "-eps*l*s/(s + k) + eps^2*k*l*s*(s + k - l)/(s + k)^4";
    assert_drifts(&strong(enzyme, "eps^3", &[("slow", "x")]), &[second]);
}

#[test]
fn the_small_mass_limit() {
    let model = weak_ito("m*x'' = -(1 + x^2)*x' - x + sigma*phi", "sigma^3, m", &[]);
    assert_drifts(&model, &["-s/(1 + s^2) - sigma^2*s/(1 + s^2)^3"]);
    assert_eq!(noises(&model.evolution[0])[0], exact("sigma/(1 + x^2)"));
    assert_eq!(model.setting.rate_unit.symbols, Monomial::new([("m", -1)]));
    let model = weak_ito("x' = v; m*v' = -exp(x)*v + sin(x) + sigma*phi", "sigma^3, m", &[]);
    assert_drifts(&model, &["sin(s)/exp(s) - sigma^2/(2*exp(2*s))"]);
}

#[test]
fn inertia_corrects_a_linear_oscillator() {
    // The slow root of m λ² + c λ + k.
    let model = strong("x' = v; m*v' = -c*v - k*x", "m^3", &[]);
    assert_drifts(&model, &["-(k/c + m*k^2/c^3 + 2*m^2*k^3/c^5)*s"]);
}

#[test]
fn isotropic_noise_on_a_circle() {
    let equations = "x' = x*(1 - x^2 - y^2) + sigma*phi1; y' = y*(1 - x^2 - y^2) + sigma*phi2";
    for branch in ["y=sqrt(1 - x^2)", "y=-sqrt(1 - x^2)"] {
        let model = weak_ito(equations, "sigma^3", &[("slow", "x"), ("at", branch)]);
        assert_drifts(&model, &["-sigma^2*s/2"]);
    }
}

#[test]
fn averaging() {
    let model =
        weak_ito("x' = y - x*y^2; eps*y' = x - y + sigma*sqrt(eps)*phi", "sigma^3, eps", &[]);
    assert_drifts(&model, &["s - s^3 - sigma^2*s/2"]);
    assert_eq!(variance(&model.evolution[0]), exact("eps*(sigma^2*(1 - 2*x^2)^2 + sigma^4*x^2/2)"));
}

#[test]
fn homogenisation_gives_a_stratonovich_noise() {
    let model = weak("x' = x*y/eps; y' = -y/eps^2 + sigma*phi/eps", "sigma^3, eps", &[]);
    assert_drifts(&model, &["0"]);
    assert_eq!(noises(&model.evolution[0]), [exact("sigma*x")]);
}

#[test]
fn a_large_product_with_no_mean_has_a_limit() {
    let fast = "y' = -y/eps^2 + sigma*phi1/eps; z' = -z/eps^2 + sigma*phi2/eps";
    for (slow, wanted) in
        [("y*z", "sigma^4/4"), ("y^2 - z^2", "sigma^4"), ("y^2 - sigma^2/2", "sigma^4/2")]
    {
        let model = weak(&format!("x' = ({slow})/eps; {fast}"), "sigma^3, eps", &[]);
        assert_drifts(&model, &["0"]);
        assert_eq!(variance(&model.evolution[0]), exact(wanted), "{slow}");
    }
}

#[test]
fn the_term_with_no_limit_is_named() {
    let cases = [
        ("x' = y/eps; y' = (x - y)/eps^2", "`x/eps`"),
        ("x' = y^2/eps; y' = -y/eps^2 + sigma*phi/eps", "`sigma^2/(2*eps)`"),
        ("x' = y; eps*y' = -y + sigma*phi/eps", "`phi*sigma/eps`"),
    ];
    for (equations, term) in cases {
        let error = derived(equations, "sigma^3, eps", &[], Goal::Evolution).unwrap_err();
        assert!(
            matches!(error, DeriveError::NoLimit(_)) && error.to_string().contains(term),
            "{error}"
        );
    }
}

#[test]
fn the_manifold_is_in_the_users_time() {
    let equations = "x' = v; m*v' = -c*v + F + sigma*phi";
    let model = derived(equations, "sigma^2, m", &[], Goal::GridValue).unwrap().cut();
    let velocity = &model.manifold.unwrap().grid[1];
    assert_eq!((drift(velocity), noises(velocity)), (exact("F/c"), vec![exact("sigma/m")]));
}

#[test]
fn a_fast_time_can_be_local() {
    let model = strong("x' = -x*y; eps*y' = -y + x^2", "|s|^6, eps^2", &[]);
    assert_drifts(&model, &["-s^3 - 2*eps*s^5"]);
}

#[test]
fn a_fast_rotation_needs_no_limit() {
    let model = strong("x' = -y/eps - x; y' = x/eps", "eps", &[]);
    assert_drifts(&model, &["-s2/eps - s1/2", "s1/eps - s2/2"]);
    assert_eq!(model.setting.layout.finite().unwrap().pairs[0].frequency, exact("1/eps"));
}
