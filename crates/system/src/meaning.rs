//! Names and one-line meanings, in ASCII but for the user's own names.

use slowfold_model::{Layout, Model, Origin, Setting, Sources};
use slowfold_noise::{Core, Label, Noise, Source};
use slowfold_problem::{Mode, Wave};
use slowfold_series::Exact;

use crate::channels::{Key, offset_of};
use crate::system::{Channel, Scope};

/// A lattice element with noise has so many modes.
const LATTICE_MODES: Label = 3;

/// `j`, `j+1`, `2j-3`, …
fn index(base: &str, offset: i32) -> String {
    if offset == 0 { base.to_owned() } else { format!("{base}{offset:+}") }
}

fn noise_name(setting: &Setting, name: u16) -> &str {
    setting.noises.get(usize::from(name)).map_or("phi", String::as_str)
}

fn source(setting: &Setting, name: u16, mode: u16, at: i32) -> String {
    let name = noise_name(setting, name);
    match (&setting.layout, setting.sources) {
        (Layout::Finite { .. }, _) => name.to_owned(),
        (_, Sources::Fine) => format!("{name}[{}]", index("2j", 2 * at + i32::from(mode))),
        (_, Sources::Modes) => format!("{name}[{},{mode}]", index("j", at)),
    }
}

/// The coefficients of a label's monic polynomial in the user's time, without the leading one.
pub(crate) fn filter_coefficients(setting: &Setting, label: Label) -> Vec<Exact> {
    let (polynomial, unit) =
        (&setting.rates.filter(label).1.polynomial, setting.rate_unit.to_exact());
    let degree = polynomial.degree();
    (0..degree)
        .map(|power| polynomial.coefficient(power) * unit.pow((degree - power) as i32))
        .collect()
}

/// A convolution goes by its mode, or by its rate in the model's unit, where either is a plain
/// number. Any other is written out in the user's time, with `D` for `d/dt`.
fn convolution(setting: &Setting, label: Label) -> String {
    if usize::from(label) >= setting.rates.label_count() {
        return format!("H_{label} ");
    }
    let number = setting.rates.rate(label).and_then(Exact::as_rational);
    match (&setting.layout, number) {
        (Layout::Continuum { modes, .. }, _) if label < *modes => return format!("H_{label} "),
        (Layout::Lattice { .. }, _) if label < LATTICE_MODES => return format!("H_{label} "),
        (Layout::Finite(_), Some(rate)) => return format!("H_{rate} "),
        _ => {}
    }
    let coefficients = filter_coefficients(setting, label);
    if let [rate] = &coefficients[..] {
        return format!("H_({rate}) ");
    }
    let power = |power: usize| match power {
        0 => Exact::ONE,
        _ => Exact::name("D").pow(power as i32),
    };
    let mut below = power(coefficients.len()).to_string();
    for (degree, own) in coefficients.iter().enumerate().rev().filter(|own| !own.1.is_zero()) {
        let factor = if own.size() > 1 || own.expression().is_negative() {
            format!("({own})")
        } else {
            own.to_string()
        };
        below += &match degree {
            0 => format!(" + {factor}"),
            _ if own.is_one() => format!(" + {}", power(degree)),
            _ => format!(" + {factor}*{}", power(degree)),
        };
    }
    let (derivatives, unit) = (label - setting.rates.filter(label).0, setting.rate_unit.to_exact());
    let scale = unit.pow(coefficients.len() as i32 - 1 - i32::from(derivatives));
    format!("[{}/({below})] ", scale * power(derivatives.into()))
}

fn chain(setting: &Setting, labels: &[Label]) -> String {
    labels.iter().map(|&label| convolution(setting, label)).collect()
}

/// A harmonic of the angle `theta`, as in `sin(2 theta)`.
pub fn harmonic(wave: Wave) -> String {
    match wave {
        Wave::Cos(0) => "1".to_owned(),
        Wave::Cos(1) => "cos(theta)".to_owned(),
        Wave::Sin(1) => "sin(theta)".to_owned(),
        Wave::Cos(k) => format!("cos({k} theta)"),
        Wave::Sin(k) => format!("sin({k} theta)"),
    }
}

