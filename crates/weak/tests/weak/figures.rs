//! Drifts and covariances from a separate exact derivation.

use std::collections::BTreeMap;

use slowfold_model::{Coefficient, Covariance, Forcing, Model, Origin};
use slowfold_noise::{Basis, Place};
use slowfold_problem::NoiseKind;
use slowfold_series::Exact;

use crate::forms::{budget, consolidate, weaken};

use crate::{BURGERS, Case, LATTICE, PAPER, TWO_RATES, assert_close, case};

/// The coefficients of the new noises at `σ²α^alpha γ^gamma`.
fn row(model: &Model, (alpha, gamma): (i32, i32)) -> BTreeMap<Forcing, f64> {
    let terms = model.evolution[0].terms.iter().filter(|term| {
        let powers = ["sigma", "alpha", "gamma"].map(|name| term.powers.exponent(name));
        powers == [2, alpha, gamma] && !term.forcing.is_none()
    });
    terms.map(|term| (term.forcing, term.coefficient.to_f64())).collect()
}

fn covariance(model: &Model, a: (i32, i32), b: (i32, i32)) -> f64 {
    let other = row(model, b);
    row(model, a).iter().filter_map(|(noise, own)| Some(own * other.get(noise)?)).sum()
}

/// The drift, and the covariances of the rows αγ and αγ, αγ and α, α and α, α²U and α²U.
#[track_caller]
fn assert_figures(case: Case, rules: Covariance, want: [f64; 5]) {
    let strong = case.strong();
    for model in [weaken(&strong, rules).unwrap(), consolidate(&strong, rules).unwrap()] {
        let terms = model.evolution[0].terms.iter();
        let drifts = terms.filter(|t| t.forcing.is_none() && t.powers.exponent("sigma") == 2);
        let pairs = [((1, 1), (1, 1)), ((1, 1), (1, 0)), ((1, 0), (1, 0)), ((2, 0), (2, 0))];
        let covariances = pairs.map(|(a, b)| covariance(&model, a, b));
        let got: Vec<f64> = drifts.map(|t| t.coefficient.to_f64()).chain(covariances).collect();
        assert_eq!(got.len(), want.len());
        got.into_iter().zip(want).for_each(|(got, want)| assert_close(got, want, 1e-11));
    }
}

#[test]
fn published_rules() {
    let three = [
        1.642557160749e-2,
        9.144454818863e-4,
        -1.48761413939e-4,
        2.184339093921e-3,
        1.270383014865e-4,
    ];
    assert_figures(case(BURGERS, PAPER), Covariance::Published, three);
    let four = [
        1.750709072568e-2,
        9.173575802507e-4,
        -1.471860151556e-4,
        2.191637895016e-3,
        1.267753436089e-4,
    ];
    assert_figures(case(BURGERS, PAPER).modes(4), Covariance::Published, four);
}

#[test]
fn exact_covariance() {
    let four = [
        1.750709072568e-2,
        4.46369850889e-4,
        -1.471860151556e-4,
        2.191637895016e-3,
        1.225077517238e-4,
    ];
    assert_figures(case(BURGERS, PAPER).modes(4), Covariance::Exact, four);
}

#[test]
fn white_noise() {
    let white = case(BURGERS, PAPER).noise(NoiseKind::White);
    let four = [
        3.501418145137e-2,
        7.929214759705e-4,
        -1.867809856682e-4,
        4.600198353694e-3,
        3.09002171838e-4,
    ];
    assert_figures(white.clone().modes(4), Covariance::Exact, four);
    let overlap = [
        -3.85520132987e-3,
        1.555478118046e-4,
        -1.070033662833e-4,
        5.090602629828e-4,
        7.421405005553e-6,
    ];
    assert_figures(white.overlap(), Covariance::Exact, overlap);
}

#[test]
fn the_published_rules_miss_the_covariance_of_two_rates() {
    let strong = case(TWO_RATES, "sigma^3").strong();
    for (rules, variance) in [(Covariance::Exact, 1.0 / 12.0), (Covariance::Published, 0.75)] {
        let weak = weaken(&strong, rules).unwrap();
        assert_close(covariance(&weak, (0, 0), (0, 0)), variance, 1e-15);
        assert_eq!(weak.setting.notes.len(), strong.setting.notes.len() + 1);
    }
}

#[test]
fn there_is_no_note_where_the_rules_agree() {
    let strong = case(BURGERS, "sigma^3, alpha^2+gamma^2").strong();
    let [published, exact] =
        [Covariance::Published, Covariance::Exact].map(|rules| weaken(&strong, rules).unwrap());
    assert_eq!(published.evolution, exact.evolution);
    assert_eq!(published.setting.notes, strong.setting.notes);
}

#[test]
fn exact_covariance_is_the_same_from_either_basis() {
    for equation in [BURGERS, LATTICE] {
        let ordered = case(equation, "sigma^3, alpha^4+gamma^4").strong();
        let mut reduced = weaken(&ordered.reduced(&budget()).unwrap(), Covariance::Exact).unwrap();
        reduced.setting.basis = Basis::Ordered;
        assert_eq!(reduced, weaken(&ordered, Covariance::Exact).unwrap());
    }
}

#[test]
fn a_weak_coefficient_is_an_exact_surd() {
    // −2h/π² φ_0 H_1 φ_1 becomes −2h/π² · h/(π√2) ψ.
    let weak = weaken(&case(BURGERS, PAPER).strong(), Covariance::Published).unwrap();
    let index = weak.emergent.iter().position(|noise| noise.label == "psi_0_1_1").unwrap();
    let origin = Origin::Product { white: (0, 0), convolved: (0, 1), chain: vec![1] };
    assert_eq!(weak.emergent[index].origin, origin);
    let forcing = Forcing::Emergent { index, at: [Place::HERE; 2].into() };
    let mut terms = weak.evolution[0].terms.iter();
    let term = terms.find(|t| t.forcing == forcing && t.powers.exponent("gamma") == 0).unwrap();
    assert_eq!(term.powers.to_string(), "alpha*h^2*sigma^2");
    let surd = Coefficient::Exact(-Exact::from(2).sqrt() / Exact::pi().pow(3));
    assert_eq!(term.coefficient, surd);
}
