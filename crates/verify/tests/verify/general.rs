//! Systems with no elements and with any coefficients: each kind passes, and fails if altered.

use slowfold_model::{Coefficient, Layout, Model};
use slowfold_series::{Exact, Monomial};
use slowfold_verify::{Certainty, VerifyError};

use crate::{Case, case, case_with, edit, failures};

const ENZYME: &str = "x' = e*(-x + (x + k - l)*y); y' = x - (x + k)*y + sigma*phi";
const SMALL_MASS: &str = "x' = v; m*v' = -(1 + x^2)*v - x + sigma*phi";
const HOPF: &str = "u1' = u2; u2' = -u1 - u1*u3; u3' = -u3 + 5*u1^2 + sigma*phi";
const BURGERS: &str = "u_t = u_xx + u + e^2*r*u - e*u*u_x + sigma*phi";

fn along(slow: &str, equations: &str, order: &str) -> Case {
    case_with(equations, order, &[("slow", slow)])
}

fn between_walls(equations: &str, order: &str, more: &[(&str, &str)]) -> Case {
    let keys = [("domain", "0..pi"), ("left", "u=0"), ("right", "u=0"), ("modes", "4")];
    case_with(equations, order, &[&keys, more].concat())
}

fn without_start(mut model: Model) -> Model {
    model.manifold.as_mut().unwrap().start = None;
    model
}

#[test]
fn symbolic_complex_irrational_and_growing_rates() {
    for equations in [
        "x' = -e*x*y + e*y*z; y' = -a*y + e*x^2 + sigma*phi1; z' = -b*z + e*x*y + sigma*phi2",
        "x' = e*(y*z + x*y); y' = -y - w*z + sigma*phi; z' = w*y - 2*z + e*x^2",
        "x' = e*(x*a + b*c); a' = b; b' = c; c' = -a - 3*b - 2*c + e*x^2 + sigma*phi",
        "x' = e*x*y*z; y' = -sqrt(2)*y + z + e*x; z' = -sqrt(3*k)*z + sigma*phi",
        "x' = e*x*(y + z); y' = -y + e*x^2 + sigma*phi; z' = 2*z + e*x*y",
    ] {
        case(equations, "sigma^3, e^3").is_pinned_down();
        case(equations, "sigma^3, e^3").reduced().passes();
    }
}

#[test]
fn functions_about_any_equilibrium() {
    let hoop = "q' = v; v' = -c*v + sin(q)*((1 + mu)*cos(q) - 1) + sigma*phi";
    case(hoop, "sigma^2, |s|^4+mu^2+sigma^4").is_pinned_down();
    let toggle =
        "dx = ((2 + mu)/(1 + y^2) - x) dt + sigma*sqrt(x) dW1; dy = ((2 + mu)/(1 + x^2) - y) dt";
    case_with(toggle, "|s|^4+mu^2+sigma^3", &[("at", "x=1, y=1")]).is_pinned_down();
    let every = "x' = (x - a)*(tanh(y) - tanh(b)) + sigma*x^n*phi; y' = log(b/y) + (x - a)^2*exp(y)*tan(x)/x^(1/3)";
    case_with(every, "|s|^4+sigma^2", &[("at", "x=a, y=b")]).passes();
    case_with("x' = (x - 2)*(sqrt(y) - 2); y' = 4 - y + (x - 2)^2", "|s|^6", &[("at", "x=2, y=4")])
        .passes();
}

#[test]
fn a_pole_that_is_none() {
    case("x' = e*x*y; y' = (1 - exp(e*y))/e + sin(e*x)^2/e + sigma*phi", "e^4, sigma^2")
        .is_pinned_down();
}

#[test]
fn the_model_of_other_equations_or_of_another_point_fails() {
    let about = |function: &str, at| {
        case_with(&format!("x' = y*sin(x); y' = -y + {function}(x)^2"), "|s|^6", &[("at", at)])
    };
    let model = about("sin", "x=0").model();
    assert!(about("sin", "x=0").report(&model).passed());
    assert!(!about("tanh", "x=0").report(&model).passed());
    assert_eq!(
        failures(&about("sin", "x=pi").report(&model)),
        ["the equilibrium is the one that was given"]
    );
}

