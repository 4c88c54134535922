//! What is special to the check at a point. Every other test runs it beside the exact check.

use slowfold_model::Coefficient;
use slowfold_series::ratio;
use slowfold_verify::Certainty;

use crate::{BURGERS, PAIR, case, edit};

#[test]
fn only_a_large_model_is_sampled() {
    let small = case(BURGERS, "sigma^3, alpha^2+gamma^2");
    assert_eq!(small.report(&small.model()).certainty, Certainty::Exact);
    let large = case(BURGERS, "sigma^3, alpha^3, gamma^3");
    let report = large.verify(&large.model()).unwrap();
    let Certainty::Sampled { digits } = report.certainty else { panic!("{report}") };
    assert!(report.passed() && digits >= 6, "{report}");
    assert!(report.to_string().ends_with(&format!("false pass is below 10^-{digits}.")));
}

#[test]
fn the_report_is_the_same_for_any_number_of_threads() {
    let burgers = case(BURGERS, "sigma^3, alpha^3+gamma^3");
    let model = burgers.model();
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| burgers.sample(&model))
    });
    assert_eq!(one, three);
}

#[test]
fn a_failure_names_its_order() {
    let pair = case(PAIR, "e^3, sigma^3");
    let mut model = pair.model();

    // A check with the fixed prime 2⁶¹ − 1 would take this for the true coefficient, 2.
    let wrong = Coefficient::Exact(ratio((1 << 61) + 1, 1).into());
    edit(&mut model.evolution[0].terms, |terms| {
        terms.iter_mut().find(|term| term.powers.exponent("sigma") == 2).unwrap().coefficient =
            wrong
    });
    let report = pair.sample(&model).to_string();
    let lines: Vec<&str> = report.lines().map(str::trim).collect();
    assert_eq!(lines[1..3], ["FAILED  the equation for x", "(noisy terms) e^2 sigma^2"]);
    assert!(!report.contains("chance"));
}
