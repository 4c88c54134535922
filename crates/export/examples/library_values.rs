//! Prints, as JSON, what the library makes of a saved model at seeded random points. The tests of
//! exported code compare each language with it.
//!
//! Usage: `library_values MODEL.json ELEMENTS...`, which gives one point on each grid.

use std::error::Error;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};
use slowfold_model::Model;
use slowfold_system::{Parameter, System};

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let path = arguments.next().ok_or("usage: library_values MODEL.json ELEMENTS...")?;
    let system = System::new(&Model::from_json(&std::fs::read_to_string(path)?)?)?;
    let mut random = ChaCha8Rng::seed_from_u64(601_702);
    let points = arguments.map(|elements| point(&system, elements.parse()?, &mut random));
    let points: Vec<Value> = points.collect::<Result<_, _>>()?;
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
    Ok(json!({
        "elements": elements,
        "parameters": parameters,
        "state": state,
        "increments": increments,
        "drift": instance.drift(&state),
        "noise": instance.noise(&state),
        "manifold": instance.manifold(&state),
    }))
}
