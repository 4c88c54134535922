//! Symbolic rates, coupled fast modes, global models, oscillations, several fields and ends.

use slowfold_manifold::Goal;
use slowfold_model::{Covariance, Model, Term};
use slowfold_series::{Exact, Monomial};
use slowfold_weak::WeakError;

use crate::consolidated::assert_same_covariance;
use crate::forms::{budget, consolidate, to_ito, weaken};
use crate::ito::assert_correction;
use crate::{Case, assert_close, case, rational_terms, ring};

const TWO_RATES: &str =
    "x' = -e*x*y + e*y*z; y' = -a*y + e*x^2 + sigma*phi1; z' = -b*z + e*x*y + sigma*(phi1 + phi2)";
const COMPLEX: &str =
    "x' = e*(y1*y2 + x*y1); y1' = -y1 - w*y2 + sigma*phi1; y2' = w*y1 - 2*y2 + e*x^2 + sigma*phi2";
const ENZYME: &str = "slow: x\nx' = e*(-x + (x + 2)*y)\ny' = x - (x + 3)*y + sigma*(phi1 + x*phi2)";
const SMALL_MASS: &str = "x' = v; m*v' = -(1 + x^2)*v - x + sigma*phi";
const AVERAGING: &str = "x' = y - x*y^2; eps*y' = x - y + sigma*sqrt(eps)*phi";
const HOPF: &str = "u1' = u2; u2' = -u1 - e*u1*u3; u3' = -u3 + 5*e*u1^2 + sigma*phi";
const FORCED: &str =
    "x' = e*x*y*cos(t) + sigma*(sin(t)*(phi1 + phi2) + phi3); y' = -y + sigma*phi1";
const FIELDS: &str =
    "u_t = u_xx + alpha*u*v + sigma*phi1; v_t = d*v_xx + alpha*u^2 + sigma*v*phi2 + sigma*phi1";
const WALLS: &str = "left: u=b\nright: u_x=-k*u\nu_t = u_xx - alpha*u*u_x + sigma*(1 + u)*phi";
const INTERVAL: &str = "domain: 0..pi\nleft: u=0\nright: u=0\nu_t = u_xx + u - e*u*u_x + sigma*phi";

/// Every kind of system that is no single field with diffusion, or polynomial with rational rates.
pub fn kinds() -> [Case<'static>; 13] {
    [
        case(TWO_RATES, "sigma^3, e^3"),
        case(COMPLEX, "sigma^3, e^3"),
        case("at: y=1\nx' = x*(1 - y); y' = 1/y - y + x^2 + sigma*sqrt(y)*phi", "sigma^3, |s|^4"),
        case(ENZYME, "sigma^3, e^3"),
        case(SMALL_MASS, "sigma^3, m"),
        case(AVERAGING, "sigma^3, eps^2"),
        case(HOPF, "sigma^3, e^3"),
        case(FORCED, "sigma^3, e^3"),
        case(FIELDS, "sigma^3, alpha^2, gamma").modes(2),
        case("u_t = -k*u_xxxx - alpha*u*u_x + sigma*phi", "sigma^3, alpha^2, gamma^2"),
        case(
            "u_t = u_xx + alpha*u*v + sigma*phi; v_t = -v_xxxx + sigma*phi",
            "sigma^3, alpha^2, gamma",
        ),
        case(WALLS, "sigma^3, alpha^2+gamma^2"),
        case(INTERVAL, "sigma^3, e^3").modes(4),
    ]
}

fn weak(strong: &Model) -> Model {
    weaken(strong, Covariance::Exact).unwrap()
}

/// The variance of the first equation's noises at one power of σ.
fn variance(model: &Model, sigma: i32) -> f64 {
    let keep = |term: &Term| term.powers.exponent("sigma") == sigma;
    let first = ring::evaluate(model, &ring::state(), keep).remove(0);
    ring::covariance(&first, &first)
}

/// The sum of the first equation's noise-free terms.
fn whole_drift(model: &Model) -> Exact {
    let quiet = model.evolution[0].terms.iter().filter(|term| term.forcing.is_none());
    quiet.map(|term| term.coefficient.as_exact().unwrap() * Exact::from(&term.powers)).sum()
}

#[test]
fn every_kind_is_consolidated_with_its_covariance_and_has_one_ito_form() {
    for case in kinds() {
        let strong = case.strong();
        let ito = to_ito(&strong).unwrap();
        assert_eq!(weak(&ito).cut(), to_ito(&weak(&strong)).unwrap().cut(), "{case:?}");
        for (model, rules) in [(&strong, Covariance::Published), (&ito, Covariance::Exact)] {
            let both = [weaken(model, rules).unwrap().cut(), consolidate(model, rules).unwrap()];
            assert_same_covariance(&both, &ring::state());
        }
    }
}

