//! What the tests share.

use slowfold_manifold::{Goal, Options, derive};
use slowfold_model::Model;
use slowfold_series::Budget;
use slowfold_syntax::Description;
use slowfold_system::{Instance, System};

/// The strong model of some equations, given the keys of a model file.
pub fn derived(equations: &str, keys: &[(&str, &str)], goal: Goal) -> Model {
    let mut description = Description::from_equations(equations);
    keys.iter().for_each(|(key, text)| description.set(key, text).unwrap());
    let options = Options { goal, subgrid: description.resolution(), ..Options::default() };
    derive(&description.check().unwrap(), &options, &Budget::unlimited()).unwrap()
}

pub fn built(model: &Model) -> System {
    System::new(&model.cut(), &Budget::unlimited()).unwrap()
}

pub fn at<'a>(system: &'a System, elements: usize, values: &[(&str, f64)]) -> Instance<'a> {
    let given: Vec<_> = values.iter().map(|&(name, value)| (name.to_owned(), value)).collect();
    system.instance(elements, &system.values(&given).unwrap()).unwrap()
}

pub fn scattered(count: usize) -> Vec<f64> {
    (0..count).map(|i| ((i * i + 1) as f64).sin()).collect()
}

#[track_caller]
pub fn assert_close(left: &[f64], right: &[f64]) {
    assert_eq!(left.len(), right.len());
    assert!(left.iter().zip(right).all(|(a, b)| (a - b).abs() < 1e-11), "{left:?}\n{right:?}");
}

/// The drift that Itô's form has beyond Stratonovich's, by central differences.
pub fn ito_correction(instance: &Instance, state: &[f64]) -> Vec<f64> {
    const STEP: f64 = 1e-5;
    let (matrix, mut sum) = (instance.noise(0.0, state), vec![0.0; state.len()]);
    for column in 0..instance.noise_count() {
        for step in [STEP, -STEP] {
            let moved: Vec<_> =
                state.iter().zip(&matrix).map(|(y, g)| y + step * g[column]).collect();
            let rows = sum.iter_mut().zip(instance.noise(0.0, &moved));
            rows.for_each(|(sum, row)| *sum += row[column] / (4.0 * step));
        }
    }
    sum
}

/// Checks that two instances are one system, in Stratonovich's sense and in Itô's.
#[track_caller]
pub fn assert_same_paths(stratonovich: &Instance, ito: &Instance, state: &[f64]) {
    let drifts = ito.drift(0.0, state).into_iter().zip(stratonovich.drift(0.0, state));
    let correction = ito_correction(stratonovich, state);
    assert!(correction.iter().any(|part| part.abs() > 1e-4), "there is something to correct");
    for (index, ((ito, plain), wanted)) in drifts.zip(correction).enumerate() {
        assert!((ito - plain - wanted).abs() < 1e-7, "entry {index}: {} for {wanted}", ito - plain);
    }
}
