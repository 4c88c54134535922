//! One-line names for terms in difference form, such as `σ² α γ φ₀ H₁,₂μδφ₂`.

use slowfold_model::{Amplitude, Forcing, Model, Setting, Term};
use slowfold_noise::{Core, Noise, Place};
use slowfold_series::Monomial;

const LETTERS: [(&str, &str); 6] =
    [("sigma", "σ"), ("alpha", "α"), ("gamma", "γ"), ("phi", "φ"), ("psi", "ψ"), ("chi", "χ")];

fn script(text: &str, digits: [char; 10], minus: char) -> String {
    let scripted = |c: char| match c.to_digit(10) {
        Some(digit) => digits[digit as usize],
        None if c == '-' => minus,
        None => c,
    };
    text.chars().map(scripted).collect()
}

fn subscript(text: impl ToString) -> String {
    script(&text.to_string(), ['₀', '₁', '₂', '₃', '₄', '₅', '₆', '₇', '₈', '₉'], '₋')
}

/// `base` to a power.
pub(crate) fn raised(base: &str, exponent: impl ToString) -> String {
    let digits = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    match exponent.to_string().as_str() {
        "1" => base.to_owned(),
        exponent => format!("{base}{}", script(exponent, digits, '⁻')),
    }
}

fn letter(name: &str) -> &str {
    LETTERS.iter().find(|(own, _)| *own == name).map_or(name, |(_, letter)| letter)
}

/// The difference at a place. `slot` says which of two offsets it acts on, or is empty.
fn operator(place: Place, slot: &str) -> String {
    match place {
        Place::Difference(order @ 1..) => {
            raised(&format!("{}δ{slot}", if order % 2 == 1 { "μ" } else { "" }), order)
        }
        _ => String::new(),
    }
}

/// The factors of a product of symbols, with σ, α and γ first.
pub(crate) fn symbols(powers: &Monomial) -> Vec<String> {
    let mut powers: Vec<_> = powers.iter().collect();
    powers.sort_by_key(|(name, _)| LETTERS.iter().take_while(|(own, _)| own != name).count());
    powers.into_iter().map(|(name, exponent)| raised(letter(name), exponent)).collect()
}

/// The amplitudes and the noises of a term in difference form.
pub(crate) fn factors(model: &Model, term: &Term) -> Vec<String> {
    let amplitude = |run: &[Amplitude]| {
        let field = &model.evolution[run[0].field().index()].variable;
        match (operator(run[0].place(), ""), run.len()) {
            (operator, count) if count == 1 || operator.is_empty() => {
                raised(&(operator + field), count)
            }
            (operator, count) => raised(&format!("({operator}{field})"), count),
        }
    };
    let mut factors: Vec<_> = term.amplitudes.chunk_by(|a, b| a == b).map(amplitude).collect();
    match &term.forcing {
        Forcing::Noise(noise) => factors.extend(noises(&model.setting, noise)),
        Forcing::Emergent { index, at } => {
            let slots: &[&str] = if at.len() == 2 { &["₁", "₂"] } else { &[""] };
            let operators = at.iter().zip(slots).map(|(&place, slot)| operator(place, slot));
            let mut parts = model.emergent[*index].label.split('_');
            let name = letter(parts.next().unwrap_or_default()).to_owned();
            factors.push(operators.chain([name]).chain(parts.map(subscript)).collect());
        }
    }
    factors
}

fn noises(setting: &Setting, noise: &Noise) -> Vec<String> {
    let finite = !setting.layout.has_elements();
    let factor = |factor: slowfold_noise::Factor<'_>| {
        let label =
            |&k| setting.rates.rate(k).filter(|_| finite).map_or_else(|| subscript(k), subscript);
        let chain: Vec<String> = factor.chain().iter().map(label).collect();
        let core = match factor.core() {
            Core::White(source) => {
                let name = letter(&setting.noises[usize::from(source.name)]);
                let mode = if finite { String::new() } else { subscript(source.mode) };
                format!("{}{name}{mode}", operator(source.at, ""))
            }
            Core::Product(inner) => format!("[{}]", noises(setting, &inner).join(" ")),
        };
        if chain.is_empty() { core } else { format!("H{}{core}", chain.join(",")) }
    };
    noise.factors().map(factor).collect()
}
