//! Normal forms of oscillations.

use slowfold_manifold::Goal;
use slowfold_model::{Criticality, Equation, Oscillation, Term};
use slowfold_series::{Budget, Exact, Monomial};

use crate::derived::{Keys, assert_drifts, derived, drift, exact, noises, strong};

fn forms(equations: &str, order: &str, keys: Keys<'_>) -> Oscillation {
    let model = derived(equations, order, keys, Goal::GridValue).unwrap();
    model.oscillation(&Budget::unlimited()).unwrap().unwrap()
}

/// `I` is the imaginary unit.
fn complex(text: &str) -> Exact {
    exact(&text.replace('I', "sqrt(-1)"))
}

#[track_caller]
fn assert_sums(equations: &[Equation], wanted: &[&str]) {
    let wanted = Vec::from_iter(wanted.iter().map(|text| complex(text)));
    assert_eq!(Vec::from_iter(equations.iter().map(drift)), wanted);
}

#[test]
fn roberts_cubic_normal_form() {
    let found = forms("u1' = u2; u2' = -u1 - u1*u3; u3' = -u3 + 5*u1^2", "|s|^4", &[]);
    assert_sums(&found.complex, &["I*z + (1/4 + 11*I/8)*z^2*zbar"]);
    assert_sums(&found.polar.unwrap(), &["r^3/4", "1 + 11*r^2/8"]);
    assert_sums(
        &found.manifold.unwrap()[2..],
        &["5*z*zbar/2 + (1 - 2*I)*z^2/4 + (1 + 2*I)*zbar^2/4"],
    );
    let hopf = found.hopf.unwrap();
    assert_eq!((hopf.criticality, hopf.cycle), (Some(Criticality::Subcritical), None));
}

#[test]
fn lorenzs_five_modes_with_the_waves_taken_as_fast() {
    let equations = "u1' = e*(b*u2*u5 - u2*u3); u2' = e*(u1*u3 - b*u1*u5); u3' = -e*u1*u2; \
                     u4' = -u5; u5' = u4 + e*b*u1*u2";
    let first = "-e*s2*s3 + b^2*e^3*s2*s3*(s1^2 - s2^2)";
    let second = "e*s1*s3 + b^2*e^3*s1*s3*(s2^2 - s1^2)";
    assert_drifts(&strong(equations, "e^4", &[("keep", "slow")]), &[first, second, "-e*s1*s2"]);
}

#[test]
fn van_der_pols_cycle() {
    let hopf = forms("x'' - mu*(1 - x^2)*x' + x = 0", "mu^7", &[]).hopf.unwrap();
    let cycle = hopf.cycle.unwrap();
    assert_eq!(cycle.amplitude[0], exact("2"));
    assert_eq!(cycle.frequency, ["1", "-mu^2/16", "17*mu^4/3072", "35*mu^6/884736"].map(exact));
    assert_eq!((hopf.lyapunov, hopf.positive), (exact("-mu/8"), vec!["mu".to_owned()]));
    assert_eq!(hopf.criticality, Some(Criticality::Supercritical));
}

#[test]
fn a_cycle_holds_only_complete_terms() {
    let equations = "x' = mu*x - y - x^3 + y^2; y' = x + x*y";
    let cycle = |order| forms(equations, order, &[]).hopf.unwrap().cycle.unwrap();
    let longest = cycle("mu^4+|s|^8");
    for (order, count) in
        [("mu^2+|s|^4", 1), ("mu^3+|s|^6", 2), ("mu^4, |s|^4", 1), ("mu^2, |s|^6", 1)]
    {
        let found = cycle(order);
        assert_eq!(found.amplitude, longest.amplitude[..count], "{order}");
        assert!(longest.frequency.starts_with(&found.frequency), "{order}");
    }
}

