//! A model with no memory, evaluated at one state of a row of elements or of a finite system.

use std::collections::BTreeMap;

use slowfold_model::{Coefficient, Equation, Forcing, Layout, Model, Term};
use slowfold_noise::Place;
use slowfold_problem::NoiseKind;

/// Even, and too many for two noises of one stencil to meet round the back.
const ELEMENTS: usize = 14;
const SPACING: f64 = 1.3;

/// One equation's coefficient of each unit noise. The empty name holds the drift.
pub type Coefficients = BTreeMap<String, f64>;

/// A state with no pattern, long enough for two fields.
pub fn state() -> Vec<f64> {
    (1..=2 * ELEMENTS).map(|j| ((j * j) as f64).sin()).collect()
}

/// The equations of one element. With no ends the row is a ring.
fn equations(model: &Model, element: usize) -> &[Equation] {
    let edges = model.edges.as_ref();
    let near =
        edges.and_then(|own| own.left.get(element).or(own.right.get(ELEMENTS - 1 - element)));
    near.map_or(&model.evolution, |edge| &edge.evolution)
}

/// Each equation of the whole system, with the terms that pass a test.
pub fn evaluate(model: &Model, state: &[f64], keep: impl Fn(&Term) -> bool) -> Vec<Coefficients> {
    let symbol = |name: &str| match model.evolution.iter().position(|e| e.variable == name) {
        Some(index) => state[index],
        None if name == "h" => SPACING,
        None => 0.5 + f64::from(name.as_bytes()[0] % 13) / 10.0,
    };
    let elements = if model.setting.layout.has_elements() { ELEMENTS } else { 1 };
    let equation = |index: usize| {
        let (field, j) = (index / elements, index % elements);
        let element =
            |at: &Place| (j + elements).wrapping_add_signed(at.offset().0.into()) % elements;
        let mut coefficients = Coefficients::new();
        for term in equations(model, j)[field].terms.iter().filter(|term| keep(term)) {
            let powers = term.powers.iter().map(|(name, exponent)| symbol(name).powi(exponent));
            let roots = term.root.iter().map(|(name, _)| symbol(name).sqrt());
            let amplitudes = term.amplitudes.iter();
            let amplitudes =
                amplitudes.map(|own| state[own.field().index() * elements + element(&own.place())]);
            let coefficient = match &term.coefficient {
                Coefficient::Exact(exact) => exact.eval(&symbol),
                Coefficient::Approximate(value) => *value,
            };
            let (name, strength) = unit_noise(model, &term, element);
            *coefficients.entry(name).or_default() +=
                powers.chain(roots).chain(amplitudes).product::<f64>() * coefficient * strength;
        }
        coefficients
    };
    (0..elements * model.evolution.len()).map(equation).collect()
}

/// The name of a unit noise, and the multiple of it that a term's noise is.
fn unit_noise(model: &Model, term: &Term, element: impl Fn(&Place) -> usize) -> (String, f64) {
    let source = match &term.forcing {
        Forcing::Emergent { index, at } => {
            return (format!("{index} {:?}", at.iter().map(element).collect::<Vec<_>>()), 1.0);
        }
        Forcing::Noise(noise) if noise.is_one() => return (String::new(), 1.0),
        Forcing::Noise(noise) => {
            assert_eq!(noise.convolutions(), 0);
            noise.sources().next().unwrap()
        }
    };
    let (name, j) = (format!("phi {} {}", source.name, source.mode), element(&source.at));
    let is_mean = source.mode == 0 && matches!(model.setting.layout, Layout::Continuum { .. });
    match model.setting.noise {
        NoiseKind::Alternating => (name, if j % 2 == 0 { 1.0 } else { -1.0 }),
        NoiseKind::Modes => (format!("{name} {j}"), 1.0),
        _ if !model.setting.layout.has_elements() => (name, 1.0),
        NoiseKind::White if is_mean => (format!("{name} {j}"), (1.0 / SPACING).sqrt()),
        NoiseKind::White => (format!("{name} {j}"), (2.0 / SPACING).sqrt()),
    }
}

/// The covariance of the noises of two equations.
pub fn covariance(a: &Coefficients, b: &Coefficients) -> f64 {
    let noisy = a.iter().filter(|(name, _)| !name.is_empty());
    noisy.filter_map(|(name, own)| Some(own * b.get(name)?)).sum()
}