#[test]
fn a_cut_model_is_checked_as_far_as_it_goes_and_says_so() {
    let system = case("x' = -x*y + sigma*phi; y' = -y + x^2", "sigma^2, |s|^4");
    system.is_pinned_down();
    let mut cut = system.model().cut();
    let report = system.report(&cut);
    assert!(report.passed() && report.to_string().starts_with("Verified in part"), "{report}");
    assert!(report.caveats[0].contains("are checked only as it is derived"), "{report}");
    edit(&mut cut.evolution[0].terms, |terms| {
        terms.retain(|term| term.powers != Monomial::new([("x", 3)]))
    });
    assert!(!system.report(&cut).passed());

    // Here a noise costs as much as an amplitude, so nothing past the order is needed.
    let even = case("x' = -x*y + sigma*phi; y' = -y + x^2", "sigma^4+|s|^4");
    let report = even.report(&even.model().cut());
    assert!(report.passed() && report.caveats.is_empty(), "{report}");
}

#[test]
fn rates_that_depend_on_the_state() {
    along("x", ENZYME, "sigma^3, e^3").is_pinned_down();
    along("x", ENZYME, "sigma^4, e^3").reduced().passes();
    let spiral = "x' = e*y*z + sigma*phi; y' = -y - x*z + sigma*phi; z' = x*y - z + e*x";
    along("x", spiral, "sigma^3+e^3").is_pinned_down();
    along("x", spiral, "sigma^3+e^3").reduced().passes();
    let circle =
        "x' = x*(1 - x^2 - y^2) - e*y + sigma*phi1; y' = y*(1 - x^2 - y^2) + e*x + sigma*phi2";
    case_with(circle, "sigma^3+e^2", &[("slow", "x"), ("at", "y=sqrt(1 - x^2)")]).is_pinned_down();
}

#[test]
fn many_roots_at_once() {
    let noises: String = (1..9).map(|k| format!(" + sigma*sqrt({k} + x + k*y)*phi{k}")).collect();
    let system = along("x", &format!("x' = e*y; y' = x - y{noises}"), "sigma^2, e^2");
    let report = system.report(&system.model());
    assert!(
        report.passed() && matches!(report.certainty, Certainty::Sampled { digits: 6.. }),
        "{report}"
    );
}

#[test]
fn a_small_parameter_that_divides() {
    case(SMALL_MASS, "sigma^3, m").is_pinned_down();
    case(SMALL_MASS, "sigma^3, m^2").passes();
    case("x' = y - x*y^2; eps*y' = x - y + sigma*sqrt(eps)*phi", "sigma^3, eps^2").is_pinned_down();
    case("x' = x*y/eps; y' = -y/eps^2 + sigma*phi/eps", "sigma^3, eps").passes();
    case("x' = eps*x*y; y' = -y + eps*x^2 + sqrt(eps)*phi", "eps^3").is_pinned_down();
}

#[test]
fn the_drift_of_a_small_mass_is_checked_until_the_model_is_cut() {
    let system = case("x' = v; m*v' = -v - x + sigma*x*phi", "sigma^3, m");
    let mut model = system.model();
    let report = system.report(&model.cut());
    assert!(report.passed() && report.caveats.len() == 1, "{report}");
    let shown = model.cut().evolution[0]
        .terms
        .iter()
        .find(|term| term.powers.exponent("sigma") == 2)
        .unwrap();
    edit(&mut model.evolution[0].terms, |terms| terms.retain(|term| *term != shown));
    assert!(!system.report(&model).passed());
}

#[test]
fn oscillations() {
    case(HOPF, "sigma^3, |s|^4+sigma^4").is_pinned_down();
    case("x'' - mu*(1 - x^2)*x' + x = 0", "mu^4").is_pinned_down();
    case("x' = y; y' = -2*k*x + x*z; z' = x^2 - z^2 + sigma*phi", "|s|^3+sigma^3").is_pinned_down();
    case("x'' + x = e*x*y; y'' + 4*y = e*x^2", "e^3").is_pinned_down();
    let slow = "x' = e*x*y; y' = -z; z' = y + e*x^2";
    case_with(slow, "e^6", &[("keep", "slow")]).passes();
}

