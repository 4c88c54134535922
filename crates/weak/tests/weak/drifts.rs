//! Drifts, mean manifolds and fine noises.

use slowfold_manifold::Goal;
use slowfold_model::{Covariance, Forcing, Sources};

use crate::forms::{consolidate, drift, to_fine_noises, weaken};

use crate::{BURGERS, LATTICE, PAPER, assert_close, case, rational_terms, variety};

fn drift_terms(equations: &str, order: &str) -> Vec<String> {
    rational_terms(
        &weaken(&case(equations, order).strong(), Covariance::Exact).unwrap().evolution[0],
    )
}

#[test]
fn drifts_of_finite_systems() {
    let triad = "x' = e*(x*y2 + y2*y3)/2; y2' = -3*y2 + e*(x*y3 - x^2/2) + sigma*phi; \
                 y3' = -8*y3 - 3/2*e*x*y2";
    assert_eq!(drift_terms(triad, "sigma^3, e^3"), ["-1/88 e^2*sigma^2*x", "-1/12 e^2*x^3"]);
    assert_eq!(drift_terms("x' = e*y^2; y' = -y + sigma*phi", "sigma^3, e^3"), ["1/2 e*sigma^2"]);
}

#[test]
fn the_quick_drift_is_that_of_the_full_derivation() {
    for case in variety() {
        let (quick, strong) = (drift(&case.derive(Goal::Drift)).unwrap(), case.strong());
        assert_eq!(quick, drift(&strong).unwrap(), "{case:?}");
        let by_way_of_weak = drift(&weaken(&strong, Covariance::Published).unwrap()).unwrap();
        assert_eq!(quick.evolution, by_way_of_weak.evolution, "{case:?}");
        assert_eq!(quick.setting.notes, by_way_of_weak.setting.notes, "{case:?}");
    }
}

#[test]
fn the_drift_of_burgers_equation_grows_with_the_modes() {
    for (modes, want) in [(8, 0.019_217_091_4), (16, 0.020_034_400_7)] {
        let model = drift(&case(BURGERS, PAPER).modes(modes).strong()).unwrap();
        let term = model.views().find(|term| term.powers.exponent("sigma") == 2).unwrap();
        assert_eq!(term.powers.to_string(), "alpha^2*h^2*sigma^2");
        assert_close(term.coefficient().to_f64(), want, 3e-9);
    }
}

#[test]
fn a_weak_model_keeps_the_mean_of_the_manifold() {
    // y has variance σ²/4, which z takes on over its rate of 3.
    let equations = "x' = e*x*z; y' = -2*y + sigma*phi; z' = -3*z + e*y^2";
    let strong = case(equations, "sigma^3, e^2").derive(Goal::GridValue);
    for weak in [weaken(&strong, Covariance::Exact), consolidate(&strong, Covariance::Exact)] {
        let grid = weak.unwrap().manifold.unwrap().grid;
        let terms: Vec<_> = grid.iter().map(rational_terms).collect();
        assert_eq!(terms, [vec!["1 x"], vec![], vec!["1/12 e*sigma^2"]]);
        assert_eq!(grid.iter().map(|equation| equation.terms.len()).sum::<usize>(), 2);
    }
}

#[test]
fn the_mean_noise_of_a_lattice_is_the_restriction_of_the_fine_ones() {
    let fine = to_fine_noises(&case(LATTICE, "sigma^2, alpha, gamma").strong()).unwrap();
    assert_eq!(fine.setting.sources, Sources::Fine);
    let weights = fine.evolution[0].terms.iter().map(|term| {
        let Forcing::Noise(noise) = &term.forcing else { panic!("a new noise") };
        let source = noise.sources().next().unwrap();
        (2 * source.at.offset().0 + source.mode as i16, term.coefficient.to_f64())
    });
    assert_eq!(weights.collect::<Vec<_>>(), [(0, 0.5), (-1, 0.25), (1, 0.25)]);
    assert_eq!(to_fine_noises(&fine).unwrap(), fine);
}

#[test]
fn a_lattice_drift_counts_the_correlation_of_its_modes() {
    // Modes 1 and 2 have variances 1/2 and 3/8, and rates 8 and 16 over h². They add
    // h²/64 + 3h²/256 to the mean of u². Mode 0 has covariance 1/8 with mode 2, but the two are
    // orthogonal in the element.
    let equation = "u_t = 4/h^2*(u[i+1] - 2*u[i] + u[i-1]) + alpha*u[i]^2 + sigma*phi[i]";
    let model = drift(&case(equation, "sigma^3, alpha^2, gamma").strong()).unwrap();
    assert_eq!(rational_terms(&model.evolution[0]), ["1 alpha", "7/256 alpha*h^2*sigma^2"]);
}
