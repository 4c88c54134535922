//! One wrong coefficient is enough to fail.

use std::convert::Infallible;

use slowfold_model::{Coefficient, Layout, Model, Role, Term, Terms};
use slowfold_problem::{NoiseKind, Projection};
use slowfold_series::{Exact, ratio};
use slowfold_verify::VerifyError;

use crate::{BURGERS, Case, LATTICE, PAIR, case, edit};

fn scale(term: &mut Term, numerator: i64, denominator: i64) {
    let exact: &Exact = term.coefficient.as_exact().unwrap();
    term.coefficient = Coefficient::Exact(exact.scaled(&ratio(numerator, denominator), 0));
}

/// The model with one term changed by one part in 10¹⁸.
fn altered(model: &Model, index: usize) -> Model {
    let mut passed = 0;
    let change = |_, terms: &Terms| {
        let mut terms = terms.clone();
        if (passed..passed + terms.len()).contains(&index) {
            edit(&mut terms, |terms| {
                scale(&mut terms[index - passed], 10_i64.pow(18) + 1, 10_i64.pow(18))
            });
        }
        passed += terms.len();
        Ok::<_, Infallible>(terms)
    };
    model.map_sums(change).unwrap()
}

/// Alters each term in turn that the order keeps, or about so many of them, evenly spread.
pub fn catches_altered_terms(case: &Case, most: usize) {
    let model = case.model();
    let all = model.sums().flat_map(|(role, terms)| terms.views().map(move |term| (role, term)));
    let kept: Vec<_> = all
        .enumerate()
        .filter(|(_, (role, term))| model.setting.keeps(term, *role == Role::Rate))
        .collect();
    assert!(kept.len() > 5);
    for (index, (role, term)) in kept.iter().step_by(kept.len().div_ceil(most)) {
        let outcome = case.verify(&altered(&model, *index));
        // A function is not expanded about a leading order that is wrong.
        let is_refused = matches!(outcome, Err(VerifyError::Malformed { .. }));
        assert!(is_refused || !outcome.unwrap().passed(), "missed {role:?} {:?}", term.to_term());
    }
}

fn catches_every_altered_term(case: &Case) {
    catches_altered_terms(case, usize::MAX);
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
    catches_altered_terms(&case(BURGERS, "sigma^2, alpha^2+gamma^2").overlap().modes(3, 1), 60);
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
    model.manifold.as_mut().unwrap().start = None;
    // The true term is 2e²σ² x φ H₁φ.
    edit(&mut model.evolution[0].terms, |terms| {
        scale(terms.iter_mut().find(|term| term.powers.exponent("sigma") == 2).unwrap(), 3, 4)
    });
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
        let Layout::Continuum { leading, ends, .. } = model.setting.layout else {
            panic!("no PDE")
        };
        model.setting.layout =
            Layout::Continuum { modes, forced_modes: 0..forced_modes, projection, leading, ends };
        assert!(!burgers.report(&model).passed(), "{:?}", model.setting.layout);
    }
}

#[test]
fn an_amplitude_that_is_defined_otherwise_is_caught() {
    let pair = case(PAIR, "e^3, sigma^3");
    let mut model = pair.model();
    let Layout::Finite(finite) = &mut model.setting.layout else { panic!("not finite") };
    finite.coordinates[0].weights[1] = Exact::ONE;
    let report = pair.report(&model);
    let failed: Vec<_> = report.checks.iter().filter(|check| !check.passed()).collect();
    assert_eq!(failed.len(), 1);
    assert_eq!(failed[0].first_terms, ["1 e x^2"]);
}
