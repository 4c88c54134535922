//! Names and one-line meanings, in ASCII but for the user's own names.

use slowfold_model::{Model, Origin, Setting, Sources};
use slowfold_noise::{Core, Label, Noise, Source};
use slowfold_subgrid::Layout;

use crate::channels::Key;
use crate::{Channel, Scope};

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

/// Convolutions go by their mode where there are elements, and else by their rate.
fn chain(setting: &Setting, labels: &[Label]) -> String {
    let one = |&label: &Label| match setting.rates.as_slice().get(usize::from(label)) {
        Some(rate) if matches!(setting.layout, Layout::Finite { .. }) => format!("H_{rate} "),
        _ => format!("H_{label} "),
    };
    labels.iter().map(one).collect()
}

/// A product of noises, as in `H_2 (phi[j,0] * H_1 phi[j+1,1])`.
pub(crate) fn product(setting: &Setting, noise: &Noise) -> String {
    let factors = noise.factors().map(|factor| {
        let core = match factor.core() {
            Core::White(Source { name, mode, at }) => source(setting, name, mode, at.into()),
            Core::Product(inner) => format!("({})", product(setting, &inner)),
        };
        chain(setting, factor.chain()) + &core
    });
    factors.collect::<Vec<_>>().join(" * ")
}

fn own(setting: &Setting, scope: Scope, name: &str, mode: u16) -> (String, String) {
    let meaning = match setting.layout {
        Layout::Finite { .. } => return (name.to_owned(), format!("the noise {name}")),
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
        Key::Own { name, mode } => own(setting, scope, noise_name(setting, name), mode),
        Key::Emergent { index, apart } => emergent(model, index, apart),
    };
    let seen = match scope {
        Scope::Element => "",
        Scope::Alternating => ", which element j sees times (-1)^j",
        Scope::Shared => ", which all elements share",
    };
    Channel { name, meaning: meaning + seen, scope }
}