#[test]
fn the_brusselator_is_supercritical() {
    let equations = "x' = a - (2 + a^2 + mu)*x + x^2*y; y' = (1 + a^2 + mu)*x - x^2*y";
    let hopf = forms(equations, "mu^2+|s|^4", &[("at", "x=a, y=(1 + a^2 + mu)/a")]).hopf.unwrap();
    assert_eq!(hopf.lyapunov, exact("-(2 + a^2)/(8*a^2)"));
    assert_eq!((hopf.criticality, hopf.positive.len()), (Some(Criticality::Supercritical), 0));
    assert_eq!(hopf.cycle.unwrap().amplitude, [exact("2*a*sqrt(mu/(2 + a^2))")]);
}

#[test]
fn a_sign_that_depends_on_constants_gives_no_verdict() {
    let hopf = forms("x' = -y + (a - b)*x^3; y' = x", "|s|^4", &[]).hopf.unwrap();
    assert_eq!((hopf.lyapunov, hopf.criticality), (exact("3*(a - b)/8"), None));
}

#[test]
fn an_inserted_parameter_is_one_in_the_verdict() {
    // The cubic term alone, which has the fewest inserted factors, would say supercritical.
    let equations = "x' = mu*x - y + 2*x^2 + 2*x*y - x^3; y' = x";
    let hopf = |order| forms(equations, order, &[]).hopf;
    assert_eq!(hopf("mu^2, e^3"), hopf("mu^2, |s|^4"));
    assert_eq!(hopf("mu^2, e^3").unwrap().lyapunov, exact("1/8"));
    assert_eq!(hopf("mu^2, e^2"), None);
}

#[test]
fn a_small_cubic_term_does_not_outweigh_a_quintic() {
    let hopf = forms("x' = mu*x - y - mu*x^3 + x^5; y' = x", "mu^2, |s|^6", &[]).hopf.unwrap();
    assert_eq!((hopf.criticality, hopf.cycle), (None, None));
}

#[test]
fn duffings_slow_flow() {
    let found = forms("x'' + x = e*(f*cos(t) - c*x' - x^3)", "e^2", &[]);
    assert_sums(&found.complex, &["I*z + e*(-c*z/2 + 3*I*z^2*zbar/8 - I*f*exp(I*t)/2)"]);
    let radius = "e*(-c*r/2 + f*sin(t - theta)/2)";
    assert_sums(&found.polar.unwrap(), &[radius, "1 + e*(3*r^2/8 - f*cos(t - theta)/(2*r))"]);
    assert_eq!(found.hopf, None);
}

#[test]
fn a_forcing_at_half_a_frequency_keeps_its_phase() {
    let found = forms("x'' + x/4 = e*sin(t/2)", "e^2", &[]);
    assert_sums(&found.polar.unwrap(), &["-e*cos(t/2 - theta)", "1/2 - e*sin(t/2 - theta)/r"]);
}

#[test]
fn a_huge_power_leaves_the_model_in_real_pairs() {
    let mut model = strong("x' = -y + e*x^3; y' = x", "e^2", &[]);
    let raised = model.evolution[0].terms.iter().map(|term| Term {
        powers: term.powers.times(&Monomial::new([(&*model.evolution[0].variable, 65_535)])),
        ..term
    });
    model.evolution[0].terms = model.setting.collect(raised);
    assert_eq!(model.oscillation(&Budget::unlimited()), Ok(None));
}

#[test]
fn a_two_to_one_resonance_is_kept() {
    let found = forms("x'' + x = x*y; y'' + 4*y = x^2", "|s|^3", &[]);
    assert_sums(&found.complex, &["I*z1 - I*zbar1*z2/4", "2*I*z2 - I*z1^2/8"]);
    let phase = "(2*theta1 - theta2)";
    assert_eq!(drift(&found.polar.unwrap()[2]), exact(&format!("r1^2*sin{phase}/8")));
}

#[test]
fn a_noisy_model_has_no_polar_form_and_names_stay_fresh() {
    let found = forms("x' = -y + sigma*phi; y' = x; z' = -r*z", "sigma^2", &[]);
    assert_eq!((&*found.names[0].complex, &*found.names[0].radius), ("Z", "R"));
    assert_eq!((noises(&found.complex[0]), found.polar), (vec![exact("sigma")], None));
}
