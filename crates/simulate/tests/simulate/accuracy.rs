//! How closely strong models follow their systems, path by path.

use std::ops::Range;

use slowfold_model::Model;
use slowfold_problem::Problem;
use slowfold_problem::{NoiseKind, Projection, Resolution};
use slowfold_simulate::{Contender, Settings};

use crate::common::{
    BURGERS, LATTICE, PAPER, STANDARD, compare, compared, derived, plain, settings,
};

fn relative(contenders: &[Contender]) -> Vec<f64> {
    contenders.iter().map(|contender| contender.relative_error.unwrap()).collect()
}

/// The relative errors of each model, and then of point sampling.
fn errors(derived: &[(Problem, Model)], settings: &Settings) -> Vec<f64> {
    let comparison = compared(derived, &[1], settings);
    [relative(&comparison.models), relative(&comparison.differences)].concat()
}

#[track_caller]
fn assert_within(errors: &[f64], ranges: &[Range<f64>]) {
    assert_eq!(errors.len(), ranges.len());
    assert!(errors.iter().zip(ranges).all(|(error, range)| range.contains(error)), "{errors:?}");
}

/// All see the same held noise, so a long step changes the errors little and keeps the tests quick.
fn standard() -> Settings {
    Settings { step: Some(0.005), ..settings(STANDARD, "1", 2.5) }
}

fn eight_modes(projection: Projection) -> Resolution {
    Resolution { modes: 8, forced_modes: Some(0..3), projection, ..Resolution::default() }
}

#[test]
fn the_overlap_projection_converges_where_the_published_one_stalls() {
    let burgers = |degree, projection| {
        let order = format!("sigma^2, alpha^{degree}+gamma^{degree}");
        derived(BURGERS, &order, eight_modes(projection))
    };
    let models = [
        burgers(2, Projection::Overlap),
        burgers(3, Projection::Overlap),
        burgers(4, Projection::Overlap),
        burgers(3, Projection::Published),
        burgers(4, Projection::Published),
    ];
    let errors = errors(&models, &standard());
    assert!(errors[0] > errors[1] && errors[1] > errors[2], "{errors:?}");
    assert_within(&errors[2..], &[0.0..0.04, 0.1..0.35, 0.1..0.35, 0.4..2.0]);
}

#[test]
fn the_lattice_model_follows_its_lattice() {
    let errors = errors(&[plain(LATTICE, PAPER)], &standard());
    assert_within(&errors, &[0.0..0.06, 0.4..2.0]);
}

#[test]
fn a_model_sees_the_alternating_noise_that_point_sampling_misses() {
    let models = [Projection::Published, Projection::Overlap].map(|projection| {
        let subgrid =
            Resolution { modes: 8, noise: NoiseKind::Alternating, projection, forced_modes: None };
        derived(BURGERS, "sigma^5+alpha^5+gamma^(5/2)", subgrid)
    });
    let settings = Settings {
        elements: Some(4),
        step: Some(0.005),
        ..settings("h=pi/2, alpha=1/2, sigma=1", "1", 2.5)
    };
    assert_within(&errors(&models, &settings), &[0.15..0.7, 0.0..0.5, 0.999..1.001]);
}

#[test]
fn white_and_multiplicative_noises_reach_model_and_system_alike() {
    let order = "sigma^2, alpha^4+gamma^4";
    let subgrid = Resolution { noise: NoiseKind::White, ..eight_modes(Projection::Overlap) };
    let multiplicative = "u_t = 2*u_xx - alpha*u*u_x + sigma*(u*phi1 + phi2)";
    let settings = settings("h=0.8, alpha=1/2, sigma=0.02", "1", 0.1);
    for model in [
        derived(multiplicative, order, subgrid),
        derived(LATTICE, order, Resolution { noise: NoiseKind::White, ..Resolution::default() }),
    ] {
        assert_within(&errors(&[model], &settings)[..1], &[0.0..0.06]);
    }
}

#[test]
fn a_finite_system_is_followed_better_at_each_order() {
    let pair = "x' = -e*x*y; y' = -y + e*(x^2 - 2*y^2) + sigma*phi";
    let models = ["e^2+sigma^2", "e^4+sigma^4", "e^7+sigma^7"].map(|order| plain(pair, order));
    let all: Vec<_> = models.iter().map(|(_, model)| model).collect();
    let comparison = compare(&models[0].0, &all, &[], &settings("e=0.15, sigma=0.2", "x=1", 5.0));
    let errors = relative(&comparison.unwrap().models);
    assert!(
        errors[0] > 3.0 * errors[1] && errors[1] > 3.0 * errors[2] && errors[2] < 0.01,
        "{errors:?}"
    );
}

#[test]
fn without_noise_there_is_an_error_but_no_relative_one() {
    let models = [2, 5].map(|n| plain("u_t = u_xx - alpha*u*u_x", &format!("alpha^{n}+gamma^{n}")));
    let settings = settings("h=1, alpha=1/2", "sin(2*pi*x/L)", 1.0);
    let comparison = compare(&models[0].0, &[&models[0].1, &models[1].1], &[], &settings).unwrap();
    assert_eq!((comparison.signal, comparison.models[0].relative_error), (0.0, None));
    assert!(comparison.models[1].error < comparison.models[0].error / 20.0);
}
