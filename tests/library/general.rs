//! Systems beyond the paper's, through each setter and accessor that they need.

use slowfold::{
    Assumption, Calculus, ErrorKind, Form, Keep, Kind, Manifold, Model, Problem, Role, Side, Term,
    Trend,
};

use crate::written::assert_terms;

const ENZYME: &str = "x' = e*(-x + (x + k - l)*y); y' = x - (x + k)*y + sigma*phi";

/// The sum of some terms without their noises, where each name has a value.
fn sum<'a>(terms: impl Iterator<Item = Term<'a>>, values: &[(&str, f64)]) -> f64 {
    let value = |name: &str| values.iter().find(|own| own.0 == name).expect(name).1;
    let term = |term: Term| {
        let powers = term.powers().map(|(name, power)| value(name).powi(power));
        term.coefficient().unwrap().eval(value) * powers.product::<f64>()
    };
    terms.map(term).sum()
}

fn burgers_on_an_interval() -> Problem {
    let problem = Problem::new("u_t = u_xx + u - e*u*u_x + sigma*phi").order("sigma^3, e^3");
    problem.domain("0..pi").left("u=0").right("u=0").modes(5).forced_range(2..3)
}

#[test]
fn a_coefficient_may_be_a_quotient_of_constants() {
    let model = Problem::new("x' = -x*y; y' = -(a + b)*y + x^2").order("|s|^4").derive().unwrap();
    let [term] = model.terms().collect::<Vec<_>>()[..] else { panic!("{model}") };
    assert_eq!(term.coefficient().unwrap().to_string(), "-1/(a + b)");
    assert!(term.exact().is_none() && term.value().is_nan() && term.power("x") == 3);
    let [Assumption::Positive(rate)] = &model.assumptions()[..] else { panic!("{model}") };
    assert_eq!(rate.to_string(), "a + b");
    assert_terms(model.set("a=pi, b=pi").unwrap().terms(), &["-1/2*pi^-1 x^3"]);
}

#[test]
fn a_value_goes_in_first_where_the_derivation_needs_it() {
    let lorenz = Problem::new("x' = sigma*(y - x); y' = x*(1 - z) - y; z' = x*y - 8/3*z");
    let (model, check) = lorenz.order("|s|^4").set("sigma=10").derive_verified().unwrap();
    assert!(check.passed(), "{check}");
    assert_terms(model.terms(), &["-15/44 s^3"]);

    // The value makes a fast variable slow.
    let problem = Problem::new("x' = -x*y; y' = -c*y + x^2").order("|s|^3");
    assert_eq!(problem.clone().set("c=0").derive().unwrap().variables().count(), 2);
    let offered = problem.set_if_needed("c=1, unused=2").set_if_needed("c=0").derive().unwrap();
    assert_eq!(offered.variables().count(), 2);
}

#[test]
fn any_other_value_goes_in_afterwards() {
    let problem = Problem::new("u_t = nu*u_xx - alpha*u*u_x + sigma*phi");
    let values = "nu=2, h=pi/2, alpha=0";
    let model = problem.clone().set(values).derive().unwrap();
    assert_eq!(model, problem.derive().unwrap().set(values).unwrap());
    assert_eq!(model.parameters(), ["gamma", "sigma"]);
}

#[test]
fn the_parameter_that_an_order_in_amplitudes_does_without_may_be_set_to_one() {
    let problem = Problem::new("x' = -x*y - x^4; y' = -y + x^2 + x*y").order("|s|^5");
    assert_terms(problem.clone().set("e=1").derive().unwrap().terms(), &["-1 x^3", "-2 x^4"]);
    assert_eq!(problem.set("e=2").derive().unwrap_err().kind(), ErrorKind::Request);
}

#[test]
fn an_equilibrium_and_a_noise_may_be_named() {
    let problem = Problem::new("x' = -e*x*(y - a); y' = a - y + sigma*w").noises("w").at("y=a");
    let roles = [
        ("a", Role::Constant),
        ("e", Role::Small),
        ("phi", Role::Noise),
        ("sigma", Role::Small),
        ("x", Role::Variable),
        ("y", Role::Variable),
    ];
    assert_eq!(problem.symbols().unwrap(), roles.map(|(name, role)| (name.to_owned(), role)));
    assert_terms(problem.derive().unwrap().terms(), &["-1 e sigma x phi"]);
}

