//! The way back from a fast time, and its parameters, to the user's own.
//!
//! With `t = εⁿτ`, a rate in τ is `εⁿ` times one in `t`, a white noise is `ε^(n/2)` times one in
//! `t`, and a convolution is `ε⁻ⁿ` times one in `t`, whose rates are `ε⁻ⁿ` times as large.

use std::convert::Infallible;

use slowfold_model::{Equation, Forcing, Layout, Model, Role, Setting, Term, Terms};
use slowfold_noise::{Core, Factor, Noise};
use slowfold_problem::FastTime;
use slowfold_series::{Exact, Monomial, Order};

/// The evolution has a term that grows without bound as a small parameter tends to zero.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "the model has no limit as `{parameter}` tends to zero: the evolution of {variable} is left \
     with `{term}`; scale that effect with `{parameter}`, or make its mean zero"
)]
pub struct NoLimit {
    parameter: String,
    variable: String,
    term: String,
}

/// A model that was derived in a fast time, in the user's time and to the user's order.
pub(crate) fn in_user_time(
    mut model: Model,
    fast: &FastTime,
    order: &Order,
) -> Result<Model, NoLimit> {
    let setting = &mut model.setting;
    let speed = Monomial::new([(fast.parameter.as_str(), -fast.power)]);
    setting.order = order.clone();
    setting.rate_unit.symbols = setting.rate_unit.symbols.times(&speed);
    if let Layout::Finite(finite) = &mut setting.layout {
        for pair in &mut finite.pairs {
            pair.frequency = &pair.frequency * Exact::from(&speed);
        }
        let root = |name: &str| (name == fast.parameter).then(|| Exact::name(name).sqrt());
        for value in finite.base.iter_mut().filter(|_| fast.is_halved) {
            *value = value.substitute(&root);
        }
    }
    let setting = &model.setting;
    // The margin goes when the model is cut. A check of the model needs it until then.
    let keeps_margin = setting.has_margin && (order.counts_amplitudes() || fast.power > 0);
    let Ok(model) = model.map_sums(|role, terms| {
        let is_rate = role == Role::Rate;
        let terms = terms.iter().map(|term| rescaled(term, fast, is_rate));
        let kept = terms.filter(|term| keeps_margin || setting.keeps(&term.view(), is_rate));
        Ok::<_, Infallible>(setting.collect(kept))
    });
    for (index, Equation { variable, terms }) in model.evolution.iter().enumerate() {
        if let Some(term) = unbounded(&model.setting, fast, index, terms) {
            let (parameter, variable) = (fast.parameter.clone(), variable.clone());
            return Err(NoLimit { parameter, variable, term: term.to_string() });
        }
    }
    Ok(model)
}

/// How many noises and how many convolutions a term has.
fn counts(term: &Term) -> (i32, i32) {
    term.forcing.noise().map_or((0, 0), |own| (own.degree() as i32, own.convolutions() as i32))
}

fn rescaled(term: Term, fast: &FastTime, is_rate: bool) -> Term {
    let (name, (noises, convolutions)) = (fast.parameter.as_str(), counts(&term));
    let power = term.powers.exponent(name);
    let absorbed = fast.absorbed.iter().map(|(other, own)| term.powers.exponent(other) * own);
    let halves = power * if fast.is_halved { 1 } else { 2 }
        + absorbed.sum::<i32>()
        + fast.power * (noises - 2 * convolutions - 2 * i32::from(is_rate));
    Term {
        powers: term.powers.times(&Monomial::new([(name, halves.div_euclid(2) - power)])),
        root: term.root.times(&Monomial::new([(name, halves.rem_euclid(2))])),
        ..term
    }
}

/// A term without its noise, as one function.
fn function(term: &Term) -> Exact {
    let roots: Exact = term.root.iter().map(|(name, _)| Exact::name(name).sqrt()).product();
    let coefficient = term.coefficient.as_exact().expect("a strong model is exact");
    coefficient * Exact::from(&term.powers) * roots
}

/// The mean of a product of noises, where the rules for weak models give it.
fn mean(setting: &Setting, noise: &Noise) -> Option<Exact> {
    let decays = noise.labels().all(|label| !setting.rates.filter(label).1.grows);
    match Vec::from_iter(noise.factors())[..] {
        [] => Some(Exact::ONE),
        _ if noise.degree() % 2 == 1 => Some(Exact::ZERO),
        [white, other] if noise.degree() == 2 && noise.has_white() && decays => {
            let starts_at_one = matches!(other.chain(), &[label] if setting.rates.is_driven(label));
            Some(Exact::ratio((starts_at_one && white.core() == other.core()).into(), 2))
        }
        _ => None,
    }
}

fn noise_text(setting: &Setting, noise: &Noise) -> String {
    let text = |factor: Factor<'_>| {
        let core = match factor.core() {
            Core::White(source) => setting.noises[usize::from(source.name)].clone(),
            Core::Product(product) => noise_text(setting, &product),
        };
        factor.chain().iter().fold(core, |inner, _| format!("H({inner})"))
    };
    Vec::from_iter(noise.factors().map(text)).join("*")
}

/// The rotation of a slow variable that is one of a pair. It is as fast as the fast time.
fn rotation(setting: &Setting, index: usize) -> Option<Exact> {
    let finite = setting.layout.finite()?;
    let pair = finite.pairs.iter().find(|pair| (pair.first..pair.first + 2).contains(&index))?;
    let turned = |other: usize| &pair.frequency * Exact::name(&finite.coordinates[other].name);
    Some(if index == pair.first { -turned(index + 1) } else { turned(index - 1) })
}

/// What has no limit in one equation. A product of two noises may be large and yet have one, if
/// the means cancel and its fluctuation is bounded, as in homogenisation.
fn unbounded(setting: &Setting, fast: &FastTime, index: usize, terms: &Terms) -> Option<Exact> {
    let name = fast.parameter.as_str();
    let mut drift = -rotation(setting, index).filter(|_| fast.power > 0).unwrap_or_default();
    for term in terms.iter().filter(|term| setting.keeps(&term.view(), true)) {
        let Forcing::Noise(noise) = &term.forcing else { continue };
        let (noises, convolutions) = counts(&term);
        let halves = 2 * term.powers.exponent(name) + term.root.exponent(name);
        let mean_size = halves + fast.power * (2 * convolutions - noises);
        let fluctuates_boundedly = noises == 0 || mean_size + fast.power >= 0;
        match mean(setting, noise).filter(|_| fluctuates_boundedly) {
            _ if mean_size >= 0 => {}
            Some(mean) => drift += &(mean * function(&term)),
            None => return Some(function(&term) * Exact::name(&noise_text(setting, noise))),
        }
    }
    (!drift.is_zero()).then_some(drift)
}
