//! Periodic grids, and finite systems with rational rates.

use std::f64::consts::{PI, SQRT_2};

use slowfold_manifold::{Goal, Options, derive};
use slowfold_model::{Calculus, Covariance, Model};
use slowfold_problem::NoiseKind;
use slowfold_series::{Budget, Exact};
use slowfold_system::{Scope, System, SystemError};
use slowfold_weak::{consolidate, to_fine_noises, to_ito, weaken};

use crate::support::{assert_close, built, scattered};

const BURGERS: &str = "u_t = u_xx - alpha*u*u_x + sigma*phi";
const LATTICE: &str =
    "u_t = 4/h^2*(u[i+1] - 2*u[i] + u[i-1]) - alpha/h*u[i]*(u[i+1] - u[i-1]) + sigma*phi[i]";
const PAPER: &str = "sigma^3, alpha^3+gamma^3";

fn system(equations: &str, order: &str, noise: NoiseKind) -> System {
    built(&model(equations, order, noise))
}

fn model(equations: &str, order: &str, noise: NoiseKind) -> Model {
    let mut options = Options { goal: Goal::GridValue, ..Options::default() };
    options.subgrid.noise = noise;
    let problem = slowfold_syntax::parse(equations, Some(order)).unwrap();
    derive(&problem, &options, &Budget::unlimited()).unwrap()
}

/// `G Gᵀ` for the amplitudes, at a scattered state.
fn covariance(model: &Model, elements: usize) -> Vec<f64> {
    let system = built(model);
    let instance = system.instance(elements, &[0.7, 0.9, 1.3, 0.8]).unwrap();
    let rows = &instance.noise(0.0, &scattered(instance.state_count()))[..elements];
    let dot = |a: &Vec<f64>, b: &Vec<f64>| a.iter().zip(b).map(|(a, b)| a * b).sum();
    rows.iter().flat_map(|a| rows.iter().map(move |b| dot(a, b))).collect()
}

#[test]
fn convolutions_become_states() {
    let equations = "x' = sigma*y*phi2; y' = -3*y + sigma*phi1";
    let system = system(equations, "sigma^3", NoiseKind::Modes);
    assert_eq!(system.states[1].meaning, "H_3 phi1");
    let instance = system.instance(1, &[0.5]).unwrap();
    assert_close(&instance.drift(0.0, &[7.0, 2.0]), &[0.0, -6.0]);
    assert_close(&instance.noise(0.0, &[7.0, 2.0]).concat(), &[0.0, 0.5, 1.0, 0.0]);
    assert_close(&instance.manifold(0.0, &[7.0, 2.0]), &[7.0, 1.0]);
}

#[test]
fn shifts_of_a_convolution_are_one_state() {
    let system = system("u_t = u_xx + sigma*phi", "sigma^2, gamma^2", NoiseKind::Modes);
    let meanings: Vec<_> = system.states[1..].iter().map(|state| state.meaning.as_str()).collect();
    assert!(meanings.contains(&"H_2 phi[j,2]") && meanings.iter().all(|m| m.contains("[j,")));
    let second = system.states.iter().find(|state| state.meaning == "H_2 phi[j,2]").unwrap();
    assert_close(&[second.decay().unwrap().weight(&[1.0, 2.0, 1.0])], &[PI * PI]);
}

#[test]
fn a_small_grid_is_a_large_one_that_repeats() {
    let system = system(BURGERS, PAPER, NoiseKind::Modes);
    let [small, large] = [2, 6].map(|size| system.instance(size, &[0.7, 0.9, 1.3, 0.8]).unwrap());
    let repeat = |flat: &[f64]| flat.chunks(2).flat_map(|pair| pair.repeat(3)).collect::<Vec<_>>();
    let (state, noise) = (scattered(small.state_count()), scattered(small.noise_count()));
    let forced = |matrix: Vec<Vec<f64>>, noise: &[f64]| -> Vec<f64> {
        matrix.iter().map(|row| row.iter().zip(noise).map(|(a, b)| a * b).sum()).collect()
    };
    assert_close(&repeat(&small.drift(0.0, &state)), &large.drift(0.0, &repeat(&state)));
    assert_close(
        &repeat(&forced(small.noise(0.0, &state), &noise)),
        &forced(large.noise(0.0, &repeat(&state)), &repeat(&noise)),
    );
}

#[test]
fn a_weak_model_refuses_a_grid_on_which_its_pairs_coincide() {
    let weak = weaken(
        &model(BURGERS, PAPER, NoiseKind::Modes),
        Covariance::Published,
        &Budget::unlimited(),
    )
    .unwrap();
    let error = built(&weak).instance(2, &[1.0; 4]).unwrap_err();
    assert_eq!(error, SystemError::TooFewElements { elements: 2, fewest: 3 });
}