#[test]
fn a_global_model_has_coefficients_and_rates_that_depend_on_the_state() {
    let problem = Problem::new(ENZYME).slow("x").order("sigma^2, e^2").manifold(Manifold::Grid);
    let model = problem.derive().unwrap();
    let at = [("e", 1.0), ("x", 3.0), ("k", 1.0), ("l", 2.0)];
    assert_eq!(sum(model.terms().filter(Term::is_noise_free), &at), -1.5);

    let noisy = model.manifold_terms().find(|term| !term.is_noise_free()).unwrap();
    let [filter] = noisy.noise()[0].filters().to_vec().try_into().unwrap();
    assert_eq!(filter.polynomial()[0].eval(|name| if name == "x" { 3.0 } else { 1.0 }), 4.0);
    assert!(noisy.noise()[0].rates().is_empty() && !filter.grows());
}

#[test]
fn oscillations_are_slow_unless_they_are_not_kept() {
    let problem = Problem::new("x' = e*y^2; y' = z; z' = -y + e*x").order("e^3");
    assert_eq!(problem.derive().unwrap().variables().count(), 3);
    assert_eq!(problem.keep(Keep::Slow).derive().unwrap().variables().count(), 1);
}

#[test]
fn the_start_is_given_only_if_it_is_asked_for() {
    let problem = Problem::new("u1' = u2 - u1 - e*u1^2; u2' = u1 - u2 + e*u2^2").order("e^2");
    let model = problem.manifold(Manifold::Start).derive().unwrap();
    let first = model.start_terms().next().unwrap().filter(|term| term.variable() == "u1");
    assert_terms(first, &["1/2", "-1/2 e s"]);
    let less = model.with_manifold(Manifold::Grid).unwrap();
    assert_eq!(less.start_terms().count(), 0);
    assert!(less.with_manifold(Manifold::Start).is_err());
}

#[test]
fn an_amplitude_names_its_field_and_an_end_has_its_own_rows() {
    let problem = Problem::new("u_t = u_xx + alpha*u*v; v_t = v_xx").order("alpha^2+gamma^2");
    let model = problem.left("u=0, v=0").right("u=0, v=0").derive().unwrap();
    let reaction = model.terms().find(|term| term.power("alpha") == 1).unwrap();
    assert_eq!(
        (Vec::from_iter(reaction.fields()), reaction.amplitudes()),
        (vec!["U", "V"], &[0, 0][..])
    );
    for (side, inwards) in [(Side::Left, "1 gamma h^-2 U[1]"), (Side::Right, "1 gamma h^-2 U[-1]")]
    {
        let row = model.edge_terms(side).nth(1).unwrap().filter(|term| term.variable() == "V");
        assert_terms(row, &["-2 gamma h^-2 U[0]", inwards]);
    }
}

#[test]
fn a_limit_is_followed_on_an_interval() {
    let limits = burgers_on_an_interval().many_mode_limits(24, None).unwrap();
    let [drift] = &limits[..] else { panic!("{limits:?}") };
    assert_eq!(drift.trend(), Trend::Converges { limit: -1.0 / 88.0, error: 0.0 });
}

#[test]
fn a_table_counts_by_powers_of_the_amplitudes() {
    let problem = Problem::new("x' = -x*y; y' = -y + x^2 + sigma*phi").order("sigma^2, |s|^4");
    let table = problem.derive().unwrap().table().unwrap();
    assert_terms(problem.only("sigma*|s|").derive().unwrap().terms(), &["-1 sigma x phi"]);
    assert_eq!(table.count(&[("|s|", 3)]), Some(1));
    assert_eq!(table.count(&[("|s|", 2)]), Some(0));
    assert_eq!(table.count(&[("|s|", 4)]), None);
}

/// `σ φ₁ + σ x φ₁` has the Itô drift `σ²(1 + x)/2`, and an order that drops `σx` needs that term.
#[test]
fn a_change_of_form_sees_the_terms_beyond_the_order() {
    let problem = Problem::new("x' = sigma*(1 + x)*phi; y' = -y").order("sigma^3, |s|");
    let ito = Form::from(Kind::Weak).calculus(Calculus::Ito);
    let strong = problem.derive().unwrap();
    assert_terms(strong.terms(), &["1 sigma phi"]);
    let later = strong.into_form(ito).unwrap();
    assert_terms(later.terms(), &["1 sigma phi", "1/2 sigma^2"]);
    assert_eq!(later, problem.form(ito).derive().unwrap());
}

#[test]
fn every_built_in_model_has_every_form() {
    let forms = [Kind::Weak, Kind::Consolidated, Kind::Drift].map(Form::from);
    for name in Problem::gallery() {
        let problem = Problem::builtin(name).unwrap();
        let strong = problem.derive().unwrap();
        for form in forms.into_iter().chain([forms[2].calculus(Calculus::Ito)]) {
            let model = problem.clone().form(form).derive().expect(name);
            assert_eq!(strong.clone().into_form(form).expect(name), model, "{name} {form:?}");
            assert_eq!(Model::from_json(model.to_json()).expect(name), model, "{name} {form:?}");
        }
    }
}
