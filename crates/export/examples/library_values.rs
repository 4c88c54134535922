//! Prints, as JSON, what the library makes of a saved model at seeded random points. The tests of
//! exported code compare each language with it.
//!
//! Usage: `library_values MODEL.json ELEMENTS...`, which gives one point on each grid.

use std::error::Error;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};
use slowfold_model::Model;
use slowfold_series::Budget;
use slowfold_system::{Parameter, System};

/// How many random points are tried in search of one at which the model holds.
const TRIES: usize = 1000;
/// How far from the manifold a start is.
const DISTANCE: f64 = 0.05;

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let path = arguments.next().ok_or("usage: library_values MODEL.json ELEMENTS...")?;
    let budget = Budget::unlimited();
    let model = Model::from_json(&std::fs::read_to_string(path)?, &budget)?;
    let system = System::new(&model, &budget)?;
    let (mut random, mut points) = (ChaCha8Rng::seed_from_u64(601_702), Vec::new());
    for elements in arguments {
        let elements = elements.parse()?;
        let found = (0..TRIES).find_map(|_| point(&system, elements, &mut random).ok());
        points.push(found.map_or_else(|| point(&system, elements, &mut random), Ok)?);
    }
    Ok(serde_json::to_writer(std::io::stdout().lock(), &points)?)
}

fn point(system: &System, elements: usize, random: &mut impl Rng) -> Result<Value, Box<dyn Error>> {
    let value = |parameter: &Parameter| {
        let sign = if parameter.positive || random.random() { 1.0 } else { -1.0 };
        sign * random.random_range(0.6..1.4)
    };
    let parameters: Vec<f64> = system.parameters.iter().map(value).collect();
    let instance = system.instance(elements, &parameters)?;
    let mut vector = |length| (0..length).map(|_| random.random_range(-1.0..1.0)).collect();
    let state: Vec<f64> = vector(instance.state_count());
    let increments: Vec<f64> = vector(instance.noise_count());
    let [time, position] = vector(2)[..] else { unreachable!("two numbers were drawn") };
    if let Some(guard) = instance.broken(time, &state) {
        return Err(guard.text.clone().into());
    }
    // Near a divisor's zero, rounding errors grow past any fixed tolerance.
    if instance.guarded(time, &state).iter().any(|value| value.abs() < 0.2) {
        return Err("a condition only just holds".into());
    }
    let (mut point, mut start) = (Vec::new(), Vec::new());
    if system.start.is_some() {
        let mut quiet = state.clone();
        quiet[system.slow..].fill(0.0);
        let near = instance.manifold(time, &quiet).into_iter().zip(vector(system.outputs.len()));
        point = near.map(|(value, change)| value + DISTANCE * change).collect();
        start = instance.start(time, &point)?;
    }
    Ok(json!({
        "elements": elements,
        "parameters": parameters,
        "state": state,
        "increments": increments,
        "time": time,
        "position": position,
        "point": point,
        "drift": instance.drift(time, &state),
        "noise": instance.noise(time, &state),
        "manifold": instance.manifold(time, &state),
        "field": instance.field(time, &state, position),
        "start": start,
        "conditions": instance.guarded(time, &state),
    }))
}