#[test]
fn symbolic_rates_agree_with_numbers() {
    let symbolic = weak(&case(TWO_RATES, "sigma^3, e^4").strong());
    assert!(symbolic.views().any(|term| *term.root == Monomial::new([("a", 1)])));
    let values = [("a".to_owned(), Exact::from(5)), ("b".to_owned(), Exact::from(2))];
    let after = symbolic.with_values(&values, &budget()).unwrap();
    let before = weak(
        &case(&TWO_RATES.replace("a*y", "5*y").replace("b*z", "2*z"), "sigma^3, e^4").strong(),
    );
    assert_eq!(whole_drift(&after), whole_drift(&before));
    assert_close(variance(&after, 2), variance(&before, 2), 1e-12);
}

#[test]
fn a_filter_agrees_with_its_roots() {
    let model = |stiffness: &str| {
        let equations =
            format!("x' = e*(y^2 + x*y*v); y' = v; v' = -{stiffness}*y - 3*v + e*x*y + sigma*phi");
        case(&equations, "sigma^3, e^3").strong()
    };
    let (filtered, split) = (model("k"), weak(&model("2")));
    assert!(!filtered.setting.rates.are_plain() && split.setting.rates.are_plain());
    for rules in [Covariance::Published, Covariance::Exact] {
        let weak = weaken(&filtered, rules).unwrap();
        let is_noted =
            weak.setting.notes.iter().any(|note| note.contains("single real rates only"));
        assert_eq!(is_noted, rules == Covariance::Published);
        let valued = weak.with_values(&[("k".to_owned(), Exact::from(2))], &budget()).unwrap();
        assert_eq!(whole_drift(&valued), whole_drift(&split));
        assert_close(variance(&valued, 2), variance(&split, 2), 1e-12);
    }
}

#[test]
fn the_small_mass_limit_has_its_noise_induced_drift() {
    let ito = weak(&to_ito(&case(SMALL_MASS, "sigma^3, m").strong()).unwrap()).cut();
    assert_eq!(whole_drift(&ito), "-x/(1 + x^2) - sigma^2*x/(1 + x^2)^3".parse().unwrap());
    assert!(ito.emergent.is_empty());
}

#[test]
fn a_rate_that_follows_the_state_gives_the_local_mean_and_variance() {
    // y has variance σ²/2β, and y² fluctuates with intensity σ⁴/2β³, where β = 1 + x².
    let equations = "slow: x\nx' = e*y^2\ny' = -(1 + x^2)*y + sigma*phi";
    let model = weak(&case(equations, "sigma^3, e^2").derive(Goal::GridValue));
    assert_eq!(rational_terms(&model.evolution[0]), ["1/(2*(1 + x^2)) e*sigma^2"]);
    let noise = model.evolution[0].terms.iter().find(|term| !term.forcing.is_none()).unwrap();
    assert_eq!(noise.coefficient.as_exact().unwrap().pow(2), "1/(2*(1 + x^2)^3)".parse().unwrap());
}

#[test]
fn the_correction_follows_functions_fields_and_ends() {
    assert_correction(case(ENZYME, "sigma^2, e^3").strong());
    assert_correction(case(HOPF, "sigma^2, e^3").strong());
    assert_correction(case(FIELDS, "sigma^2, alpha^2, gamma^2").modes(2).strong());
    assert_correction(case(WALLS, "sigma^2, alpha^2, gamma^2").strong());
}

#[test]
fn stratonovich_noises_are_not_mixed_in_a_way_that_follows_the_state() {
    let equations = "slow: x\nx' = sigma*(x*phi1 + phi2 + phi3)/(1 + x^2)\ny' = -y";
    let strong = case(equations, "sigma^3").strong();
    let early = consolidate(&to_ito(&strong).unwrap(), Covariance::Exact).unwrap();
    let late = to_ito(&consolidate(&strong, Covariance::Exact).unwrap()).unwrap();
    assert_eq!((early.emergent.len(), late.emergent.len()), (1, 2));
    assert_eq!(whole_drift(&early), whole_drift(&late));
}

#[test]
fn consolidation_asks_for_values_before_coefficients_swell() {
    let equations = "x' = sigma*(phi1/(a + b + c + d)^5 + phi2/(1 + a*b*c*d)); y' = -y";
    let strong = case(equations, "sigma^2").strong();
    let refusal = WeakError::TooLongToConsolidate(["a", "b", "c", "d"].map(String::from).into());
    assert_eq!(consolidate(&strong, Covariance::Exact), Err(refusal));
}
