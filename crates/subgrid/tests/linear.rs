//! The linear part of a finite system, taken apart.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use slowfold_problem::Resolution;
use slowfold_series::{Budget, Exact};
use slowfold_subgrid::{Subgrid, SubgridError, subgrid};

fn of(equations: &str) -> Result<Box<dyn Subgrid>, SubgridError> {
    let (resolution, budget) = (Resolution::default(), Budget::unlimited());
    let problem = slowfold_syntax::parse(equations, Some("sigma^2, e^2")).unwrap();
    subgrid(&problem, &problem.core(&resolution, &budget).unwrap(), &resolution, &budget)
}

fn assumptions(equations: &str) -> Vec<String> {
    of(equations).unwrap().assumptions().unwrap().iter().map(ToString::to_string).collect()
}

proptest! {
    #![proptest_config(Config { cases: 96, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Config::default() })]

    /// The matrix is similar to a triangular one with the diagonal 0, −a/2, −b.
    #[test]
    fn rational_rates_are_found(a in 1..9_i64, b in 1..9_i64, p in -3..4_i64, q in -3..4_i64) {
        let (z1, z2) = (format!("(x + ({p})*y)"), format!("(y + ({q})*z)"));
        let dz3 = format!("(-{b}*z + {z1})");
        let dy = format!("(-{a}/2*{z2} + {z1} - ({q})*{dz3})");
        let system = of(&format!("x' = -({p})*{dy}; y' = {dy}; z' = {dz3} + sigma*phi")).unwrap();
        let mut expected = vec![Exact::ratio(a, 2), Exact::from(b)];
        expected.sort();
        expected.dedup();
        let rates = &system.spectrum().rates;
        prop_assert_eq!(Vec::from_iter(rates.filters().map(|own| rates.rate(own.0).unwrap().clone())), expected);
        let amplitude = &system.spectrum().layout.finite().unwrap().coordinates[0];
        let weights: Vec<Exact> = amplitude.weights.iter().map(|weight| weight / &amplitude.weights[0]).collect();
        prop_assert_eq!(weights, [1, p, 0].map(Exact::from));
        prop_assert_eq!(amplitude.name.as_str(), if p == 0 { "x" } else { "s" });
    }
}

#[test]
fn what_is_assumed_of_the_constants_is_stated() {
    assert_eq!(assumptions("x' = y*z; y' = -y; z' = (c - a)*z"), ["a - c > 0"]);
    assert_eq!(
        assumptions("x' = y^2; y' = z; z' = w; w' = -a*y - b*z - c*w"),
        ["c > 0", "b*c - a > 0", "a > 0"]
    );
}

#[test]
fn a_growing_mode_is_marked() {
    let grows =
        |equations| of(equations).unwrap().spectrum().rates.filters().any(|own| own.1.grows);
    assert!(grows("x' = x*y; y' = c*y") && grows("x' = y*z; y' = z; z' = 2*y"));
    assert!(!grows("x' = y*z; y' = -2*y + z; z' = y - z"));
}

#[test]
fn pairs_go_by_rising_frequency() {
    let system = of("x'' = -2*x + y; y'' = x - 3*y").unwrap();
    let pairs = &system.spectrum().layout.finite().unwrap().pairs;
    let squares: Vec<Exact> = pairs.iter().map(|pair| pair.frequency.pow(2)).collect();
    assert_eq!(squares, ["(5 - sqrt(5))/2", "(5 + sqrt(5))/2"].map(|text| text.parse().unwrap()));
}

#[test]
fn a_system_with_no_slow_mode_is_told_what_would_make_one() {
    let error = of("x' = p*(y - x); y' = r*x - y - x*z; z' = x*y - 3*z").err().unwrap().to_string();
    assert!(error.contains("`-3`") && error.contains("`r - 1 = 0`"), "{error}");
}
