//! Consolidation keeps every covariance, with the fewest noises.

use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use slowfold_manifold::Goal;
use slowfold_model::{Covariance, Forcing, Model, Origin, Term};
use slowfold_noise::Place;
use slowfold_problem::NoiseKind;
use slowfold_series::Exact;

use crate::forms::{budget, consolidate, reloaded, weaken};

use crate::{BURGERS, MULTIPLICATIVE, PAPER, assert_close, case, ring, variety};

const RULES: [Covariance; 2] = [Covariance::Published, Covariance::Exact];

fn both(strong: &Model, rules: Covariance) -> [Model; 2] {
    [weaken(strong, rules).unwrap(), consolidate(strong, rules).unwrap()]
}

static MODELS: LazyLock<Vec<[Model; 2]>> = LazyLock::new(|| {
    let strong = variety().map(|case| case.strong());
    strong.iter().flat_map(|strong| RULES.map(|rules| both(strong, rules))).collect()
});

/// Compares the covariance of every two equations, for each power of σ by itself.
pub fn assert_same_covariance(models: &[Model; 2], state: &[f64]) {
    for power in [1, 2] {
        let keep = |term: &Term| term.powers.exponent("sigma") == power;
        let [weak, short] = models.each_ref().map(|model| ring::evaluate(model, state, keep));
        for (i, j) in (0..weak.len()).flat_map(|i| (0..=i).map(move |j| (i, j))) {
            let size = [i, j].map(|k| ring::covariance(&weak[k], &weak[k]).sqrt());
            let want = ring::covariance(&weak[i], &weak[j]);
            let got = ring::covariance(&short[i], &short[j]);
            assert!((got - want).abs() <= 1e-12 * size[0] * size[1], "{i}, {j}: {got}, {want}");
            let [own, other] = [&weak, &short].map(|all| all[i].get("").copied().unwrap_or(0.0));
            assert_close(other, own, 1e-12);
        }
    }
}

fn count(model: &Model, origin: &Origin) -> usize {
    model.emergent.iter().filter(|noise| noise.origin == *origin).count()
}

proptest! {
    #![proptest_config(Config {
        cases: 24,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn random_equations_keep_every_covariance(
        [a, b, c, d] in prop::array::uniform4(1..9),
        modes in 2..6_u16,
        noise in prop::sample::select(&[NoiseKind::Modes, NoiseKind::White]),
        rules in prop::sample::select(&RULES),
        state in prop::array::uniform14(-2.0..2.0),
    ) {
        let equation =
            format!("u_t = {a}*u_xx + alpha*({b}*u*u_x - u^2/{c}) + sigma*(1 + u/{d})*phi");
        let strong = case(&equation, "sigma^3, alpha^2+gamma^2").modes(modes).noise(noise).strong();
        assert_same_covariance(&both(&strong, rules), &state);
    }
}

#[test]
fn every_sort_of_model_keeps_every_covariance() {
    let state: Vec<f64> = (1..=14).map(|j| f64::from(j * j).sin() * 2.0).collect();
    MODELS.iter().for_each(|models| assert_same_covariance(models, &state));
}

#[test]
fn every_sort_of_model_loads_back_equal() {
    let with_manifold = both(&case(BURGERS, PAPER).derive(Goal::Field), Covariance::Exact);
    for model in MODELS.iter().flatten().chain(&with_manifold) {
        assert_eq!(&reloaded(model), model);
    }
}

#[test]
fn sixteen_noises_become_seven() {
    let [weak, short] = both(&case(BURGERS, PAPER).strong(), Covariance::Published);
    assert_eq!((weak.emergent.len(), count(&short, &Origin::Quadratic)), (16, 7));
    assert_eq!(count(&short, &Origin::Linear), 0);
}

#[test]
fn diffusion_with_many_modes_needs_two_noises() {
    let strong = case("u_t = u_xx + sigma*phi", "sigma^2, gamma^2").modes(64).strong();
    let model = consolidate(&strong, Covariance::Published).unwrap();
    let terms = model.evolution[0].terms.in_differences(&budget()).unwrap().into_vec();
    let noisy = terms.iter().filter_map(|term| match &term.forcing {
        Forcing::Emergent { index, at } => Some(((*index, at[0]), term.coefficient.to_f64())),
        Forcing::Noise(_) => None,
    });
    let (names, values): (Vec<_>, Vec<_>) = noisy.unzip();
    assert_eq!(
        names,
        [(0, 2), (0, 0), (1, 0)].map(|(index, order)| (index, Place::Difference(order)))
    );
    let published = [-1.4_f64.sqrt() / 24.0, (5.0_f64 / 7.0).sqrt(), (2.0_f64 / 7.0).sqrt()];
    for (got, want) in values.into_iter().zip(published) {
        assert_close(got, want, 1e-5);
    }
}

#[test]
fn no_tolerance_decides_the_rank() {
    let rank = |tiny: &str| {
        let equations = format!(
            "a' = sigma*(phi1 + phi2 + phi3); b' = sigma*(phi1/3 + phi2/3 + (1/3 + {tiny})*phi3); \
             y' = -y"
        );
        consolidate(&case(&equations, "sigma^2").strong(), Covariance::Exact).unwrap()
    };
    assert_eq!(rank("0").emergent.len(), 1);
    let nearly = rank("1e-90");
    assert_eq!(nearly.emergent.len(), 2);
    let last = nearly.evolution[1].terms.iter().last().unwrap();
    assert_close(last.coefficient.to_f64(), 1e-90 * (2.0_f64 / 3.0).sqrt(), 4e-16);
}

#[test]
fn a_coefficient_that_the_first_prime_divides_is_no_zero() {
    for weight in ["18446744073709551557", "1/18446744073709551557"] {
        let equations = format!("a' = {weight}*sigma*(phi1 + phi2); y' = -y");
        let model = consolidate(&case(&equations, "sigma^2").strong(), Covariance::Exact).unwrap();
        assert_eq!(model.emergent.len(), 1);
    }
}

#[test]
fn values_can_be_set_before_or_after() {
    let strong = case(MULTIPLICATIVE, "sigma^3, alpha^2+gamma^2").noise(NoiseKind::White).strong();
    let values = [("h".to_owned(), Exact::ratio(13, 10)), ("nu".to_owned(), Exact::ratio(8, 10))];
    let before =
        weaken(&strong.with_values(&values, &budget()).unwrap(), Covariance::Exact).unwrap();
    let after =
        weaken(&strong, Covariance::Exact).unwrap().with_values(&values, &budget()).unwrap();
    assert_eq!(before, after);
}