#[test]
fn consolidation_keeps_the_covariance_between_elements() {
    for (equations, noise) in [
        (BURGERS, NoiseKind::Modes),
        (BURGERS, NoiseKind::White),
        (BURGERS, NoiseKind::Alternating),
        (LATTICE, NoiseKind::Modes),
    ] {
        let strong = model(equations, PAPER, noise);
        let [weak, few] = [weaken, consolidate]
            .map(|rule| rule(&strong, Covariance::Exact, &Budget::unlimited()).unwrap());
        assert_close(&covariance(&weak, 6), &covariance(&few, 6));
    }
}

#[test]
fn lattice_modes_are_sums_of_fine_noises() {
    let modes = model(LATTICE, "sigma^2, alpha^3+gamma^3", NoiseKind::White);
    let fine = to_fine_noises(&modes, &Budget::unlimited()).unwrap();
    assert_close(&covariance(&modes, 5), &covariance(&fine, 5));
}

#[test]
fn white_noise_has_the_variances_of_its_modes() {
    let system = system("u_t = u_xx + sigma*phi", "sigma^2, gamma", NoiseKind::White);
    let instance = system.instance(1, &[4.0, 1.0]).unwrap();
    let matrix = instance.noise(0.0, &vec![0.0; instance.state_count()]);
    assert_close(&matrix.concat(), &[0.5, 0.0, 0.0, 0.0, 0.0, SQRT_2 / 2.0]);
}

#[test]
fn alternating_noise_is_one_noise_with_a_sign() {
    let system = system(BURGERS, "sigma^2, alpha^2, gamma", NoiseKind::Alternating);
    assert_eq!(system.channels.iter().map(|c| c.scope).collect::<Vec<_>>(), [Scope::Alternating]);
    let instance = system.instance(2, &[1.0; 3]).unwrap();
    let matrix = instance.noise(0.0, &vec![1.0; instance.state_count()]);
    assert_close(&matrix[..2].concat(), &[-2.0 / (PI * PI), 2.0 / (PI * PI)]);
    assert_eq!(
        system.instance(3, &[1.0; 3]).unwrap_err(),
        SystemError::OddElements { elements: 3 }
    );
}

#[test]
fn an_ito_model_is_its_stratonovich_system_corrected() {
    let equations = "x' = sigma*(x + y)*phi; y' = -y + sigma*(1 + y)*phi";
    let strong = model(equations, "sigma^3", NoiseKind::Modes);
    let (mut ours, ito) = (built(&strong), to_ito(&strong, &Budget::unlimited()).unwrap());
    let ito = built(&ito);
    assert!(ito.states.iter().any(|state| state.meaning.contains('*')), "one is nested");
    ours.convert_to(Calculus::Ito, &Budget::unlimited()).unwrap();
    // The exact Itô form is cut off at the model's order, so they agree as sigma vanishes.
    let drift = |system: &System| {
        system.instance(1, &[1e-5]).unwrap().drift(0.0, &scattered(system.states.len()))
    };
    let (ours, exact) = (drift(&ours), drift(&ito));
    assert!((ours[0] / exact[0] - 1.0).abs() < 1e-3);
    assert_close(&ours[1..], &exact[1..]);
}

#[test]
fn values_come_from_the_user_the_model_or_the_defaults() {
    let free = model("u_t = nu*u_xx + phi", "sigma^2, gamma^2", NoiseKind::White);
    let system = built(&free);
    let names = vec!["h".to_owned(), "nu".to_owned()];
    assert_eq!(system.values(&[]), Err(SystemError::Missing { names }));
    let values = system.values(&[("nu".into(), 3.0), ("h".into(), 0.5)]).unwrap();
    assert_eq!(values, [1.0, 0.5, 3.0, 1.0]);
    assert!(matches!(system.instance(4, &[1.0, 0.5, -3.0, 1.0]), Err(SystemError::Value { .. })));

    let set = built(
        &free.with_values(&[("h".into(), Exact::ratio(1, 2))], &Budget::unlimited()).unwrap(),
    );
    let (before, after) = (system.instance(3, &values), set.instance(3, &[1.0, 3.0, 1.0]));
    let (before, after) = (before.unwrap(), after.unwrap());
    let state = scattered(before.state_count());
    assert_close(&before.drift(0.0, &state), &after.drift(0.0, &state));
    assert_close(&before.noise(0.0, &state).concat(), &after.noise(0.0, &state).concat());
}
