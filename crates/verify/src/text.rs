//! The terms of a residual as text.

use slowfold_model::{Setting, Sources};
use slowfold_series::Degree;
use slowfold_subgrid::{Layout, Wave};

use crate::algebra::Slot;
use crate::arithmetic::Value;
use crate::reader::slow_variables;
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
    setting: &Setting,
    degree: &Degree,
    slot: Slot,
    value: &impl Value,
    most: usize,
) -> Vec<String> {
    let write = |number: String, unknowns: Vec<(Unknown, i64)>| {
        let mut factors = vec![number];
        let small = setting.order.names().iter().zip(degree.exponents());
        let present = small.filter(|(_, exponent)| **exponent > 0);
        factors.extend(present.map(|(name, exponent)| raised(name, i64::from(*exponent))));
        factors.extend(
            unknowns.iter().map(|(base, power)| raised(&write_unknown(setting, base), *power)),
        );
        if slot.shape.power > 0 {
            factors.push(raised("ξ", slot.shape.power.into()));
        }
        if slot.shape.wave != Wave::Cos(0) {
            factors.push(write_wave(slot.shape.wave));
        }
        factors.join(" ")
    };
    match value.spelled() {
        Some(terms) => terms.take(most).map(|term| write(term.0.to_string(), term.1)).collect(),
        None if slot.noisy => vec![write("(noisy terms)".to_owned(), Vec::new())],
        None => vec![write("(noise-free terms)".to_owned(), Vec::new())],
    }
}

fn write_unknown(setting: &Setting, unknown: &Unknown) -> String {
    match unknown {
        Unknown::Pi => "π".to_owned(),
        Unknown::Constant(name) => name.to_string(),
        Unknown::Amplitude(which) => match slow_variables(setting) {
            [] => format!("U[{}]", index("j", which.at)),
            slow => slow[which.index].name.clone(),
        },
        Unknown::Noise(process) => write_noise(setting, process),
    }
}

fn write_noise(setting: &Setting, process: &Process) -> String {
    let finite = matches!(setting.layout, Layout::Finite { .. });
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
            let rate = setting.rates.get(*label) * &setting.rate_unit.rational;
            let subscript = if finite { rate.to_string() } else { label.to_string() };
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