pub(crate) fn slow_variable(model: &Model, index: usize) -> String {
    let Some(finite) = model.setting.layout.finite() else {
        return match model.setting.variables.get(index).filter(|_| model.evolution.len() > 1) {
            Some(field) => format!("the amplitude of {field} in element j"),
            None => "the amplitude of element j".to_owned(),
        };
    };
    let part = finite.pairs.iter().find_map(|pair| {
        let part = ["real", "imaginary"].get(index.checked_sub(pair.first)?)?;
        Some(format!("the {part} part of an oscillation of frequency {}", pair.frequency))
    });
    part.unwrap_or_else(|| "a slow variable".to_owned())
}

/// A product of noises, as in `H_2 (phi[j,0] * H_1 phi[j+1,1])`.
pub(crate) fn product(setting: &Setting, noise: &Noise) -> String {
    let factors = noise.factors().map(|factor| {
        let core = match factor.core() {
            Core::White(Source { name, mode, at }) => {
                source(setting, name, mode, offset_of(at).unwrap_or(0))
            }
            Core::Product(inner) => format!("({})", product(setting, &inner)),
        };
        chain(setting, factor.chain()) + &core
    });
    factors.collect::<Vec<_>>().join(" * ")
}

fn own(setting: &Setting, scope: Scope, noise: u16, mode: u16) -> (String, String) {
    let name = noise_name(setting, noise);
    let meaning = match &setting.layout {
        Layout::Finite(finite) => {
            let forced = finite.galerkin.as_ref().and_then(|galerkin| {
                let Mode { of, wave, .. } = galerkin.noises.get(usize::from(noise))?;
                Some(format!("the mode {} of {}", harmonic(*wave), galerkin.sources.get(*of)?))
            });
            return (name.to_owned(), forced.unwrap_or_else(|| format!("the noise {name}")));
        }
        Layout::Lattice { .. } => format!("the fine noise {name}[{}]", index("2j", mode.into())),
        _ if scope == Scope::Alternating => format!("the one noise in mode {mode} of {name}"),
        Layout::Continuum { .. } => format!("mode {mode} of {name} in element j"),
    };
    (format!("{name}_{mode}"), meaning)
}

fn emergent(model: &Model, position: usize, apart: Option<i32>) -> (String, String) {
    let (setting, emergent) = (&model.setting, &model.emergent[position]);
    let meaning = match (&emergent.origin, apart) {
        (Origin::Product { white, convolved, chain: labels }, _) => format!(
            "the new noise from {} * {}{}",
            source(setting, white.0, white.1, 0),
            chain(setting, labels),
            source(setting, convolved.0, convolved.1, apart.unwrap_or(0)),
        ),
        (Origin::Linear, _) => "a combination of the equation's own noises".to_owned(),
        (Origin::Quadratic, None) => "a combination of products of noises".to_owned(),
        (Origin::Quadratic, Some(apart)) => {
            format!("a combination of products of noises of elements j and {}", index("j", apart))
        }
    };
    let name = match apart {
        Some(apart @ 1..) => format!("{}_p{apart}", emergent.label),
        Some(apart @ ..=-1) => format!("{}_m{}", emergent.label, -apart),
        _ => emergent.label.clone(),
    };
    (name, meaning)
}

pub(crate) fn channel(model: &Model, scope: Scope, key: Key) -> Channel {
    let setting = &model.setting;
    let (name, meaning) = match key {
        Key::Own { name, mode } => own(setting, scope, name, mode),
        Key::Emergent { index, apart } => emergent(model, index, apart),
    };
    let seen = match scope {
        Scope::Element => "",
        Scope::Alternating => ", which element j sees times (-1)^j",
        Scope::Shared => ", which all elements share",
    };
    Channel { name, meaning: meaning + seen, scope }
}
