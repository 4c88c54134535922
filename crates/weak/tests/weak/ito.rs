//! The Itô correction.

use slowfold_manifold::{Options, derive};
use slowfold_model::{Calculus, Covariance, Model};
use slowfold_problem::NoiseKind;
use slowfold_syntax::{Description, InputCalculus};

use crate::forms::{budget, consolidate, drift, to_fine_noises, to_ito, weaken};

use crate::{BURGERS, LATTICE, MULTIPLICATIVE, PLANE, case, rational_terms, ring, variety};

fn weak(strong: &Model) -> Model {
    weaken(strong, Covariance::Exact).unwrap()
}

#[test]
fn a_fast_multiplier_gives_an_ito_drift() {
    let model = weak(&case("x' = e*x*y; y' = -y + sigma*phi", "sigma^3, e^3").strong());
    assert_eq!(rational_terms(&model.evolution[0]), [""; 0]);
    let ito = to_ito(&model).unwrap();
    assert_eq!(ito.setting.calculus, Calculus::Ito);
    assert_eq!(rational_terms(&ito.evolution[0]), ["1/2 e^2*sigma^2*x"]);
    assert_eq!(to_ito(&ito).unwrap(), ito);
}

#[test]
fn an_ito_integral_has_no_drift() {
    let drift_when_read_as = |calculus| {
        let mut description = Description::from_equations("x' = sigma*y*phi; y' = -y + sigma*phi");
        description.set_order("sigma^3");
        description.calculus = Some(calculus);
        let strong = derive(&description.check().unwrap(), &Options::default(), &budget()).unwrap();
        rational_terms(&weak(&strong).evolution[0])
    };
    assert_eq!(drift_when_read_as(InputCalculus::Ito), [""; 0]);
    assert_eq!(drift_when_read_as(InputCalculus::Stratonovich), ["1/2 sigma^2"]);
}

#[test]
fn weakening_and_the_ito_form_commute() {
    for case in variety() {
        let strong = case.strong();
        let (first, last) = (to_ito(&strong).unwrap(), to_ito(&weak(&strong)).unwrap());
        assert_eq!(weak(&first), last, "{case:?}");
        assert_eq!(drift(&first).unwrap().evolution, drift(&last).unwrap().evolution, "{case:?}");
    }
}

/// Compares with `½ Σ b ∂b/∂U` by central differences, at an order that cuts nothing off.
#[track_caller]
pub fn assert_correction(mut model: Model) {
    const STEP: f64 = 1e-5;
    model.setting.order = "sigma^3, alpha^9, gamma^9, e^9, mu^9".parse().unwrap();
    let state: Vec<f64> = ring::state();
    let at = |model: &Model, moved: usize, by: f64| {
        let mut state = state.clone();
        state[moved] += by;
        ring::evaluate(model, &state, |_| true)
    };
    let (here, ito) = (at(&model, 0, 0.0), at(&to_ito(&model).unwrap(), 0, 0.0));
    let mut want = vec![0.0; here.len()];
    for (moved, kicks) in here.iter().enumerate() {
        let (up, down) = (at(&model, moved, STEP), at(&model, moved, -STEP));
        for (j, want) in want.iter_mut().enumerate() {
            let change = ring::covariance(&up[j], kicks) - ring::covariance(&down[j], kicks);
            *want += change / (4.0 * STEP);
        }
    }
    assert!(want.iter().any(|&own| own != 0.0));
    for (j, want) in want.into_iter().enumerate() {
        let got = ito[j].get("").unwrap_or(&0.0) - here[j].get("").unwrap_or(&0.0);
        assert!((got - want).abs() < 1e-8, "{j}: {got} is not {want}");
    }
}

#[test]
fn the_correction_counts_noises_that_elements_share() {
    let linear = "sigma^2, alpha^2, gamma^2";
    assert_correction(case(BURGERS, linear).strong());
    assert_correction(case(BURGERS, linear).noise(NoiseKind::Alternating).strong());
    assert_correction(case(MULTIPLICATIVE, linear).noise(NoiseKind::White).strong());
    let lattice = case(LATTICE, linear).noise(NoiseKind::White).strong();
    assert_correction(to_fine_noises(&lattice).unwrap());
    assert_correction(case(PLANE, "sigma^2, e^3").strong());
}

#[test]
fn consolidated_linear_noises_have_a_correction_too() {
    let strong =
        case(BURGERS, "sigma^2, alpha^2, gamma^2").modes(9).noise(NoiseKind::White).strong();
    let model = consolidate(&strong, Covariance::Exact).unwrap();
    assert!(!model.emergent.is_empty());
    assert_correction(model);
}
