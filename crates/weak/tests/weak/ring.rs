//! A model with no memory, evaluated at one state of a ring of elements or of a finite system.

use std::collections::BTreeMap;

use slowfold_model::{Forcing, Model, Term};
use slowfold_subgrid::{Layout, NoiseKind};

/// Even, and too many for two noises of one stencil to meet round the back.
const ELEMENTS: i16 = 14;
const SPACING: f64 = 1.3;

/// One equation's coefficient of each unit noise. The empty name holds the drift.
pub type Coefficients = BTreeMap<String, f64>;

/// How many numbers make a state.
pub fn size(model: &Model) -> usize {
    if has_elements(model) { ELEMENTS as usize } else { model.evolution.len() }
}

fn has_elements(model: &Model) -> bool {
    !matches!(model.setting.layout, Layout::Finite { .. })
}

/// Each equation of the whole system, with the terms that pass a test.
pub fn evaluate(model: &Model, state: &[f64], keep: impl Fn(&Term) -> bool) -> Vec<Coefficients> {
    let symbol = |name: &str| match model.evolution.iter().position(|e| e.variable == name) {
        Some(index) => state[index],
        None if name == "h" => SPACING,
        None => 0.6 + 0.1 * name.len() as f64,
    };
    let equation = |index: usize| {
        let (equation, j) = if has_elements(model) { (0, index as i16) } else { (index, 0) };
        let element = |offset: &i16| (j + offset).rem_euclid(ELEMENTS);
        let mut coefficients = Coefficients::new();
        for term in model.evolution[equation].terms.iter().filter(|term| keep(term)) {
            let powers = term.powers.iter().map(|(name, exponent)| symbol(name).powi(exponent));
            let roots = term.root.iter().map(|(name, _)| symbol(name).sqrt());
            let amplitudes = term.amplitudes.iter().map(|at| state[element(at) as usize]);
            let (name, strength) = unit_noise(model, term, element);
            *coefficients.entry(name).or_default() +=
                powers.chain(roots).chain(amplitudes).product::<f64>()
                    * term.coefficient.to_f64()
                    * strength;
        }
        coefficients
    };
    (0..size(model)).map(equation).collect()
}

/// The name of a unit noise, and the multiple of it that a term's noise is.
fn unit_noise(model: &Model, term: &Term, element: impl Fn(&i16) -> i16) -> (String, f64) {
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
        NoiseKind::White if is_mean => (format!("{name} {j}"), (1.0 / SPACING).sqrt()),
        NoiseKind::White => (format!("{name} {j}"), (2.0 / SPACING).sqrt()),
    }
}

/// The covariance of the noises of two equations.
pub fn covariance(a: &Coefficients, b: &Coefficients) -> f64 {
    let noisy = a.iter().filter(|(name, _)| !name.is_empty());
    noisy.filter_map(|(name, own)| Some(own * b.get(name)?)).sum()
}