#[test]
fn forcing() {
    case("x'' + x = e*(f*cos(t) - c*x' - x^3)", "e^3").is_pinned_down();
    case("x' = e*x*y*sin(w*t/5 + p); y' = -y + e*x*cos(2*w*t/5) + sigma*phi", "e^3, sigma^2")
        .is_pinned_down();
    along("x", "x' = e*y*cos(t); y' = -(1 + x^2)*y + e*x*sin(t) + sigma*phi", "e^3, sigma^2")
        .is_pinned_down();
}

/// Any change of amplitudes gives a model that satisfies the equations.
#[test]
fn a_model_that_is_not_in_normal_form_fails() {
    let system = case("x' = -y + e*x^2; y' = x", "e^2");
    let mut model = without_start(system.model());
    let mut square = model.evolution[0].terms.view(0).to_term();
    square.powers = Monomial::new([("e", 1), (model.evolution[0].variable.as_str(), 2)]);
    square.coefficient = Coefficient::Exact(Exact::ONE);
    edit(&mut model.evolution[0].terms, |terms| terms.push(square));
    for variable in &mut model.manifold.as_mut().unwrap().grid {
        variable.terms = variable.terms.filter(|term| term.powers.exponent("e") == 0);
    }
    assert_eq!(
        failures(&system.report(&model)),
        ["the noise-free evolution of x + i y is resonant"]
    );
}

#[test]
fn a_wrong_start_vector_fails_alone() {
    let system = case("u1' = u2 - u1 - e*u1^2; u2' = u1 - u2 + e*u2^2", "e^5");
    let mut model = system.model();
    let vector = &mut model.manifold.as_mut().unwrap().start.as_mut().unwrap()[0];
    let first = vector[0].terms.clone();
    vector[0].terms = std::mem::replace(&mut vector[1].terms, first);
    assert_eq!(failures(&system.report(&model)), ["the start vectors"]);
}

/// The noise puts `mu*x` in the model's margin, and `mu` is not in the vectors.
#[test]
fn start_vectors_may_stop_before_the_margin_does() {
    case("x' = mu*y + x*y + sigma*phi; y' = -y + mu", "|s|^3+sigma^4+mu^(3/2)").passes();
}

#[test]
fn intervals() {
    between_walls(BURGERS, "sigma^3, e^3", &[("forced-modes", "2..3")]).is_pinned_down();
    // A square of sines is no finite sum of sines.
    between_walls("u_t = u_xx + u + u^2 + sigma*phi", "sigma^2, |s|^3", &[("noise", "white")])
        .is_pinned_down();
    between_walls("u_t = u_xx + sin(u)", "|s|^6", &[]).passes();
    between_walls("du = (u_xx + u - e*u^3) dt + sigma*u dW", "sigma^3, e^2", &[("modes", "3")])
        .is_pinned_down();
    let periodic = [("domain", "0..L"), ("modes", "2")];
    case_with("u_t = u_xx - e*u*u_x + e*u^2 + sigma*phi", "sigma^2, e^3", &periodic)
        .is_pinned_down();
    let turing = "u_t = u_xx + 3*u - 2*v + e*u^2 + sigma*phi; v_t = 4*v_xx + 9*u - 5*v";
    between_walls(
        turing,
        "sigma^2, e^3",
        &[("left", "u_x=0, v_x=0"), ("right", "u_x=0, v_x=0"), ("modes", "3")],
    )
    .is_pinned_down();
}

#[test]
fn an_interval_with_a_mode_missing_or_a_noise_of_the_wrong_size_is_refused() {
    let burgers = between_walls(BURGERS, "sigma^2, e^2", &[]);
    for is_missing in [true, false] {
        let mut model = burgers.model();
        let Layout::Finite(finite) = &mut model.setting.layout else { panic!("not finite") };
        let galerkin = finite.galerkin.as_mut().unwrap();
        if is_missing {
            galerkin.modes += 1
        } else {
            galerkin.noises[0].size = Exact::from(2)
        }
        assert!(matches!(burgers.verify(&model), Err(VerifyError::Mismatch { .. })));
    }
}
