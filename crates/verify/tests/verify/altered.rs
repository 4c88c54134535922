//! One wrong coefficient is enough to fail.

use slowfold_model::{Coefficient, Model, Term};
use slowfold_series::{Exact, ratio};
use slowfold_subgrid::{Layout, NoiseKind, Projection};

use crate::{BURGERS, Case, LATTICE, PAIR, case};

fn all_terms(model: &mut Model) -> Vec<&mut Term> {
    let manifold = model.manifold.as_mut().unwrap();
    let equations = model.evolution.iter_mut().chain(&mut manifold.grid);
    let field = manifold.field.iter_mut().flatten().flat_map(|profile| &mut profile.terms);
    equations.flat_map(|equation| &mut equation.terms).chain(field).collect()
}

fn scale(term: &mut Term, numerator: i64, denominator: i64) {
    let exact: &Exact = term.coefficient.as_exact().unwrap();
    term.coefficient = Coefficient::Exact(exact.scaled(&ratio(numerator, denominator), 0));
}

/// Alters each term of the evolution, the grid value and the field in turn, by one part in 10¹⁸.
fn catches_every_altered_term(case: &Case) {
    let mut model = case.model();
    let count = all_terms(&mut model).len();
    assert!(count > 10);
    for index in 0..count {
        let mut altered = model.clone();
        scale(all_terms(&mut altered)[index], 10_i64.pow(18) + 1, 10_i64.pow(18));
        assert!(!case.report(&altered).passed(), "missed {:?}", all_terms(&mut model)[index]);
    }
}

#[test]
fn in_a_continuum() {
    catches_every_altered_term(&case(BURGERS, "sigma^3, alpha^2+gamma^2"));
    catches_every_altered_term(
        &case(BURGERS, "sigma^3, alpha^2+gamma^2").noise(NoiseKind::Alternating),
    );
}

#[test]
fn with_the_overlap_projection() {
    catches_every_altered_term(&case(BURGERS, "sigma^2, alpha^2+gamma^2").overlap().modes(3, 1));
}

#[test]
fn on_a_lattice() {
    catches_every_altered_term(&case(LATTICE, "sigma^3, alpha^2+gamma^2"));
}

#[test]
fn in_a_finite_system() {
    catches_every_altered_term(&case(PAIR, "e^3, sigma^4"));
}

#[test]
fn the_report_shows_what_is_left() {
    let pair = case(PAIR, "e^3, sigma^3");
    let mut model = pair.model();
    let mut terms = model.evolution[0].terms.iter_mut();
    // The true term is 2e²σ² x φ H₁φ.
    scale(terms.find(|term| term.powers.exponent("sigma") == 2).unwrap(), 3, 4);
    let report = pair.report(&model).to_string();
    let lines: Vec<&str> = report.lines().map(str::trim).collect();
    assert_eq!(lines[0], "Not verified: a residual is larger than O(e^3, sigma^3).");
    assert!(
        lines[1].starts_with("FAILED  the equation for x") && lines[1].ends_with("1 term is left")
    );
    assert_eq!(lines[2], "1/2 e^2 sigma^2 x phi H_1(phi)");
    assert!(lines[3].starts_with("ok      the equation for y"), "{report}");
}

#[test]
fn a_wrong_rate_is_caught() {
    let burgers = case(BURGERS, "sigma^2, alpha^2+gamma^2");
    let mut model = burgers.model();
    model.setting.rate_unit.pi = 0;
    assert!(!burgers.report(&model).passed());
}

#[test]
fn the_model_of_another_subgrid_is_caught() {
    let burgers = case(BURGERS, "sigma^2, alpha^2+gamma^2").modes(4, 3);
    for (modes, forced_modes, projection) in [
        (3, 3, Projection::Published),
        (5, 3, Projection::Published),
        (4, 4, Projection::Published),
        (4, 3, Projection::Overlap),
    ] {
        let mut model = burgers.model();
        model.setting.layout = Layout::Continuum { modes, forced_modes, projection };
        assert!(!burgers.report(&model).passed(), "{:?}", model.setting.layout);
    }
}

#[test]
fn an_amplitude_that_is_defined_otherwise_is_caught() {
    let pair = case(PAIR, "e^3, sigma^3");
    let mut model = pair.model();
    let Layout::Finite { amplitudes } = &mut model.setting.layout else { panic!("not finite") };
    amplitudes[0].weights[1] = ratio(1, 1);
    let report = pair.report(&model);
    let failed: Vec<_> = report.checks.iter().filter(|check| !check.passed()).collect();
    assert_eq!(failed.len(), 1);
    assert_eq!(failed[0].first_terms, ["1 e x^2"]);
}
