//! The terms of a residual as text.

use slowfold_model::{Model, Setting, Sources};
use slowfold_problem::Wave;
use slowfold_series::{AMPLITUDE, Degree, Exact};

use crate::algebra::Slot;
use crate::arithmetic::Value;
use crate::grading::Grading;
use crate::unknown::{Process, Unknown};

fn raised(base: &str, exponent: i64) -> String {
    if exponent == 1 { base.to_owned() } else { format!("{base}^{exponent}") }
}

fn index(base: &str, offset: i32) -> String {
    if offset == 0 { base.to_owned() } else { format!("{base}{offset:+}") }
}

/// The first terms of a value, such as `-2/3 sigma alpha π^-2 h U[j+1] H_1(phi[j,1]) ξ cos(2θ)`.
/// A sample has no terms to show, and gives `(noisy terms) sigma alpha ξ cos(2θ)`.
pub(crate) fn write_terms(
    model: &Model,
    grading: &Grading,
    degree: &Degree,
    slot: Slot,
    value: &impl Value,
    most: usize,
) -> Vec<String> {
    let write = |number: String, unknowns: Vec<(Unknown, i64)>| {
        let mut factors = vec![number];
        factors.extend(grading.half_powers(degree).map(|(name, halves)| match halves % 2 {
            0 => raised(name, halves / 2),
            _ => format!("{name}^({halves}/2)"),
        }));
        factors.extend(
            unknowns.iter().map(|(base, power)| raised(&write_unknown(model, base), *power)),
        );
        if slot.shape.power > 0 {
            factors.push(raised("ξ", slot.shape.power.into()));
        }
        if slot.shape.wave != Wave::Cos(0) {
            factors.push(write_wave(slot.shape.wave));
        }
        factors.join(" ")
    };
    let size = degree.minus(&grading.amplitude()).filter(|_| grading.counts_amplitudes());
    let counted = size.map(|_| grading.order.monomial(degree).exponent(AMPLITUDE).into());
    let sizes = || Vec::from_iter(counted.map(|count| (Unknown::Name(AMPLITUDE.into()), count)));
    match value.spelled() {
        Some(terms) => terms.take(most).map(|term| write(term.0.to_string(), term.1)).collect(),
        None if slot.noises > 0 => vec![write("(noisy terms)".to_owned(), sizes())],
        None => vec![write("(noise-free terms)".to_owned(), sizes())],
    }
}

fn write_unknown(model: &Model, unknown: &Unknown) -> String {
    match unknown {
        Unknown::Pi => "π".to_owned(),
        Unknown::Surd(square) => format!("sqrt({square})"),
        Unknown::Name(name) => name.to_string(),
        Unknown::Function(generator) => Exact::from(generator.clone()).to_string(),
        Unknown::Turn(angle) => format!("exp(sqrt(-1) {angle})"),
        Unknown::Nudge(index) => format!("δ{}", model.setting.variables[*index]),
        Unknown::Pitch(tone) => format!("λ{tone}"),
        Unknown::Loudness { name, tone } => format!("{}(λ{tone})", model.setting.noises[*name]),
        Unknown::Amplitude(which) => {
            format!("{}[{}]", model.evolution[which.index].variable, index("j", which.at))
        }
        Unknown::Noise(process) => write_noise(&model.setting, process),
    }
}

fn write_noise(setting: &Setting, process: &Process) -> String {
    let finite = !setting.layout.has_elements();
    match process {
        &Process::White { name, mode, at } => {
            let name = &setting.noises[name];
            match setting.sources {
                _ if finite => name.clone(),
                Sources::Modes => format!("{name}[{},{mode}]", index("j", at)),
                Sources::Fine => format!("{name}[{}]", index("2j", 2 * at + i32::from(mode))),
            }
        }
        Process::Convolved(label, inner) => {
            let inner: Vec<_> = inner.iter().map(|factor| write_noise(setting, factor)).collect();
            let subscript = match setting.rates.rate(*label) {
                Some(rate) if finite => rate.scaled(&setting.rate_unit.rational, 0).to_string(),
                None => format!("[{label}]"),
                _ => label.to_string(),
            };
            format!("H_{subscript}({})", inner.join(" "))
        }
    }
}

pub(crate) fn write_wave(wave: Wave) -> String {
    match wave {
        Wave::Cos(0) => "1".to_owned(),
        Wave::Cos(1) => "cos(θ)".to_owned(),
        Wave::Sin(1) => "sin(θ)".to_owned(),
        Wave::Cos(k) => format!("cos({k}θ)"),
        Wave::Sin(k) => format!("sin({k}θ)"),
    }
}
